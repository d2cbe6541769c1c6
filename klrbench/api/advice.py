"""What a logit is missing, and the logit that has it."""

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
import yaml
from matplotlib.figure import Figure

from klrbench.api.display import advice_figure, style
from klrbench.api.display.tables import Table
from klrbench.api.forecasts import Forecasts
from klrbench.api.source import Source
from klrbench.logit.parameter_options import for_everyone
from klrbench.models.advice.missing import Missing, missing
from klrbench.models.advice.simplifications import simplifications
from klrbench.models.advice.start import MIXING, without_learning, written_options
from klrbench.models.choice_model import SmoothModel
from klrbench.models.model_files import model_options
from klrbench.models.settings import FitSettings, ModelFile
from klrbench.support import progress
from klrbench.support.files import write_atomically
from klrbench.support.frozen import Values
from klrbench.support.notices import Remarks, warn

AnyFitted = TypeVar("AnyFitted", bound=Forecasts)
_COLUMNS = ["kind", "formula", "alternatives", "gain", "held_out_gain", "parameter", "sign"]
_FOLD_STEPS = 50  # under separation a fit would creep on, and gain nothing
_NAMED = 5  # of the columns that carry the kernel's gain


class Advice(Generic[AnyFitted]):
    """What `FittedModel.advise` returns. It prints itself, and shows itself in Jupyter.

    Attributes
    ----------
    model : FittedModel
        The grown logit, with plain formulas.
    """

    def __init__(
        self, model: AnyFitted, missing: Missing, simplifications: Sequence[dict[str, Any]]
    ) -> None:
        self.model, self._missing, self._simplifications = model, missing, simplifications
        self._logit = model._saved.model.estimator

    @property
    def missing(self) -> pd.Series:
        """The `gain` in held-out GMPCA from a kernel on top of the logit, with `low` and `high`."""
        return pd.Series(self._missing[:3], Missing._fields[:3], name="points of GMPCA")

    @property
    def columns(self) -> pd.Series:
        """Each column's share of that gain, largest first. It is empty if none is shown."""
        return pd.Series(self._missing.carriers, dtype=float, name="share")

    @property
    def table(self) -> pd.DataFrame:
        """Each change in order: its `kind`, its `formula`, the `alternatives` to add it to, its
        `gain` in log-likelihood, the `held_out_gain` in GMPCA of the search's step there, and its
        `parameter` with the `sign` that it must have. Rows to `drop` or `share` come last; they
        concern your own terms, so they are not `in_model`."""
        logit = self._logit
        steps = zip(logit.changes_, np.diff(logit.held_out_), strict=False)
        rows = [change | {"held_out_gain": gain} for change, gain in steps]
        table = pd.DataFrame(
            [*rows, *({"sign": 0} | own for own in self._simplifications)], columns=_COLUMNS
        )
        table["in_model"] = np.arange(len(table)) < len(rows)
        return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="step"))

    @property
    def path(self) -> pd.Series:
        """The GMPCA on held-out training folds, by the number of coefficients."""
        logit = self._logit
        first = logit.n_start_
        sizes = pd.RangeIndex(first, first + len(logit.held_out_), name="coefficients")
        return pd.Series(logit.held_out_, sizes, name="held-out GMPCA")

    def plot(self) -> Figure:
        """Draw the held-out score against the number of coefficients, below the kernel's.

        Returns
        -------
        matplotlib.figure.Figure
        """
        taken, title = len(self._logit.changes_), self.model._saved.fitted_on
        with style.applied():
            return advice_figure.picture(self.path, taken, self.missing, title).figure

    def to_yaml(self, path: str | Path | None = None) -> str:
        """Write the grown logit as a model's file, for `model=` and for `Survey.fit`.

        Parameters
        ----------
        path : path, optional
            A file to write it to as well.

        Returns
        -------
        str
        """
        options = {"name": "advised_logit"} | written_options(self.model._saved)
        text = yaml.safe_dump(options, sort_keys=False, allow_unicode=True, width=100)
        if path is not None:
            write_atomically(Path(path).expanduser(), text)
        return text

    def _findings(self, label: Callable[[str], str] = str) -> list[str]:
        (gain, low, high, carriers), path = self._missing, self.path
        found = f"A kernel adds {gain:.2f} points of held-out GMPCA ({low:.2f} to {high:.2f})"
        named = ", ".join(
            f"{label(name)} ({share:.0%})" for name, share in list(carriers.items())[:_NAMED]
        )
        lines = [
            f"{found}, carried by {named}."
            if named
            else f"{found}, so it does not show that anything is missing."
        ]
        if not (count := len(self._logit.changes_)):
            return [*lines, "No change passes its test."]
        changes = f"{count} changes take" if count > 1 else "One change takes"
        return [
            *lines,
            f"{changes} the held-out GMPCA from {path.iloc[0]:.2f} to {path.iloc[count]:.2f}, with "
            f"{path.index[count]} coefficients in all.",
        ]

    def _shown(self, label: Callable[[str], str] = str) -> list[Table]:
        columns = {
            "Step": "",
            "Kind": "",
            "Formula": "",
            "Alternatives": "",
            "Gain": ".1f",
            "Held out": "+.2f",
        }
        rows = [
            [
                str(step),
                row.kind,
                row.formula,
                ", ".join(map(label, row.alternatives)),
                row.gain,
                row.held_out_gain,
            ]
            for step, row in self.table.iterrows()
        ]
        caption = (
            "Gains are in log-likelihood on the training rows, and in GMPCA on held-out folds."
        )
        return [Table("advice", caption, columns, rows)] if rows else []

    def __repr__(self) -> str:
        return "\n".join([*self._findings(), *(f"\n{table.text()}" for table in self._shown())])

    def _repr_html_(self) -> str:
        lines = "".join(f"<p>{escape(line)}</p>" for line in self._findings())
        return lines + "".join(table.html() for table in self._shown())


def advice_for(
    fit: AnyFitted, source: Source, limits: Values, grow: Callable[..., AnyFitted]
) -> Advice[AnyFitted]:
    data, given = source.data, written_options(fit._saved)
    options = without_learning(given, [*map(str, data.train.frame), *data.structure.terms])
    if options is not given:
        warn("The advice starts from a straight line for each curve, and from no kernel.")
    grown = grow(source, "grown_logit", fit._seed, options=options | limits | {"rank": True})
    assert grown._source and grown._saved.summary
    fixed = {name: value for name, value in options.items() if name not in MIXING}
    start = ModelFile.parse(model_options("logit") | fixed).filled({})
    with progress.heartbeat("Fitting a kernel to what is left"):
        lacking = missing(
            grown._source.data,
            FitSettings(
                model=start.but(max_iter=_FOLD_STEPS, parameters=for_everyone(fixed["parameters"])),
                seed=fit._seed,
            ),
            grown._saved.model.estimator.columns,
            limits["memory"],
        )
    Remarks(list(grown._saved.summary.warnings)).show()
    ours = fit._saved.model
    assert isinstance(ours, SmoothModel)
    return Advice(grown, lacking, list(simplifications(ours, data)))
