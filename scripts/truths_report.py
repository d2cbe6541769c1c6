"""The tables and the figure of scripts/known_truths.py."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from scripts.truths import UNSEEN

_ERRORS = {"value": "value of time", "elasticity": "cost elasticity", "toll": "toll's effect"}
_TRUTHS = {
    "linear": "Linear",
    "damped": "Damped cost",
    "curved": "Curved time",
    "hidden": "Hidden tastes",
    "withheld": "Withheld trip length",
    "null": "Time has no effect",
}
_ALL = "All truths"
_HOLLOW = ("independent", "fixed tastes")
_RESAMPLES = 1000
_FAR, _CLEAR = 0.5, 1.7


def _by_truth(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    kinds = runs.case.str.partition(":")[2]
    return {_ALL: runs} | {label: runs[kinds == kind] for kind, label in _TRUTHS.items()}


def _by_model(runs: pd.DataFrame) -> Iterator[tuple[Any, pd.DataFrame]]:
    return iter(runs.groupby(["model", "variant"], sort=False))


def sizes(runs: pd.DataFrame, error: str) -> pd.Series:
    """Absolute errors. Where there is a true value, a model that gives none is infinitely wrong."""
    has_truth = ~runs.case.str.endswith("null") | (error != "value")
    return runs[error][has_truth].abs().fillna(np.inf)


def _interval(values: pd.Series) -> list[float]:
    """Give the interval of their median, by the bootstrap."""
    resampled = np.random.default_rng(0).choice(values, (_RESAMPLES, len(values)))
    return np.percentile(np.median(resampled, axis=1), [2.5, 97.5], method="nearest").tolist()


def errors_table(runs: pd.DataFrame) -> Table:
    rows = []
    for truth, of_truth in _by_truth(runs).items():
        for key, own in _by_model(of_truth):
            value, *others = (sizes(own, error) for error in _ERRORS)
            of_value: list[Any] = [None] * 3
            if len(value):
                of_value = [value.median(), _interval(value), (value > _FAR).mean()]
            medians = (other.median() for other in others)
            rows.append([truth, style.model_label(*key), own.gmpca.mean(), *of_value, *medians])
    columns = {"Truth": "", "Model": "", "GMPCA minus the truth's": "+.2f"}
    columns |= dict.fromkeys(("Value of time", "95% interval", f"Off by over {_FAR:.0%}"), ".0%")
    columns |= dict.fromkeys(("Cost elasticity", "Toll's effect"), ".0%")
    caption = (
        f"Median absolute errors on simulated choices: {runs.case.nunique()} cases, with "
        f"{runs.seed.nunique()} surveys each. GMPCA is the mean to expect for new choices on the "
        "same trips. The value of time is the median that a model prints; signed boosting has no "
        "slopes, so its value is the ratio of the market's responses to time and to cost, against "
        "the same ratio of the truth."
    )
    return Table("errors", caption, columns, rows)


def verdicts_table(runs: pd.DataFrame) -> Table:
    runs = runs.assign(
        covers=(runs.low <= runs.truth) & (runs.truth <= runs.high),
        firm=runs.verdict == "firm",
        error=runs["median"] / runs.truth.where(runs.truth > 0) - 1,
    )
    logit = runs[runs.model == "mnl"].set_index(["case", "seed"])
    spans = runs.join((logit.high / logit.low).rename("span"), on=["case", "seed"]).span
    is_unseen, is_clear = (
        runs.case.isin(UNSEEN),
        runs.case.str.endswith("linear") & spans.between(1, _CLEAR),
    )
    groups = [
        *runs[~is_unseen].groupby("case", sort=False),
        ("linear, and clear to the logit", runs[is_clear]),
        ("all that shaped the verdicts", runs[~is_unseen]),
        *runs[is_unseen].groupby("case", sort=False),
        ("all unseen", runs[is_unseen]),
    ]
    rows = [
        [
            name,
            style.model_label(str(model)),
            len(own),
            *(None if np.isnan(x) else x for x in (own.error.median(), own.covers.mean())),
            own.firm.mean(),
            (own.firm & ~own.covers).mean(),
            own.covers[own.firm].mean() if own.firm.any() else None,
        ]
        for name, both in groups
        for model, own in both.groupby("model", sort=False)
    ]
    columns = {"Columns: truth": "", "Model": "", "Runs": ",", "Median error": "+.0%"}
    columns |= dict.fromkeys(("Covered", "Firm", "Firm but wrong", "Covered, if firm"), ".0%")
    caption = (
        "The median value of time, on simulated choices. It is wrong if its interval misses the "
        f"truth. The logit is clear where its interval spans less than a factor of {_CLEAR}."
    )
    return Table("verdicts", caption, columns, rows)


TABLES = {"verdicts": verdicts_table, "errors": errors_table}


def figure(runs: pd.DataFrame) -> Figure:
    drawn, axes = style.panels(3, 3, 2.0)
    truths = _by_truth(runs)
    shown = [(_ALL, error) for error in _ERRORS]
    shown += [(truth, "value") for truth in list(truths)[1:-1]]
    for ax, (truth, error) in zip(axes.flat, shown, strict=False):
        _draw(ax, truths[truth], error)
        ax.set(title=truth, xlabel=f"Error in the {_ERRORS[error]} (%)")
    last = axes.flat[-1]
    last.set_axis_off()
    last.legend(*axes.flat[0].get_legend_handles_labels(), loc="center", borderaxespad=0)
    drawn.supylabel("GMPCA minus the truth's, in points", size=9)
    style.title(drawn, "Simulated choices", "accuracy against median error. Up and left is better")
    return drawn


def _draw(ax: Axes, runs: pd.DataFrame, error: str) -> None:
    for (model, variant), own in _by_model(runs):
        percent, height = 100 * sizes(own, error), own.gmpca.mean()
        look = style.line_style(model, variant)
        if variant in _HOLLOW:
            look["mfc"] = "white"
        ax.plot(_interval(percent), [height, height], color=look["color"], lw=0.8, alpha=0.6)
        ax.plot(percent.median(), height, ls="", ms=9 if look["marker"] == "*" else 5.5, **look)
    ax.set_xlim(left=0)
