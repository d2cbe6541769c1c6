"""UtilityKLR with tastes that no column shows, and with outside values."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

import klrbench
from klrbench import UtilityKLR
from klrbench.errors import InputError
from klrbench.klr.utility import fitting, priors
from klrbench.klr.utility.posterior import Sandwich
from tests.helpers import logsums
from tests.klr import test_utility
from tests.logit.test_mixtures import (
    COLUMNS,
    MODES,
    SIGNS,
    TERMS,
    answers,
    derivative,
    offered,
    survey,
    trips,
)


@pytest.fixture(scope="module")
def fitted():
    frame = trips(500)
    return frame, survey(frame, features=["rich"]).fit("utility_klr")


def test_it_recovers_the_distribution_of_the_value_of_time(fitted):
    value = fitted[1].indicators(attributes=["time_bus"]).willingness_to_pay.loc["bus time"]
    assert value.verdict == "firm" and value.low < np.exp(0.3) < value.high
    assert value.p75 / value.p25 == pytest.approx(np.exp(1.349 * np.hypot(0.7, 0.5)), rel=0.35)


def test_the_likelihood_and_the_forecasts_are_means_over_tastes(fitted):
    """By plain simulation, from the utilities at the median taste with each term set to zero."""
    frame, fit = fitted
    model, few = fit.estimator, frame[frame.person < 160]
    names = fit._saved.model.encoder.names
    X, mask = few[names].to_numpy(), offered(few)
    centres = {part.term: part.curve.centre for part in model.form_.parts}
    whole = model.utilities(X)
    parts = [
        whole
        - model.utilities(few[names].assign(**dict.fromkeys(own.values(), centres[t])).to_numpy())
        for t, own in TERMS.items()
    ]
    u = (
        np.random.default_rng(0).normal(size=(60_000, 5))
        @ model._tastes.random.spread(model.spread_).T
    )
    V = whole[:, None] + np.einsum("kni,rk->nri", parts, np.expm1(u[:, :2])) + u[:, 2:]
    V = np.where(mask[:, None], V, -np.inf)
    totals = logsums(V)
    np.testing.assert_allclose(
        model.predict_proba(X, mask), np.exp(V - totals[..., None]).mean(axis=1), atol=0.01
    )
    of_rows = V[np.arange(len(V)), :, np.searchsorted(MODES, few["mode"])] - totals
    joint = np.array([of_rows[few.person == p].sum(axis=0) for p in sorted(set(few.person))])
    again = klrbench.load(fit.save("model.klr"))
    assert again.score(few).log_likelihood == pytest.approx(
        logsumexp(joint, 1, 1 / len(u)).sum(), abs=0.3
    )
    np.testing.assert_allclose(
        again.tastes(few)[list(TERMS)], softmax(joint, axis=1) @ np.exp(u[:, :2]), rtol=0.1
    )
    assert list(fit.tastes())[2:] == [f"{mode} constant" for mode in MODES]
    slopes = derivative(lambda h: model.predict_proba(X[:5] + h, mask[:5]), 0 * X[0])
    np.testing.assert_allclose(model.probability_gradient(X[:5], mask[:5]), slopes, atol=1e-6)


@pytest.mark.parametrize("nests", [None, {"public": ["bus", "rail"]}])
def test_the_gradient_agrees_with_finite_differences(nests, monkeypatch):
    def check(posterior, *_):
        at = posterior.parameters + np.random.default_rng(0).normal(
            0, 0.05, len(posterior.parameters)
        )
        expected = derivative(lambda x: posterior.likelihood(x)[0], at)
        np.testing.assert_allclose(posterior.likelihood(at)[1], expected, atol=1e-4)
        raise StopIteration

    monkeypatch.setattr(fitting, "_with_random_tastes", check)
    frame = trips(40)
    terms = TERMS | {"luck": {"rail": "luck"}}
    model = UtilityKLR(
        terms, signs=SIGNS, money="cost", random_tastes=True, known_wtp={"time": {"bus": (2, 1)}}
    )
    model.set_params(nests=nests)
    X = frame[[*COLUMNS, "rich"]].assign(luck=np.sin(frame.index))
    with pytest.raises(StopIteration):
        model.fit(**answers(frame) | {"X": X}, sample_weight=frame.w)


def test_a_known_value_is_weighed_against_the_data():
    tasks = survey(trips(60), panel=False, wtp={"hourly": ["bus", "time", "cost", 60]})

    def value(**options):
        found = tasks.fit("utility_klr", **options).indicators(attributes=["time_bus"])
        return found.willingness_to_pay.loc["hourly"]

    with pytest.warns(UserWarning, match=r"hourly \(imposed\)"):
        sure, vague = (value(known_wtp={"hourly": (200, error)}) for error in (2, 2000))
    np.testing.assert_allclose(
        sure[["median", "low", "high"]].astype(float), [200, 196, 204], rtol=0.04
    )
    assert (
        vague["median"] == pytest.approx(value()["median"], rel=0.02) and "known_wtp" in sure.reason
    )
    for bad in ({"hourly": 12}, {"hourly": (12, 0)}, {"daily": (12, 2)}):
        with pytest.raises(InputError, match="known_wtp"):
            tasks.fit("utility_klr", known_wtp=bad)


def test_a_damping_is_never_more_uncertain_than_its_range_allows(monkeypatch):
    draws = Sandwich.draws
    monkeypatch.setattr(Sandwich, "draws", lambda *arguments: 100 * draws(*arguments))
    model = UtilityKLR(test_utility.TERMS, **test_utility.SIGNED).fit(*test_utility.survey(500))
    (money,) = (k for k, part in enumerate(model.form_.parts) if part.is_money)
    errors = model.errors_[:, model.form_.split(np.arange(len(model.parameters_))).curves[money]]
    trend = priors.trend_of(model.form_.parts[money].curve)[:, 0]
    assert np.std((errors[:, -1] - errors[:, 0]) / np.ptp(trend), ddof=1) == pytest.approx(
        0.5, rel=1e-3
    )
