"""The whole report, from the records in one folder."""

import base64
import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from PIL import Image

from klrbench.api.display import page, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.output import OutputFolder
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report import findings
from klrbench.bench.report.agreement import Agreement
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
    plain,
    spectrum,
    theory,
)
from klrbench.errors import InputError, NewerFormatError
from klrbench.support.arrays import grouped
from klrbench.support.files import write_atomically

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


class _Drawn(NamedTuple):
    """One experiment's part of the report. Its lists of HTML go to different places on the page."""

    record: ExperimentRecord
    claims: list[list[str]]
    findings: list[str]
    main_table: list[str]
    opening: list[str]
    parts: list[str]
    files: dict[str, bytes]


class Report:
    """It can be written again and again, and draws each experiment only once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._drawn: dict[str, _Drawn] = {}

    def write(self, compared: Agreement | None = None, notes: Sequence[str] = ()) -> list[str]:
        """Draw the report from all of the folder's records, and return what to tell the user."""
        drawn = [self._draw(record) for record in read_experiments(self.folder)]
        told = OutputFolder(self.folder, "report").publish(_assembled(drawn, notes, compared))
        return [*told, f"Wrote {self.folder / 'report.html'}, with tables/ and figures/ beside it."]

    def write_so_far(self, ended: list[ExperimentRecord], to_come: list[str]) -> Path:
        """A page of its own, so that no whole report gives way to a part of one."""
        note = (
            f"This run has not finished. Still to come: {', '.join(to_come)}. If it was stopped, "
            "the same command resumes it."
        )
        path, drawn = self.folder / "cache" / "so_far.html", list(map(self._draw, _in_order(ended)))
        write_atomically(path, _assembled(drawn, [note], None)["report.html"])
        # The folder's other experiments are drawn now, and not at the end while workers stand idle.
        for other in (self.folder / "records").glob("*.json"):
            if other.stem not in (*to_come, *self._drawn):
                with suppress(ValueError):  # `write` will say that it is damaged
                    self._draw(ExperimentRecord.read(other))
        return path

    def _draw(self, experiment: ExperimentRecord) -> _Drawn:
        name = experiment.experiment
        if name in self._drawn and self._drawn[name].record.text() == experiment.text():
            return self._drawn[name]
        files: dict[str, bytes] = {}
        stamp, draw = _stamp([experiment]), _SECTIONS.get(name, plain.draw)
        with style.applied():
            section = draw(_with_changes_named(experiment)) if experiment.cells else Section()
            top = [
                [_render(block, files, stamp)] if block else []
                for block in (section.main_table, section.opening)
            ]
            parts = [page.heading(quote(name), experiment.title)]
            parts += [page.note(f"Failed: {failure}") for failure in experiment.failed]
            parts += [_render(block, files, stamp) for block in section.blocks]
        commands = escape("\n".join(cell.command for cell in experiment.cells))
        parts.append(page.folded("The command for each cell", f"<pre>{commands}</pre>"))
        self._drawn[name] = _Drawn(
            experiment, section.claims, section.findings, top[0], top[1], parts, files
        )
        return self._drawn[name]


def _with_changes_named(experiment: ExperimentRecord) -> ExperimentRecord:
    """A model that the user changed gets a name of its own, if the table also has it otherwise."""
    forms = grouped(experiment.cells, lambda cell: cell.model)
    mixed = {model for model, cells in forms.items() if len({cell.changes for cell in cells}) > 1}

    def named(row: Any) -> Any:
        is_apart = row.changes and row.model in mixed
        return row.but(model=style.model_label(row.model, row.changes)) if is_apart else row

    return experiment.but(
        cells=list(map(named, experiment.cells)), intervals=list(map(named, experiment.intervals))
    )


def _stamp(experiments: list[ExperimentRecord]) -> str:
    """What a table that travels alone must say of its run."""
    cells, profile = [cell for e in experiments for cell in e.cells], experiments[0].profile
    said = {
        f"Profile {profile}.": profile != "standard",
        _IN_SAMPLE: any(cell.in_sample for cell in cells),
        "Its times are from more than one machine.": any(cell.machine for cell in cells),
    }
    return " ".join(sentence for sentence, applies in said.items() if applies)


def _assembled(
    drawn: list[_Drawn], notes: Sequence[str], compared: Agreement | None
) -> dict[str, bytes]:
    experiments = [own.record for own in drawn]
    stamp = _stamp(experiments)
    files = {name: content for own in drawn for name, content in own.files.items()}
    opening = [table for own in drawn for table in own.main_table]
    # A later experiment settles what an earlier one had to leave open.
    claims = list({(claim[0], claim[1]): claim for own in drawn for claim in own.claims}.values())
    if claims:
        opening += [
            page.heading("claims", "The paper's claims"),
            *map(page.paragraph, findings.of_claims(claims)),
            _render(_table_of(claims), files, stamp, fold=False),
        ]
    found = [finding for own in drawn for finding in own.findings]
    found += [compared.sentence()] if compared and compared.differing else []
    opening += [page.heading("found", "What was found"), page.bullets(found)] if found else []
    if figures := [figure for own in drawn for figure in own.opening]:
        opening += [page.paragraph(findings.GMPCA), *figures]
    opening += [_render(table, files, stamp) for table in (compared.tables() if compared else [])]
    parts = _front_matter(experiments, opening, notes) + [p for own in drawn for p in own.parts]
    return files | {"report.html": page.document("klrbench report", parts).encode()}


def _table_of(claims: list[list[str]]) -> Table:
    order = list(dict.fromkeys(claim[0] for claim in claims))
    return Table(
        "claims",
        "Each verdict is computed from the records: yes or no where a 95% interval settles it, "
        "inconclusive where it does not, and not comparable where the data are not the paper's.",
        dict.fromkeys(("The paper's claim", "Data", "Holds here", "Evidence"), ""),
        sorted(claims, key=lambda c: order.index(c[0])),
        details=["Evidence"],
    )


def _in_order(experiments: list[ExperimentRecord]) -> list[ExperimentRecord]:
    """Those without a drawing of their own come last."""
    place = {name: number for number, name in enumerate(_SECTIONS)}
    return sorted(experiments, key=lambda record: place.get(record.experiment, len(place)))


def read_experiments(folder: Path) -> list[ExperimentRecord]:
    experiments = []
    for path in sorted((folder / "records").glob("*.json")):
        try:
            experiments.append(ExperimentRecord.read(path))
        except NewerFormatError:
            raise
        except ValueError as error:
            raise InputError(f"{path} is damaged. Run experiment={path.stem} again.") from error
    if not experiments:
        raise InputError(f"There are no records in {folder / 'records'}. Run make reproduce first.")
    return _in_order(experiments)


def _front_matter(
    experiments: list[ExperimentRecord], opening: list[str], of_run: Sequence[str]
) -> list[str]:
    cells = [cell for experiment in experiments for cell in experiment.cells]
    sizes = {cell.dataset: (cell.n_train, cell.n_test) for cell in cells}
    facts = {
        "Profile": [experiments[0].profile],
        "Data (training / test rows)": [
            f"{style.data_label(d)} ({n:,} / {m:,})" for d, (n, m) in sizes.items()
        ],
        "Machine": [e.machine for e in experiments] + [c.machine for c in cells if c.machine],
        "Code": [cell.versions["klrbench"] for cell in cells],
    }
    notes = [*of_run, *(note for experiment in experiments for note in experiment.notes)]
    if any(cell.in_sample for cell in cells):
        notes.append(_IN_SAMPLE)
    if experiments[0].profile == "quick":
        notes.append(
            "The quick profile checks that everything runs. Its numbers and verdicts mean little."
        )
    skipped = [note for note in notes if note.startswith("Skipped")]
    links = "".join(f"<a href=#{quote(e.experiment)}>{escape(e.title)}</a>" for e in experiments)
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
        stamped = replace(block, caption=f"{block.caption.strip()} {stamp}".strip())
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
