"""The most probable parameters, the priors' variances, and the estimates' covariance.

With I the information, B the spread of the households' scores and L the priors' precisions, the
curvature is H = I + L. Each block's precision is re-estimated by MacKay's (1992) rule,
d * (well-determined parameters) / |coordinates|^2. The design effect d is the ratio of the block's
clustered variance to its nominal one, so that repeated answers count as one person.
"""

import copy
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky, lapack, solve_triangular
from scipy.optimize import OptimizeResult, minimize

from klrbench.choice.ascent import CONVERGED_GAIN
from klrbench.core.draws import N_DRAWS, normal_draws
from klrbench.core.runtime.threads import map_rows
from klrbench.core.solution import Trace
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.likelihood import Evidence
from klrbench.klr.utility.priors import DAMPING, MAX_DAMPING, MAX_NEST, NEST, Priors
from klrbench.support.arrays import Floats

_UPDATES = 4  # of the precisions, on each quadratic approximation
_REFRESHES = 10
_STEPS = 40  # between refreshes
_PRIOR_COUNT = 0.35  # how many parameters' worth of evidence a fallback spread is
_PINNED = 1e16  # a precision that holds a block still
_UNINFORMED = 1e-6  # of a block's variance
_NEST_STEP = 0.3  # in the logarithm, for a difference of the evidence
_PRODUCT_ROWS = 256
_EXACT_DIRECTIONS = 24
_START_SPREAD = 0.03  # how far a parameter may start from where it is asked to
_JITTER = 1e-6  # of the diagonal, for sums made in float32


@dataclass(frozen=True)
class Sandwich:
    """The covariance H^-1 M H^-1, which is never formed."""

    factor: Floats  # H's, lower
    middle: Floats

    def error_of(self, combination: Floats) -> float:
        """The standard error of combination . coordinates."""
        bread = _solve(self.factor, combination)
        return float(np.sqrt(bread @ self.middle @ bread))

    def draws(self, important: Floats, rng: np.random.Generator) -> Floats:
        """Draw errors with this covariance, (N_DRAWS, parameters).

        So few draws would give a standard error that moves with the seed. So they are made exact
        in the main directions of the `important` combinations, which are that matrix's columns.
        """
        root = _cholesky(self.middle, 0.0)
        normal, effects = normal_draws(len(root), rng), root.T @ _solve(self.factor, important)
        effects /= np.maximum(np.linalg.norm(effects, axis=0), 1e-300)
        main = np.linalg.svd(effects, full_matrices=False)[0][:, :_EXACT_DIRECTIONS]
        if len(root) >= N_DRAWS and main.size:
            exact = normal_draws(main.shape[1], rng)
            rest = normal - normal @ main @ main.T
            rest -= exact @ (exact.T @ rest) / (N_DRAWS - 1)
            normal = exact @ main.T + rest * np.sqrt((N_DRAWS - 1) / (N_DRAWS - 1 - main.shape[1]))
        return _solve(self.factor, root @ normal.T).T


class Posterior:
    def __init__(self, likelihood: Evidence, priors: Priors, design: UtilityDesign) -> None:
        self.likelihood, self.priors, self.design = likelihood, priors, design
        self.loading, self.blocks = priors.loading, priors.blocks
        self.coordinates: Floats = np.zeros(len(self.blocks))
        self.means = np.zeros(len(self.blocks))  # of the priors; not zero only where pinned
        self.precisions = np.array(priors.spreads) ** -2.0  # by block
        self.unpinned: dict[int, float] = {}  # the precisions that pinned blocks had
        self.design_effects: Floats = np.ones(len(self.precisions))
        self.information: Floats = np.zeros((len(self.coordinates),) * 2)
        self.trace = Trace()
        self.gain = np.inf
        self.nests = [name for name in priors.names if name.startswith(f"{NEST} ")]
        for block in map(priors.names.index, self.nests):  # `learn_nests` alone moves them
            self.unpinned[block], self.precisions[block] = self.precisions[block], _PINNED

    @property
    def held(self) -> Floats:
        """Theta, exactly at its bound where it is pinned."""
        return np.where(self.precisions[self.blocks] == _PINNED, self.means, self.coordinates)

    @property
    def parameters(self) -> Floats:
        return self.priors.origin + self.loading @ self.held

    def start_near(self, parameters: Floats) -> None:
        """Start as near these parameters as the priors let them come."""
        scaled = self.loading / _START_SPREAD
        factor = _cholesky((scaled.T @ scaled).toarray(), self.precisions[self.blocks])
        self.coordinates = _solve(
            factor, scaled.T @ (parameters - self.priors.origin) / _START_SPREAD
        )

    def place(self, name: str) -> int:
        """Find the place of a block with one parameter."""
        return int(np.searchsorted(self.blocks, self.priors.names.index(name)))

    def pin(self, name: str, value: float) -> None:
        """Hold a block with one parameter at `value`, and move the others to suit."""
        place = self.place(name)
        column = self._inverse_column(place)
        self.coordinates = self.coordinates - column / column[place] * (
            self.coordinates[place] - value
        )
        self.means[place] = self.coordinates[place] = value
        self.unpinned.setdefault(self.blocks[place], self.precisions[self.blocks[place]])
        self.precisions[self.blocks[place]] = _PINNED

    def _in_coordinates(self, matrix: Floats) -> Floats:
        return self.loading.T @ (self.loading.T @ matrix).T

    def _factor(self) -> Floats:
        return _cholesky(self.information, self.precisions[self.blocks])

    def _inverse_column(self, place: int) -> Floats:
        return _solve(self._factor(), np.eye(1, len(self.coordinates), place)[0])

    def refresh(self, rough: bool = False) -> None:
        self.information = self._in_coordinates(self.likelihood.information(self.parameters, rough))

    def _objective(self, coordinates: Floats) -> tuple[float, Floats]:
        value, gradient = self.likelihood(self.priors.origin + self.loading @ coordinates)
        pull = self.precisions[self.blocks] * (coordinates - self.means)
        return value + float(
            (coordinates - self.means) @ pull
        ) / 2, self.loading.T @ gradient + pull

    def descend(self, enough: float, steps: int = _STEPS) -> None:
        """L-BFGS in coordinates where the curvature is the identity."""
        factor, start = self._factor(), self.coordinates

        def moved(u: Floats) -> Floats:
            return start + solve_triangular(factor, u, lower=True, trans="T", check_finite=False)

        def whitened(u: Floats) -> tuple[float, Floats]:
            value, gradient = self._objective(moved(u))
            gradient = solve_triangular(factor, gradient, lower=True, check_finite=False)
            self.gain = float(gradient @ gradient) / 2
            return value, gradient

        def watch(intermediate_result: OptimizeResult) -> None:
            self.trace.add(float(intermediate_result.fun))
            if self.gain < enough:
                raise StopIteration

        options = {"maxiter": steps, "ftol": 0.0, "gtol": 0.0, "maxcor": 30}
        found = minimize(
            whitened, 0 * start, jac=True, method="L-BFGS-B", callback=watch, options=options
        )
        self.coordinates, self.gain = moved(found.x), float(found.jac @ found.jac) / 2

    def converge(self, enough: float = CONVERGED_GAIN) -> None:
        for _ in range(_REFRESHES):
            self.descend(enough)
            if self.gain < enough:
                return
            self.refresh()

    def learn_priors(self) -> None:
        """Learn the precisions on the quadratic approximation about the present parameters."""
        learned, fallbacks = np.array(self.priors.learned), np.array(self.priors.fallbacks)
        is_damping = np.equal(self.priors.names, DAMPING)
        gradient = self.loading.T @ self.likelihood(self.parameters)[1]
        target = self.information @ self.coordinates - gradient
        for update in range(_UPDATES):
            # The inverse of the curvature is root' root.
            root = lapack.dtrtri(self._factor(), lower=True, overwrite_c=True)[0]
            if not update and self.design.design_effects:
                self.design_effects = self._design_effects(root)
            coordinates, diagonal = root @ target @ root, np.einsum("kj,kj->j", root, root)
            determined = self._sum(1 - self.precisions[self.blocks] * diagonal)
            variances = (self._sum(coordinates**2) + _PRIOR_COUNT * fallbacks**2) / (
                determined + _PRIOR_COUNT
            )
            # A damping that runs past its range, before it is pinned, must not widen its prior.
            variances = np.minimum(variances, np.where(is_damping, MAX_DAMPING**2, np.inf))
            self.precisions = np.where(learned, self.design_effects / variances, self.precisions)

    def learn_nests(self) -> None:
        """Take a Newton step in each nest's scale, on the evidence.

        A scale multiplies all that differs within its nest, and so weakens its priors. At the most
        probable parameters it would run away, but the evidence charges for that freedom.
        """
        for name, value in {name: self._next_scale(name) for name in self.nests}.items():
            self.pin(name, value)

    def _next_scale(self, name: str) -> float:
        place, prior = self.place(name), self.unpinned[self.priors.names.index(name)]
        column, now = self._inverse_column(place), float(self.means[place])
        path, wider = column / column[place], copy.copy(self)
        wider.means = self.means.copy()
        wider.pin(name, now + _NEST_STEP)
        wider.refresh(rough=True)
        charge = np.log(wider._factor().diagonal() / self._factor().diagonal()).sum() / _NEST_STEP
        slope = path @ self._objective(self.held)[1] + prior * now + charge
        # The charge bends too, where the scale is near 1.
        curvature = path @ self.information[:, place] + prior + abs(charge) / 2
        return min(now - float(np.clip(slope / curvature, -1, 1)), MAX_NEST)

    def _design_effects(self, root: Floats) -> Floats:
        clustered = self._in_coordinates(self.likelihood.score_spread(self.parameters))
        lower = lapack.dlauum(root, lower=True)[0]
        inverse = lower + np.tril(lower, -1).T
        actual = np.concatenate(
            map_rows(
                lambda rows: np.einsum("jk,jk->j", inverse[rows] @ clustered, inverse[rows]),
                len(inverse),
                _PRODUCT_ROWS,
            )
        )
        nominal = inverse.diagonal() - inverse**2 @ self.precisions[self.blocks]
        # Where the data say nothing of a block, both variances are only rounding.
        least = _UNINFORMED * self._sum(inverse.diagonal())
        return np.maximum(self._sum(actual) / np.maximum(self._sum(nominal), least), 1.0)

    def _sum(self, values: Floats) -> Floats:
        return np.bincount(self.blocks, values).astype(float)

    def covariance(self) -> Sandwich:
        """Give the coordinates' sandwich, with the priors' share for the bias that they cause.

        A pinned block counts as free: that its estimate is at a bound does not make it certain.
        """
        free = copy.copy(self)
        free.precisions = self.precisions.copy()
        free.precisions[list(self.unpinned)] = list(self.unpinned.values())
        middle = self._in_coordinates(self.likelihood.score_spread(self.parameters))
        middle[np.diag_indices_from(middle)] += (self.design_effects * free.precisions)[self.blocks]
        return Sandwich(free._factor(), middle)


def _cholesky(matrix: Floats, added: Floats | float) -> Floats:
    """The lower factor of a symmetric matrix plus a diagonal."""
    copied = matrix.copy(order="K")
    np.fill_diagonal(copied, matrix.diagonal() * (1 + _JITTER) + added)
    in_place = copied if copied.flags.f_contiguous else copied.T
    return cholesky(in_place, lower=True, overwrite_a=True, check_finite=False)


def _solve(factor: Floats, right: Floats) -> Floats:
    return cho_solve((factor, True), right, check_finite=False)
