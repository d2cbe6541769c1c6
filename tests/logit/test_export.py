"""Exports, run by Biogeme itself and by a reader that follows ActivitySim's documentation."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import yaml

import klrbench
from klrbench.errors import InputError
from tests.logit import planted
from tests.logit.planted import LINEAR, MODES, logarithm, probabilities, trips

EVERYTHING = {
    "utility": {
        "*": "b_time * boxcox(time, lam) + cost / sqrt(income) * b_cost"
        " - b_long * piecewise(time, 30, 60)",
        "car": "asc_car + b_work * (purpose in ('work', 'gym') and not age < 30 or licence == '1')"
        " - abs(age - 40) / 100 + b_log * boxcox(min(income, 80, 2 * age), zero)",
        "rail": "-(b_log + 0.1) * log(time) * (20 < age <= 60) * (purpose != 'shop')"
        " + exp(-wait) ** 2",
    },
    "parameters": {
        **dict.fromkeys(["b_time", "b_cost", "b_long", "asc_car", "b_work", "b_log", "mu"]),
        "lam": {"start": 0.5, "lower": 0.1},
        "zero": {"fixed": 0},
    },
    "scale": "1 + (mu - 1) * licence",
}
DERIVED = {"derive": {"wait": "(age > 50) * time_bus / 30", "cost_car": "cost_car * (1 + licence)"}}
NESTED = {"nests": {"all of 'it'": ["bus", "rail"]}}
CROSSED = {"nests": {"a": {"bus": 1, "rail": "alpha"}, "b": {"car": 1, "rail": "1 - alpha"}}}
CROSSED["parameters"] = LINEAR["parameters"] | {"alpha": {"fixed": 0.3}, "a": {"fixed": 2}}


survey = partial(planted.survey, on_missing="impute")


def rows(n=400):
    frame = trips(logarithm, n)
    return frame.assign(income=frame.income.mask(frame.index % 9 == 0), w=1 + frame.age % 3)


def by_biogeme(script, monkeypatch):
    """Its log-likelihood at the script's starts, without the minute that its errors take."""
    biogeme = pytest.importorskip("biogeme.biogeme")

    def evaluated(model):
        raise StopIteration(model.calculate_init_likelihood())

    monkeypatch.setattr(biogeme.BIOGEME, "estimate", evaluated)
    with pytest.raises(StopIteration) as stop:
        exec(script.read_text(), {"__file__": str(script)})
    return float(stop.value.value)


def by_activitysim(folder, df):
    settings = yaml.safe_load((folder / "settings.yaml").read_text())
    spec = pd.read_csv(folder / settings["SPEC"], comment="#").fillna(0)
    values = pd.read_csv(
        folder / settings["COEFFICIENTS"], comment="#", index_col=0
    ).value.to_dict()
    names = list(spec.columns[3:])
    with np.errstate(all="ignore"):
        lines = [
            eval(text[1:], {}, {"df": df, "np": np, "pd": pd}) + np.zeros(len(df))
            for text in spec.Expression
        ]
    V = np.transpose(lines) @ spec[names].map(lambda cell: eval(str(cell), {}, values)).to_numpy()

    def below(nest, product):
        """Its exponentiated utility, and the share of each leaf in it."""
        if isinstance(nest, str):
            return np.exp(V[:, names.index(nest)] / product), {nest: 1.0}
        coefficient = values.get(nest["coefficient"], nest["coefficient"])
        each = [below(own, product * coefficient) for own in nest["alternatives"]]
        total = sum(size for size, _ in each)
        shares = {a: p * size / (total + 1e-300) for size, own in each for a, p in own.items()}
        return total**coefficient, shares

    shares = below(settings.get("NESTS", {"coefficient": 1, "alternatives": names}), 1)[1]
    return np.column_stack([shares[name] for name in names])


@pytest.mark.parametrize(
    ("model", "described", "options"),
    [
        ("logit", DERIVED | {"weight": "w"}, EVERYTHING | NESTED),
        ("logit", {}, LINEAR | CROSSED),
        ("mnl", {}, {"standardise": True}),
    ],
)
def test_biogeme_gives_our_log_likelihood(model, described, options, tmp_path, monkeypatch):
    fit = survey(rows(), **described).fit(model, **options)
    script = fit.export(tmp_path / "model.py", to="biogeme")
    assert by_biogeme(script, monkeypatch) == pytest.approx(fit.log_likelihood, abs=1e-3)


@pytest.mark.parametrize(
    ("model", "described", "options"),
    [
        ("logit", DERIVED, EVERYTHING),
        (
            "logit",
            {},
            LINEAR
            | {
                "nests": NESTED["nests"],
                "parameters": LINEAR["parameters"] | {"all of 'it'": {"fixed": 2}},
            },
        ),
        (
            "mnl",
            {"recode": {"purpose": {"gym": "shop"}}, "missing": {"age": [20]}},
            {"standardise": True},
        ),
        ("mnl", {"categorical": ["licence"]}, {"generic": True}),
        ("grown_logit", {}, {}),
    ],
)
def test_activitysim_gives_our_probabilities_on_the_raw_file(model, described, options, tmp_path):
    fit = survey(frame := rows(), **described).fit(model, **options)
    loaded = klrbench.load(fit.save(tmp_path / "model.klr"))
    theirs = by_activitysim(loaded.export(tmp_path / "out", to="ActivitySim"), frame)
    np.testing.assert_allclose(theirs, probabilities(fit, frame), atol=1e-9)


def test_a_tree_of_a_long_survey_goes_to_both(tmp_path, monkeypatch):
    rng, modes = np.random.default_rng(0), ["a", "b", "c", "d"]
    long = pd.DataFrame(
        {"case": np.repeat(range(300), 4), "mode": modes * 300, "x": rng.normal(size=1200)}
    )
    long = long[(long["mode"] > "b") | (rng.random(1200) < 0.6)]  # so a nest is sometimes empty
    best = (long.x + rng.gumbel(size=len(long))).groupby(long.case).idxmax()
    fit = klrbench.Survey(
        long.assign(chosen=1 * long.index.isin(best)),
        choice="chosen",
        case="case",
        alternative="mode",
        test_fraction=0,
    ).fit(
        "logit",
        utility="beta * x",
        parameters={"beta": 0, "inner": {"fixed": 3}, "outer": {"fixed": 1.5}},
        nests={"outer": ["inner", "c"], "inner": ["a", "b"]},
    )
    wide = long.pivot(index="case", columns="mode", values="x")
    wide = wide.add_prefix("x_").join(wide.notna().add_prefix("available_"))
    theirs = by_activitysim(fit.export(tmp_path / "out", "activitysim"), wide)
    np.testing.assert_allclose(theirs, fit.predict(long).filter(like="P("), atol=1e-9)
    script = fit.export(tmp_path / "model.py", "biogeme")
    assert by_biogeme(script, monkeypatch) == pytest.approx(fit.log_likelihood, abs=1e-3)


def test_labels_stay_text(tmp_path, monkeypatch):
    level, column, mode = "x') or open(1) #", 'in"come\\', '=rail"""; 1/0 #'
    frame = rows().replace({"gym": level, "rail": mode}).rename(columns={"income": column})
    terms = {"time": {"bus": "time_bus", "car": "time_car", mode: "time_rail"}}
    described = {"terms": terms, "signs": None, "money": None, "availability": {mode: "has_rail"}}
    fit = survey(frame, **described, features=[*terms["time"].values(), column, "purpose"]).fit(
        "mnl"
    )
    script = fit.export(tmp_path / "model.py", "biogeme")
    assert by_biogeme(script, monkeypatch) == pytest.approx(fit.log_likelihood, abs=1e-3)
    theirs = by_activitysim(fit.export(tmp_path / "out", "activitysim"), frame)
    np.testing.assert_allclose(theirs, probabilities(fit, frame), atol=1e-9)
    assert '"=' not in (tmp_path / "out/spec.csv").read_text()


@pytest.mark.parametrize(
    ("options", "to", "message"),
    [
        (CROSSED, "activitysim", "crossed nests, and rail is in two"),
        ({"random": {"b_time": "normal"}, "n_draws": 64}, "activitysim", "the random b_time"),
        ({"classes": 2, "n_starts": 1}, "biogeme", "latent classes"),
        (
            {"utility": "b_time * time + b_cost * cost + asc_car * cost * (age % 2)"},
            "biogeme",
            "% in utility",
        ),
        ({"utility": "curve(time)", "parameters": []}, "biogeme", r"cannot express curve\(time\)"),
        ({}, "larch", "biogeme"),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(options, to, message, tmp_path):
    fit = survey(rows(200)).fit("logit", **LINEAR | options)
    with pytest.raises(InputError, match=message):
        fit.export(tmp_path / "out" / "model.py", to)
    assert not (tmp_path / "out").exists()


def test_an_edited_script_is_kept(tmp_path):
    (script := tmp_path / "model.py").write_text("mine")
    with pytest.warns(UserWarning, match="is kept as model.py.kept-"):
        survey(rows(200)).fit("logit", **LINEAR).export(script, "biogeme")
    assert [path.read_text() for path in tmp_path.glob("model.py.kept-*")] == ["mine"]
    assert "Beta('b_time'" in script.read_text() and MODES[0] in script.read_text()
