"""A modeller's own coefficients that the data show to be negligible, or alike.

It is not enough that a test finds no difference: the whole interval must be small.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import likelihood_of
from klrbench.choice.mixing.fixed import Fixed
from klrbench.choice.model import Model
from klrbench.core.draws import NORMAL_95
from klrbench.core.formulas.expressions import quoted_name
from klrbench.core.rows import Rows
from klrbench.models.as_formulas import parameter_names
from klrbench.models.choice_model import SmoothModel
from klrbench.survey.dataset import Dataset

_NEGLIGIBLE = 0.1  # in utility, for a standard deviation of what the coefficient multiplies
_ALIKE = 0.25  # of two coefficients' mean
_UNSHOWN = 2.0  # Akaike's bar, on a squared t
_PROBED_ROWS = 2000


def simplifications(fitted: SmoothModel, data: Dataset) -> Iterator[dict[str, Any]]:
    logit, sample = fitted.estimator, data.train[:: len(data.train) // _PROBED_ROWS + 1]
    model: Model = logit.model_
    if not isinstance(model.mixing, Fixed) or logit.shrinkage_ or not logit.converged_:
        return
    X, offered = fitted._encoded(sample), fitted._offered(sample)
    rows, free = Rows(X, offered.argmax(axis=1), sample.weight, offered), model.region.free
    utility = likelihood_of(model, AnsweredRows.of(rows, None, None, None, None)).utility
    jacobian, point = utility.at(logit._point, slice(None))[1], logit._point
    covariances = {kind: np.zeros((len(free),) * 2) for kind in ("classical", logit.error_type_)}
    for kind, whole in covariances.items():
        whole[np.ix_(free, free)] = logit.covariances_[kind]
    names, labels = parameter_names(fitted), [fitted.alternatives[i] for i in fitted.fitted]
    lines: dict[int, dict[int, np.ndarray]] = {}
    for i, (places, slopes) in enumerate(zip(jacobian.places, jacobian.slopes, strict=True)):
        for k, line in zip(places.tolist(), slopes, strict=True):
            if covariances["classical"][k, k] > 0 and not model.utility.curved([k]):
                lines.setdefault(k, {})[i] = line[offered[:, i]]

    def line_for(
        kind: str, formula: str, contrast: dict[int, int], within: float
    ) -> Iterator[dict[str, Any]]:
        weights = np.zeros(len(free))
        weights[list(contrast)] = list(contrast.values())
        gap, variances = (
            weights @ point,
            {k: weights @ own @ weights for k, own in covariances.items()},
        )
        error = np.sqrt(variances[logit.error_type_])
        if gap**2 < _UNSHOWN * error**2 and abs(gap) + NORMAL_95 * error < within:
            owners = [labels[i] for k in contrast for i in lines[k]]
            found = {"kind": kind, "formula": formula, "alternatives": owners}
            yield found | {
                "parameter": names[max(contrast)],
                "gain": -(gap**2) / variances["classical"] / 2,
            }

    for k, own in lines.items():
        if spread := max(line.std() for line in own.values() if len(line)):
            yield from line_for("drop", f"{names[k]}: {{fixed: 0}}", {k: 1}, _NEGLIGIBLE / spread)
    for term, columns in data.structure.terms.items():
        cells = {labels.index(a): fitted._numeric.get(c) for a, c in columns.items() if a in labels}
        slopes_of = [
            k
            for k, own in sorted(lines.items())
            if len(own) == 1
            and (j := cells.get(i := min(own))) is not None
            and np.allclose(own[i], X[offered[:, i], j])
        ]
        for a, b in combinations(slopes_of, 2):
            formula, within = (
                f"{names[a]} * {quoted_name(term)}",
                _ALIKE * abs(point[a] + point[b]) / 2,
            )
            yield from line_for("share", formula, {a: 1, b: -1}, within)
