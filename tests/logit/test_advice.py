"""The advice on a logit, and the logit that it grows."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax
from scipy.stats import norm

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from klrbench.logit.growth import screening, search, shapes, sizing
from klrbench.logit.growth.testing import Tests as ScoreTests
from tests.helpers import run
from tests.logit.planted import (
    LINEAR,
    MODES,
    TERMS,
    by_income,
    in_car,
    linear,
    logarithm,
    of,
    probabilities,
    survey,
    trips,
)

PUBLIC = {"nests": {"public transport": ["bus", "rail"]}}
pytestmark = pytest.mark.usefixtures("brief_learning")


def grown(frame, described=None, **options):
    return survey(frame, **described or {}).fit("grown_logit", **LINEAR | {"rank": True} | options)


def changes(fit):
    return [
        (c["kind"], c["formula"].split(" * ", 1)[-1], c["alternatives"])
        for c in fit.estimator.changes_
    ]


def two_faults(frame):
    return logarithm(frame) + in_car(1.2 * (frame.purpose == "work"))


def nested(frame):
    V = linear(frame)
    V[:, 2] = np.where(frame.has_rail, V[:, 2], -50)
    inside = 3 * V[:, [0, 2]]
    V[:, [0, 2]] = inside + (1 / 3 - 1) * np.logaddexp(*inside.T)[:, None]
    return V


def test_advice_says_what_is_missing_and_its_formulas_can_be_pasted(tmp_path):
    rows = survey(trips(two_faults))
    advice = (fit := rows.fit("logit", **LINEAR)).advise()
    assert 0 < advice.missing.low < advice.missing.gain < advice.missing.high
    true, plain = (
        np.log(p[np.arange(len(p)), rows._source.data.train.chosen])
        for p in (
            softmax(
                np.where(
                    rows._source.data.train.available,
                    two_faults(trips(linear).replace(0.0, 1.0)),
                    -99,
                ),
                1,
            ),
            probabilities(fit, trips(two_faults)),
        )
    )
    margin = 1.96 * (true - plain).std() / np.sqrt(len(true)) * 100 * np.exp(true.mean())
    assert advice.missing.high - advice.missing.gain == pytest.approx(margin, rel=0.25)
    assert set(advice.columns.index[:2]) == {"time", "purpose"}
    table, before = advice.table, fit.log_likelihood
    assert set(table.kind[:2]) == {"curve", "trait"} and table.held_out_gain[:2].min() > 0.3
    utility, parameters = dict(fit.utility), dict(fit.parameters)
    parameters["b_time"] = {"upper": 0}
    for change in table[:2].itertuples():
        utility |= {name: f"{utility[name]} + {change.formula}" for name in change.alternatives}
        parameters[change.parameter] = 0
        after = rows.fit("logit", utility=utility, parameters=parameters).log_likelihood
        assert after - before == pytest.approx(change.gain, abs=0.1)
        before = after
    advice.to_yaml(tmp_path / "mine.yaml")
    assert rows.fit(tmp_path / "mine.yaml").log_likelihood == pytest.approx(
        advice.model.log_likelihood
    )
    assert advice.path.index[0] == 3 and table.formula[1] in repr(advice)
    kernel, search_line = advice.plot().axes[0].lines[:2]
    assert kernel.get_ydata()[0] == pytest.approx(advice.path[3] + advice.missing.gain)
    assert list(search_line.get_ydata()) == list(advice.path)


def test_a_true_logit_gets_no_advice():
    assert sum(bool(changes(grown(trips(n=1000, seed=seed)))) for seed in range(12)) <= 1
    advice = survey(trips(n=1000)).fit("logit", **LINEAR).advise()
    assert advice.table.empty and advice.columns.empty and advice.missing.low < 0
    assert "No change passes" in repr(advice) and "No change passes" in advice._repr_html_()


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        (logarithm, ("curve", r"log\(.*time", MODES)),
        (
            lambda f: linear(f) - 0.1 * np.maximum(of(f, "time") - 30, 0),
            ("curve", r"time - [234]\d, 0", MODES),
        ),
        (by_income, ("taste", r"^cost / max\(income, 10\)$", MODES)),
        (
            lambda f: linear(f) + in_car(2.0 * f.licence * (f.purpose == "work")),
            ("interaction", "licence.*work", ["car"]),
        ),
        (nested, ("nest", "bus_rail", ["bus", "rail"])),
    ],
)
def test_a_planted_fault_comes_first(truth, expected):
    kind, text, alternatives = changes(grown(trips(truth, 3000)))[0]
    assert (kind, alternatives) == expected[::2] and re.search(expected[1], text)


def test_repeated_answers_count_as_one_person():
    own = np.random.default_rng(1).normal(0, 2, 2400)
    frame = trips(lambda f: linear(f) + in_car(own[f.person]), 2400, each=30)
    assert {kind for kind, *_ in changes(grown(frame))} <= {"nest"}  # the other two are alike
    assert len(changes(grown(frame.assign(person=range(len(frame)))))) > 2


def test_a_score_test_is_that_of_its_definition(monkeypatch):
    """The efficient score over its clustered deviation; and the screen's information is near it."""
    frame, seen = trips(two_faults, 900, each=3), []
    begin = ScoreTests.__init__

    def watching(self, candidates, local, answers):
        begin(self, candidates, local, answers)
        seen.append((candidates, self.statistics()))

    monkeypatch.setattr(ScoreTests, "__init__", watching)
    monkeypatch.setattr(search, "_ENOUGH", 1e-10)
    grown(frame, max_coefficients=4)
    p = probabilities(survey(frame).fit("logit", **LINEAR), frame)
    chosen = np.equal.outer(frame["mode"].to_numpy(), MODES)
    for (_, lines), statistic in list(zip(seen[0][0].items(), seen[0][1], strict=True))[:8]:
        added = np.column_stack([lines.get(i, np.zeros(len(p))) for i in range(3)])
        z = np.stack([of(frame, "time"), of(frame, "cost"), in_car(np.ones(len(p))), added], 2)
        z -= np.einsum("ni,nik->nk", p, z)[:, None]
        information = np.einsum("ni,nik,nil->kl", p, z, z)
        net = np.append(-np.linalg.solve(information[:3, :3], information[:3, 3]), 1)
        scores = np.bincount(frame.person, z[chosen] @ net)
        variance = max(scores @ scores, net @ information @ net)
        assert statistic == pytest.approx(scores.sum() ** 2 / variance, rel=1e-3)


def test_signs_hold_for_every_person_and_value_though_the_data_break_them():
    def perverse(f):
        liked = 0.12 * of(f, "time") * (f[["purpose"]].to_numpy() == "gym")
        return logarithm(f) + liked + 0.5 * of(f, "cost") * f[["licence"]].to_numpy()

    fit = grown(frame := trips(perverse, 3000))
    assert "taste" in [kind for kind, *_ in changes(fit)]
    rng = np.random.default_rng(0)
    wild = {
        c: 10 ** rng.uniform(-2, 4, len(frame)) for c in frame if c[:4] in ("time", "cost", "inco")
    }
    rows = fit._rows(
        frame.assign(**wild, age=rng.integers(-50, 200, len(frame)), has_rail=1), "", ""
    )
    slopes = {
        term: fit._saved.model.own_slopes(rows, slice(None), dict(enumerate(own.values()))).base
        for term, own in TERMS.items()
    }
    assert slopes["time"].max() <= 0 and slopes["cost"].max() < -0.002
    of_money = (own for _, text, own in changes(fit) if "cost" in text)
    assert all(own == MODES for own in of_money)
    assert set(fit.indicators().willingness_to_pay.verdict) == {"imposed"}


def test_a_modellers_terms_fixed_values_offsets_and_scale_stay():
    def truth(f):
        return (two_faults(f) + 0.02 * of(f, "time") * f[["licence"]].to_numpy()) * (
            1 + (f[["age"]].to_numpy() > 50)
        )

    own = {"*": "(b_time + b_licence * licence) * time + b_cost * cost", "car": "asc_car"}
    parameters = {"b_time": 0, "b_licence": 0, "b_cost": {"fixed": -0.3}, "asc_car": 0, "mu": 1}
    fit = grown(
        trips(truth, 3000), utility=own, parameters=parameters, scale="1 + (mu - 1) * (age > 50)"
    )
    found, bounds = fit.parameters, fit.estimator.grown_["parameters"]
    assert found["b_cost"] == -0.3 and found["b_licence"] > 0 and 1.5 < found["mu"] < 2.6
    assert bounds["b_time"]["upper"] + bounds["b_licence"]["upper"] <= 1e-4
    assert found["b_purpose_work_car"] == pytest.approx(1.2, abs=0.25)  # inside the scale


def test_only_changes_that_keep_signs_and_one_money_are_made():
    def truth(f):  # slopes that level off, and money that counts double in the car
        return -2.0 * np.minimum(of(f, "time"), 30) / 15 - 0.3 * of(f, "cost") * [1, 3, 1]

    fit = grown(trips(truth, 3000))
    parameters, start = (
        fit.estimator.grown_["parameters"],
        survey(trips(truth, 3000)).fit("logit", **LINEAR).parameters,
    )
    of_terms = [
        c
        for c in fit.estimator.changes_
        if c["kind"] != "nest" and re.search("time|cost", c["formula"])
    ]
    assert of_terms and all(parameters[c["parameter"]]["upper"] == 0 for c in of_terms)
    assert all(c["alternatives"] == MODES for c in of_terms if "cost" in c["formula"])
    floors = [parameters[name]["upper"] / start[name] for name in ("b_time", "b_cost")]
    assert floors == pytest.approx([0.05, 0.2], rel=0.01)


def test_a_value_that_rests_on_a_floor_is_imposed():
    def truth(f):
        return linear(f) + 0.3 * of(f, "cost") * f[["licence"]].to_numpy()

    found = grown(trips(truth, 3000)).indicators().willingness_to_pay
    assert "rests on its floor" in found.reason["car time"]


def test_a_change_is_tested_inside_the_scale(monkeypatch):
    taken, take = [], ScoreTests.taken
    monkeypatch.setattr(ScoreTests, "taken", lambda *a: taken.append(take(*a)) or taken[-1])

    def truth(f):
        return (linear(f) + in_car(1.0 * (f.purpose == "work"))) * (
            1 - 2 * f[["licence"]].to_numpy()
        )

    fit = grown(trips(truth), {"signs": None, "money": None}, scale="1 - 2 * licence")
    assert changes(fit) == [("trait", "(purpose == 'work')", ["car"])]
    assert list(taken[0].values()) == [pytest.approx(fit.estimator.changes_[0]["gain"], rel=0.1)]


def test_no_change_merely_undoes_a_fixed_value():
    fit = grown(trips(), parameters=LINEAR["parameters"] | {"b_cost": {"fixed": -0.1}})
    assert fit.parameters["b_cost"] == -0.1 and ("slope", "cost", MODES) not in changes(fit)


def test_a_lean_logit_cannot_dismiss_its_rivals_by_leaving_out_idle_columns():
    noise = pd.DataFrame(np.random.default_rng(2).normal(size=(1500, 40))).add_prefix("x")
    frame = trips(lambda f: 0.5 * linear(f) + 0.5 * logarithm(f), 1500).join(noise)
    fit = survey(frame).fit("logit", **LINEAR)
    rungs = {rung.name: rung for rung in fit._with_ladder().ladder.rungs}
    assert rungs["curved"].gain > 2 and rungs["curved"].fits_well and rungs["curved"].lead > 0


def test_the_limits_are_kept_or_refused():
    frame = trips(two_faults)
    assert len(grown(frame, max_coefficients=4).coefficients) == 4
    assert {text for _, text, _ in changes(grown(frame, columns=["PURPOSE"]))} == {
        "(purpose == 'work')"
    }
    with pytest.raises(InputError, match="has 3 before any change"):
        grown(frame, max_coefficients=2)
    with pytest.raises(InputError, match="purpose"):
        grown(frame, columns=["porpose"])
    with pytest.raises(InputError, match="more memory than is allowed"):
        grown(frame, memory="1MB")
    with pytest.raises(InputError, match="advise is for the logits"):
        survey(frame).fit("rf", n_estimators=2).advise()


def test_a_search_within_memory_sees_some_rows_and_fits_them_all(monkeypatch):
    frame = trips(two_faults, 3000)
    monkeypatch.setattr("klrbench.logit.grown.budgets.headroom", lambda _: 20_000_000)
    with pytest.warns(UserWarning, match="the search saw about 2,"):
        fit = grown(frame)
    assert fit.log_likelihood == pytest.approx(fit.score(frame).log_likelihood)


def test_a_product_is_found_among_more_traits_than_are_paired(monkeypatch):
    noise = pd.DataFrame(np.random.default_rng(5).normal(size=(2000, 12))).add_prefix("x")
    monkeypatch.setattr(screening, "MOST_PAIRED", 4)
    frame = trips(lambda f: linear(f) + in_car(0.8 * noise.x9 * noise.x11)).join(noise)
    assert changes(grown(frame))[0] == ("interaction", "x9 * x11", ["car"])


def test_the_search_widens_its_own_errors_and_draws_other_forms(tmp_path):
    frame = trips(lambda f: two_faults(f) - 0.02 * of(f, "time") ** 1.2, seed=3)
    fit = grown(frame)
    table, logit = fit.coefficients, fit.estimator
    widened = table.std_error / table.robust_std_error
    assert widened["b_cost"] == pytest.approx(1, abs=1e-6)
    assert 1.3 < widened["b_purpose_work_car"] < norm.isf(0.025 / logit.n_candidates_) / 1.96
    loaded = klrbench.load(fit.save(tmp_path / "model.klr"))
    forms = {json.dumps(draw.model_.utility.formulas) for draw in loaded.estimator.draws()}
    assert len(forms) > 1
    new = {"new": {"tram": {"like": "rail"}}, "data": frame[:200]}
    pd.testing.assert_frame_equal(loaded.indicators(**new).table, fit.indicators(**new).table)


def test_the_size_is_the_largest_that_is_not_clearly_worse():
    noise = np.random.default_rng(0).normal(size=(5, 400))
    noise -= noise.mean(axis=1, keepdims=True)
    held_out = noise + np.array([0, 100, 200, 190, 100])[:, None] / 400  # an error is about 28
    assert sizing.best_size([sizing.GrownFold([], held_out, 1.0)], 1000) == 3


def test_folds_keep_groups_whole_and_test_rows_are_never_seen():
    frame = trips(two_faults, 2400, each=4)
    first = survey(frame, test_fraction=0.3)
    is_test = frame.index.isin(first.fit("logit", **LINEAR).indicators().per_person.index)
    other = frame.assign(mode=frame["mode"].mask(is_test, "bus"), age=frame.age.mask(is_test, 99))
    fits = [survey(own, test_fraction=0.3).fit("grown_logit") for own in (frame, other)]
    assert fits[0].utility == fits[1].utility and "log" in fits[0].utility["car"]
    for held in sizing.folds_of(frame.person.to_numpy(), 0):
        assert not set(frame.person[held]) & set(frame.person[~held])


@pytest.mark.parametrize("seed", range(20))
def test_every_shape_of_a_term_rises_and_every_knot_is_round(seed):
    from klrbench.logit.formula_names import Vocabulary

    rng = np.random.default_rng(seed)
    x = rng.lognormal(0, rng.uniform(0.1, 2), 500) * 10 ** rng.uniform(-4, 5)
    x = [x, x * (rng.random(500) < 0.6), x - 3 * np.median(x), np.ceil(x / np.median(x) * 3)][
        seed % 4
    ]
    grid, names = np.linspace(-2, 2, 401)[None] * np.abs(x).max(), Vocabulary(["a"], {"x": 0}, {})
    for shape in shapes.curves("x", x, may_jump=True):
        assert (np.diff(names.values(shape.text, 0, grid)) >= 0).all(), shape.text
        digits = (n.replace(".", "").strip("0") for n in re.findall(r"(?<![e-])[\d.]+", shape.text))
        assert max(map(len, digits)) <= 3, shape.text
    for shape in [
        *(side for pair in shapes.splits("x", x) for side in pair),
        *shapes.proportions("x", x),
    ]:
        assert names.values(shape.text, 0, grid).min() >= -1e-9 * grid.max(), shape.text


def test_negligible_and_equal_coefficients_are_listed_but_stay():
    own = {"*": "b_cost * cost", "car": "asc_car + b_car * time + b_age * age"}
    own |= {"bus": "b_bus * time", "rail": "b_rail * time"}
    frame = trips(lambda f: linear(f) - 0.06 * of(f, "time") * [0, 0, 1], 12_000, seed=2)
    fit = survey(frame).fit(
        "logit", utility=own, parameters=["b_cost", "asc_car", "b_car", "b_age", "b_bus", "b_rail"]
    )
    advice = fit.advise(columns=["licence"])
    assert advice.table[["kind", "formula", "parameter"]].to_numpy().tolist() == [
        ["drop", "b_age: {fixed: 0}", "b_age"],
        ["share", "b_car * time", "b_bus"],
    ]
    assert not advice.table.in_model.any() and "b_age" in advice.model.parameters
    without = survey(frame).fit(
        "logit", utility=own, parameters=fit.parameters | {"b_age": {"fixed": 0}}
    )
    assert advice.table.gain[1] == pytest.approx(
        without.log_likelihood - fit.log_likelihood, abs=0.02
    )


@pytest.mark.parametrize(
    ("model", "described", "options"),
    [
        ("mnl", PUBLIC, {"standardise": True}),
        ("mixed_logit", {"panel": True} | PUBLIC, {"n_draws": 64}),
        ("latent_class", {"panel": True} | PUBLIC, {"classes": 2, "n_starts": 4}),
    ],
)
def test_any_logit_is_its_own_start(model, described, options):
    def truth(f):
        return nested(f) * np.where(f[["person"]].to_numpy() % 2, 1.6, 0.5) + in_car(f.person % 2)

    rows = survey(
        trips(truth, 1200, each=8).drop(columns=["age", "income", "purpose"]), **described
    )
    fit = rows.fit(model, **options)
    same = fit.advise(columns=[]).model
    assert same.log_likelihood == pytest.approx(
        fit.log_likelihood, abs=0.01 if model == "mnl" else 1
    )
    assert len(same.estimator.estimates_) == len(fit.estimator.estimates_)


def test_a_change_that_random_tastes_explain_is_not_advised():
    own = np.random.default_rng(1).normal(0, 2, 2400)
    frame = trips(lambda f: linear(f) + in_car(own[f.person]), 2400, each=8)
    assert changes(grown(frame))[0][0] == "nest"
    assert not changes(grown(frame, {"panel": True}, random={"asc_car": "normal"}, n_draws=64))


def test_learned_terms_give_way_to_plain_ones():
    own = {"*": "curve(time) + b_cost * cost", "car": "asc_car + kernel(age, purpose)"}
    fit = survey(trips(two_faults)).fit("logit", utility=own, parameters=["b_cost", "asc_car"])
    with pytest.warns(UserWarning, match="a straight line for each curve"):
        text = fit.advise().model.utility["car"]
    assert "log(" in text and "'work'" in text and "curve(" not in text and "kernel" not in text


def test_unlabelled_alternatives_get_only_generic_changes_and_rankings_no_nest():
    frame = trips(lambda f: 1.5 * two_faults(f), 1500).query("has_rail == 1")
    assert {len(own) for *_, own in changes(survey(frame, labelled=False).fit("grown_logit"))} == {
        3
    }
    V = nested(frame) + np.random.default_rng(0).gumbel(size=(len(frame), 3))
    long = pd.DataFrame({"case": np.repeat(frame.index, 3), "mode": MODES * len(frame)})
    long = long.assign(time=of(frame, "time").ravel(), rank=(-V).argsort(1).argsort(1).ravel() + 1)
    fit = Survey(long, choice="rank", case="case", alternative="mode", ranked=True).fit(
        "grown_logit"
    )
    assert fit.estimator.converged_ and not fit.estimator.grown_["nests"]


def test_the_command_line_writes_the_table_the_figure_and_the_model(tmp_path):
    trips(two_faults, 1500).to_csv(path := tmp_path / "trips.csv", index=False)
    terms = json.dumps(TERMS).replace('"', "").replace(" ", "")
    data = ["dataset=file", f"dataset.path={path}", "dataset.choice=mode", f"dataset.terms={terms}"]
    data += [
        "dataset.availability={rail:has_rail}",
        "dataset.features=[time_bus,time_car,time_rail,cost_bus,cost_car,cost_rail]",
    ]
    klrbench.cli.main([*data, "task=advise", "advise.max_coefficients=5", f"output={tmp_path}/a"])
    assert pd.read_csv(tmp_path / "a/advice.csv").formula.str.contains(r"log\(.*time").tolist() == [
        True
    ]
    assert (tmp_path / "a/advice.png").exists()
    record = run(tmp_path / "b", *data, f"model={tmp_path}/a/model.yaml")
    assert record["log_likelihood"] == pytest.approx(
        klrbench.load(tmp_path / "a/model.klr").log_likelihood
    )
