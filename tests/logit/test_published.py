"""Others' published fits, written as formulas and started from nothing."""

import numpy as np
import pytest

from klrbench.errors import DataUnavailableError
from scripts.published import EXAMPLES

# Biogeme's, Larch's, logitr's and mlogit's figures. Those of the piecewise model, of MTC's deeper
# tree, of the normal and lognormal times and of yogurt's mixture are from a separate likelihood.
PUBLISHED = {
    "base": (-5331.252, 0.01, {"b_time": -1.27786, "b_cost": -1.08379}),
    "wtp space": (-5331.252, 0.01, {"b_value": 1.27786 / 1.08379}),
    "scale": (-4976.691, 0.01, {"b_scale": 4.178}),
    "box-cox": (-5292.095, 0.01, {"b_power": 0.51006}),
    "piecewise": (-5285.367, 0.01, {"b_1": -1.2686, "b_2": -1.8685, "b_3": -0.5248}),
    "nested": (-5236.900, 0.01, {"existing": 2.054}),
    "cross-nested": (-5214.049, 0.01, {"existing": 2.515, "public": 4.114, "alpha": 0.495}),
    "cross-nested, specific": (-4997.865, 0.01, {"existing": 1.771, "alpha": 0.645}),
    "classes": (-5208.498, 0.01, {"constant membership of class 2": np.log(0.7492 / 0.2508)}),
    "normal": (-5214.893, 0.5, {"b_time": -2.260, "b_time deviation": 1.658}),
    "lognormal": (-5231.420, 0.5, {"b_time": 0.576, "b_time log deviation": 1.240}),
    "uniform": (-5215.8, 2, {}),
    "triangular": (-5215.0, 2, {}),
    "mtc 1": (-3626.186, 0.01, {}),
    "mtc 30": (-3788.573, 0.01, {"b_gap": 0}),
    "mtc 17": (-3444.185, 0.01, {"b_cost": -0.05242}),
    "mtc 22": (-3441.673, 0.01, {"motorised": 1 / 0.726, "other": 1 / 0.769}),
    "mtc 22, deeper": (-3439.943, 0.01, {"motorised": 1 / 0.728, "shared": 1 / 0.241}),
    "yogurt, wtp space": (-2656.888, 0.01, {"b_scale": 0.36658}),
    "yogurt, mixed": (-1245.77, 0.5, {}),
    "cars": (-4616.952, 0.01, {}),
    "games": (-516.55, 0.01, {"b_own": 0.96337}),
}


@pytest.fixture(autouse=True)
def surveys_in_sight(isolated, monkeypatch, survey_folders):
    monkeypatch.setattr("klrbench.survey.named.locate.folders", lambda: survey_folders)


def fitted(name, **options):
    try:
        return EXAMPLES[name].fit(**options)
    except DataUnavailableError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_published_fit_is_found_from_the_default_starts(name):
    (log_likelihood, allowed, estimates), fit = PUBLISHED[name], fitted(name)
    assert fit.estimator.converged_
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=allowed)
    found = fit.coefficients.estimate[list(estimates)].to_dict()
    assert found == pytest.approx(estimates, rel=0.002 if allowed < 0.1 else 0.01)


@pytest.mark.parametrize("seed", range(10))
def test_yogurt_in_wtp_space_is_found_from_any_start(seed):
    names = EXAMPLES["yogurt, wtp space"].options["parameters"]
    starts = dict(zip(names, np.random.default_rng(seed).uniform(-1, 1, 5).tolist(), strict=True))
    fit = fitted("yogurt, wtp space", parameters=starts, seed=seed)
    assert fit.log_likelihood == pytest.approx(-2656.888, abs=0.01)
