"""Plots of values of time, of responses and of utility."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from klrbench.api.display import style
from klrbench.indicators.results import FIRM, Behaviour, MeasuredFit
from klrbench.support.arrays import ceiling_division, grouped

_MAX_PANELS = 12
_MOST_NAMED = 3  # models whose verdicts fit beside their curves


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    figure: Figure


def measured(run: MeasuredFit) -> Behaviour:
    assert run.behaviour is not None
    return run.behaviour


def label_of(run: MeasuredFit) -> str:
    return style.model_label(run.model, run.variant)


def _grid(count: int) -> tuple[Any, Any]:
    count = min(count, _MAX_PANELS)
    columns = 2 if count == 4 else min(count, 3)
    figure, axes = style.panels(
        ceiling_division(count, columns), columns, 2.3 if count > 2 else 2.7
    )
    for ax in axes.flat[count:]:
        ax.set_visible(False)
    return figure, axes.flat[:count]


def _doubts(verdicts: list[tuple[str, str]]) -> str:
    """Write a note on the models whose verdict is not firm."""
    doubts = [f"{label}: {verdict}" for label, verdict in verdicts if verdict not in (FIRM, "")]
    if doubts and len(verdicts) > _MOST_NAMED:
        return f"Not firm:\n{len(doubts)} of {len(verdicts)}"
    return "\n".join(doubts)


def wtp_picture(name: str, runs: Sequence[MeasuredFit], only: list[str] | None = None) -> Picture:
    first = measured(runs[0])
    figure, axes = _grid(len(only or first.wtp))
    for ax, tradeoff in zip(axes, only or first.wtp, strict=False):
        curves = [
            (
                measured(run).wtp[tradeoff],
                label_of(run),
                style.look(run.model).color,
                "-." if "alternative" in run.variant else "-",
            )
            for run in runs
        ]
        curves.append(((first.true_wtp or {}).get(tradeoff), "True", "#777777", "--"))
        ends = []
        for percentiles, label, color, dashes in curves:
            if percentiles is not None:
                levels = np.linspace(0, 100, len(percentiles) + 2)[1:-1]
                ax.plot(percentiles, levels, dashes, color=color, label=label)
                ends.append(np.interp([5, 95, 50], levels, percentiles))
        if len(ends) > 2:  # the long tails of models that hold no sign would flatten the others
            lows, highs, medians = np.transpose(ends)
            low, high = min(*medians, 0), max(*medians, *highs[lows > 0], 0)
            margin = 0.3 * (high - low) + 1e-9
            ax.set_xlim(max(low - margin, min(*lows, 0) - margin / 10), high + margin)
        ax.axvline(0, color="#BBBBBB", lw=0.8, zorder=0)
        said = _doubts([(label_of(r), measured(r).verdict_on(tradeoff).verdict) for r in runs])
        ax.text(0.98, 0.03, said, transform=ax.transAxes, ha="right", va="bottom", size="small")
        ax.set(
            title=style.literal(tradeoff),
            xlabel=style.literal(first.units.get(tradeoff, "Willingness to pay")),
            ylim=(0, 100),
        )
    axes[0].set_ylabel("Trips at or below (%)")
    style.legend(figure)
    style.title(figure, style.data_label(runs[0].dataset))
    caption = (
        f"{style.data_label(runs[0].dataset)}: the distribution of willingness to pay. Below "
        "zero is the wrong sign."
    )
    return Picture(name, caption, figure)


def response_picture(name: str, run: MeasuredFit) -> Picture:
    behaviour = measured(run)
    figure, axes = _grid(len(behaviour.curves))
    change, colors = 100 * (np.array(behaviour.factors) - 1), style.ALTERNATIVE_COLORS
    for ax, (attribute, shares) in zip(axes, behaviour.curves.items(), strict=False):
        for i, alternative in enumerate(behaviour.alternatives):
            ax.plot(
                change,
                100 * np.array(shares)[:, i],
                "o-",
                color=colors[i % len(colors)],
                label=" " + style.literal(alternative),
            )
        ax.set(
            title=style.literal(attribute),
            xlabel="Change (%)",
            ylabel="Market share (%)",
            ylim=(0, None),
        )
    style.legend(figure, 5 if len(figure.axes) > 1 else 3)
    style.title(figure, _title(run))
    caption = f"{_title(run)}: market shares as one attribute changes for everyone."
    return Picture(name, caption, figure)


def utility_pictures(name: str, run: MeasuredFit) -> list[Picture]:
    behaviour = measured(run)
    terms = grouped(behaviour.utility_curves, lambda curve: curve.term)
    if not terms:
        return []
    figure, axes = _grid(len(terms))
    for ax, (term, curves) in zip(axes, terms.items(), strict=False):
        for curve in curves:
            colors = style.ALTERNATIVE_COLORS
            color = colors[behaviour.alternatives.index(curve.alternative) % len(colors)]
            ax.plot(
                curve.x, curve.utility, color=color, label=" " + style.literal(curve.alternative)
            )
            ax.fill_between(curve.x, curve.low, curve.high, color=color, alpha=0.2, lw=0)
        label = f"{term} ({curves[0].unit})" if curves[0].unit else term
        ax.set(xlabel=style.literal(label), ylabel="Utility")
    style.legend(figure, 5 if len(figure.axes) > 1 else 3)
    style.title(figure, _title(run))
    caption = (
        f"{_title(run)}: each term's utility, from its lowest value, as a mean over people. The "
        "bands are 95% intervals."
    )
    return [Picture(name, caption, figure)]


def _title(run: MeasuredFit) -> str:
    return f"{style.data_label(run.dataset)}, {label_of(run)}"
