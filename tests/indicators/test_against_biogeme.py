"""The logit's forecasts beside Biogeme's simulation of the same Swissmetro model."""

from importlib import resources

import numpy as np
import pandas as pd
import pytest

from klrbench import Survey

MODES = {1: "TRAIN", 2: "SM", 3: "CAR"}
TOLL = 5


def simulated(rows, estimates):
    """Probabilities, the logsum and elasticities in the car's cost, by Biogeme's own formulas."""
    from biogeme import models
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import Derive, Variable, exp, log
    from biogeme.nests import NestsForNestedLogit, OneNestForNestedLogit
    from biogeme.parameters import Parameters

    time, cost, train, car, *scale = map(float, estimates)
    V = {
        i: constant + time * Variable(f"{mode}_TT") + cost * Variable(f"{mode}_CO")
        for (i, mode), constant in zip(MODES.items(), (train, 0, car), strict=True)
    }
    offered = {i: Variable(f"{mode}_AV") for i, mode in MODES.items()}
    mu = scale[0] if scale else 1
    nests = NestsForNestedLogit([1, 2, 3], (OneNestForNestedLogit(mu, [1, 3], "existing"),))
    nest = offered[1] * exp(mu * V[1]) + offered[3] * exp(mu * V[3])
    formulas = {"logsum": log(offered[2] * exp(V[2]) + nest ** (1 / mu))}
    for i, mode in MODES.items():
        P = models.nested(V, offered, nests, i) if scale else models.logit(V, offered, i)
        formulas |= {mode: P, f"slope {mode}": Derive(P, "CAR_CO") * Variable("CAR_CO")}
    model = BIOGEME(Database("swissmetro", rows), formulas, parameters=Parameters())
    return model.simulate({})


@pytest.mark.parametrize("nests", [None, {"existing": ["TRAIN", "CAR"]}], ids=["logit", "nested"])
@pytest.mark.usefixtures("few_draws")
def test_forecasts_logsums_and_elasticities_match_biogemes_simulation(nests):
    pytest.importorskip("jax", reason="Biogeme needs JAX, which has no build for this platform")
    path = resources.files("biogeme") / "data/data/swissmetro.dat"
    trips = pd.read_csv(path, sep="\t").query("PURPOSE in (1, 3) and CHOICE != 0")
    trips[["TRAIN_CO", "SM_CO"]] = trips[["TRAIN_CO", "SM_CO"]].mul(trips.GA == 0, axis=0)
    fit = Survey(
        trips,
        choice="CHOICE",
        group="ID",
        alternatives=MODES,
        availability={mode: f"{mode}_AV" for mode in MODES.values()},
        features=["CAR_TT"],
        terms={t: {m: f"{m}_{t}" for m in MODES.values()} for t in ("TT", "CO")},
        money="CO",
        nests=nests,
        test_fraction=0,
    ).fit("mnl", generic=True, reference="SM")
    rows = trips.iloc[::113].assign(expansion=lambda rows: 1.0 + rows.INCOME)
    assert 0 < rows.CAR_AV.mean() < 1
    estimates = fit.coefficients.estimate.to_numpy()
    both = simulated(pd.concat([rows, rows.assign(CAR_CO=rows.CAR_CO + TOLL)]), estimates)
    now, tolled = both.iloc[: len(rows)], both.iloc[len(rows) :]
    modes, weight = list(MODES.values()), (rows.expansion / rows.expansion.sum()).to_numpy()

    toll = {"CAR_CO": {"add": TOLL}}
    found = fit.indicators(data=rows, weight="expansion", scenario=toll, attributes=["CAR_CO"])
    close = {"rtol": 1e-7, "atol": 1e-10}
    np.testing.assert_allclose(fit.predict(rows).filter(like="P("), now[modes], **close)
    np.testing.assert_allclose(fit.logsum(rows), now.logsum, **close)
    np.testing.assert_allclose(fit.logsum(rows, scenario=toll), tolled.logsum, **close)
    shares = weight @ now[modes]
    np.testing.assert_allclose(found.market_shares.share, shares, **close)
    np.testing.assert_allclose(found.market_shares.change, weight @ tolled[modes] - shares, **close)
    elasticities = weight @ now.filter(like="slope").to_numpy() / shares
    np.testing.assert_allclose(found.elasticities.value, elasticities, **close)
    loss = weight @ (tolled.logsum.to_numpy() - now.logsum.to_numpy()) / -estimates[1]
    assert found.consumer_surplus.value == pytest.approx(loss)
