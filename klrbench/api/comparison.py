"""Fitted models side by side."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from klrbench.api.display import comparison_tables
from klrbench.api.display.comparison_tables import FiguresByLabel, ModelFigure, Test
from klrbench.api.display.spreadsheet import workbook
from klrbench.api.fitted import FittedModel
from klrbench.errors import InputError
from klrbench.models.scoring import differences
from klrbench.models.scoring.likelihood_ratio import likelihood_ratio, why_invalid
from klrbench.support import progress
from klrbench.support.files import write_atomically
from klrbench.support.notices import Remarks

_MOST_MODELS = 30
_SURPLUS = "surplus with "


class Comparison:
    """What `klrbench.compare` returns. It prints itself, and shows itself in Jupyter."""

    def __init__(
        self, models: dict[str, list[FiguresByLabel]], tests: list[Test], about: str
    ) -> None:
        self._models, self._tests, self._about = models, tests, about

    @property
    def table(self) -> pd.DataFrame:
        """A column for each model. A number that does not apply is NaN."""
        return comparison_tables.frame(self._models)

    @property
    def tests(self) -> pd.DataFrame:
        """A row for each pair: which `test` was used, its `statistic` and `p`, the model that it
        `favours` at 5%, and a `note` on why."""
        return pd.DataFrame(self._tests, columns=Test._fields)

    def to_latex(self, path: str | Path | None = None) -> str:
        """Write both tables as LaTeX. They need the packages booktabs and adjustbox.

        Parameters
        ----------
        path : path, optional
            A file to write them to as well.

        Returns
        -------
        str
        """
        text = "\n".join(table.latex() for table in self._shown())
        if path is not None:
            write_atomically(Path(path).expanduser(), text)
        return text

    def to_excel(self, path: str | Path) -> Path:
        """Write a workbook with the sheets Models and Tests.

        Parameters
        ----------
        path : path
            It must end in .xlsx.

        Returns
        -------
        Path
        """
        target = Path(path).expanduser()
        if target.suffix.lower() != ".xlsx":
            raise InputError(f"This is an Excel workbook, so {target} must end in .xlsx.")
        write_atomically(target, self._workbook())
        return target

    def _workbook(self) -> bytes:
        table = self.table.reset_index(allow_duplicates=True)
        return workbook({"Models": table, "Tests": self.tests})

    def _shown(self) -> list[Any]:
        return comparison_tables.tables(self._models, self._tests, self._about)

    def __repr__(self) -> str:
        return "\n\n".join(table.text() for table in self._shown())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self._shown())


def compare(
    models: Mapping[str, FittedModel],
    *,
    data: pd.DataFrame | str | Path | None = None,
    scenario: Mapping[str, Any] | None = None,
) -> Comparison:
    """Set fitted models side by side: coefficients, fit, held-out scores, values, surplus.

    Each pair gets a likelihood-ratio test where one logit restricts the other, and else a paired
    test of their held-out scores.

    Parameters
    ----------
    models : dict
        {name: FittedModel}, fresh or loaded.
    data : DataFrame or path, optional
        The rows on which to take values of time. By default each survey's test rows, which a loaded
        model does not have.
    scenario : dict, optional
        As in `FittedModel.indicators`, for the consumer surplus. By default, the survey's own.

    Returns
    -------
    Comparison
        With `table`, `tests`, `to_latex` and `to_excel`.

    Examples
    --------
    >>> import klrbench
    >>> survey = klrbench.Survey.named("synthetic", n_rows=1000)
    >>> fits = {"generic": survey.fit("mnl", generic=True), "specific": survey.fit("mnl")}
    >>> klrbench.compare(fits).tests.test.tolist()
    ['likelihood ratio']
    """
    fits, remarks = checked_models(models, "compare"), Remarks()
    with progress.bar("Comparing", len(fits), leave=False, delay=1) as bar:
        figures = {}
        for name, fit in fits.items():
            figures[name] = _figures(name, fit, data, scenario, remarks)
            bar.update()
    sections = {
        name: [_coefficients(fit), _fit(fit), _scores(fit), figures[name]]
        for name, fit in fits.items()
    }
    disagreements = list(_disagreements(figures))
    remarks.warnings += disagreements
    if len({fit._saved.answers and fit._saved.answers.train for fit in fits.values()}) > 1:
        remarks.warnings.append(
            "These were fitted to different choices, so their log-likelihoods cannot be compared."
        )
    remarks.show()
    about = "; ".join(dict.fromkeys(fit._saved.fitted_on for fit in fits.values()))
    tests = [_test(*pair) for pair in combinations(fits.items(), 2)]
    return Comparison(sections, tests, " ".join([f"{about}.", *disagreements]).removesuffix("."))


def checked_models(models: Any, task: str) -> dict[str, FittedModel]:
    if not (
        isinstance(models, Mapping) and all(isinstance(m, FittedModel) for m in models.values())
    ):
        raise InputError(
            f"{task} takes a dict of fitted models, as in {{'base': fit, 'nested': other}}."
        )
    fits = {str(name): fit for name, fit in models.items()}
    if not 0 < len(models) == len(fits) <= _MOST_MODELS:
        raise InputError(f"{task} takes from 1 to {_MOST_MODELS} models, each with its own name.")
    return fits


def _coefficients(fit: FittedModel) -> FiguresByLabel:
    logit = fit._summary.logit
    listed = logit.coefficients if logit else []
    return {
        (c.name if logit and logit.is_written else f"{c.alternative}: {c.attribute}"): ModelFigure(
            c.estimate, ".4g", c.std_error
        )
        for c in listed
    }


def _fit(fit: FittedModel) -> FiguresByLabel:
    """AIC and BIC need a count of free parameters, which a penalised model lacks."""
    summary, answers = fit._summary, fit._saved.answers
    section = {"choices": ModelFigure(summary.n_train, ",")}
    if summary.log_likelihood is not None or fit._source:
        section["log-likelihood"] = ModelFigure(final := fit.log_likelihood, ",.2f")
        if answers:
            section["ρ²"] = ModelFigure(1 - final / answers.null_log_likelihood, ".4f")
    if logit := summary.logit:
        section["parameters"] = ModelFigure(summary.n_parameters, ",")
        section |= {"AIC": ModelFigure(logit.aic, ",.1f"), "BIC": ModelFigure(logit.bic, ",.1f")}
    return section


def _scores(fit: FittedModel) -> FiguresByLabel:
    if (summary := fit._summary).in_sample:
        return {}
    return {
        "held-out choices": ModelFigure(summary.n_test, ","),
        "held-out GMPCA (%)": ModelFigure(summary.gmpca, ".2f"),
        "held-out DCA (%)": ModelFigure(summary.dca, ".2f"),
    }


def _figures(
    name: str, fit: FittedModel, data: Any, scenario: Any, remarks: Remarks
) -> FiguresByLabel:
    """Values and surplus, and nothing that the table does not show."""
    description = fit._saved.description
    has_surplus = description.money and (scenario or description.scenario)
    if not (description.wtp or (description.money and description.signs) or has_surplus):
        return {}
    if data is None and fit._source is None:
        remarks.warnings.append(f"{name} has no rows to take values on. Give some as data.")
        return {}
    asked = {"scenario": scenario, "refits": 0}
    found = fit._measure(asked, data, response_curves=False, topics=("values", "welfare"))[0]
    rows = [
        *(
            (f"value of {label}", row, row["median"])
            for label, row in found.willingness_to_pay.iterrows()
        ),
        *(
            (f"{_SURPLUS}{found.consumer_surplus.name}", row, row.surplus)
            for _, row in found.gains.iterrows()
            if found.consumer_surplus is not None
        ),
    ]
    return {
        label + (f" ({row.unit})" if row.unit else ""): ModelFigure(
            value, comparison_tables.SIGNIFICANT, None, (row.low, row.high), row.verdict
        )
        for label, row, value in rows
    }


def _disagreements(figures: Mapping[str, FiguresByLabel]) -> Iterator[str]:
    """Name each surplus on which two models' intervals exclude each other's figure."""
    for label in dict.fromkeys(
        k for own in figures.values() for k in own if k.startswith(_SURPLUS)
    ):
        cells = {name: own[label] for name, own in figures.items() if label in own}
        if any(_excludes(a, b) and _excludes(b, a) for a, b in combinations(cells.values(), 2)):
            listed = ", ".join(f"{cell.value:.3g} in {name}" for name, cell in cells.items())
            yield f"The models disagree on the {label}: {listed}."


def _excludes(cell: ModelFigure, other: ModelFigure) -> bool:
    return cell.interval is not None and (
        other.value < cell.interval[0] or other.value > cell.interval[1]
    )


def _test(first: tuple[str, FittedModel], second: tuple[str, FittedModel]) -> Test:
    (small, a), (large, b) = sorted(
        (first, second), key=lambda pair: pair[1]._summary.n_parameters or 0
    )
    names, ours, theirs = (first[0], second[0]), a._saved.answers, b._saved.answers
    if ours is None or theirs is None or ours.train != theirs.train:
        why = "They were fitted to different choices."
    elif not (why := why_invalid(a._saved.model, b._saved.model)):
        found = likelihood_ratio(a._saved.model, b._saved.model, ours.are_independent)
        note = f"{small} is a restriction of {large}."
        if not ours.are_independent:
            note += f" For groups and weights, p is of the statistic / {found.design_effect:.2f}."
        if found.is_on_boundary:
            note += " It holds a parameter at its bound, so p errs on the large side."
        favoured = large if found.p < 0.05 else "neither"
        return Test(
            *names, "likelihood ratio", found.statistic, found.freedom, found.p, favoured, note
        )
    x, y = first[1]._summary, second[1]._summary
    if (
        not (ours and theirs and ours.test == theirs.test and x.gmpca_by_group)
        or x.in_sample
        or y.in_sample
    ):
        return Test(
            *names, "none", np.nan, np.nan, np.nan, "", f"{why} They share no held-out rows."
        )
    lead = differences.difference([y], [x])
    favoured = {True: names[1], False: names[0], None: "neither"}[lead.exceeds()]
    note = (
        f"{why} The statistic is the second's lead in GMPCA, {lead.low:+.2f} to {lead.high:+.2f}."
    )
    return Test(*names, "paired held-out", lead.value, np.nan, lead.p_value, favoured, note)
