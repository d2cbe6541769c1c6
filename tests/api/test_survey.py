import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf
from sklearn.metrics import log_loss

from klrbench import NystromKLR, Survey, saved
from klrbench.bench.options import config
from klrbench.errors import IgnoredOptionWarning, InputError
from klrbench.models.model_files import model_options
from klrbench.models.settings import ModelFile, TuneSettings
from klrbench.survey.named.catalogue import described
from tests.helpers import FILE, run, survey_frame

TERMS = {
    "time": {"car": "time_car", "pt": "time_pt"},
    "cost": {"car": "cost_car", "pt": "cost_pt"},
}
DESCRIBED = {
    "choice": "mode",
    "group": "household",
    "terms": TERMS,
    "signs": {"time": -1},
    "money": "cost",
}


@pytest.fixture(scope="module")
def trips():
    return survey_frame(600).set_axis([f"trip {n}" for n in range(600, 0, -1)])


@pytest.fixture(scope="module")
def survey(trips):
    return Survey(trips, **DESCRIBED)


@pytest.fixture(scope="module")
def fit(survey):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return survey.fit("utility_klr")


def test_every_shipped_file_is_read_as_hydra_reads_it():
    datasets, models = config.options("dataset"), config.options("model")
    for k, model in enumerate(models):
        dataset = datasets[k % len(datasets)]
        chosen = (f"dataset={dataset}", f"model={model}")
        by_hydra = OmegaConf.to_container(
            OmegaConf.create(config._with_groups(chosen)), resolve=True
        )
        assert config.composed(chosen) == by_hydra
        theirs = config.settings_of(chosen)
        assert described(dataset, {}).model_dump() == theirs.dataset.model_dump()
        assert ModelFile.parse(model_options(model)).stored() == theirs.model.stored()
    assert len(models) >= len(datasets)
    assert TuneSettings.defaults().items() <= theirs.tune.model_dump().items()


def test_a_frame_gives_what_the_command_line_gives_from_its_file(trips, fit):
    trips.to_csv("trips.csv", index=False)
    terms = "dataset.terms={time:{car:time_car,pt:time_pt},cost:{car:cost_car,pt:cost_pt}}"
    asked = (
        "behaviour.wtp={vot:[car,time,cost]}",
        "behaviour.segments=purpose",
        "behaviour.scenario={cost:1.5}",
    )
    options = *FILE, terms, "dataset.signs={time:-1}", "dataset.money=cost"
    record = run("out", *options, "model=utility_klr", "task=behaviour", *asked)
    found = fit.indicators(
        wtp={"vot": ("car", "time", "cost")}, segments="purpose", scenario={"cost": 1.5}
    )
    assert fit.scores["gmpca"] == record["gmpca"]
    theirs = pd.read_csv("out/indicators.csv").drop(columns="interval")
    pd.testing.assert_frame_equal(found.table, theirs.fillna({"attribute": "", "alternative": ""}))
    by_key = theirs.set_index(["indicator", "attribute", "alternative"]).sort_index()
    assert list(found.willingness_to_pay.index)[:2] == ["vot", "vot, purpose = café"]
    assert found.willingness_to_pay.loc["vot", "p75"] == pytest.approx(
        by_key.value["wtp p75", "vot", "car"]
    )
    change = by_key.loc["change in market share", "cost x 1.5", "car"]
    np.testing.assert_allclose(found.market_shares.loc["car", ["change", "low", "high"]], change)
    assert found.consumer_surplus["value"] < 0 and found.elasticities.value["cost_car", "car"] < 0


def test_a_search_gives_what_the_command_lines_does(trips, survey):
    trips.to_csv("trips.csv", index=False)
    record = run("out", *FILE, "C=10", "tune=true", "tune.evals=3", "tune.folds=2")
    tuned = Survey("trips.csv", choice="mode", group="household").fit(
        "kmeans_nystrom", n_landmarks=np.int64(10), tune={"evals": 3, "folds": 2}
    )
    assert (tuned.estimator.gamma_, tuned.scores["gmpca"]) == (record["gamma"], record["gmpca"])


def test_rows_keep_the_frames_index_through_a_filter_and_a_saved_model(trips):
    indexed = trips.set_index("household", append=True)
    with pytest.warns(UserWarning, match="keep leaves"):
        survey = Survey(indexed, choice="mode", group="household", keep="cost_car > 1")
    fit = survey.fit("kmeans_nystrom", n_landmarks=10)
    predicted, people = fit.predict(indexed), fit.indicators(refits=0).per_person
    assert list(predicted.index) == list(indexed.index[indexed.cost_car > 1])
    np.testing.assert_allclose(people["P(car)"], predicted["P(car)"][people.index])
    again = saved.load(fit.save("model.klr")).predict(trips)
    np.testing.assert_array_equal(again["P(car)"], predicted["P(car)"])


def test_a_description_can_take_a_frame_and_a_changed_file_is_read_afresh(trips):
    Path("folder").mkdir()
    Path("folder/s.yaml").write_text("path: trips.csv\nchoice: mode\ngroup: household\n")
    trips.to_csv("folder/trips.csv", index=False)
    first = Survey.from_yaml("folder/s.yaml", test_fraction=0)
    fit = first.fit("kmeans_nystrom", n_landmarks=5)
    trips[:300].to_csv("folder/trips.csv", index=False)
    assert "600 training" in repr(first) and "in-sample" in fit.scores.name
    assert "300 training" in repr(Survey.from_yaml("folder/s.yaml", test_fraction=0))
    assert "100 training" in repr(Survey.from_yaml("folder/s.yaml", trips[:100], test_fraction=0))
    with pytest.raises(InputError, match="has changed"):
        fit.indicators(wtp={"v": ("car", "time_car", "cost_car")}, segments="purpose")


def test_intervals_without_the_error_of_estimation_are_not_given(survey):
    forest = survey.fit("rf", n_estimators=5)
    found = forest.indicators(attributes="cost_car", refits=0)
    assert found.table[["low", "high"]].isna().all(axis=None) and ">95%" not in found._repr_html_()
    assert forest.indicators(attributes="cost_car", refits=2).elasticities.low.notna().all()
    assert "dataset.signs has no effect" in forest.summary() and forest.coefficients is None
    with pytest.raises(InputError, match="rf cannot be saved"):
        forest.save("model.klr")
    with pytest.raises(InputError, match="Utility curves need"):
        found.plot_utility_curves()


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda s, f, t: Survey(t, choice="mode", wieght="w"), "Did you mean 'weight'"),
        (lambda s, f, t: Survey(t.to_numpy(), choice="mode"), "not numpy.ndarray"),
        (lambda s, f, t: Survey(t, choice="mood"), "Did you mean 'mode'"),
        (lambda s, f, t: Survey.named("swismetro"), "Did you mean 'swissmetro'"),
        (lambda s, f, t: s.fit("utility"), "Did you mean 'utility_klr'"),
        (lambda s, f, t: s.fit("utility_klr", landmarks=5), "Did you mean 'n_landmarks'"),
        (lambda s, f, t: s.fit("rf", tune={"trials": 5}), "tune.trials"),
        (lambda s, f, t: s.fit("rf", tune=20), "tune.enabled must be"),
        (lambda s, f, t: f.indicators(segment="purpose"), "Did you mean 'segments'"),
        (lambda s, f, t: s.report("trips.csv"), "must end in .html"),
        (
            lambda s, f, t: s.report("a.html", scenario={"toll": 2}),
            "Unknown feature 'toll'",
        ),
    ],
)
def test_a_mistake_is_named(survey, fit, trips, act, message):
    with pytest.raises(InputError, match=message):
        act(survey, fit, trips)


def test_an_argument_without_effect_gives_a_warning(trips, survey, fit):
    with pytest.warns(IgnoredOptionWarning, match="model.gamma has no effect"):
        survey.fit("linear_svm", gamma=2.0)
    with pytest.warns(IgnoredOptionWarning, match="behaviour.step has no effect"):
        fit.indicators(attributes="cost_car", step=0.5)
    with pytest.warns(IgnoredOptionWarning, match="sheet has no effect"):
        Survey(trips, **DESCRIBED, sheet="one")


def test_figures_name_their_model_and_data_and_show_in_jupyter(fit):
    found = fit.indicators(attributes="cost_car")
    plots = found.plot_willingness_to_pay, found.plot_utility_curves, found.plot_response_curves
    for figure in (plot() for plot in (*plots, fit.plot_calibration)):
        texts = [figure.get_suptitle(), *(t.get_text() for t in figure.legends[0].get_texts())]
        assert "survey" in texts[0] and "UtilityKLR" in " ".join(texts)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_seed_is_the_estimators_and_the_scores_are_the_test_rows(trips):
    survey = Survey(
        trips,
        choice="mode",
        features=["time_car", "cost_car"],
        test_fraction=0,
        weight="age",
        group="household",
    )
    fit = survey.fit("uniform_nystrom", n_landmarks=5, standardise=False, l2=1e-3, seed=3)
    X, weight = trips[["time_car", "cost_car"]], trips.age / trips.age.mean()
    direct = NystromKLR(5, landmarks="uniform", l2=1e-3, random_state=3).fit(
        X, trips["mode"], weight
    )
    P = direct.predict_proba(X)
    np.testing.assert_allclose(fit.predict(trips).filter(like="P("), P, atol=1e-9)
    assert list(fit.predict(trips).predicted) == list(direct.predict(X))
    loss = log_loss(trips["mode"], P, sample_weight=weight)
    expected = {
        "gmpca": 100 * np.exp(-loss),
        "cross_entropy": loss,
        "dca": 100 * direct.score(X, trips["mode"], weight),
    }
    assert dict(fit.scores[list(expected)]) == pytest.approx(expected)
