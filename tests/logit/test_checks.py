"""Every utility model gets the same checks."""

import numpy as np
import pandas as pd
import pytest

from klrbench import Survey
from klrbench.choice.mixing import classes
from tests.logit.test_mixtures import MODES, TERMS, survey, trips, two_classes

WRITTEN = {
    "utility": {"*": "b_time * time + b_cost * cost", "car": "asc_car", "rail": "asc_rail"},
    "parameters": ["b_time", "b_cost", "asc_car", "asc_rail"],
}
MODELS = {
    "mnl": {"generic": True},
    "logit": WRITTEN,
    "mixed_logit": {"n_draws": 64},
    "latent_class": {},
    "utility_klr": {},
}
pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.usefixtures("few_draws")]


def fitted(model, frame, **described):
    return survey(frame, **described).fit(model, **MODELS[model])


@pytest.mark.parametrize("model", MODELS)
def test_choices_that_the_terms_decide_exactly_are_separation(model):
    fit = fitted(model, trips(40, tastes=lambda rng, rich: np.full((len(rich), 2), -1e6)))
    assert fit.estimator.stop_reason_ == "separation" and not fit.estimator.converged_
    assert any("in or out" in text and "time" in text and "cost" in text for text in fit.warnings)


@pytest.mark.parametrize("model", sorted(set(MODELS) - {"logit"}))
def test_a_cost_that_never_differs_between_alternatives_gives_no_value(model):
    frame = trips(60)
    fit = fitted(model, frame.assign(cost_car=frame.cost_bus, cost_rail=frame.cost_bus))
    assert any("cost" in text for text in fit.warnings)
    assert fit.indicators(attributes=["time_bus"]).willingness_to_pay["median"].isna().all()


@pytest.mark.parametrize("model", sorted(set(MODELS) - {"logit"}))
def test_a_term_that_is_lost_to_the_constants_says_so(model):
    frame = trips(60).assign(time_bus=2.0, time_car=5.0, time_rail=14.0)
    assert any("time" in text and "constants" in text for text in fitted(model, frame).warnings)


@pytest.mark.parametrize("model", MODELS)
def test_a_sign_that_the_data_contradict_is_named(model):
    frame = trips(80)
    frame[list(TERMS["cost"].values())] *= -1
    assert any("sign" in text and "cost" in text for text in fitted(model, frame).warnings)


def test_a_lognormal_cost_against_the_data_has_no_estimate_and_no_surplus():
    frame = trips(80)
    frame[list(TERMS["cost"].values())] *= -1
    fit = survey(frame).fit("mixed_logit", random={"cost": "lognormal"})
    assert not fit.estimator.converged_ and np.isnan(fit.coefficients.std_error["log mean"].item())
    assert np.isnan(fit.indicators(scenario={"time_bus": 0.9}).consumer_surplus.value)


@pytest.mark.parametrize("model", ["mixed_logit", "latent_class", "utility_klr"])
def test_trip_weights_on_a_panel_give_the_weighted_shares(model):
    frame = trips(200, tastes=lambda rng, rich: np.full((len(rich), 2), -1.0))
    frame["w"] = np.where(frame["mode"] == "car", 4.0, 1.0)
    expected = frame.groupby("mode").w.sum() / frame.w.sum()
    found = fitted(model, frame, weight="w").market_shares()
    np.testing.assert_allclose(found[MODES], expected, atol=0.02)


@pytest.mark.parametrize("model", ["mixed_logit", "latent_class", "utility_klr"])
def test_tastes_and_nests_are_estimated_together(model):
    """Bus and rail share an error, which makes their nest's scale 2."""
    rng, frame = np.random.default_rng(0), trips(300).assign(has_car=True)
    time, cost = (frame[list(own.values())].to_numpy() for own in TERMS.values())
    taste = rng.choice([0.5, 1.5], 1000)[frame.person, None]
    odds = np.exp(-taste * time - cost)
    within = odds[:, [0, 2]] ** 2
    odds[:, [0, 2]] = within / np.sqrt(within.sum(axis=1, keepdims=True))
    frame["mode"] = np.array(MODES)[(np.log(odds) + rng.gumbel(size=odds.shape)).argmax(axis=1)]
    fit = fitted(model, frame, nests={"public": ["bus", "rail"]})
    scales = fit.estimator.nest_scales_ if model == "utility_klr" else fit.parameters
    assert scales["public"] == pytest.approx(2, abs=0.35) and len(fit.tastes()) == 300


def test_classes_keep_trying_and_an_optimum_that_one_start_found_has_not_converged(monkeypatch):
    monkeypatch.setattr(classes, "_SAME_OPTIMUM", 1e-300)
    monkeypatch.setattr(classes, "_MOST_STARTS", 64)
    model = fitted("latent_class", trips(100, tastes=two_classes)).estimator
    assert (model.n_starts_, model.stop_reason_, model.converged_) == (64, "unconfirmed", False)


def test_a_nest_that_no_row_shows_is_named():
    frame = trips(100).query("has_car and mode != 'rail'").assign(has_rail=0)
    frame = pd.concat([frame, trips(100, 1).query("mode != 'bus' and has_car").assign(has_rail=1)])
    offered = {"bus": "has_bus", "rail": "has_rail"}
    tasks = Survey(
        frame.assign(has_bus=1 - frame.has_rail), choice="mode", terms=TERMS, availability=offered
    )
    fit = tasks.fit("logit", **WRITTEN, nests={"public": ["bus", "rail"]})
    assert fit.estimator.stop_reason_ == "unidentified" and "public" in fit.warnings[0]


def test_a_nest_of_all_that_is_offered_leaves_its_scale_and_the_slopes_no_errors():
    frame = trips(100).query("has_car").assign(alone=lambda f: f["mode"] == "car")
    offered = {"car": "alone", "bus": "others", "rail": "others"}
    tasks = Survey(
        frame.assign(others=~frame.alone), choice="mode", terms=TERMS, availability=offered
    )
    written = {"utility": WRITTEN["utility"]["*"], "parameters": ["b_time", "b_cost"]}
    fit = tasks.fit("logit", **written, nests={"public": ["bus", "rail"]})
    assert fit.estimator.stop_reason_ == "unidentified"
    assert fit.coefficients.std_error.isna().tolist() == [True] * 3
