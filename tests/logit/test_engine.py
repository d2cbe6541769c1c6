"""Random formulas and nests, against JAX, Biogeme and quadrature. None shares our derivatives."""

from functools import reduce
from operator import add
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp

from klrbench.choice.answers import AnsweredRows
from klrbench.choice.estimate import likelihood_of
from klrbench.choice.mixing import continuous
from klrbench.core.rows import Rows
from klrbench.logit import summarise
from klrbench.logit.written import WrittenLogit
from tests.logit.test_mixtures import derivative

MODES = list("abcde")
TERMS = {term: {mode: f"{term}_{mode}" for mode in MODES} for term in "xyz"}
# Each has a coefficient b, a shape p, a column x and a trait s. `f` holds a library's functions.
PIECES = {
    "{b} * boxcox({x}, {p})": lambda f, b, p, x, s: b * (f.exp(p * f.log(x)) - 1) / p,
    "{b} * {x} * s ** {p}": lambda f, b, p, x, s: b * x * f.exp(p * f.log(s)),
    "{b} * ({x} + {p} * {x} / s)": lambda f, b, p, x, s: b * (x + p * x / s),
    "{b} * {x} * exp({p} * s)": lambda f, b, p, x, s: b * x * f.exp(p * s),
    "{b} * {x} / (1 + {p} * {p} * s)": lambda f, b, p, x, s: b * x / (1 + p * p * s),
    "{b} * log({x}) - {p} * piecewise({x}, 1, 2)": lambda f, b, p, x, s: (
        b * f.log(x) - p * (f.least(f.greatest(x, 1), 2) - 1)
    ),
}
NESTS = {
    "plain": {},
    "nested": {"one": {"a": 1, "b": 1}, "two": {"c": 1, "d": 1}},
    "deep": {"one": {"a": 1, "two": 1}, "two": {"b": 1, "c": 1, "d": 1}},
    "crossed": {"one": {"a": 1, "b": "alpha"}, "two": {"b": "1 - alpha", "c": 1, "d": 1}},
}
NUMPY = SimpleNamespace(exp=np.exp, log=np.log, least=np.minimum, greatest=np.maximum)


class Truth:
    def __init__(self, seed, kind, rows=300):
        rng, self.nests = np.random.default_rng(seed), NESTS[kind]
        self.pieces = dict(zip(TERMS, rng.choice(list(PIECES), 3, replace=False), strict=True))
        self.point = {f"b_{x}": rng.uniform(-1.5, -0.7) for x in TERMS}
        self.point |= {f"p_{x}": rng.uniform(0.3, 0.7) for x in TERMS} | {"asc": 0.3, "mu": 1.4}
        self.point |= {"alpha": 0.5} if kind == "crossed" else {}
        self.point |= {"one": 1.8, "two": 2.4} if self.nests else {}
        columns = [*(column for own in TERMS.values() for column in own.values()), "s"]
        self.frame = pd.DataFrame(rng.uniform(0.3, 3, (rows, 16)), columns=columns)
        self.frame["stated"] = 1.0 * (rng.random(rows) < 0.5)
        self.offered = (rng.random((rows, 5)) < 0.8) | [False, True, False, False, True]
        self.weight = rng.uniform(0.5, 2, rows)
        # The logsum's gradient is the probabilities.
        V = np.array(self.utilities(NUMPY, self.point, self.frame))
        p = derivative(lambda h: self.logsum(np, self.point, V + h[:, None]), np.zeros(5))
        self.chosen = (p.cumsum(axis=1) > rng.random((rows, 1))).argmax(axis=1)

    def utilities(self, f, at, columns):
        def part(x, mode):
            own = at[f"b_{x}"], at[f"p_{x}"], columns[f"{x}_{mode}"], columns["s"]
            return PIECES[self.pieces[x]](f, *own)

        sums = [reduce(add, (part(x, mode) for x in TERMS)) for mode in MODES]
        sums[0] += at["asc"]
        return [(1 + (at["mu"] - 1) * columns["stated"]) * own for own in sums]

    def logsum(self, xp, at, V):
        """The logarithm of McFadden's generating function."""
        shares = {1: 1.0, "alpha": at.get("alpha"), "1 - alpha": 1 - at.get("alpha", 0)}

        def worth(name):
            if name in MODES:
                return xp.exp(V[MODES.index(name)]) * self.offered[:, MODES.index(name)] + 1e-60
            parts = ((shares[s] * worth(m)) ** at[name] for m, s in self.nests[name].items())
            return sum(parts) ** (1 / at[name])

        held = {member for members in self.nests.values() for member in members}
        return xp.log(sum(worth(name) for name in (*MODES, *self.nests) if name not in held))

    def fit(self, **options):
        texts = (text.format(b=f"b_{x}", p=f"p_{x}", x=x) for x, text in self.pieces.items())
        options = {"scale": "1 + (mu - 1) * stated", "nests": self.nests, "terms": TERMS} | options
        model = WrittenLogit({"*": " + ".join(texts), "a": "asc"}, list(self.point), **options)
        return model.fit(self.frame, np.array(MODES)[self.chosen], self.weight, self.offered)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("seed", "kind"), [*enumerate([*NESTS, "deep", "crossed"])])
def test_the_likelihood_and_its_derivatives_are_jaxs(seed, kind):
    jax = pytest.importorskip("jax")
    jax.config.update("jax_enable_x64", True)
    xp, truth = jax.numpy, Truth(seed, kind, rows=120)
    f = SimpleNamespace(exp=xp.exp, log=xp.log, least=xp.minimum, greatest=xp.maximum)
    columns = {name: xp.asarray(column.to_numpy()) for name, column in truth.frame.items()}

    def log_likelihood(point):
        at = dict(zip(truth.point, point, strict=True))
        V = xp.array(truth.utilities(f, at, columns))
        p = jax.grad(lambda V: truth.logsum(xp, at, V).sum())(V)
        return truth.weight @ xp.log(p[truth.chosen, np.arange(120)])

    point, model = np.array([*truth.point.values()]), truth.fit(max_iter=1).model_
    rows = Rows(truth.frame.to_numpy(), truth.chosen, truth.weight, truth.offered)
    ours = likelihood_of(model, AnsweredRows.of(rows, None, None, None, None))
    value, gradient, information = ours.quadratic(point, model.region.free)
    theirs = jax.jit(jax.value_and_grad(log_likelihood))
    assert value == pytest.approx(float(theirs(point)[0]), rel=1e-10)
    np.testing.assert_allclose(gradient, theirs(point)[1], rtol=1e-8, atol=1e-9)
    hessian = derivative(lambda at: np.asarray(theirs(at)[1]), point)
    np.testing.assert_allclose(information, -hessian, rtol=1e-3, atol=2e-3)
    (scores,) = (block for _, block in ours.scores(point))
    np.testing.assert_allclose(scores.sum(axis=0), gradient, atol=1e-9)


@pytest.mark.parametrize(("seed", "kind"), [(0, "nested"), (1, "crossed")])
def test_the_optimum_and_its_robust_errors_are_biogemes(seed, kind):
    pytest.importorskip("jax")
    from biogeme import expressions as e
    from biogeme import models, nests
    from biogeme.database import Database
    from biogeme.jax_calculator import CompiledFormulaEvaluator
    from biogeme.model_elements import ModelElements, RegularAdapter
    from biogeme.second_derivatives import SecondDerivativesMode

    truth = Truth(seed, kind, rows=1500)
    truth.weight[:], truth.offered[:] = 1, True
    ours = pd.DataFrame(summarise(truth.fit()).coefficients).set_index("attribute")
    at = {name: e.Beta(name, value, None, None, 0) for name, value in ours.estimate.items()}
    f = SimpleNamespace(exp=e.exp, log=e.log, least=e.BinaryMin, greatest=e.BinaryMax)
    V = dict(enumerate(truth.utilities(f, at, {name: e.Variable(name) for name in truth.frame})))
    shares = {1: 1.0} | (
        {"alpha": at["alpha"], "1 - alpha": 1 - at["alpha"]} if "alpha" in at else {}
    )
    listed = [
        nests.OneNestForCrossNestedLogit(
            at[n], {MODES.index(m): shares[s] for m, s in own.items()}, n
        )
        for n, own in truth.nests.items()
    ]
    log_p = models.logcnl(
        V, None, nests.NestsForCrossNestedLogit([*V], tuple(listed)), e.Variable("y")
    )
    elements = ModelElements.from_expression_and_weight(
        log_p, RegularAdapter(Database("rows", truth.frame.assign(y=truth.chosen))), use_jit=True
    )
    evaluator = CompiledFormulaEvaluator(elements, SecondDerivativesMode.ANALYTICAL, False)
    theirs = evaluator.evaluate(ours.estimate.to_dict(), gradient=True, hessian=True, bhhh=True)
    bread, ours = np.linalg.inv(-theirs.hessian), ours.loc[elements.free_betas_names]
    assert theirs.gradient @ bread @ theirs.gradient < 1e-6
    errors = np.sqrt((bread @ theirs.bhhh @ bread).diagonal())
    np.testing.assert_allclose(ours.robust_std_error, errors, rtol=1e-3)
    np.testing.assert_allclose(ours.classical_std_error, np.sqrt(bread.diagonal()), rtol=1e-3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("kind", "random"),
    [
        ("plain", {"b_x": "normal", "b_y": "lognormal", "asc": "normal"}),
        ("crossed", {"b_x": "lognormal", "asc": "normal"}),
        ("nested", {"b_x": "triangular", "p_y": "normal", "b_z": "uniform", "mu": "lognormal"}),
    ],
)
def test_the_scores_of_random_parameters_are_the_likelihoods_derivatives(kind, random, monkeypatch):
    def check(panel, model, start, *_):
        point = start + np.random.default_rng(0).uniform(0, 0.1, len(start))
        panel.adapt(model.integrand(point))
        expected = derivative(lambda at: panel(model.integrand(at)).log_likelihood, point, 1e-6)
        found = model.scores(point, panel(model.integrand(point)), panel.rows.starts[:-1])
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-5)
        raise StopIteration

    monkeypatch.setattr(continuous, "maximise_simulated", check)
    with pytest.raises(StopIteration):
        Truth(3, kind).fit(random=random, correlated=True)


SHAPES = {
    "normal": lambda mean, width, u: mean + width * stats.norm.ppf(u),
    "lognormal": lambda mean, width, u: -np.exp(mean + width * stats.norm.ppf(u)),
    "uniform": lambda mean, width, u: mean + width * (2 * u - 1),
    "triangular": lambda mean, width, u: stats.triang.ppf(u, 0.5, mean - width, 2 * width),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_random_taste_in_a_nest_is_at_the_optimum_of_a_quadrature(shape):
    rng, person = np.random.default_rng(1), np.arange(900) // 6
    x, rich = rng.uniform(0, 3, (900, 3)), rng.integers(2, size=150)[person]

    def probabilities(taste, of_rich, scale):
        odds = np.exp((taste + of_rich * rich[:, None])[..., None] * x[:, None])
        within = odds[..., :2] ** scale
        nest = within.sum(axis=2, keepdims=True) ** (1 / scale)
        shares = np.dstack([nest * within / within.sum(axis=2, keepdims=True), odds[..., 2]])
        return shares / shares.sum(axis=2, keepdims=True)

    own = SHAPES[shape](*((0, 0.8) if shape == "lognormal" else (-1, 1.5)), rng.random((150, 1)))
    y = (probabilities(own[person], 0.4, 2)[:, 0].cumsum(axis=1) > rng.random((900, 1))).argmax(1)
    z, w = np.polynomial.legendre.leggauss(100)

    def each(point):
        mean, of_rich, scale, width = point
        tastes = SHAPES[shape](mean, width, stats.norm.cdf(4 * z)).clip(-30, 30)
        log_p = np.log(probabilities(tastes, of_rich, scale)[np.arange(900), :, y])
        return logsumexp(log_p.reshape(150, 6, -1).sum(axis=1), 1, 4 * w * stats.norm.pdf(4 * z))

    frame = pd.DataFrame(x, columns=[*"uvw"]).assign(rich=rich)
    options = {"nests": {"pair": [0, 1]}, "terms": {"x": dict(enumerate("uvw"))}}
    model = WrittenLogit("(b + g * rich) * x", ["b", "g"], random={"b": shape}, **options)
    table = pd.DataFrame(
        summarise(model.set_params(random_state=0).fit(frame, y, groups=person)).coefficients
    )
    at = table.estimate.to_numpy()
    assert model.converged_ and model.log_likelihood_ == pytest.approx(each(at).sum(), abs=0.3)
    scores = derivative(each, at)
    bread = np.linalg.inv(-derivative(lambda p: derivative(each, p).sum(axis=0), at, 1e-3))
    assert scores.sum(axis=0) @ bread @ scores.sum(axis=0) < 0.05
    errors = np.sqrt((bread @ scores.T @ scores @ bread).diagonal())
    np.testing.assert_allclose(table.std_error, errors, rtol=0.1)
    expected = np.einsum(
        "nri,r->ni",
        probabilities(SHAPES[shape](at[0], at[3], stats.norm.cdf(4 * z)).clip(-30, 30), *at[1:3]),
        4 * w * stats.norm.pdf(4 * z),
    )
    np.testing.assert_allclose(model.predict_proba(frame), expected, atol=3e-3)
