"""A comparison of models, as a DataFrame of numbers and as tables to read."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from klrbench.api.display.tables import SIGNIFICANT, Table, cell_text


class ModelFigure(NamedTuple):
    value: Any
    form: str
    std_error: float | None = None
    interval: tuple[float, float] | None = None
    verdict: str = ""

    def numbers(self, label: str) -> dict[str, Any]:
        found = {label: self.value}
        if self.std_error is not None:
            found[f"{label}, std. error"] = self.std_error
        if self.interval:
            low, high = self.interval
            found |= {
                f"{label}, low": low,
                f"{label}, high": high,
                f"{label}, verdict": self.verdict,
            }
        return found

    def text(self) -> str:
        error = cell_text(self.std_error, ".3g")
        parts = cell_text(self.value, self.form), error and f"({error})"
        return " ".join(filter(None, [*parts, cell_text(self.interval, self.form), self.verdict]))


FiguresByLabel = dict[str, ModelFigure]  # by its line's label


class Test(NamedTuple):
    first: str
    second: str
    test: str
    statistic: float
    df: float
    p: float
    favours: str
    note: str


def _lines(
    models: Mapping[str, list[FiguresByLabel]],
) -> list[tuple[str, list[ModelFigure | None]]]:
    return [
        (label, [section.get(label) for section in sections])
        for sections in zip(*models.values(), strict=True)
        for label in dict.fromkeys(label for section in sections for label in section)
    ]


def frame(models: Mapping[str, list[FiguresByLabel]]) -> pd.DataFrame:
    lines: dict[str, dict[str, Any]] = {}
    for label, cells in _lines(models):
        for name, cell in zip(models, cells, strict=True):
            for part, number in cell.numbers(label).items() if cell else ():
                lines.setdefault(part, {})[name] = number
    table = pd.DataFrame(list(lines.values()), list(lines), list(models))
    return table.rename_axis("quantity")


def tables(
    models: Mapping[str, list[FiguresByLabel]], tests: list[Test], about: str
) -> list[Table]:
    rows = [[label, *(cell and cell.text() for cell in cells)] for label, cells in _lines(models)]
    caption = (
        f"Fitted on {about}. Standard errors are in round brackets. Values are medians, with their "
        "95% intervals and verdicts."
    )
    found = [Table("models", caption, {" ": ""} | dict.fromkeys(models, SIGNIFICANT), rows)]
    if tests:
        columns = {"First": "", "Second": "", "Test": "", "Statistic": ".2f", "df": ".0f"}
        columns |= {"p": ".3g", "Favours": ""}
        notes = " ".join(f"{test.first} and {test.second}: {test.note}" for test in tests)
        found.append(
            Table("tests", f"Tests, at 5%. {notes}", columns, [list(t[:-1]) for t in tests])
        )
    return found
