"""Choices drawn from a model, with random numbers that every scenario shares.

Each number depends only on the seed, the row's place in its file, and the alternative. So a toll
moves only those who would pay it.
"""

import numpy as np

from klrbench.core.nests import Nests
from klrbench.core.runtime.threads import row_blocks
from klrbench.models.blocks import in_blocks
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.unknown_levels import with_known_levels
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.sample import Sample

_OF_ALTERNATIVE, _OF_NEST, _OF_PERSON, _OF_LEVEL = range(4)  # streams of random numbers
_ROWS = 2048


def simulate(model: ChoiceModel, sample: Sample, seed: int) -> Ints:
    """Each row's choice, by its position. In a panel, a person's rows share their tastes."""
    rows = sample.source_rows - sample.source_rows.min()  # alike in a file and in a frame

    def uniform(*stream: int, at: Ints = rows) -> Floats:
        return np.random.default_rng([seed, *stream]).uniform(1e-300, 1, at.max() + 1)[at]

    errors = np.column_stack([-np.log(-np.log(uniform(_OF_ALTERNATIVE, i))) for i in model.fitted])
    if not isinstance(model, UtilityModel):
        with np.errstate(divide="ignore"):
            utility = np.log(model.probabilities(sample)[:, model.fitted])
        return model.fitted[(utility + errors).argmax(axis=1)]
    nests: Nests = model.estimator.nesting
    for m, (inside, scale) in enumerate(zip(nests.members, nests.scales, strict=True)):
        shared = _nest_error(1 / scale, uniform(_OF_NEST, m, 0), uniform(_OF_NEST, m, 1))
        errors[:, inside] = errors[:, inside] / scale + shared[:, None]
    _, first, person = np.unique(sample.groups, return_index=True, return_inverse=True)
    owners = rows[first][person] if getattr(model, "panel", False) else rows
    known = with_known_levels(model.encoder, sample, uniform(_OF_LEVEL, at=owners))
    return _best(model, known, errors, uniform(_OF_PERSON, at=owners))


def _nest_error(power: float, u: Floats, v: Floats) -> Floats:
    """power * log S, with S positive stable (Kanter, 1975). It makes Gumbel errors a nest's."""
    if power >= 1:
        return np.zeros(len(u))
    angle = np.pi * u
    rest = np.log(np.sin((1 - power) * angle) / -np.log(v))
    return power * np.log(np.sin(power * angle)) - np.log(np.sin(angle)) + (1 - power) * rest


@in_blocks("Choices")
def _best(model: UtilityModel, sample: Sample, errors: Floats, taste: Floats) -> Ints:
    """`taste` is uniform, and picks one of the model's tastes by its probability."""
    utility = errors.copy()
    for rows in row_blocks(len(sample), _ROWS):
        base, parts, factors, weights = model.by_taste(sample, rows)
        own = (np.cumsum(weights[:, :-1], axis=1) < taste[rows, None]).sum(axis=1)
        utility[rows] += base + np.einsum("nid,dn->ni", parts, factors[:, own])
    return model.fitted[
        np.where(sample.available[:, model.fitted], utility, -np.inf).argmax(axis=1)
    ]
