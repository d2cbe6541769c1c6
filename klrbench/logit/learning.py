"""Giving a written logit's learned terms their bases and their priors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.ascent import newton
from klrbench.choice.estimate import score_spread
from klrbench.choice.likelihood import Likelihood, Prior
from klrbench.choice.model import Model
from klrbench.choice.parameters import Parameter
from klrbench.choice.utilities.written import Written
from klrbench.core.runtime.threads import own_threads
from klrbench.errors import InputError
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.posterior import Posterior
from klrbench.klr.utility.priors import Priors
from klrbench.logit.learned_terms import LearnedCurve, LearnedKernel
from klrbench.support.arrays import Bools, Floats

_ROUGH_GAIN, _ROUGH_STEPS = 0.1, 15
_FLAT = 1e8  # the spread of a written parameter, which has no prior


def with_functions(
    model: Model, answers: AnsweredRows, signs: Mapping[int, int], money: set[int], seed: int
) -> Model:
    """Fit each learned term's basis to the cells that it reads. `signs` are by column."""
    utility, rows = model.utility, answers.rows
    assert isinstance(utility, Written)
    functions, parameters = dict[str, LearnedCurve | LearnedKernel](), list(model.parameters)
    for name, (kind, arguments) in utility.calls.items():
        readers = {
            i: [own.columns_of(argument) for argument in arguments]
            for i, own in enumerate(utility.alternatives)
            if name in utility.calls_in(own) and any(map(own.columns_of, arguments))
        }
        widths = np.max([list(map(len, own)) for own in readers.values()] or [[0]], axis=0).tolist()
        counted = {i: rows.available[:, i] & (rows.weight > 0) for i in readers}
        cells = [
            utility.alternatives[i].read(rows.X[counted[i]], arguments, widths) for i in readers
        ]
        if not (cells and np.ptp(S := np.concatenate(cells), axis=0).any()):
            raise InputError(f"{name} has nothing to learn from, since its columns never vary.")
        if kind == "kernel":
            owners = np.concatenate([answers.groups[own] for own in counted.values()])
            is_taste = name in utility.in_exponents
            functions[name] = LearnedKernel.fit(len(parameters), widths, S, owners, is_taste, seed)
        elif any(isinstance(own.meanings.get(arguments[0]), dict) for own in utility.alternatives):
            raise InputError(f"{name} needs a number, and {arguments[0]} is text. Use kernel.")
        else:
            columns = {own[0][0] for own in readers.values()}
            sign = declared.pop() if len(declared := {signs.get(j, 0) for j in columns}) == 1 else 0
            functions[name] = LearnedCurve.fit(len(parameters), S[:, 0], sign, columns <= money)
        parameters += [Parameter(name)] * functions[name].size
    order = list(range(len(model.parameters)))
    return Model(parameters, replace(utility, functions=functions), model.errors, order=order)


def with_priors(
    model: Model, likelihood: Likelihood, answers: AnsweredRows
) -> tuple[Model, Likelihood]:
    """Learn each block's variance by UtilityKLR's rule, and start from the last round's fit."""
    region, point, free = model.region, model.start(), model.region.free
    assert isinstance(model.utility, Written)
    priors, taken = Priors(np.zeros(np.count_nonzero(free))), np.count_nonzero(free[model.order])
    priors.add("written", [np.arange(taken)], _FLAT, learned=False)
    for name, function in model.utility.functions.items():
        for size, spread, *learning in function.blocks:
            priors.add(name, [taken + np.arange(size)], spread, None, *learning)
            taken += size
    evidence = _Evidence(likelihood, answers, point, free)
    posterior = Posterior(evidence, priors, design := UtilityDesign())

    def penalised() -> Likelihood:
        precisions, effects = np.zeros((2, len(point)))
        precisions[free] = posterior.precisions[posterior.blocks]
        effects[free] = posterior.design_effects[posterior.blocks]
        precisions[model.order] = 0.0
        return replace(likelihood, prior=Prior(precisions, effects))

    with own_threads():
        held = region.holding([*likelihood.curved, *model.errors.parameters], point)
        point = newton(penalised(), point, held, _ROUGH_STEPS, _ROUGH_GAIN).point
        for _ in range(design.rounds):
            point = newton(penalised(), point, region, _ROUGH_STEPS, _ROUGH_GAIN).point
            posterior.coordinates = point[free]
            posterior.refresh()
            posterior.learn_priors()
    started = [
        replace(own, start=at) for own, at in zip(model.parameters, point.tolist(), strict=True)
    ]
    return replace(model, parameters=started), penalised()


@dataclass(frozen=True)
class _Evidence:
    """A likelihood in its free parameters, as `Posterior` asks for it."""

    likelihood: Likelihood
    answers: AnsweredRows
    point: Floats
    free: Bools

    def _whole(self, flat: Floats) -> Floats:
        point = self.point.copy()
        point[self.free] = flat
        return point

    def __call__(self, flat: Floats) -> tuple[float, Floats]:
        point = self._whole(flat)
        gradient = np.sum(
            [scores.sum(axis=0) for _, scores in self.likelihood.scores(point)], axis=0
        )
        return -self.likelihood.value(point), -gradient[self.free]

    def information(self, flat: Floats, rough: bool = False) -> Floats:
        # Without the bend of the utility in its parameters, which need not be positive.
        plain, is_linear = replace(self.likelihood, curved=()), self.free.copy()
        is_linear[plain.nests.parameters] = False
        information = plain.quadratic(self._whole(flat), is_linear).information
        information[plain.nests.parameters, plain.nests.parameters] = 1.0
        return information[np.ix_(self.free, self.free)]

    def score_spread(self, flat: Floats) -> Floats:
        scores = self.likelihood.scores(self._whole(flat))
        return score_spread(scores, self.answers, len(self.point))[np.ix_(self.free, self.free)]
