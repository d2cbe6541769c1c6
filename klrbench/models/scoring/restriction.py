"""Whether one logit is another with some of its parameters fixed."""

from typing import Any

import numpy as np
import pandas as pd

from klrbench.choice.errors.nests import Nests
from klrbench.choice.mixing.continuous import Continuous
from klrbench.choice.model import Model
from klrbench.choice.utilities.linear import CONSTANT, Linear, LinearTerm
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.encoding import Feature
from klrbench.support.arrays import Floats

_PROBES = 200  # rows on which two written logits must agree


def random_part(model: ChoiceModel) -> set[tuple[Any, ...]]:
    specified: Model = model.estimator.model_
    utility, mixing = specified.utility, specified.mixing
    return {
        (
            _cells(model, utility.terms[taste.place])
            if isinstance(utility, Linear)
            else specified.parameters[taste.place].name,
            taste.distribution,
            taste.sign,
            model.estimator.panel,
        )
        for taste in (mixing.random if isinstance(mixing, Continuous) else ())
    }


def restricts(small: ChoiceModel, large: ChoiceModel) -> bool:
    a, b = small.estimator, large.estimator
    kinds = {isinstance(own.model_.utility, Linear) for own in (a, b)}
    if len(kinds) > 1 or len(a.estimates_) >= len(b.estimates_):
        return False
    if getattr(a, "correlated", False) > getattr(b, "correlated", False):
        return False
    if kinds == {True}:
        return _nests(small) <= _nests(large) and _spans(small, large)
    return _reproduces(small, large)


def is_on_boundary(small: ChoiceModel, large: ChoiceModel) -> bool:
    """Whether the restriction holds a parameter of the larger model at one of its bounds."""
    if isinstance((specified := large.estimator.model_).utility, Linear):
        return _nests(small) != _nests(large)
    region, point = specified.unmixed.region, _embedded(small, large)
    freed = [p.name not in _free_names(small) for p in specified.parameters]
    return bool((region.free & freed & ((point == region.lower) | (point == region.upper))).any())


def _spans(small: ChoiceModel, large: ChoiceModel) -> bool:
    """What the larger fixed at zero, it did because its other terms span that."""
    inner = [_cells(small, p) for p in small.estimator.parameters_]
    outer = [_cells(large, p) for p in (*large.estimator.parameters_, *large.estimator.fixed_)]
    cells = list({cell for own in (*inner, *outer) for cell in own})
    A, B = (np.array([[c in own for own in each] for c in cells], float) for each in (outer, inner))
    return bool(np.allclose(A @ np.linalg.lstsq(A, B, rcond=None)[0], B, atol=1e-8))


def _cells(model: ChoiceModel, term: LinearTerm) -> frozenset[tuple[Any, ...]]:
    """Give each alternative and feature that it multiplies.

    A feature holds its median and range, which tell two columns of one name apart.
    """
    features = model.encoder.features
    return frozenset(
        (model.alternatives[model.fitted[i]], None if j == CONSTANT else features[j])
        for i, j in term.columns.items()
    )


def _nests(model: ChoiceModel) -> set[frozenset[str]]:
    nests: Nests = model.estimator.model_.errors
    names = np.array(model.alternatives)[model.fitted]
    return {frozenset(names[list(nest.allocations)]) for nest in nests.nests}


def _free_names(model: ChoiceModel) -> set[str]:
    return {p.name for p in model.estimator.model_.parameters if not p.is_fixed}


def _embedded(small: ChoiceModel, large: ChoiceModel) -> Floats:
    """The smaller's estimates by name, with the larger's other parameters where they do least."""
    names = (parameter.name for parameter in small.estimator.model_.parameters)
    known, specified = (
        dict(zip(names, small.estimator._typical_point, strict=True)),
        large.estimator.model_,
    )
    neutral = specified.start(given=False)
    point = np.array([known.get(p.name, neutral[k]) for k, p in enumerate(specified.parameters)])
    return specified.unmixed.region.clipped(point)


def _reproduces(small: ChoiceModel, large: ChoiceModel) -> bool:
    """Whether the larger, at the smaller's estimates, gives its probabilities on invented rows."""
    features: dict[str, Feature] = {}
    for feature in (*small.encoder.features, *large.encoder.features):
        if features.setdefault(feature.name, feature) != feature:
            return False
    if not (
        _free_names(small) <= _free_names(large) and np.array_equal(small.fitted, large.fitted)
    ):
        return False
    rng, frame = np.random.default_rng(0), dict[str, Any]()
    for name, levels in (small.encoder.levels | large.encoder.levels).items():
        frame[name] = pd.Categorical(rng.choice(levels, _PROBES))
    for f in features.values():
        if f.low is None or f.high is None:
            continue
        # Whole numbers and the median are among them, since formulas test for such values.
        values = rng.uniform(f.low, f.high, _PROBES)
        frame[f.source] = np.choose(
            rng.integers(3, size=_PROBES), [values, values.round().clip(f.low, f.high), f.fill]
        )

    def probabilities(model: ChoiceModel, point: Floats) -> Floats:
        specified = model.estimator.model_
        utility = specified.utility.values(model.encoder.transform(pd.DataFrame(frame)), point, {})[
            :, :, 0
        ].T
        return specified.errors.at(point).split(utility, np.ones(utility.shape, bool)).probabilities

    ours = probabilities(small, small.estimator._typical_point)
    return bool(
        np.allclose(ours, probabilities(large, _embedded(small, large)), rtol=1e-6, atol=1e-12)
    )
