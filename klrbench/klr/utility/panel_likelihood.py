"""The likelihood of whole people. Its parameters are the form's, and then the spread's entries."""

import numpy as np

from klrbench.choice.answers import split_weights
from klrbench.choice.errors.contract import OF_ALTERNATIVE
from klrbench.choice.mixing.integrand import Integrand
from klrbench.choice.mixing.loops import PersonIntegrals
from klrbench.choice.mixing.panel import Panel
from klrbench.core.rows import Rows
from klrbench.core.runtime.exponential import MAX_EXPONENT
from klrbench.klr.utility.likelihood import BLOCK_ROWS, BlockVisit, FormLikelihood
from klrbench.klr.utility.random_tastes import RandomTastes
from klrbench.support.arrays import Floats, Ints, ceiling_division

# The information sums the scores of at least so many simulated people, and this many a parameter.
_ROUGH_PEOPLE, _FINE_PEOPLE = (600, 2), (3000, 8)
_MOST_SIMULATIONS = 60


class PanelLikelihood:
    """`fixed` is that of the same rows without random tastes, whose features it shares."""

    def __init__(
        self, fixed: FormLikelihood, tastes: RandomTastes, rows: Rows, people: Ints, seed: int
    ) -> None:
        self.tastes, self.rows, self.people = tastes, rows, people
        self.layered, self.size = fixed.of_form(tastes.layered), int(tastes.form.edges[-1])
        self.weight, self.power = split_weights(rows.weight, people)
        self.first_nest = int(tastes.form.edges[-2])
        self.normal_parts, self.seed = tastes.normal_parts(rows.X), seed
        self.panel = self._panel(rows.chosen, seed)
        households = np.concatenate([block.households for block in fixed.blocks])
        self.households = households[self.panel.rows.starts[:-1]]  # of each person

    def model(self, flat: Floats) -> Integrand:
        form, layers = self.tastes.form, self.layered.utilities(flat[: self.size])
        utilities = self.tastes.utilities(layers, self.normal_parts, flat[self.size :])
        return Integrand(utilities, form.errors(form.split(flat[: self.size])))

    def __call__(self, flat: Floats) -> tuple[float, Floats]:
        """Minus the weighted log-likelihood, and its gradient."""
        found = self.panel(self.model(flat))
        pull = self._pull(found) * self.weight[self.people]

        def of_block(number: int, visit: BlockVisit) -> Floats:
            return self.layered.gradient(visit, pull[:, _rows_of(number)], 0 * visit.at.nest_rates)

        of_form = np.sum([*self.layered.visits(of_block, flat[: self.size])], axis=0)
        gradient = np.concatenate(
            [of_form[: self.first_nest], self.weight @ self._by_others(flat, found)]
        )
        return -float(self.weight @ found.log_likelihood), -gradient

    def information(self, flat: Floats, rough: bool = False) -> Floats:
        """Fisher's: the spread of people's scores, over choices simulated from the model."""
        fewest, per_parameter = _ROUGH_PEOPLE if rough else _FINE_PEOPLE
        count = ceiling_division(max(fewest, per_parameter * len(flat)), len(self.weight))
        count, model = min(count, _MOST_SIMULATIONS), self.model(flat)
        rng, total = np.random.default_rng(self.seed), np.zeros((len(flat), len(flat)))
        panel = self._panel(self.rows.chosen, self.seed + 1)
        for _ in range(count):
            panel.rows = panel.rows._replace(chosen=self._simulated(model, rng))
            panel.adapt(model)
            scores = self._scores(flat, panel(model), np.sqrt(self.weight / count))
            total += scores.T @ scores
        return total

    def score_spread(self, flat: Floats) -> Floats:
        """The sum over households of their score's outer product."""
        scores = self._scores(flat, self.panel(self.model(flat)), self.weight)
        totals = np.add.reduceat(scores, np.unique(self.households, return_index=True)[1])
        return (totals.T @ totals).astype(float)

    def _panel(self, chosen: Ints, seed: int) -> Panel:
        size = len(self.tastes.is_lognormal)
        return Panel(self.people, chosen, self.rows.available, self.power, size, seed)

    def _simulated(self, integrand: Integrand, rng: np.random.Generator) -> Ints:
        model = integrand.near
        m = rng.standard_normal((len(self.weight), len(model.spread))) @ model.spread.T
        m[:, model.is_lognormal] = np.exp(m[:, model.is_lognormal].clip(max=MAX_EXPONENT))
        utility = model.base + np.einsum("nid,nd->ni", model.parts, m[self.people])
        own = 1 - rng.random(utility.shape)

        def uniform(stream: int, *key: int) -> Floats:
            is_own = stream == OF_ALTERNATIVE and len(key) == 1
            return own[:, key[0]] if is_own else 1 - rng.random(len(own))

        utility += integrand.errors.sample(np.arange(own.shape[1]), uniform).T
        return np.where(self.rows.available, utility, -np.inf).argmax(axis=1)

    def _pull(self, found: PersonIntegrals) -> Floats:
        """The derivatives in the layered form's utilities, (layers * I, N)."""
        of_signed = (found.by_parts[:, :, d].T for d in range(len(self.tastes.signed)))
        return np.concatenate([found.by_base.T, *of_signed])

    def _by_others(self, flat: Floats, found: PersonIntegrals) -> Floats:
        """People's derivatives in the nests' parameters, and then in the spread."""
        (taste, source), form = self.tastes.entries, self.tastes.form
        rates = form.nest_scales(form.split(flat[: self.size])) - 1
        return np.hstack(
            [found.by_errors[:, : len(rates)] * rates, found.by_spread[:, taste, source]]
        )

    def _scores(self, flat: Floats, found: PersonIntegrals, factor: Floats) -> Floats:
        """Give each person's scores times its `factor`, (people, parameters), in float32."""
        pull, out = self._pull(found), np.zeros((len(factor), len(flat)), np.float32)

        def of_block(number: int, visit: BlockVisit) -> tuple[int, Floats]:
            people, own = self.people[_rows_of(number)], pull[:, _rows_of(number)]
            return people[0], self.layered.scores(visit, own, own[:0], people - people[0])

        for first, scores in self.layered.visits(of_block, flat[: self.size]):
            out[first : first + len(scores), : self.size] += scores  # one may straddle two blocks
        out[:, self.first_nest :] = self._by_others(flat, found)
        return out * factor.astype(np.float32)[:, None]


def _rows_of(block: int) -> slice:
    return slice(block * BLOCK_ROWS, (block + 1) * BLOCK_ROWS)
