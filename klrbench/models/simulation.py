"""Choices drawn from a model, with random numbers that every scenario shares.

Each number depends only on the seed, the row's place in its file, and the alternative. So a toll
moves only those who would pay it.
"""

import numpy as np

from klrbench.choice.errors.logit import Logit
from klrbench.core.runtime.threads import row_blocks
from klrbench.models.blocks import in_blocks
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.unknown_levels import with_known_levels
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.sample import Sample

_OF_PERSON, _OF_LEVEL = 2, 3  # streams of random numbers, after those of the errors


def simulate(model: ChoiceModel, sample: Sample, seed: int) -> Ints:
    """Give each row's choice, by its position. In a panel, a person's rows share their tastes."""
    rows = sample.source_rows - sample.source_rows.min()  # alike in a file and in a frame

    def uniform(*stream: int, at: Ints = rows) -> Floats:
        return np.random.default_rng([seed, *stream]).uniform(1e-300, 1, at.max() + 1)[at]

    if not isinstance(model, UtilityModel):
        with np.errstate(divide="ignore"):
            utility = np.log(model.probabilities(sample)[:, model.fitted])
        return model.fitted[(utility + Logit().sample(model.fitted, uniform).T).argmax(axis=1)]
    errors = model.tastes_of_people.errors.sample(model.fitted, uniform).T
    _, first, person = np.unique(sample.groups, return_index=True, return_inverse=True)
    owners = rows[first][person] if getattr(model, "panel", False) else rows
    known = with_known_levels(model.encoder, sample, uniform(_OF_LEVEL, at=owners))
    return _best(model, known, errors, uniform(_OF_PERSON, at=owners))


@in_blocks("Choices")
def _best(model: UtilityModel, sample: Sample, errors: Floats, taste: Floats) -> Ints:
    """`taste` is uniform, and picks one of the model's tastes by its probability."""
    utility = errors.copy()
    for rows in row_blocks(len(sample), model.tastes_of_people.rows_at_once):
        mixture = model.by_taste(sample, rows)
        own = (np.cumsum(mixture.weights[:, :-1], axis=1) < taste[rows, None]).sum(axis=1)
        utility[rows] += mixture.picked(own)
    return model.fitted[
        np.where(sample.available[:, model.fitted], utility, -np.inf).argmax(axis=1)
    ]
