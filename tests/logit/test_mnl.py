import shlex
import time
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.optimize import approx_fprime, minimize
from scipy.special import log_softmax
from sklearn.exceptions import ConvergenceWarning
from statsmodels.discrete.discrete_model import MNLogit

from klrbench import saved
from klrbench.choice.results import summarise
from klrbench.logit import MNL
from klrbench.support import progress
from tests.helpers import case, central_differences, choices, coefficients, run, some_unavailable

SWISSMETRO = Path(str(resources.files("biogeme"))) / "data/data/swissmetro.dat"
SOME_ROWS = "PURPOSE in (1, 3) and CHOICE != 0 and ID % 20 == 0"  # Biogeme takes 5 ms for each


def table(model):
    return pd.DataFrame(summarise(model).coefficients)


def test_matches_an_independent_optimiser_and_leaves_no_files():
    X, y = choices(500, 3, 3)
    level = 1.0 * (X[:, 2] > 0)
    X = np.column_stack([X[:, 0] * 3 + 2, X[:, 1] + 1, level, 1 - level])
    available, weight = some_unavailable(y, 3), np.random.default_rng(0).uniform(0.2, 3, 500)
    model = MNL({0: [0, 2, 3], 1: [1, 2, 3], 2: [2, 3]}).fit(X, y, weight, available)

    def by_row(b):
        utility = np.column_stack(
            [b[0] * X[:, 0], b[1] + b[2] * X[:, 1] + b[3] * level, b[4] + b[5] * level]
        )
        return weight * log_softmax(np.where(available, utility, -1e9), axis=1)[np.arange(500), y]

    def loss(b):
        return -by_row(b).sum()

    best, found = minimize(loss, np.zeros(6), tol=1e-9), table(model)
    bread = np.linalg.inv(approx_fprime(best.x, lambda b: approx_fprime(b, loss, 1e-4), 1e-4))
    scores = approx_fprime(best.x, by_row, 1e-7)
    assert model.converged_ and model.log_likelihood_ == pytest.approx(-best.fun, abs=1e-6)
    np.testing.assert_allclose(found.estimate, best.x, atol=1e-4)
    np.testing.assert_allclose(found.classical_std_error**2, bread.diagonal(), rtol=2e-3)
    sandwich = bread @ scores.T @ scores @ bread
    np.testing.assert_allclose(found.std_error**2, sandwich.diagonal(), rtol=2e-3)
    assert not list(Path().iterdir())


def test_clustered_errors_and_statistics_match_statsmodels():
    X, y = choices(150, 2, 3)
    groups = np.random.default_rng(0).integers(150, size=600)
    X, y = X[groups] + np.random.default_rng(1).normal([1e3, 0], 0.1, (600, 2)), y[groups]
    model = MNL().fit(X, y, groups=groups)
    theirs = MNLogit(y, np.column_stack([np.ones(600), X])).fit(
        disp=False, cov_type="cluster", cov_kwds={"groups": groups, "use_correction": False}
    )
    found, summary = table(model), summarise(model)
    for ours, expected in (("estimate", "params"), ("std_error", "bse"), ("p", "pvalues")):
        np.testing.assert_allclose(found[ours], getattr(theirs, expected).T.ravel(), rtol=1e-4)
    assert (summary.aic, summary.bic) == pytest.approx((theirs.aic, theirs.bic))
    assert summary.rho_squared == pytest.approx(1 - theirs.llf / (600 * np.log(1 / 3)))
    assert (found.std_error > 1.5 * found.robust_std_error).all()


def test_repeating_each_persons_answer_leaves_the_quoted_errors():
    given = ("dataset.choice=mode", "dataset.group=hh", "dataset.test_fraction=0", "model=mnl")
    for name in ("x1", "x8"):
        run(name, *case("mnl-errors-ignore-groups", f"{name}.csv"), *given)
    once, often = coefficients("x1"), coefficients("x8")
    np.testing.assert_allclose(often.std_error, once.std_error, rtol=1e-5)
    np.testing.assert_allclose(
        often.classical_std_error * 8**0.5, once.classical_std_error, rtol=1e-5
    )
    assert set(often.error_type) == {"clustered"}


def test_generic_terms_without_constants_match_xlogit_and_the_model_is_saved(capsys):
    survey = case("no-generic-coefficient", "long.csv")
    given = ("dataset.case=case", "dataset.alternative=alt", "dataset.choice=chosen", "model=mnl")
    record = run(
        "out",
        *survey,
        *given,
        "dataset.test_fraction=0",
        "model.generic=true",
        "model.constants=false",
    )
    assert record["log_likelihood"] == pytest.approx(-299.518, abs=1e-3)
    np.testing.assert_allclose(coefficients("out").estimate, [-0.11185, -0.53742], atol=1e-5)
    np.testing.assert_allclose(
        coefficients("out").classical_std_error, [0.00992, 0.06797], rtol=1e-2
    )
    run(
        "out",
        "task=predict",
        "predict.model=out/model.klr",
        survey[1].replace("dataset", "predict"),
    )
    expected = np.load(f"out/cache/{record['key']}/probabilities.npy")
    np.testing.assert_allclose(pd.read_csv("out/predictions.csv").filter(like="P("), expected)
    printed = capsys.readouterr().out
    assert (
        "MNL, fitted on 360 rows" in printed
        and "null -395.500" in printed
        and "AIC 603.04" in printed
    )


def biogemes_own(nested):
    """Its Swissmetro example, from zero, with its own optimiser and its own robust errors."""
    from biogeme import models
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import Beta, Variable
    from biogeme.nests import NestsForNestedLogit, OneNestForNestedLogit
    from biogeme.parameters import Parameters

    rows = pd.read_csv(SWISSMETRO, sep="\t").query(SOME_ROWS)
    rows[["TRAIN_CO", "SM_CO"]] = rows[["TRAIN_CO", "SM_CO"]].mul(rows.GA == 0, axis=0)
    b = {name: Beta(name, 0, None, None, 0) for name in ("time", "cost", "TRAIN", "CAR")}
    modes = {1: "TRAIN", 2: "SM", 3: "CAR"}
    utilities = {
        i: b.get(m, 0) + (b["time"] * Variable(f"{m}_TT") + b["cost"] * Variable(f"{m}_CO")) / 100
        for i, m in modes.items()
    }
    offered, choice = {i: Variable(f"{m}_AV") for i, m in modes.items()}, Variable("CHOICE")
    formula = models.loglogit(utilities, offered, choice)
    if nested:
        nest = OneNestForNestedLogit(Beta("mu", 1, 1, 10, 0), [1, 3], "existing")
        formula = models.lognested(
            utilities, offered, NestsForNestedLogit([1, 2, 3], (nest,)), choice
        )
    quiet = {"generate_html": False, "generate_yaml": False, "save_iterations": False}
    model = BIOGEME(Database("swissmetro", rows), formula, parameters=Parameters(), **quiet)
    model.model_name = "example"
    results, names = model.estimate(), [*b, *["mu"] * nested]
    errors = dict(
        zip(
            results.beta_names,
            np.sqrt(results.robust_variance_covariance_matrix.diagonal()),
            strict=True,
        )
    )
    return [errors[name] for name in names]


@pytest.mark.parametrize(
    ("nests", "log_likelihood", "published"),
    [
        (None, -5331.252, [-1.27786, -1.08379, -0.70119, -0.15463]),
        (
            {"existing": ["train", "car"]},
            -5236.900,
            [-0.89872, -0.85670, -0.51195, -0.16714, 2.05386],
        ),
    ],
)
def test_biogemes_swissmetro_examples(nests, log_likelihood, published):
    modes = {"train": "TRAIN", "métro": "SM", "car": "CAR"}
    description = {
        "path": str(SWISSMETRO),
        "choice": "CHOICE",
        "alternatives": dict(enumerate(modes, 1)),
        "availability": {name: f"{m}_AV" for name, m in modes.items()},
        "keep": "PURPOSE in (1, 3) and CHOICE != 0",
        "derive": {f"{m}_TT": f"{m}_TT / 100" for m in modes.values()}
        | {f"{m}_CO": f"{m}_CO * (GA == 0 or {m == 'CAR'}) / 100" for m in modes.values()},
        "features": ["CAR_TT"],
        "trust": ["ID"],  # Biogeme's errors take each answer as independent
        "terms": {
            term: {name: f"{m}_{suffix}" for name, m in modes.items()}
            for term, suffix in (("time", "TT"), ("cost", "CO"))
        },
        "nests": nests,
        "test_fraction": 0,
    }
    Path("survey.yaml").write_text(yaml.safe_dump(description, sort_keys=False))
    record = run(
        "out",
        "dataset.spec=survey.yaml",
        "model=mnl",
        "model.generic=true",
        "model.reference=métro",
    )
    assert record["log_likelihood"] == pytest.approx(log_likelihood, abs=0.01)
    assert record["converged"] and record["n_train"] == 6768
    np.testing.assert_allclose(coefficients("out").estimate, published, rtol=1e-3)
    assert record["logit"]["engine"] == "native"
    run(
        "theirs",
        *shlex.split(record["command"])[2:-1],
        f"dataset.keep={SOME_ROWS}",
        "dataset.preset=lpmc",
    )
    run("some", *shlex.split(record["command"])[2:-1], f"dataset.keep={SOME_ROWS}")
    np.testing.assert_allclose(coefficients("some").std_error, biogemes_own(bool(nests)), rtol=1e-3)
    pd.testing.assert_frame_equal(
        coefficients("some"), coefficients("theirs"), rtol=1e-4, atol=1e-6
    )
    assert saved.load("theirs/model.klr").model.estimator.engine == "biogeme"
    scored = saved.load("out/model.klr").predict(SWISSMETRO)
    chosen = pd.read_csv(SWISSMETRO, sep="\t").CHOICE[scored.row - 2] - 1
    of_choice = scored.filter(like="P(").to_numpy()[np.arange(6768), chosen]
    assert np.log(of_choice).sum() == pytest.approx(record["log_likelihood"])


def test_a_nest_that_the_data_reject_is_at_its_bound_and_derivatives_follow_the_scale():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((1500, 3))
    y = (X + rng.gumbel(size=X.shape) + [1, -1, 0] * rng.normal(0, 3, (1500, 1))).argmax(axis=1)
    generic, nothing = {"x": {0: 0, 1: 1, 2: 2}}, {0: [], 1: [], 2: []}
    with pytest.warns(UserWarning, match="nest opposed is at its bound of 1"):
        model = MNL(nothing, generic=generic, nests={"opposed": [0, 1]}).fit(X, y)
    assert model.converged_ and table(model).std_error.isna().tolist() == [False] * 3 + [True]
    plain = MNL(nothing, generic=generic).fit(X, y)
    np.testing.assert_allclose(table(model).std_error[:3], table(plain).std_error, rtol=1e-4)
    model.estimates_[-1], available = 2.5, some_unavailable(y, 3)
    expected = central_differences(lambda X: model.predict_proba(X, available), X)
    np.testing.assert_allclose(model.probability_gradient(X, available), expected, atol=1e-8)


def test_separation_stops_early_and_names_its_column():
    X, y = choices(400, 3, 3)
    frame = pd.DataFrame(X, columns=list("abc")).assign(no_licence=1.0 * ((y != 2) & (X[:, 0] > 1)))
    with pytest.warns(ConvergenceWarning, match=r"in or out: no_licence\. "):
        model = MNL().fit(frame, y)
    assert (model.stop_reason_, model.converged_) == ("separation", False) and model.n_iter_ < 40
    assert table(model).query("std_error.isna()").attribute.tolist() == ["no_licence"]


@pytest.mark.parametrize("survey", ["optima", "swissmetro"])
def test_the_named_surveys_have_finite_estimates(survey):
    record = run("out", f"dataset={survey}", "model=mnl")
    assert record["converged"] and not record["floored_rows"]
    if survey == "optima":  # its times and costs all follow distance, and a line cannot part them
        assert ["sign is wrong" in warning for warning in record["warnings"]] == [True]
    else:
        assert not record["warnings"]
        train = coefficients("out").estimate["train"]
        assert 30 < 60 * train["TRAIN_TT"] / train["TRAIN_CO"] < 60


def test_reports_non_convergence():
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        assert not MNL(max_iter=1).fit(*choices()).converged_


def test_a_long_fit_says_what_it_is_doing(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_FIRST_BEAT_SECONDS", 0.01)
    with progress.heartbeat("Fitting"):
        progress.report_step("step %d", 3)
        time.sleep(0.3)
    assert "; step 3" in capsys.readouterr().err
