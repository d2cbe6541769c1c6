"""Sums over the training rows: the likelihood, its gradient, and two measures of information."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from klrbench.arrays import Floats, Ints
from klrbench.klr.rows import Rows
from klrbench.klr.runtime import memory
from klrbench.klr.runtime.threads import thread_map
from klrbench.klr.utility.form import Features, Form, Forward, Parameters

BLOCK_ROWS = 4096
# Up to this many multiplications, the information is exact. Past it, each row gives one random
# direction with the right covariance.
_EXACT_WORK = 2e10


@dataclass(frozen=True)
class Block:
    rows: Rows
    households: Ints  # sorted
    features: Features | None  # None if they are recomputed in each pass


class Likelihood:
    """Rows must be sorted by household."""

    def __init__(self, form: Form, rows: Rows, households: Ints, room: int) -> None:
        self.form, self.n_rows = form, len(rows)
        width = (
            form.shapes[0][1]
            + form.shapes[1][1]
            + sum(len(p.columns) * p.curve.size for p in form.parts)
        )
        self.streamed = 8 * width * len(rows) > room

        memory.warn_if_over_budget(room)

        def block(part: slice) -> Block:
            features = None if self.streamed else form.features(rows.X[part], rows.available[part])
            return Block(rows[part], households[part], features)

        parts = [slice(start, start + BLOCK_ROWS) for start in range(0, len(rows), BLOCK_ROWS)]
        self.blocks = list(thread_map(block, parts))

    def _forward(self, block: Block, parameters: Parameters) -> tuple[Features, Forward]:
        features = block.features or self.form.features(block.rows.X, block.rows.available)
        return features, self.form.forward(parameters, features)

    def utilities(self, flat: Floats) -> Floats:
        parameters = self.form.split(flat)
        return np.concatenate(
            [self._forward(block, parameters)[1].utility for block in self.blocks]
        )

    def __call__(self, flat: Floats) -> tuple[float, Floats]:
        """Minus the weighted log-likelihood, and its gradient."""
        form, parameters = self.form, self.form.split(flat)
        nests = form.nests(parameters)

        def visit(block: Block) -> tuple[float, Floats]:
            rows, (features, forward) = block.rows, self._forward(block, parameters)
            log_p, by_utility, by_scale = nests.scores(forward.utility, rows.chosen, rows.available)
            by_utility *= rows.weight[:, None]
            by_index, by_curve = form.pulled(parameters, features, forward, by_utility)
            gradient = (
                (by_utility.T @ features.constants)[: len(parameters.constants)].ravel(),
                (by_index.T @ features.tastes).ravel(),
                by_curve.sum(axis=0),
                rows.weight @ by_scale * (nests.scales - 1),
            )
            return -float(rows.weight @ log_p), -np.concatenate(gradient)

        values, gradients = zip(*thread_map(visit, self.blocks), strict=True)
        return sum(values), np.sum(gradients, axis=0)

    def _scores(
        self,
        parameters: Parameters,
        features: Features,
        forward: Forward,
        by_utility: Floats,
        by_scale: Floats,
    ) -> Floats:
        """(n, parameters), in float32: each row's derivatives, from those in its utilities."""
        form, n = self.form, len(by_utility)
        by_index, by_curve = form.pulled(parameters, features, forward, by_utility)
        out = np.empty((n, form.edges[-1]), np.float32)
        start = 0
        for weights, columns in (
            (by_utility[:, : len(parameters.constants)], features.constants),
            (by_index, features.tastes),
        ):
            single = columns.astype(np.float32)
            for weight in weights.T.astype(np.float32):
                np.multiply(single, weight[:, None], out=out[:, start : start + columns.shape[1]])
                start += columns.shape[1]
        out[:, start:] = np.hstack([by_curve, by_scale * np.exp(parameters.nests)])
        return out

    def information(self, flat: Floats) -> Floats:
        """Fisher's: the sum over rows and alternatives of weight * P * score score'."""
        form, parameters = self.form, self.form.split(flat)
        nests = form.nests(parameters)
        exact = (
            not form.labelled or self.n_rows * form.n_alternatives * len(flat) ** 2 <= _EXACT_WORK
        )

        def visit(numbered: tuple[int, Block]) -> Floats:
            number, block = numbered
            rows, (features, forward) = block.rows, self._forward(block, parameters)
            root = np.sqrt(
                rows.weight[:, None]
                * np.exp(nests.log_probabilities(forward.utility, rows.available))
            )
            directions = []
            for i in range(form.n_alternatives):
                as_if = np.where(rows.available[:, i], i, rows.chosen)
                _, by_utility, by_scale = nests.scores(forward.utility, as_if, rows.available)
                directions.append(root[:, i, None] * np.hstack([by_utility, by_scale]))
            if not exact:
                signs = np.random.default_rng(number).choice(
                    [-1.0, 1.0], (len(directions), len(rows), 1)
                )
                directions = [(signs * directions).sum(axis=0)]
            total = np.zeros((len(flat), len(flat)))
            for direction in directions:
                scores = self._scores(
                    parameters,
                    features,
                    forward,
                    *np.split(direction, [form.n_alternatives], axis=1),
                )
                total += scores.T @ scores
            return total

        return sum(thread_map(visit, enumerate(self.blocks)), np.zeros(1))

    def household_scores(self, flat: Floats) -> Iterator[Floats]:
        """Each household's total weighted score, (some households, parameters) at a time."""
        parameters = self.form.split(flat)
        nests = self.form.nests(parameters)

        def visit(block: Block) -> tuple[Ints, Floats]:
            rows, (features, forward) = block.rows, self._forward(block, parameters)
            _, by_utility, by_scale = nests.scores(forward.utility, rows.chosen, rows.available)
            weight = rows.weight[:, None]
            scores = self._scores(
                parameters, features, forward, weight * by_utility, weight * by_scale
            )
            households, starts = np.unique(block.households, return_index=True)
            members = np.ones(len(rows), np.float32), np.arange(len(rows)), [*starts, len(rows)]
            return households, sparse.csr_array(members) @ scores

        last, unfinished = -1, np.zeros((1, len(flat)), np.float32)
        for households, totals in thread_map(visit, self.blocks):
            if households[0] == last:  # it straddles two blocks
                totals[0] += unfinished[0]
            else:
                yield unfinished
            yield totals[:-1]
            last, unfinished = households[-1], totals[-1:]
        yield unfinished

    def score_spread(self, flat: Floats) -> Floats:
        """The sum over households of their score's outer product."""
        products = thread_map(lambda totals: totals.T @ totals, self.household_scores(flat))
        return sum(products, np.zeros(1))
