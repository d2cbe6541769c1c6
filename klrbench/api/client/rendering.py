"""A study as a web page that needs no other file, and as a workbook."""

import base64
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from klrbench.api.client import contents
from klrbench.api.client.study import Study
from klrbench.api.display import figures, style
from klrbench.api.display.spreadsheet import workbook
from klrbench.support.arrays import grouped
from klrbench.versions import __version__

_PANEL_INCHES, _MOST_PANELS = (3.6, 3.0), 12


def page(study: Study) -> str:
    here = Path(__file__).parent
    loader = FileSystemLoader([here, here.with_name("display")])
    template = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    return template.get_template("page.html.j2").render(
        study=study,
        charts=list(contents.charts(study)),
        scores=contents.scores(study),
        values=contents.values(study, by_segment=False) if len(study.entries) > 1 else [],
        scenarios=list(contents.scenarios(study)),
        elasticities=contents.elasticity_tables(study),
        formulas={name: contents.formulas(study, name) for name in study.entries},
        curves=list(_curves(study)),
        advice=contents.advice(study),
        caveats=contents.caveats(study),
        version=__version__,
    )


def _curves(study: Study) -> Iterator[tuple[str, str]]:
    """Draw the curves of a model that has no formulas. They are apart, so a phone stacks them."""
    entry, label = study.entries[study.relied], study.labels.name
    if not entry.runs or entry.fit.utility is not None:
        return
    by_term = grouped(entry.found.utility_curves, lambda curve: curve.term)
    for term, curves in list(by_term.items())[:_MOST_PANELS]:
        named = [own.but(term=label(term), alternative=label(own.alternative)) for own in curves]
        found = entry.found.but(
            utility_curves=named, alternatives=list(map(label, entry.found.alternatives))
        )
        content = io.BytesIO()
        # The browser draws the text, so that any script shows.
        settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "klrbench"}
        with style.applied(), mpl.rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            figure = figures.utility_pictures("", entry.runs[0].but(behaviour=found))[0].figure
            figure.set_size_inches(*_PANEL_INCHES)
            figure.suptitle("")
            figure.savefig(content, format="svg", metadata={"Date": None})
        yield label(term), base64.b64encode(content.getvalue()).decode()


def book(study: Study) -> bytes:
    notes = [study.title, study.about, *study.reasons()]
    sheets = {
        "Values": [table.frame() for table in contents.values(study, by_segment=True)],
        "Models": [contents.scores(study).frame()],
        "Scenarios": [contents.effects(study).frame()],
    }
    for name in study.entries:
        for table in contents.formulas(study, name):
            (frame := table.frame()).insert(0, "Model", name)
            sheets.setdefault(table.name.capitalize(), []).append(frame)
    told, tables = contents.advice(study)
    sheets["Advice"] = [table.frame() for table in tables]
    sheets["Notes"] = [pd.DataFrame({"Note": [*notes, *told, *contents.caveats(study)]})]
    return workbook({name: pd.concat(own) for name, own in sheets.items() if sum(map(len, own))})
