"""Surveys that could be misread. Each is read rightly, or refused with its cure."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from klrbench.survey.layouts.codes import far_codes
from klrbench.survey.leaks import leaks
from tests.helpers import FIXTURES, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODES = ["bus", "car", "rail"]
TERMS = {term: {m: f"{term}_{m}" for m in MODES} for term in ("time", "cost")}
DESCRIBED = {"choice": "mode", "group": "respondent", "terms": TERMS, "money": "cost"}
DESCRIBED |= {"signs": {"time": -1}, "units": {"time": "minute", "cost": "EUR"}}


def trips(people=200, each=6, seed=0):
    """The value of time is 60 * 0.04 / 0.2 = 12. Those who go to work like the train."""
    rng, n = np.random.default_rng(seed), people * each
    time, cost = rng.uniform(10, 70, (n, 3)).round(), rng.uniform(1, 12, (n, 3)).round(2)
    purpose = rng.choice(["work", "shop", "leisure"], n, p=[0.3, 0.5, 0.2])
    utility = -0.04 * time - 0.2 * cost + np.outer(purpose == "work", [0, 0, 1.5])
    columns = [column for own in TERMS.values() for column in own.values()]
    return pd.DataFrame(np.hstack([time, cost]), columns=columns).assign(
        respondent=np.arange(n) // each,
        mode=np.array(MODES)[(utility + rng.gumbel(size=(n, 3))).argmax(axis=1)],
        purpose=purpose,
    )


TRIPS = trips()


def survey(frame=TRIPS, **options):
    return Survey(frame, **DESCRIBED | options)


def data(frame=TRIPS, **options):
    return survey(frame, **options)._source.data


def of_the_chosen(frame, term):
    return frame[list(TERMS[term].values())].to_numpy()[frame.index, frame["mode"].map(MODES.index)]


def long(frame):
    rows = pd.wide_to_long(frame.reset_index(), list(TERMS), "index", "option", "_", r"\w+")
    return rows.reset_index().assign(mode=lambda rows: 1 * (rows["mode"] == rows.option))


LONG = {"case": "index", "alternative": "option", "terms": None}


def holds_twelve(described):
    value = described.fit("mnl", generic=True).indicators().willingness_to_pay.iloc[0]
    return value.low < 12 < value.high < 1.6 * value.low


LEAKS = {
    "code": TRIPS["mode"].map(MODES.index),
    "code with gaps": TRIPS["mode"].map(MODES.index).mask(TRIPS.index % 5 == 0),
    "one flag": TRIPS["mode"] == "car",
    "finer labels": TRIPS["mode"] + TRIPS.purpose,
    "paid only by drivers": TRIPS.cost_bus * (TRIPS["mode"] == "car"),
    "the trip's time": of_the_chosen(TRIPS, "time"),
    "its rounded hours": (of_the_chosen(TRIPS, "time") / 60).round(1),
}


@pytest.mark.parametrize("leak", LEAKS)
@pytest.mark.parametrize("terms", [{}, dict.fromkeys(("terms", "signs", "money", "units"))])
def test_a_column_that_gives_the_choice_away_is_refused(leak, terms):
    with pytest.raises(InputError, match=r"'extra' gives the choice away.* rows \d+.*exclude"):
        survey(TRIPS.assign(extra=LEAKS[leak]), on_missing="impute", **terms)


def test_a_flag_of_two_modes_among_four_is_refused():
    frame = TRIPS.assign(mode=TRIPS["mode"].mask(TRIPS.index % 4 == 0, "walk"))
    with pytest.raises(
        InputError, match=r"whether (bus or rail|rail or bus|car or walk|walk or car)"
    ):
        survey(frame.assign(public=frame["mode"].isin(["bus", "rail"])))


@pytest.mark.parametrize("labelled", [True, False])
def test_a_rank_in_a_long_file_is_refused(labelled):
    rows = long(TRIPS)
    with pytest.raises(InputError, match="'rank' gives the choice away"):
        survey(
            rows.assign(rank=(2 + rows.index % 2) ** (1 - rows["mode"])), **LONG, labelled=labelled
        )


@pytest.mark.parametrize("option", ["features", "trust"])
def test_naming_the_column_overrules_that(option):
    assert "code" in data(TRIPS.assign(code=LEAKS["code"]), **{option: ["code"]}).train.frame


def test_captives_and_loyal_people_give_nothing_away():
    has_car = (TRIPS["mode"] == "car") | (TRIPS.index % 2 == 0)
    loyal = TRIPS["mode"].mask(TRIPS.respondent < 9, "walk")
    frame = TRIPS.assign(has_car=has_car, mode=loyal, income=TRIPS.respondent**2 + 0.5)
    assert {"has_car", "income"} < set(data(frame).train.frame)


@pytest.mark.parametrize(
    "name",
    [
        *("lpmc", "lpmc_extended", "nts", "nts_sample", "swissmetro", "optima", "mtc", "chicago"),
        *("electricity", "dutch_rail", "swiss_route", "yogurt", "cars_us"),
    ],
)
def test_no_named_survey_raises_a_false_alarm(name, real_data):
    found = Survey.named(name)._source.data  # a far code would be refused here
    rows = found.train[:4000]
    assert not list(leaks(rows, found, list(rows.frame))) and not found.structure.status_quo


@pytest.mark.parametrize(
    ("usual", "odd", "are_codes"),
    [
        (range(10, 71), [-99], True),
        (range(18, 80), [-1, 999], True),
        (np.arange(0, 12, 0.05), [-2, -1], True),
        (range(5), [97, 98, 99], True),
        (range(10, 71), [32767], True),
        (range(18, 98), [99], False),
        (range(25), [-1], False),  # temperatures
        ([0, 1], [-1], False),  # effects coding
        ([0, 5, 10], [500], False),  # a design's levels
        ([59, 79, 89], [99], False),
    ],
)
def test_what_counts_as_a_far_code(usual, odd, are_codes):
    values = np.array([*usual, np.nan] * 9 + odd * 3)
    assert far_codes(values) == (odd if are_codes else [])
    assert far_codes(np.array([*usual] * 9 + odd)) == []  # once is no code


@pytest.mark.parametrize("derive", [None, {"time_bus": "time_bus * 1.001"}])
def test_a_far_code_is_refused_and_its_cure_gives_the_true_value(derive):
    frame = TRIPS.assign(time_bus=TRIPS.time_bus.mask(TRIPS.index % 30 == 4, -99))
    with pytest.raises(InputError, match=r"'time_bus', row 5 \(40 such rows\).*time_bus:\[-99\]"):
        survey(frame, derive=derive)
    assert holds_twelve(survey(frame, derive=derive, missing=[-99], on_missing="drop"))
    assert data(frame, derive=derive, trust="time_bus").train.frame.time_bus.min() <= -99


def test_a_formula_that_tests_for_a_code_is_left_to_it():
    frame = TRIPS.assign(age=np.where(TRIPS.index % 9, 20 + TRIPS.index % 50, -99))
    found = data(frame, derive={"age": "age * (age > 0)"})
    assert found.train.frame.age.min() == 0


@pytest.mark.parametrize("label", ["-1", "0", "99", "Don't know"])
def test_a_choice_of_no_answer_is_refused_unless_it_is_named(label):
    frame = TRIPS.assign(mode=TRIPS["mode"].mask(TRIPS.index % 10 == 2, label))
    with pytest.raises(InputError, match=r"row 3 \(120 such rows\).*looks like no answer"):
        survey(frame)
    assert survey(frame, missing={"mode": [label]}, on_missing="drop").alternatives == MODES
    for named in ({"trust": label}, {"opt_out": label}, {"alternatives": [*MODES, label]}):
        assert label in survey(frame, **named).alternatives


def test_alternatives_may_be_numbered_from_zero():
    frame = TRIPS.assign(mode=TRIPS["mode"].map(MODES.index))
    assert Survey(frame, choice="mode").alternatives == ["0", "1", "2"]


@pytest.mark.parametrize("name", ["respondent", "HH_ID", "subject", "Teilnehmer"])
def test_an_identifier_that_repeats_is_the_group(name):
    frame = TRIPS.rename(columns={"respondent": name})
    frame = frame.assign(
        task_no=frame.index % 6, zone_id=frame.index % 20, person_id=frame.index % 2
    )
    found = data(frame, group=None)
    assert found.digest == data().digest and f"group, since it repeats: {name}" in found.describe()
    assert not data(frame.drop(columns="person_id"), group=None, trust=name).grouped


def test_the_group_is_the_household_and_not_a_persons_number_within_it():
    frame = TRIPS.assign(household=TRIPS.respondent // 12, person_no=TRIPS.respondent % 12)
    assert data(frame, group=None).description.group == "household"
    frame = TRIPS.assign(household=TRIPS.respondent // 17, person_no=TRIPS.respondent % 17)
    assert data(frame.drop(columns="respondent"), group=None).description.group == "household"


def test_a_long_files_identifier_counts_only_if_it_spans_cases():
    rows = long(TRIPS)
    assert data(rows, **LONG, group=None).digest == data(rows, **LONG).digest
    assert not data(rows.assign(respondent=rows["index"]), **LONG, group=None).grouped


def test_an_identifier_that_cannot_be_the_group_stops_the_run():
    with pytest.raises(InputError, match=r"'respondent' repeats, first on row 4.*dataset.group"):
        survey(TRIPS.assign(respondent=TRIPS.index % 3), group=None)


SMALL = {"mnl": {"generic": True}, "rf": {"n_estimators": 9}, "xgboost": {"n_estimators": 9}}
SMALL |= {"kmeans_nystrom": {"n_landmarks": 30}, "utility_klr": {}}
SMALL |= {"latent_class": {"n_starts": 1, "membership": ["purpose"]}}


@pytest.mark.parametrize("model", SMALL)
def test_no_forecast_depends_on_a_levels_spelling_and_an_unseen_one_takes_the_mix(model):
    fits = [
        survey(TRIPS.replace({"work": name}), test_fraction=0).fit(model, **SMALL[model])
        for name in ("work", "commute")
    ]
    unseen, respelled = (fit.market_shares(TRIPS.assign(purpose="school")) for fit in fits)
    pd.testing.assert_series_equal(unseen, respelled, atol=1e-9)
    shares = TRIPS.purpose.value_counts(normalize=True)
    mix = sum(s * fits[0].market_shares(TRIPS.assign(purpose=p)) for p, s in shares.items())
    np.testing.assert_allclose(unseen, mix, atol=1e-6)


def test_an_unseen_levels_surplus_and_slopes_are_the_mix_too(few_draws):
    fit, shares = survey(test_fraction=0).fit("mnl"), TRIPS.purpose.value_counts(normalize=True)

    def by_person(level):
        rows = TRIPS[:30].assign(purpose=level)
        found = fit.indicators(data=rows, scenario={"cost_rail": 2}, attributes=["time_rail"])
        return found.per_person.filter(regex="surplus|marginal effect: rail").join(fit.logsum(rows))

    mix = sum(share * by_person(level) for level, share in shares.items())
    assert mix.shape[1] >= 3
    pd.testing.assert_frame_equal(by_person("school"), mix)


def test_an_unseen_level_is_the_mix_in_simulated_choices_and_given_a_history():
    people = TRIPS.assign(purpose=TRIPS.groupby("respondent").purpose.transform("first"))
    fit = survey(people, test_fraction=0, panel=True).fit("latent_class", **SMALL["latent_class"])
    first = people.drop_duplicates("respondent")[:20]

    def given(level):
        rows = first.assign(purpose=level)
        chosen = (
            fit.predict(rows)
            .filter(like="P(")
            .to_numpy()[rows["mode"].to_numpy()[:, None] == MODES]
        )
        return chosen[:, None], fit.predict(rows, history=rows).filter(like="P(").to_numpy()

    shares = people.purpose.value_counts(normalize=True)
    each = [(share, *given(level)) for level, share in shares.items()]
    by_bayes = sum(s * chance * p for s, chance, p in each) / sum(s * c for s, c, _ in each)
    np.testing.assert_allclose(given("school")[1], by_bayes, atol=1e-6)

    fit = survey(test_fraction=0).fit("mnl")
    slow = TRIPS.iloc[[0] * 40_000].assign(purpose="school", time_rail=110.0).reset_index(drop=True)
    expected = fit.predict(slow[:1])["P(rail)"][0]
    spread = np.sqrt(expected / len(slow))
    assert (fit.simulate(slow) == "rail").mean() == pytest.approx(expected, abs=3 * spread)


def test_an_earlier_model_file_takes_the_mix_if_it_holds_the_shares_and_else_refuses():
    rows = pd.read_csv(FIXTURES / "format_3/levels/synthetic_rows.csv").assign(purpose="gym")
    with pytest.raises(InputError, match=r"'gym', which training did not.*Refit"):
        klrbench.load(FIXTURES / "format_3/levels/mixed_logit.klr").predict(rows)
    kernel = klrbench.load(FIXTURES / "format_3/levels/kmeans_nystrom.klr")
    assert sum(kernel._saved.model.encoder.shares["purpose"]) == pytest.approx(1)
    assert len(kernel.predict(rows))


@pytest.mark.parametrize(
    ("levels", "options", "base"),
    [
        (None, {}, "shop"),
        (["work", "shop", "leisure"], {}, "work"),
        (["gym", "leisure", "work", "shop"], {}, "leisure"),
        (["work", "shop", "leisure"], {"base_levels": {"Purpose": "Leisure"}}, "leisure"),
    ],
)
def test_the_base_level(levels, options, base):
    frame = TRIPS.assign(purpose=pd.Categorical(TRIPS.purpose, levels)) if levels else TRIPS
    names = survey(frame, **options).fit("mnl", generic=True).coefficients.loc["rail"].index
    assert {f"purpose={level}" for level in TRIPS.purpose} - set(names) == {f"purpose={base}"}


def plans(labels, is_own=False):
    """Two plans, and a status quo that people dislike. Clean water is worth 0.9 / 0.03 = 30."""
    rng, n = np.random.default_rng(3), 2400
    trees = np.c_[rng.choice([10, 20, 40], (n, 2)), 10 + is_own * (np.arange(n) // 8 % 3)]
    clean = np.c_[rng.integers(0, 2, (n, 2)), np.zeros(n, int)]
    bill = np.c_[rng.choice([10, 20, 40, 60], (n, 2)), np.zeros(n)]
    utility = 0.03 * trees + 0.9 * clean - 0.03 * bill + [0, 0, -0.8] + rng.gumbel(size=(n, 3))
    frame = {"who": np.arange(3 * n) // 24, "task": np.arange(3 * n) // 3}
    frame |= {"plan": [label.format(k=k % 50) for k in range(n) for label in labels]}
    frame |= {"trees": trees.ravel(), "clean": clean.ravel(), "bill": bill.ravel()}
    frame["chosen"] = 1 * (np.arange(3) == utility.argmax(axis=1)[:, None]).ravel()
    options = {"case": "task", "alternative": "plan", "group": "who", "labelled": False}
    options |= {"money": "bill", "signs": {"clean": 1}, "test_fraction": 0}
    return Survey(pd.DataFrame(frame), choice="chosen", **options), pd.DataFrame(frame)


@pytest.mark.parametrize(
    ("model", "labels", "is_own"),
    [
        ("mnl", "ABC", False),
        ("mnl", "BCA", True),
        ("mnl", ["a{k}", "z{k}", "mine"], False),
        ("utility_klr", "ABC", False),
    ],
)
def test_a_status_quo_gets_its_constant(model, labels, is_own):
    described, rows = plans(labels, is_own)
    fit = klrbench.load(described.fit(model).save("model.klr"))
    value = fit.indicators(data=rows).willingness_to_pay.loc["clean"]
    assert value.low < 30 < value.high < 45
    (name,) = described._source.data.structure.status_quo
    assert fit.market_shares(rows)[name] == pytest.approx(rows.chosen[2::3].mean(), abs=0.01)


def test_a_named_survey_may_be_saved_anew_but_not_changed():
    home = Path(find_spec("biogeme").origin).parent
    rows = pd.read_csv(home / "data/data/swissmetro.dat", sep="\t")
    rows.iloc[:, ::-1].to_csv("copy.csv", sep=";")
    digests = [
        Survey.named("swissmetro", **o)._source.data.digest for o in ({}, {"path": "copy.csv"})
    ]
    assert digests[0] == digests[1]
    for changed, problem in (
        (rows[:-1], "10,727 rows"),
        (rows.replace({117: 118}), "values differ"),
    ):
        changed.to_csv("copy.csv", index=False)
        with pytest.raises(InputError, match=f"not the published swissmetro.dat: .*{problem}"):
            Survey.named("swissmetro", path="copy.csv")


DAYS = pd.Timestamp("2024-03-01") + pd.to_timedelta(TRIPS.respondent // 5, "D")


@pytest.mark.parametrize(
    "form", ["%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%a, %d %b %Y %H:%M", "%d/%m/%Y", "%d. März %Y"]
)
def test_a_date_in_any_spelling_is_no_feature_and_can_split_the_rows(form):
    frame, iso = (TRIPS.assign(wave=DAYS.dt.strftime(own)) for own in (form, "%Y-%m-%d"))
    assert data(frame).digest == data().digest
    if "März" not in form:
        assert data(frame, time="wave").digest == data(iso, time="wave").digest


def test_a_split_by_dates_that_read_both_ways_is_refused():
    with pytest.raises(InputError, match="'01/03/2024' could have the day or the month first"):
        survey(TRIPS[:300].assign(wave=DAYS.dt.strftime("%d/%m/%Y")), time="wave")


def test_a_value_of_time_is_by_the_hour_on_a_named_survey_too(few_draws):
    fit = Survey.named("swissmetro", max_rows=900).fit("mnl", generic=True)
    value = fit.indicators(wtp={"v": ("car", "time", "cost")}).willingness_to_pay.loc["v"]
    b = fit.coefficients.estimate["generic"]
    assert (value["median"], value.unit) == (pytest.approx(60 * b.time / b.cost), "CHF an hour")


@pytest.mark.parametrize("layout", [{}, LONG])
def test_keep_trims_no_population(layout):
    rows = long(TRIPS) if layout else TRIPS
    fit = survey(rows, keep="purpose != 'work'", exclude="purpose", **layout).fit("mnl")
    everyone = fit.predict(rows.assign(purpose="shop")).filter(like="P(").mean()
    with pytest.warns(UserWarning, match=f"{(TRIPS.purpose == 'work').sum()} of these 1,200"):
        np.testing.assert_allclose(fit.market_shares(rows), everyone)


def test_a_population_keeps_its_weights_or_is_told_to_have_none():
    frame = TRIPS.assign(w=1 + 9 * (TRIPS.purpose == "work"))
    fit = survey(frame, derive={"factor": "2 * w"}, weight="factor", exclude="w").fit("mnl")
    forecast = fit.predict(TRIPS).filter(like="P(")
    np.testing.assert_allclose(fit.market_shares(frame), np.average(forecast, 0, frame.w))
    with pytest.raises(InputError, match=r"no column 'factor'.*weight=False"):
        fit.market_shares(TRIPS)
    np.testing.assert_allclose(fit.market_shares(TRIPS, weight=False), forecast.mean())
    assert len(fit.simulate(TRIPS)) == len(TRIPS)
    TRIPS.to_csv("people.csv")
    given = (f"forecast.model={fit.save('model.klr')}", "forecast.path=people.csv")
    run("out", "task=forecast", *given, "forecast.weight=false")
    assert len(pd.read_csv("out/per_person.csv")) == len(TRIPS)


@pytest.mark.parametrize("group", ["respondent", None])
def test_households_in_both_files_are_an_error(group):
    TRIPS[597:].to_csv("test.csv", index=False)
    with pytest.raises(InputError, match="'respondent', row 2: 1 of its households are in"):
        survey(TRIPS[:597], group=group, test_path="test.csv")
