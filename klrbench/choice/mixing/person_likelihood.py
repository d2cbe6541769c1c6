"""The training rows' utilities under continuous tastes at any point, and people's scores there."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from klrbench.choice.mixing.contract import Unmixed
from klrbench.choice.mixing.distributions import Distributions, Taste
from klrbench.choice.mixing.integrand import AtDraws, Group, Integrand
from klrbench.choice.mixing.loops import PersonIntegrals, Utilities
from klrbench.choice.utilities.contract import OnRows
from klrbench.choice.utilities.written import WrittenOnRows
from klrbench.support.arrays import Floats, Ints

_ALL = slice(None)


def is_linear_in(model: Unmixed, tastes: Sequence[Taste]) -> bool:
    """Whether the utilities are linear in normal and lognormal factors, as the quick loops need."""
    are_usual = all(taste.distribution in ("normal", "lognormal") for taste in tastes)
    return are_usual and not model.utility.curved([taste.place for taste in tastes])


class PersonLikelihood:
    def __init__(
        self, model: Unmixed, utility: OnRows, tastes: Sequence[Taste], correlated: bool
    ) -> None:
        self.model, self.utility = model, utility
        self.at = partial(Distributions, tastes, correlated)
        self.is_linear = is_linear_in(model, tastes)
        places = [taste.place for taste in tastes]
        curved = model.utility.curved({*places, *np.flatnonzero(model.region.free).tolist()})
        # Whether what a taste multiplies has parameters of its own.
        self.has_parameters = np.isin(places, [first for first, _ in curved])
        self._parts: Floats | None = None

    def means(self, point: Floats) -> Floats:
        """Give the estimate that each u is added to, (D,)."""
        at = self.at(point)
        return np.where(at.is_bounded, 0.0, point[at.places])

    def integrand(self, point: Floats) -> Integrand:
        at = self.at(point)
        base, jacobian = self.utility.at(centre := self._centre(at), _ALL)
        if self._parts is None or self.has_parameters.any():
            self._parts = jacobian.lines(at.places)
        parts, medians = self._parts, at.medians[at.places]
        base = base.T - parts @ (centre[at.places] * at.is_lognormal)
        if at.is_lognormal.any() or not self.is_linear:
            # The deviation of a bounded taste is about half of its half-width.
            parts = parts * np.select([at.is_lognormal, at.is_bounded], [medians, 0.5], 1.0)
        near = Utilities(base, parts, at.spread, at.is_lognormal, self.has_parameters)
        if self.is_linear:
            return Integrand(near, self.model.nests.at(point))
        near = near._replace(has_parameters=np.zeros(len(medians), bool))
        return Integrand(near, self.model.nests.at(point), partial(self._exact, at), len(point))

    def _centre(self, at: Distributions) -> Floats:
        centre = at.medians.copy()
        centre[at.places[at.is_lognormal & self.is_linear]] = 0.0
        return centre

    def scores(self, point: Floats, posterior: PersonIntegrals, starts: Ints) -> Floats:
        """Give the derivatives of each person's log-likelihood, (P, K)."""
        at, size = self.at(point), len(self.model.parameters)
        out = (
            posterior.direct.copy()
            if len(posterior.direct.T)
            else np.zeros((len(starts), len(point)))
        )
        if self.is_linear:
            out[:, :size] = np.add.reduceat(self._by_row(at, posterior), starts, axis=1).T
        if len(posterior.by_errors.T):
            out += posterior.by_errors @ self.model.nests.jacobian(point)
        out[:, at.places[~at.is_bounded]] = posterior.by_mean[:, ~at.is_bounded]
        taste, source = at.entries
        out[:, size:] += posterior.by_spread[:, taste, source]
        return out

    def _by_row(self, at: Distributions, posterior: PersonIntegrals) -> Floats:
        """What a taste multiplies is the utility with that taste 1 higher, less the utility."""
        centre, by_base = self._centre(at), posterior.by_base.T.copy()
        out = np.zeros((len(centre), by_base.shape[1]))
        for d in np.flatnonzero(self.has_parameters):
            place = at.places[d]
            own = posterior.by_parts[:, :, d].T * (at.medians[place] if at.is_lognormal[d] else 1)
            out += self.utility.at(centre + (np.arange(len(centre)) == place), _ALL)[1].scores(own)
            by_base -= own
        return out + self.utility.at(centre, _ALL)[1].scores(by_base)

    def _exact(self, at: Distributions, group: Group) -> AtDraws:
        assert isinstance(self.utility, WrittenOnRows)
        drawn = [at.drawn(d, group.normals[:, d]) for d in range(len(at.places))]
        varying = {
            int(k): group.by_row(own.values) for k, own in zip(at.places, drawn, strict=True)
        }
        values = self.utility.at_tastes(at.medians, varying, group.rows)
        shape = group.rows.stop - group.rows.start, group.normals.shape[2]
        utility = np.array([np.broadcast_to(value.values, shape) for value in values])

        def pull(by_utility: Floats, out: PersonIntegrals) -> Floats:
            by_taste = {place: np.zeros(shape) for place in varying}
            direct = np.zeros((shape[0], len(at.point)))
            for value, own in zip(values, by_utility, strict=True):
                for place, slope in value.slopes.items():
                    if place in by_taste:
                        by_taste[place] += own * slope
                    else:
                        direct[:, place] += np.einsum(
                            "nr,nr->n", own, np.broadcast_to(slope, shape)
                        )
            direct, by_normals = group.by_person(direct), np.empty(group.normals.shape)
            for d, (place, taste) in enumerate(zip(varying, drawn, strict=True)):
                by_value = group.by_person(by_taste[place])
                by_normals[:, d] = by_value * taste.by_normal
                if taste.by_width is not None:
                    direct[:, place] = by_value.sum(axis=1)
                    of_entries = (at.entries[0] == d) * at.spread[at.entries] / at.widths[d]
                    by_width = (by_value * taste.by_width).sum(axis=1)
                    direct[:, len(at.medians) :] += np.outer(by_width, of_entries)
            out.direct[group.people] = direct
            return by_normals

        return AtDraws(utility, np.stack([taste.values for taste in drawn], axis=1), pull)
