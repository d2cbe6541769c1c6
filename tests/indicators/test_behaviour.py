import numpy as np
import pandas as pd
import pytest

from klrbench.bench.execution.jobs import Job
from klrbench.indicators.definitions.base import Key
from klrbench.indicators.definitions.elasticities import elasticities
from klrbench.indicators.definitions.wtp import values_by_trip
from klrbench.indicators.intervals import aggregate
from klrbench.indicators.questions import Questions, Tradeoff
from klrbench.indicators.responses import Responses
from klrbench.models.choice_model import SmoothModel
from klrbench.survey.sample import Sample
from tests.helpers import FILE, TINY, fitted_model, run, survey_frame


def fitted(*overrides):
    job = Job.of([*TINY, "task=behaviour", *overrides])
    return fitted_model(job), job.data, Questions.of(job.cell.behaviour, job.data)


@pytest.mark.parametrize(
    "override",
    [
        "model=kmeans_nystrom",
        "model.by_alternative=true",
        "model=adaptive_klr",
        "model=mnl",
        "model=utility_klr",
    ],
)
def test_analytic_slopes_match_central_differences_in_original_units(override):
    model, data, _ = fitted(override)
    columns = ["cost_car", "income", "time_pt"]
    expected = np.stack([model._difference(data.test, name, 1e-5) for name in columns], axis=2)
    assert isinstance(model, SmoothModel)
    np.testing.assert_allclose(model.slopes(data.test, columns), expected, rtol=1e-5, atol=1e-9)


def test_mnl_gives_the_textbook_value_of_time_and_elasticities():
    model, data, questions = fitted("model=mnl")
    responses = Responses(model, data.test, questions)
    beta = dict(zip(model.encoder.names, model.estimator.coef_[3], strict=True))
    x, p = data.test.frame["cost_car"], responses.probability[:, 3]
    np.testing.assert_allclose(
        values_by_trip(responses, "car time"), beta["time_car"] / beta["cost_car"]
    )
    np.testing.assert_allclose(
        elasticities(responses, "cost_car")[:, 3], beta["cost_car"] * x * (1 - p)
    )
    np.testing.assert_allclose(elasticities(responses, "cost_car")[:, 0], -beta["cost_car"] * x * p)


def test_the_true_model_has_its_closed_form_value_of_time():
    _, data, questions = fitted()
    x, truth = data.test.frame, Responses(data.truth, data.test, questions)
    expected = (2 + 5 * x.time_car) / (2.4 * (x.income / 35) ** -0.6 / (4 + x.cost_car))
    np.testing.assert_allclose(values_by_trip(truth, "car time"), expected, rtol=1e-8)
    assert aggregate(truth, data.test.weight)["wtp", Key("car time", "car", "wrong sign")] == 0


def test_the_aggregate_elasticity_is_that_of_the_market_share():
    model, data, questions = fitted()
    weight = np.random.default_rng(0).random(len(data.test))
    up, down, dearer, now = (
        np.average(
            model.probabilities(data.test.changed({"cost_car": f.__mul__}))[:, 2], weights=weight
        )
        for f in np.array([1 + 1e-6, 1 - 1e-6, 1.2, 1])
    )
    found = aggregate(Responses(model, data.test, questions), weight)
    assert found["elasticity", Key("cost_car", "pt")] == pytest.approx(
        np.log(up / down) / 2e-6, rel=1e-5
    )
    assert found["change in market share", Key("cost_car x 1.2", "pt")] == pytest.approx(
        dearer - now
    )


def test_refits_widen_the_intervals(tmp_path):
    def width(refits):
        record = run(
            tmp_path,
            *TINY,
            "task=behaviour",
            f"behaviour.refits={refits}",
            "behaviour.attributes=[age]",
        )
        *_, low, high = next(
            row for row in record["behaviour"]["indicators"] if row[0] == "change in market share"
        )
        return high - low

    assert width(10) > width(0) > 0


class Linear:
    """P(first) has the slopes that the sample's columns `a` and `b` hold."""

    alternatives = ("first", "second")

    def probabilities(self, sample):
        return np.full((len(sample), 2), 0.5)

    def slopes(self, sample, columns, step):
        own = sample.frame[list(columns)].to_numpy()
        return np.stack([own, -own], axis=1)


def test_the_distribution_of_willingness_to_pay_has_its_factor_weights_and_signs():
    frame = pd.DataFrame({"a": [-1.0, -2, -3, 4, -5, -6], "b": [-10.0, -10, -10, -10, 0, -10]})
    sample = Sample.plain(frame, np.zeros(6, int), np.arange(6), 2)
    sample.available[5, 0] = False
    questions = Questions(["a"], {"v": Tradeoff(0, "a", "b", 60)})
    responses = Responses(Linear(), sample, questions)
    np.testing.assert_allclose(values_by_trip(responses, "v")[:5], [6, 12, 18, -24, np.nan])
    found = aggregate(responses, np.array([1.0, 1, 5, 2, 1, 50]))
    expected = {"p5": -24, "p25": 6, "p50": 18, "wrong sign": 0.2, "undefined": 0.1}
    assert {key: found["wtp", Key("v", "first", key)] for key in expected} == pytest.approx(
        expected
    )


def test_the_fourth_entry_of_a_trade_off_multiplies_it():
    asked = "behaviour.wtp={minute:[car,time_car,cost_car],hour:[car,time_car,cost_car,60]}"
    model, data, questions = fitted(asked)
    responses = Responses(model, data.test, questions)
    np.testing.assert_allclose(
        values_by_trip(responses, "hour"), 60 * values_by_trip(responses, "minute")
    )


def test_by_default_every_column_with_more_than_two_values_is_an_attribute():
    frame = survey_frame(60)
    frame.assign(owner=frame.cars > 0)[["mode", "household", "cars", "owner"]].to_csv(
        "trips.csv", index=False
    )
    job = Job.of([*FILE, "task=behaviour"])
    assert Questions.of(job.cell.behaviour, job.data).attributes == ["cars"]
    assert job.cell.behaviour.refits == 20
