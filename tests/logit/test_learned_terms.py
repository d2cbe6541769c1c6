"""Curves and kernels inside written utilities."""

import numpy as np
import pytest

import klrbench
from klrbench.errors import InputError
from tests.logit.planted import (
    LINEAR,
    by_income,
    in_car,
    linear,
    logarithm,
    probabilities,
    survey,
    trips,
)

CURVE = {"utility": {"*": "curve(time) + b_cost * cost", "car": "asc_car"}}
CURVE |= {"parameters": ["b_cost", "asc_car"]}
KERNEL = LINEAR | {"utility": LINEAR["utility"] | {"car": "asc_car + kernel(age, purpose)"}}
TASTE = {"*": "b_time * time + b_cost * exp(kernel(income, age)) * cost", "car": "asc_car"}


def hump(frame):
    return 1.5 * np.sin((frame.age - 18) / 62 * 2 * np.pi) * (frame.purpose != "gym")


def humped(frame):
    return linear(frame) + in_car(hump(frame))


def test_a_curve_finds_a_logarithm_and_comes_as_a_table(few_draws):
    fit = survey(trips(logarithm, 4000)).fit("logit", **CURVE)
    curve = fit.indicators().curves.query("term == 'time' and alternative == 'bus'")
    middle = curve.iloc[1:9]
    true = -2.2 * np.log(middle.x / middle.x.iloc[0])
    assert np.abs(middle.utility - middle.utility.iloc[0] - true).max() < 0.35
    assert (curve.low <= curve.utility).all() and (curve.utility <= curve.high).all()
    assert list(fit.coefficients.index) == list(fit.parameters) == ["b_cost", "asc_car"]
    assert 3 < fit._summary.n_parameters < 9  # of its twelve coefficients


def test_a_curve_keeps_its_sign_against_the_data():
    frame = trips(lambda f: linear(f) + 0.12 * in_car(f.time_car))
    own = {"*": "b_cost * cost", "bus": "curve(time)", "car": "curve(time)"}
    far = frame.iloc[[0] * 50].assign(time_car=np.geomspace(0.01, 1e4, 50))
    shares = [
        probabilities(survey(frame, **signs).fit("logit", utility=own, parameters=["b_cost"]), far)
        for signs in ({}, {"signs": None})
    ]
    assert (np.diff(shares[0][:, 1]) <= 0).all() and shares[1][-1, 1] > shares[1][0, 1]


def test_a_kernel_takes_what_is_not_written_and_the_rest_keeps_its_errors():
    frame, unseen = trips(humped, 3000), trips(humped, 3000, seed=1)
    fit = survey(frame).fit("logit", **KERNEL)
    knowing = survey(frame.assign(hump=hump(frame))).fit(
        "logit",
        utility=LINEAR["utility"] | {"car": "asc_car + b * hump"},
        parameters=[*LINEAR["parameters"], "b"],
    )
    plain = survey(frame).fit("logit", **LINEAR).score(unseen).gmpca
    best = knowing.score(unseen.assign(hump=hump(unseen))).gmpca
    assert fit.score(unseen).gmpca - plain > 0.7 * (best - plain)
    for column in ("estimate", "std_error"):
        ours, theirs = (f.coefficients.loc[["b_time", "b_cost"], column] for f in (fit, knowing))
        np.testing.assert_allclose(ours, theirs, rtol=0.05)
    assert fit.log_likelihood == pytest.approx(fit.score(frame).log_likelihood)


def test_a_learned_taste_follows_income_alone(few_draws):
    fit = survey(trips(by_income, 5000)).fit("logit", **LINEAR | {"utility": TASTE})
    table = fit.taste_curves().query("taste == 'cost' and alternative == 'car'")
    income, age = (table[table.column == name] for name in ("income", "age"))
    np.testing.assert_allclose(income.value[1:5], -0.3 * 35 / income.x[1:5].astype(float), 0.25)
    assert np.ptp(age.value) < 0.2 * np.ptp(income.value)
    assert {ax.get_xlabel() for ax in fit.plot_taste_curves().axes} >= {"income", "age"}


@pytest.mark.parametrize("column", ["time_car", "income", "age", "cost_rail"])
def test_slopes_pass_through_learned_terms_and_a_saved_model_keeps_them(column, tmp_path):
    own = {"*": "curve(time) + b_cost * exp(kernel(income)) * cost", "car": "kernel(age, purpose)"}
    frame = trips(humped, 600)
    fit = survey(frame).fit("logit", utility=own, parameters=["b_cost"])
    loaded, rows = klrbench.load(fit.save(tmp_path / "model.klr")), frame.query("has_rail == 1")
    rows = rows.assign(age=rows.age + 0.37, income=rows.income + 0.013)  # away from the knots
    up, down = (
        probabilities(loaded, rows.assign(**{column: rows[column] + h})) for h in (1e-4, -1e-4)
    )
    slopes = fit._saved.model.slopes(fit._rows(rows, "", ""), [column])[:, :, 0]
    assert np.abs(slopes).max() > 1e-4
    np.testing.assert_allclose(slopes, (up - down) / 2e-4, atol=1e-6)


def test_the_formulas_of_a_shared_curve_give_the_same_fit_again():
    rows = survey(trips(logarithm, 600))
    fit = rows.fit("logit", **CURVE)
    again = rows.fit("logit", utility=fit.utility, parameters=fit.parameters)
    assert again.log_likelihood == pytest.approx(fit.log_likelihood, abs=0.01)
    tests = klrbench.compare({"line": rows.fit("logit", **LINEAR), "curve": fit}).tests
    assert "The data chose a form" in tests.note[0]


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("kernel(age)", {}, "changes no difference between utilities"),
        ("curve(purpose)", {}, "purpose is text"),
        ("curve(time, cost)", {}, "must give curve one name"),
        ("curve(log(time))", {}, "must give curve only names"),
        ("kernel(b_cost)", {}, "b_cost is a parameter"),
        ("curve(tmie)", {}, "time"),
        ("curve(time)", {"random": {"b_cost": "normal"}}, "needs fixed tastes"),
    ],
)
def test_a_learned_term_that_cannot_be_is_refused(text, more, message):
    with pytest.raises(InputError, match=message):
        survey(trips(n=200)).fit(
            "logit", utility=f"b_cost * cost + {text}", parameters=["b_cost"], **more
        )


def test_a_survey_cannot_derive_a_learned_column():
    with pytest.raises(InputError, match="calls curve"):
        survey(trips(n=200), derive={"x": "curve(age)"})


def test_without_groups_the_sandwich_of_a_true_model_is_its_posterior_covariance():
    logit = survey(trips(n=1500)).fit("logit", **KERNEL).estimator
    ratios = logit.covariances_["robust"].diagonal() / logit.covariances_["classical"].diagonal()
    assert ratios.min() > 0.8 and ratios.max() < 1.3
