"""The whole report, from the records in one folder."""

import base64
import io
from collections.abc import Callable, Mapping
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from klrbench.api.display import page, paper, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.output import OutputFolder
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report import agreement, findings
from klrbench.bench.report.section import Section
from klrbench.bench.report.sections import (
    adaptive,
    arena,
    behaviour,
    comparison,
    exact,
    hyperparameters,
    imbalance,
    landmarks,
    optimisers,
    panels,
    spectrum,
    theory,
)
from klrbench.errors import InputError, NewerFormatError

# In the order of the report.
_SECTIONS: dict[str, Callable[[ExperimentRecord], Section]] = {
    "spectrum": spectrum.draw,
    "landmarks": landmarks.draw,
    "comparison": comparison.draw,
    "optimisers": optimisers.draw,
    "theory": theory.draw,
    "exact": exact.draw,
    "imbalance": imbalance.draw,
    "hyperparameters": hyperparameters.draw,
    "robustness": adaptive.draw_robustness,
    "behaviour": behaviour.draw,
    "arena": arena.draw,
    "panels": panels.draw,
}
_IN_SAMPLE = "Scores are in-sample: the test rows are the training rows."
_FOLDED_ROWS = 40
_PAGE_IMAGE_WIDTH = 1100


def build_report(folder: Path) -> Path:
    """The first release's name and result for `write_report`."""
    write_report(folder)
    return folder / "report.html"


def write_report(folder: Path) -> agreement.Agreement:
    """Returns how the folder's scores compare with the committed ones."""
    return Report(folder).write()


class _Drawn(NamedTuple):
    """One experiment's part of the report."""

    record: ExperimentRecord
    claims: list[list[str]]
    findings: list[str]
    opening: list[str]
    parts: list[str]
    files: dict[str, bytes]


class Report:
    """It can be written again and again, and draws each experiment only once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._drawn: dict[str, _Drawn] = {}

    def write(self) -> agreement.Agreement:
        experiments = read_experiments(self.folder)
        files, compared = _assembled([self._draw(record) for record in experiments], [])
        OutputFolder(self.folder, "report").publish(files)
        return compared

    def write_so_far(
        self, ended: list[str], previews: Mapping[str, ExperimentRecord], to_come: list[str]
    ) -> Path:
        """Only the page shows what is unfinished: no whole table gives way to a part of one."""
        records = {name: ExperimentRecord.read(_record_path(self.folder, name)) for name in ended}
        records |= previews
        drawn = [self._draw(records[name]) for name in _SECTIONS if name in records]
        note = (
            f"This run has not finished. Still to come, or in part: {', '.join(to_come)}. If it "
            "was stopped, the same command resumes it, and make figures redraws the earlier "
            "records."
        )
        files = {"report.html": _assembled(drawn, [page.note(note)])[0]["report.html"]}
        for name in ended:
            files |= self._drawn[name].files
        OutputFolder(self.folder, "report").publish(files, add=True)
        return self.folder / "report.html"

    def _draw(self, experiment: ExperimentRecord) -> _Drawn:
        name = experiment.experiment
        if name in self._drawn and self._drawn[name].record.text() == experiment.text():
            return self._drawn[name]
        files: dict[str, bytes] = {}
        stamp = _stamp([experiment])
        with style.applied():
            section = _SECTIONS[name](experiment) if experiment.cells else Section()
            opening = [_render(section.opening, files, stamp)] if section.opening else []
            parts = [page.heading(name, experiment.title)]
            parts += [page.note(f"Failed: {failure}") for failure in experiment.failed]
            parts += [_render(block, files, stamp) for block in section.blocks]
        commands = escape("\n".join(cell.command for cell in experiment.cells))
        parts.append(page.folded("The command for each cell", f"<pre>{commands}</pre>"))
        self._drawn[name] = _Drawn(
            experiment, section.claims, section.findings, opening, parts, files
        )
        return self._drawn[name]


def _stamp(experiments: list[ExperimentRecord]) -> str:
    in_sample = any(cell.in_sample for experiment in experiments for cell in experiment.cells)
    return f"Profile {experiments[0].profile}." + (f" {_IN_SAMPLE}" if in_sample else "")


def _assembled(
    drawn: list[_Drawn], notes: list[str]
) -> tuple[dict[str, bytes], agreement.Agreement]:
    experiments = [own.record for own in drawn]
    stamp, compared = _stamp(experiments), agreement.compare(experiments)
    files = {name: content for own in drawn for name, content in own.files.items()}
    parts = [part for own in drawn for part in own.parts]
    # A later experiment settles what an earlier one had to leave open.
    claims = list({(claim[0], claim[1]): claim for own in drawn for claim in own.claims}.values())
    if claims:
        parts[:0] = [
            page.heading("claims", "The paper's claims"),
            _render(_table_of(claims), files, stamp, fold=False),
        ]
    found = [finding for own in drawn for finding in own.findings] + findings.of_claims(claims)
    if compared.differing:
        found.append(compared.sentence())
    opening = notes + (
        [page.heading("found", "What was found"), page.bullets(found)] if found else []
    )
    if figures := [figure for own in drawn for figure in own.opening]:
        opening += [page.paragraph(findings.GMPCA), *figures]
    opening += [_render(table, files, stamp) for table in compared.tables()]
    text = page.document("klrbench report", [*_front_matter(experiments, opening), *parts])
    return files | {"report.html": text.encode()}, compared


def _table_of(claims: list[list[str]]) -> Table:
    order = list(dict.fromkeys(claim[0] for claim in claims))
    return Table(
        "claims",
        "Each verdict is computed from the records: yes or no where a 95% interval settles it, "
        "inconclusive where it does not, and not comparable where the data or the solvers "
        "are not the paper's.",
        dict.fromkeys(("The paper's claim", "Data", "Holds here", "Evidence"), ""),
        sorted(claims, key=lambda c: order.index(c[0])),
    )


def _record_path(folder: Path, name: str) -> Path:
    return folder / "records" / f"{name}.json"


def read_experiments(folder: Path) -> list[ExperimentRecord]:
    experiments = []
    for path in (_record_path(folder, name) for name in _SECTIONS):
        try:
            experiments += [ExperimentRecord.read(path)] if path.exists() else []
        except NewerFormatError:
            raise
        except ValueError as error:
            raise InputError(f"{path} is damaged. Run experiment={path.stem} again.") from error
    if not experiments:
        raise InputError(f"There are no records in {folder / 'records'}. Run make reproduce first.")
    return experiments


def _front_matter(experiments: list[ExperimentRecord], opening: list[str]) -> list[str]:
    cells = [cell for experiment in experiments for cell in experiment.cells]
    sizes = {cell.dataset: (cell.n_train, cell.n_test) for cell in cells}
    facts = {
        "Profile": [experiments[0].profile],
        "Data (training / test rows)": [
            f"{style.data_label(d)} ({n:,} / {m:,})" for d, (n, m) in sizes.items()
        ],
        "Machine": [experiment.machine for experiment in experiments],
        "Code": [cell.versions["klrbench"] for cell in cells],
    }
    notes = [note for experiment in experiments for note in experiment.notes]
    notes += filter(None, map(paper.caveat, sizes))
    if any(cell.in_sample for cell in cells):
        notes.append(_IN_SAMPLE)
    if experiments[0].profile == "quick":
        notes.append(
            "The quick profile checks that everything runs. Its numbers and verdicts mean little."
        )
    skipped = [note for note in notes if note.startswith("Skipped")]
    links = "".join(f"<a href=#{e.experiment}>{escape(e.title)}</a>" for e in experiments)
    return [
        "<h1>Nyström kernel logistic regression for discrete choice</h1>",
        "<p>A reproduction of Martín-Baos, García-Ródenas, Rodriguez-Benitez and Bierlaire, arXiv "
        "2402.06763. Columns marked “paper” hold the paper's figures; differences are ours "
        "minus theirs.</p>",
        *(page.note(note) for note in dict.fromkeys(notes) if note not in skipped),
        *opening,
        page.heading("run", "This run"),
        "<ul>",
        *(
            f"<li><b>{name}:</b> {escape('; '.join(dict.fromkeys(values)))}"
            for name, values in facts.items()
        ),
        "</ul>",
        *map(page.note, dict.fromkeys(skipped)),
        f"<nav>{links}</nav>",
    ]


def _render(block: Table | Picture, files: dict[str, bytes], stamp: str, fold: bool = True) -> str:
    """Add the block's own files to `files`, and return its HTML."""
    if isinstance(block, Table):
        stamped = replace(block, caption=f"{block.caption.strip()} {stamp}")
        files |= {f"tables/{name}": content for name, content in stamped.files().items()}
        if fold and len(block.rows) > _FOLDED_ROWS:
            return page.folded(f"Table: {block.name}", block.html())
        return block.html()
    files |= style.figure_files(block.figure, f"figures/{block.name}")
    image = Image.open(io.BytesIO(files[f"figures/{block.name}.png"])).convert("RGB")
    image.thumbnail((_PAGE_IMAGE_WIDTH, 10 * _PAGE_IMAGE_WIDTH))
    content = io.BytesIO()
    image.save(content, "WEBP", quality=75)
    source, caption = base64.b64encode(content.getvalue()).decode(), escape(block.caption)
    return (
        f'<figure><img alt="{caption}" '
        f'src="data:image/webp;base64,{source}"><figcaption>{caption}</figcaption></figure>'
    )
