"""The same tastes for everyone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from klrbench.choice.mixing.contract import Lines, Optimum, Problem, Unmixed
from klrbench.choice.mixing.tastes import OneTaste
from klrbench.choice.parameters import Parameter
from klrbench.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Fixed:
    def parameters(self, model: Unmixed) -> list[Parameter]:
        return list(model.parameters)

    def places(self, model: Unmixed) -> Ints:
        return np.arange(len(model.parameters))[None]

    def maximise(self, problem: Problem) -> Optimum:
        """The first fit is the last, and only needs its derivatives at its very end."""
        likelihood, summit, region = problem.likelihood, problem.first.summit, problem.model.region
        there = likelihood.quadratic(point := summit.point, region.free)
        inverse = region.inverse(there.information, region.pressed(point, there.gradient))
        gain = float(there.gradient @ region.step(point, there.gradient, inverse)) / 2
        scores, finite = likelihood.scores(point), np.zeros(len(point), bool)
        return Optimum(self, point, region, *there, scores, gain, summit.n_iter, finite)

    def tastes(self, model: Unmixed, point: Floats, n_points: int) -> OneTaste:
        def slopes(X: Floats, columns: list[int]) -> Floats:
            own = model.utility.slopes(X, point, {}, columns)[:, :, 0]
            return np.broadcast_to(own, (len(X), *own.shape[1:]))

        return OneTaste(
            model.nests.at(point), lambda X: model.utility.values(X, point, {})[:, :, 0], slopes
        )

    def lines(
        self, model: Unmixed, point: Floats, order: Sequence[int], classical: Floats
    ) -> Lines:
        return lines_of(model.parameters, point, order)


def lines_of(parameters: Sequence[Parameter], point: Floats, order: Sequence[int]) -> Lines:
    """A line for each of these parameters, as it is."""
    listed = [parameters[k] for k in order]
    return Lines(
        [(parameter.owner, parameter.name) for parameter in listed],
        point[list(order)],
        np.array([parameter.null for parameter in listed]),
        np.eye(len(point))[list(order)],
    )
