"""Moving the constants until the forecast has given market shares (Train, 2009, section 2.8)."""

from dataclasses import replace

import numpy as np
from scipy.optimize import root

from klrbench.errors import InputError
from klrbench.models.choice_model import ChoiceModel
from klrbench.support.arrays import Floats
from klrbench.survey.sample import Sample

_TOLERANCE = 1e-7  # of a share


def recalibrated(model: ChoiceModel, sample: Sample, shares: Floats | None) -> ChoiceModel:
    """The first alternative's constant stays as it is."""
    if shares is None:
        return model
    forecast = model.forecaster(sample)

    def found(shifts: Floats) -> Floats:
        return np.average(forecast(np.concatenate([[0.0], shifts])), axis=0, weights=sample.weight)

    def miss(shifts: Floats) -> Floats:
        logs = np.log(np.maximum(found(shifts), 1e-300) / shares)
        return logs[1:] - logs[0]

    shifts = root(miss, np.zeros(len(shares) - 1), tol=1e-12).x
    if not np.abs(found(shifts) - shares).max() < _TOLERANCE:
        offered = np.average(sample.available, axis=0, weights=sample.weight)
        listed = ", ".join(
            f"{n} {share:.0%}" for n, share in zip(model.alternatives, offered, strict=True)
        )
        raise InputError(
            f"No constants give behaviour.shares. The trips that have each alternative: {listed}."
        )
    return replace(model, shifts=np.concatenate([[0.0], shifts]))
