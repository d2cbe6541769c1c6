"""Whether an alternative is chosen as often as a model says."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.indicators.results import MeasuredFit
from klrbench.support.arrays import ceiling_division

CAPTION = (
    "Calibration: the trips are sorted into tenths by their predicted probability, and each point "
    "shows how far the observed share lies from it. Zero is perfect, and bands are 95% intervals "
    "over households."
)
MAX_PANELS = 12


def draw_panel(ax: Any, runs: Sequence[MeasuredFit], alternative: int) -> None:
    ax.axhline(0, color="#888888", lw=0.8)
    for run in runs:
        predicted, observed = 100 * np.array(run.calibration[alternative]).T
        gap, look = observed - predicted, style.line_style(run.model)
        ax.plot(predicted, gap, **look, lw=1, ms=2.5)
        if run.calibration_margins:  # earlier releases stored none
            margin = 100 * np.array(run.calibration_margins[alternative])
            ax.fill_between(
                predicted, gap - margin, gap + margin, color=look["color"], alpha=0.15, lw=0
            )
    ax.set(title=style.literal(list(runs[0].precision)[alternative]), xlabel="Predicted (%)")


def picture(runs: Sequence[MeasuredFit], alternatives: Sequence[int]) -> Picture:
    shown, columns = alternatives[:MAX_PANELS], min(len(alternatives), 4)
    figure, axes = style.panels(ceiling_division(len(shown), columns), columns, sharey=True)
    for ax, alternative in zip(axes.flat, shown, strict=False):
        draw_panel(ax, runs, alternative)
    for ax in axes.flat[len(shown) :]:
        ax.set_visible(False)
    for ax in axes[:, 0]:
        ax.set_ylabel("Observed − predicted (points)")
    style.legend(figure)
    style.title(figure, style.data_label(runs[0].dataset))
    return Picture("calibration", CAPTION, figure)
