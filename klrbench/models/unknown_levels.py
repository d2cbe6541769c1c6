"""A row with a level that training did not have takes the mean result over the known levels."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import wraps
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from klrbench.models.encoding import Encoder
from klrbench.support.arrays import Bools, Floats
from klrbench.survey.sample import Sample

_Method = TypeVar("_Method", bound=Callable[..., Any])
_MOST_STAND_INS = 32  # past so many levels, as many evenly spaced shares of the rows stand for them


def rows_with_unknown_levels(encoder: Encoder, sample: Sample) -> Bools:
    unknown = encoder.unknown_levels(sample.frame).values()
    return np.any([np.zeros(len(sample), bool), *unknown], axis=0)


def stand_ins(encoder: Encoder, *samples: Sample) -> Iterator[tuple[float, list[Sample]]]:
    """Copies in which known levels take the unknown ones' places, each with its share."""
    columns = {column for sample in samples for column in encoder.unknown_levels(sample.frame)}
    edges = (np.cumsum(encoder.shares[column])[:-1] for column in columns)
    cuts = np.unique(np.concatenate([[0, 1], *edges]))
    if len(cuts) > _MOST_STAND_INS:
        cuts = np.linspace(0, 1, _MOST_STAND_INS + 1)
    for low, high in pairwise(cuts):
        middle = np.array((low + high) / 2)
        yield high - low, [with_known_levels(encoder, sample, middle) for sample in samples]


def with_known_levels(encoder: Encoder, sample: Sample, quantiles: Floats) -> Sample:
    """Each unknown level becomes the known one at the row's quantile of the training mix."""
    frame = sample.frame
    for column, rows in encoder.unknown_levels(frame).items():
        places = np.searchsorted(np.cumsum(encoder.shares[column])[:-1], quantiles)
        levels = np.array(encoder.levels[column], dtype=object)[places]
        cells = pd.Categorical(np.where(rows, levels, frame[column].astype(object)))
        frame = frame.assign(**{column: cells})
    return sample if frame is sample.frame else replace(sample, frame=frame)


def over_known_levels(n_samples: int = 1) -> Callable[[_Method], _Method]:
    """Average over known levels a function of a model and samples, with a line for each row."""

    def decorate(function: _Method) -> _Method:
        @wraps(function)
        def averaged(model: Any, *given: Any) -> Any:
            samples, more, found = given[:n_samples], given[n_samples:], function(model, *given)
            rows = np.any([rows_with_unknown_levels(model.encoder, s) for s in samples], axis=0)
            if not rows.any():
                return found
            mean = sum(
                share * np.array(function(model, *filled, *more))
                for share, filled in stand_ins(model.encoder, *(s[rows] for s in samples))
            )
            if isinstance(found, tuple):
                (found := np.array(found))[:, rows] = mean
                return tuple(found)
            found[rows] = mean
            return found

        return cast(_Method, averaged)

    return decorate
