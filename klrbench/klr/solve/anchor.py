"""Passes in float32 that lose no precision, since they sum only the change from a known point."""

import numpy as np

from klrbench.core.rows import Rows
from klrbench.core.runtime import anchored
from klrbench.core.runtime.fused import STRIP
from klrbench.core.runtime.tiles import aligned_zeros
from klrbench.klr.solve.basis import Layout
from klrbench.support.arrays import Floats, ceiling_division

_MOST_STEPS_AWAY = 50  # further from the anchor, rounding would rival what a step gains
_LEAST_STEP = 1e-6  # as a share of the coefficients


class Anchor:
    """The last point whose utilities and gradient were summed in float64. It starts at zero.

    It holds each alternative's difference from the last one.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self.count = layout, len(layout.ranks) - 1
        padded = (
            ceiling_division(self.count, anchored.TILE_ALTERNATIVES) * anchored.TILE_ALTERNATIVES
        )
        self.shape, self.width = (padded, layout.width), int(layout.spans.max())
        self.coefficients: Floats = np.zeros(self.shape)
        self.gradient: Floats = np.zeros(self.shape)
        self._latest: Floats = np.zeros(self.shape)
        self._by_block: dict[int, Floats] = {}

    def change_to(self, coefficients: Floats) -> Floats:
        """Give the change in float32 if that will do; else the whole in float64, and move the
        anchor."""
        whole = aligned_zeros(self.shape)
        whole[: self.count] = coefficients[: self.count] - coefficients[self.count]
        change, size = whole - self.coefficients, np.linalg.norm(whole)
        step, self._latest = np.linalg.norm(whole - self._latest), whole
        is_near = np.linalg.norm(change) <= min(_MOST_STEPS_AWAY * step, size) < np.inf
        if not (is_near and _LEAST_STEP * size <= step):
            return whole
        rounded = aligned_zeros(self.shape, np.float32)
        rounded[:] = change
        return rounded

    def evaluate(
        self, start: int, rows: Rows, kernel: Floats, change: Floats
    ) -> tuple[float, Floats, Floats]:
        """Give one block's summed loss, its part of the gradient, and its probabilities."""
        if start not in self._by_block:
            self._by_block[start] = np.zeros(
                (ceiling_division(len(rows), STRIP), 2, len(change), STRIP)
            )
        gradient, probability = (
            aligned_zeros(self.shape, change.dtype.type),
            np.empty(rows.available.shape),
        )
        loss = anchored.loss_and_gradient(
            self._by_block[start],
            kernel,
            change,
            self.width,
            *for_loops(rows),
            gradient,
            probability,
        )
        return loss, gradient, probability

    def whole_gradient(self, change: Floats, summed: Floats) -> Floats:
        """Make the gradient from the sum of the blocks' parts. Over all alternatives it adds up to
        zero."""
        if change.dtype == np.float32:
            summed = self.gradient + summed
        else:
            self.coefficients, self.gradient = change, summed
        gradient = np.zeros((self.layout.padded_alternatives, self.layout.width))
        gradient[: self.count], gradient[self.count] = summed[: self.count], -summed.sum(axis=0)
        return gradient


def for_loops(rows: Rows) -> list[np.ndarray]:
    return [
        np.require(a, requirements=["C", "W"]) for a in (rows.chosen, rows.weight, rows.available)
    ]
