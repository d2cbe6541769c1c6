"""Ordinary input that once gave a confident wrong answer, with its right one."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars
import pyarrow
import pytest

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from tests.helpers import FILE, FIXTURES, run, survey_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LONG = {
    "choice": "chosen",
    "case": "task",
    "alternative": "alt",
    "group": "resp",
    "test_fraction": 0,
}
ATTRIBUTES = ["price", "organic", "wait"]
OFFERS = {t: {"A": t, "B": t} for t in ATTRIBUTES}
MODES = {k: {a: f"{k}_{a}" for a in ("car", "bus", "rail")} for k in ("time", "cost")}
WIDE = {"choice": "mode", "group": "hh", "test_fraction": 0}
UTILITY_MODELS = ["mnl", "utility_klr"]


def rows(case, file="long.csv"):
    return pd.read_csv(FIXTURES / "cases" / case / file, keep_default_na=False, na_values=[""])


def generic(fit):
    return fit.coefficients.estimate["generic"]


def log_likelihood(fit):
    return fit.estimator.log_likelihood_


def widened(long, columns=ATTRIBUTES):
    wide = long.pivot(index=["resp", "task"], columns="alt", values=columns)
    wide.columns = [f"{column}_{alt}" for column, alt in wide.columns]
    chosen = long[long.chosen == 1].set_index(["resp", "task"]).alt if "chosen" in long else None
    return wide.assign(chosen=chosen).reset_index().drop(columns="task")


@pytest.mark.parametrize("engine", ["native", "biogeme"])
def test_a_row_without_a_whole_nest_leaves_the_nest_estimated(engine):
    trips, flags = (
        rows("nest-unavailable-scale-one", "trips.csv"),
        {"bus": "av_bus", "rail": "av_rail"},
    )
    survey = Survey(trips, **WIDE, terms=MODES, availability=flags, nests={"pt": ["bus", "rail"]})
    fit = survey.fit("mnl", generic=True, engine=engine)
    assert log_likelihood(fit) == pytest.approx(-478.890, abs=1e-3) and fit.estimator.converged_
    found = [*generic(fit), fit.coefficients.estimate["pt", "nest scale"]]
    np.testing.assert_allclose(found, [-0.0520, -0.3140, 2.058], rtol=1e-3)


def test_an_engine_that_stops_at_a_bound_too_early_is_not_believed(monkeypatch):
    from klrbench.logit import biogeme_fit

    monkeypatch.setattr(biogeme_fit, "estimate", lambda _, sizes, start, limit: (start, 3))
    survey = Survey(
        rows("nest-unavailable-scale-one", "trips.csv"),
        **WIDE,
        terms=MODES,
        keep="av_bus == 1",
        features=[],
        exclude=["av_bus", "av_rail"],
        nests={"pt": ["bus", "rail"]},
    )
    fit = survey.fit("mnl", generic=True, engine="biogeme")
    assert not fit.estimator.converged_ and "did not converge" in fit.warnings[0]


@pytest.mark.parametrize("labelled", [True, False])
def test_an_alternative_that_nobody_chose_stays_where_it_is_estimable(labelled):
    sites = rows("never-chosen-dropped")
    survey = Survey(
        sites, choice="chosen", case="case", alternative="site", test_fraction=0, labelled=labelled
    )
    fit = survey.fit("mnl", **({"generic": True, "constants": False} if labelled else {}))
    assert (generic(fit)["cost"], log_likelihood(fit)) == pytest.approx(
        (-0.4305, -184.634), abs=1e-3
    )
    assert (
        fit.predict(sites)["P(s08)"].mean() == pytest.approx(0.047, abs=1e-3) and not fit.warnings
    )
    for model in ["utility_klr"] if labelled else ["utility_klr", "kmeans_nystrom"]:
        assert (survey.fit(model).predict(sites).filter(like="P(") > 0).all(axis=None)
    if labelled:
        assert "so their probability is 0" in " ".join(survey.fit("mnl", generic=True).warnings)


@pytest.mark.parametrize("column", ["rank", "best_worst", "y", "rating", "own_number"])
def test_ranks_and_their_like_are_not_counts(column):
    long = rows("ranks-read-as-counts")
    long["rating"] = np.random.default_rng(0).integers(1, 6, len(long))
    long["own_number"] = long.alt * (long.best_worst == 1)
    described = LONG | {"features": ATTRIBUTES, "labelled": False}
    with pytest.raises(InputError, match=f"'{column}' seems to hold .*and not counts"):
        Survey(long, **described | {"choice": column})
    first = Survey(long, **described | {"choice": "first"}, derive={"first": "best_worst == 1"})
    np.testing.assert_allclose(generic(first.fit("mnl")), [-0.296, 1.033, -0.0334], rtol=3e-3)


def opt_out_surveys():
    """One survey in every form that users hold it in."""
    blank = rows("optout-blank-long")
    wide_terms = {t: {a: f"{t}_{a}" for a in "AB"} for t in ATTRIBUTES}
    all_terms = {t: {a: f"{t}_{a}" for a in ("A", "B", "none")} for t in ATTRIBUTES}
    in_wide = {"choice": "chosen", "group": "resp", "test_fraction": 0}
    zones = blank.assign(
        alt=blank.alt.where(blank.alt == "none", blank.alt + (blank.task % 7).astype(str))
    )
    return {
        "blank": (blank, LONG),
        "zeros": (blank.fillna(0), LONG),
        "absent": (blank[blank.alt != "none"], LONG),
        "by position": (zones, LONG),
        "wide": (widened(blank).dropna(axis=1), in_wide | {"terms": wide_terms}),
        "wide with zeros": (widened(blank).fillna(0), in_wide | {"terms": all_terms}),
    }


@pytest.mark.parametrize("form", list(opt_out_surveys()))
@pytest.mark.usefixtures("few_draws")
def test_an_opt_out_has_a_constant_and_no_attributes(form):
    frame, described = opt_out_surveys()[form]
    survey = Survey(
        frame, **described, labelled=False, opt_out="none", money="price", signs={"organic": 1}
    )
    fit = survey.fit("mnl")
    found = [*generic(fit)[["price", "organic"]], fit.coefficients.estimate["none", "constant"]]
    np.testing.assert_allclose(found, [-0.331, 1.029, -1.844], atol=1e-3)
    answers = klrbench.load(fit.save("model.klr")).indicators(
        data=frame, scenario={"price": {"add": 1}}
    )
    assert answers.market_shares.share["none"] == pytest.approx(0.35)
    assert answers.willingness_to_pay["median"]["organic"] == pytest.approx(3.11, abs=0.005)
    assert answers.market_shares.change["none"] == pytest.approx(0.067, abs=1e-3)


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("model", ["utility_klr", "uniform_nystrom"])
def test_every_model_gives_an_opt_out_its_share(model, labelled):
    long = rows("optout-blank-long")
    fit = Survey(long, **LONG, labelled=labelled, opt_out="none", money="price").fit(model)
    dearer = long.assign(price=long.price.fillna(0) + 1)
    now, then = (fit.predict(frame)["P(none)"].mean() for frame in (long, dearer))
    assert now == pytest.approx(0.35, abs=0.01) and then - now == pytest.approx(0.067, abs=0.02)


@pytest.mark.parametrize("case", ["optout-blank-long", "optout-charged-in-scenario"])
def test_an_alternative_that_the_terms_leave_out_is_not_charged(case):
    survey = Survey(rows(case), **LONG, money="price", terms=OFFERS)
    assert "dataset.opt_out=none" in survey.notes[-1]
    fit = survey.fit("mnl", generic=True)
    for change, expected in (({"add": 1}, (0.067, -0.617)), ({"set": 5}, (-0.050, 0.175))):
        found = fit.indicators(scenario={"price": change})
        assert (found.market_shares.change["none"], found.consumer_surplus.value) == pytest.approx(
            expected, abs=1e-3
        )


def test_an_undeclared_opt_out_is_pointed_out():
    with pytest.raises(InputError, match=r"dataset\.opt_out=none"):
        Survey(rows("optout-blank-long"), **LONG)
    assert (
        "dataset.opt_out=none"
        in Survey(rows("optout-blank-long"), **LONG, on_missing="impute").notes[-1]
    )
    survey = Survey(rows("optout-charged-in-scenario"), **LONG, labelled=False)
    found = survey.fit("mnl").indicators(scenario={"price": {"add": 1}})
    assert (
        "opt_out=none" in survey.notes[-1]
        and "price_none, which were always 0" in found.warnings[0]
    )
    with pytest.raises(InputError, match="Check its spelling"):
        Survey(rows("optout-charged-in-scenario"), **LONG, opt_out="nome")


@pytest.mark.parametrize("layout", ["long", "by position", "wide"])
def test_an_unlabelled_model_scores_a_larger_market(layout):
    old, new = rows("predict-more-alternatives"), rows("predict-more-alternatives", "new.csv")
    described = LONG | {"labelled": False}
    if layout == "by position":
        old, new = old.drop(columns="alt"), new.drop(columns="alt")
        described["alternative"] = None
    if layout == "wide":
        old, new = widened(old), widened(new.assign(resp=1))
        described |= {
            "case": None,
            "alternative": None,
            "terms": {t: {a: f"{t}_{a}" for a in "123"} for t in ATTRIBUTES},
        }
    survey = Survey(old, **described)
    fit = survey.fit("mnl")
    np.testing.assert_allclose(
        fit.predict(new).filter(like="P(").iloc[0], [0.303, 0.352, 0.186, 0.160], atol=1e-3
    )
    np.testing.assert_allclose(
        fit.indicators(data=new, attributes="price").market_shares.share,
        [0.303, 0.352, 0.186, 0.160],
        atol=1e-3,
    )
    with pytest.raises(InputError, match="scores no others"):
        survey.fit("uniform_nystrom", n_landmarks=5).predict(new)


def test_utility_klr_gives_a_further_alternative_the_same_utility():
    new = rows("predict-more-alternatives", "new.csv")
    fit = Survey(rows("predict-more-alternatives"), **LONG, labelled=False).fit("utility_klr")
    three = fit.predict(new.iloc[[0, 1, 3]].assign(alt=[1, 2, 3])).filter(like="P(").iloc[0]
    four = fit.predict(new).filter(like="P(").iloc[0].iloc[[0, 1, 3]]
    np.testing.assert_allclose(four / four.sum(), three)


@pytest.mark.parametrize("kind", ["pandas", "text levels", "parquet", "polars", "arrow"])
def test_a_category_is_categorical(kind):
    long = rows("category-dtype-as-number")
    data = long.assign(
        brand=(long.brand if kind in ("pandas", "parquet") else long.brand.astype(str)).astype(
            "category"
        )
    )
    if kind == "parquet":
        data.to_parquet("long.parquet")
    data = {
        "parquet": "long.parquet",
        "polars": polars.from_pandas(data),
        "arrow": pyarrow.table(data),
    }.get(kind, data)
    fit = Survey(data, **LONG, labelled=False).fit("mnl")
    assert log_likelihood(fit) == pytest.approx(-402.616, abs=1e-3)
    assert np.log(
        fit.predict(data).filter(like="P(").to_numpy().ravel()[long.chosen == 1]
    ).sum() == pytest.approx(-402.616, abs=1e-3)


def test_a_frames_types_mean_what_they_say():
    trips = rows("frame-kinds", "trips.csv")

    def fitted(frame):
        return Survey(frame, **WIDE, terms=MODES).fit("mnl", generic=True)

    plain, times = fitted(trips), list(MODES["time"].values())
    in_seconds = trips.assign(**{c: pd.to_timedelta(60 * trips[c], unit="s") for c in times})
    for same in (
        trips.astype({"income": pd.SparseDtype(float, 0)}),
        trips.convert_dtypes(),
        trips.convert_dtypes(dtype_backend="pyarrow"),
        in_seconds,
    ):
        pd.testing.assert_frame_equal(fitted(same).coefficients, plain.coefficients)
    assert "read in minutes" in Survey(in_seconds, **WIDE).notes[0]
    bands = trips.assign(income=pd.cut(trips.income, [0, 30, 60, 100]))
    assert "income (3 levels)" in repr(Survey(bands, **WIDE))
    assert "income (3 levels)" in repr(Survey(bands.astype({"income": "interval"}), **WIDE))
    assert "serial" in Survey(trips.assign(serial=[2**70 + k for k in range(300)]), **WIDE).notes[0]
    with pytest.raises(InputError, match=r"polars\.LazyFrame\. Call its collect"):
        plain.predict(polars.from_pandas(trips).lazy())


@pytest.mark.parametrize(
    "condition", ["t / d > 5", "log(d) > 0.3", "min(t / d, 99) > 5", "speed > 5"]
)
def test_no_comparison_hides_a_division_by_zero(condition):
    trips = survey_frame(60).assign(t=30.0, d=[2.0, 0.0, 9.0] * 20)
    described = {
        "choice": "mode",
        "derive": {"speed": "t / d"},
        "features": ["age"],
        "test_fraction": 0,
    }
    with pytest.raises(InputError, match=r"row 2: dataset\.keep has no finite value"):
        Survey(trips, **described, keep=condition, on_missing="drop")
    assert "20 training" in repr(Survey(trips, **described, keep="d > 0 and t / d > 5"))
    with pytest.raises(InputError, match="no finite value"):
        Survey(trips, choice="mode", derive={"capped": "min(t / d, 99)"})


def test_a_serial_date_is_no_feature_and_a_row_of_units_is_no_choice():
    trips = survey_frame(60).assign(
        survey_date=45000 + np.arange(60) % 9, salary=45000 + np.arange(60) % 9
    )
    header, *lines = trips.to_csv(index=False).splitlines()
    units = ["h"] * 4 + ["GBP"] * 2 + [""] * (trips.shape[1] - 6)
    Path("trips.csv").write_text("\n".join([header, ",".join(units), *lines]))
    survey = Survey("trips.csv", choice="mode", group="household", test_fraction=0)
    assert "Row 2 holds units" in survey.notes[0] and "survey_date (dates" in survey.notes[1]
    assert "60 training" in repr(survey) and ", salary" in repr(survey)


@pytest.mark.parametrize("cells", [["XFD1"], ["ALL1", "A1048576"]])
def test_formatted_empty_cells_are_no_part_of_a_sheet(cells):
    content = io.BytesIO()
    survey_frame(30).to_excel(content, index=False)
    book = openpyxl.load_workbook(content)
    for cell in cells:
        book.active[cell].font = openpyxl.styles.Font(bold=True)
    book.save("trips.xlsx")
    survey = Survey("trips.xlsx", choice="mode", group="household", test_fraction=0)
    assert "30 training" in repr(survey) and survey.notes == []


def test_rows_far_from_the_training_range_get_a_note():
    trips = survey_frame(300)
    fit = Survey(trips, choice="mode", group="household", test_fraction=0).fit("mnl")
    for changed, told in (
        (trips.assign(cost_pt=trips.cost_pt * 100), "cost_pt: 300 rows"),
        (trips.assign(cars=trips.cars.where(trips.index > 2, 80_000)), r"cars: 3 rows \(1%\)"),
        (trips.assign(income=trips.income / 1000), "income: 300 rows"),
    ):
        with pytest.warns(UserWarning, match=told):
            fit.predict(changed)
    assert (
        klrbench.saved.load(fit.save("m.klr"))
        .predict(trips.assign(cost_pt=trips.cost_pt * 1.5))
        .attrs["notes"]
        == []
    )


@pytest.mark.parametrize(
    ("model", "aliases", "usual"),
    [
        ("xgboost", {"eta": 0.5}, {"learning_rate": 0.5}),
        (
            "lightgbm",
            {"eta": 0.5, "min_data_in_leaf": 3},
            {"learning_rate": 0.5, "min_child_samples": 3},
        ),
        ("catboost", {"max_depth": 2, "verbose": False}, {"depth": 2}),
    ],
)
def test_a_librarys_other_name_for_an_option_wins_over_the_preset(model, aliases, usual):
    survey = Survey(survey_frame(200), choice="mode", group="household")
    rounds = {"iterations" if model == "catboost" else "num_boost_round": 5}
    assert (
        survey.fit(model, **aliases, **rounds).scores.gmpca
        == survey.fit(model, **usual, n_estimators=5).scores.gmpca
    )
    with pytest.raises(InputError, match="are one option"):
        survey.fit(model, eta=0.1, learning_rate=0.2)


def test_a_result_names_the_file_and_no_name_leads_out_of_the_outputs(tmp_path):
    survey_frame(60).to_csv("trips.csv", index=False)
    assert run("out", *FILE, "C=5")["dataset"] == "trips.csv"
    for name in (tmp_path / "elsewhere", ".."):
        klrbench.cli.main([*FILE, "C=5", f"dataset.name={name}"])
    assert len(list(Path("outputs").glob("*/kmeans_nystrom/result.json"))) == 2


def test_a_cell_may_hold_line_breaks_but_an_open_quote_may_not_swallow_rows():
    rows = [f"{k},{k % 7},{'bus' if k % 3 else 'car'},fine" for k in range(60)]

    def read(cell):
        lines = ["id,age,mode,remark", *rows[:5], f"5,5,bus,{cell}", *rows[6:]]
        Path("trips.csv").write_text("\n".join(lines))
        return Survey("trips.csv", choice="mode", group="id", features=["age"], test_fraction=0)

    assert len(read('"two\nlines"')._source.data.train) == 60
    for cell in ('"open\n6,6,car,shut"', '"' + "line\n" * 21 + '"'):
        with pytest.raises(InputError, match="row 7: a quote opens here"):
            read(cell)


def test_a_market_past_the_limit_on_alternatives_is_refused():
    rng = np.random.default_rng(0)
    markets = pd.DataFrame(rng.random((80, 201)), columns=[f"time{k + 1}" for k in range(201)])
    tasks = markets[["time1", "time2"]].assign(choice=rng.integers(1, 3, 80), id=range(80))
    terms = {"time": {"1": "time1", "2": "time2"}}
    fit = Survey(tasks, choice="choice", group="id", terms=terms, labelled=False).fit("mnl")
    with pytest.raises(InputError, match="200"):
        fit.predict(markets)


def test_an_empty_alternative_looks_like_an_opt_out_only_if_someone_chose_it():
    rng, names = np.random.default_rng(0), ["a", "b", "c"]
    terms = {term: {name: f"{term}_{name}" for name in names} for term in ("time", "cost")}
    frame = pd.DataFrame(
        {c: rng.random(90) * (n != "c") for t in terms.values() for n, c in t.items()}
    )
    for chosen, is_noted in ((names, True), (names[:2], False)):
        answered = frame.assign(choice=np.resize(chosen, 90))
        notes = Survey(answered, choice="choice", alternatives=names, terms=terms).notes
        assert any("opt_out" in note for note in notes) == is_noted
