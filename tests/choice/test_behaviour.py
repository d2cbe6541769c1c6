import numpy as np
import pytest

from klrbench.choice.behaviour import Questions, Responses
from klrbench.choice.model import changed
from klrbench.runner import fitting
from klrbench.runner.execute import Job
from tests.helpers import TINY, run


def fitted(*overrides):
    job = Job.of([*TINY, "task=behaviour", *overrides])
    model = fitting.fit(job.cell, fitting.Training.of(job.data.train, job.data, job.cell["model"]))
    return model, job.data, Questions.from_config(job.cell["behaviour"], job.data)


@pytest.mark.parametrize(
    "override",
    ["model=kmeans_nystrom", "model.by_alternative=true", "model=adaptive_klr", "model=mnl"],
)
def test_analytic_slopes_match_central_differences_in_original_units(override):
    model, data, _ = fitted(override)
    columns = ["cost_car", "income", "time_pt"]
    expected = np.stack([model._difference(data.test, name, 1e-5) for name in columns], axis=2)
    assert model.analytic
    np.testing.assert_allclose(model.slopes(data.test, columns), expected, rtol=1e-5, atol=1e-9)


def test_mnl_gives_the_textbook_value_of_time_and_elasticities():
    model, data, questions = fitted("model=mnl")
    responses = Responses(model, data.test, questions, 0.1)
    beta = dict(zip(model.encoder.names, model.estimator.coef_[3], strict=True))
    x, p = data.test.frame["cost_car"], responses.probability[:, 3]
    np.testing.assert_allclose(responses.wtp("car time"), beta["time_car"] / beta["cost_car"])
    np.testing.assert_allclose(
        responses.elasticity("cost_car")[:, 3], beta["cost_car"] * x * (1 - p)
    )
    np.testing.assert_allclose(responses.elasticity("cost_car")[:, 0], -beta["cost_car"] * x * p)


def test_the_true_model_has_its_closed_form_value_of_time():
    _, data, questions = fitted()
    x, truth = data.test.frame, Responses(data.truth, data.test, questions, 0.1)
    expected = (2 + 5 * x.time_car) / (2.4 * (x.income / 35) ** -0.6 / (4 + x.cost_car))
    np.testing.assert_allclose(truth.wtp("car time"), expected, rtol=1e-8)
    assert truth.aggregate(data.test.weight)["wtp wrong sign", "car time", "car"] == 0


def test_the_aggregate_elasticity_is_that_of_the_market_share():
    model, data, questions = fitted()
    weight = np.random.default_rng(0).random(len(data.test))
    up, down, dearer, now = (
        np.average(model.probabilities(changed(data.test, "cost_car", f))[:, 2], weights=weight)
        for f in (1 + 1e-6, 1 - 1e-6, 1.2, 1)
    )
    found = Responses(model, data.test, questions, 0.1).aggregate(weight)
    assert found["elasticity", "cost_car", "pt"] == pytest.approx(
        np.log(up / down) / 2e-6, rel=1e-5
    )
    assert found["change in market share", "cost_car x 1.2", "pt"] == pytest.approx(dearer - now)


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
