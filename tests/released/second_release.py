"""A user's program, with the names of commit 1135da9 that the manual still shows.

Never edit it to make it pass. Run it in an empty folder.
"""

import json
import sys
import warnings
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd

from klrbench import FittedModel, Indicators, Survey, UtilityKLR, choice_scorer, saved
from klrbench.cli import main
from klrbench.datasets.synthetic import ALTERNATIVES, generate
from klrbench.errors import IgnoredOptionWarning, InputError
from klrbench.klr.kernels import Kernel, StationaryKernel
from klrbench.logit import MNL
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

STORED = Path(__file__).resolve().parent / "second_release"
ESTIMATORS = {
    "utility_klr": "klrbench.UtilityKLR",
    "lightgbm": "klrbench.rivals.boosting.light_gbm.LightGBM",
    "catboost": "klrbench.rivals.boosting.cat_boost.CatBoost",
    "tuned_xgboost": "klrbench.rivals.trees.Boosting",
}
TERMS = {"time": {"car": "time_car", "pt": "time_pt"}, "cost": {"car": "cost_car", "pt": "cost_pt"}}
DESCRIPTION = """
path: trips.csv
choice: mode
group: household
keep: age > 19
derive: {fare: cost_pt * 100}
features: [income, purpose]
terms:
  time: {car: time_car, pt: time_pt}
  cost: {car: cost_car, pt: cost_pt}
signs: {time: -1}
money: cost
wtp: {vot: [car, time, cost, 1]}
"""
OWN_DATASET = """
defaults: [/shared/dataset@_here_, _self_]
name: mine
loader: __main__.load_mine
rows: 120
"""
OWN_COPY = """
defaults: [/shared/survey@_here_, _self_]
name: copy
loader: klrbench.survey.own_file.load
path: trips.csv
choice: mode
"""


class Bell(StationaryKernel):
    def profile(self, s):
        return np.exp(-s)

    decay = profile


def load_mine(config):
    trips = generate(config["rows"], 9, config["seed"])
    rows = Sample.plain(trips.frame, trips.chosen, trips.groups, 4)
    return Dataset(config["name"], ALTERNATIVES, rows[:80], rows[80:])


def klrbench(output, line):
    main([*line.split(), f"output={output}"])
    return json.loads(Path(output, "result.json").read_text())


def study(trips):
    survey = Survey(
        trips, choice="mode", group="household", terms=TERMS, signs={"time": -1}, money="cost",
        features=["income", "purpose"], test_fraction=0.25, seed=1,
    )  # fmt: skip
    assert survey.alternatives == sorted(ALTERNATIVES) and survey.notes == []
    fit = survey.fit("utility_klr", seed=0, cost_damping=False)
    assert isinstance(fit, FittedModel) and isinstance(fit.estimator, UtilityKLR)
    assert {"gmpca", "dca", "cross_entropy", "right_signs", "fit_seconds"} <= set(fit.scores.index)
    assert fit.coefficients is None and isinstance(fit.warnings, list) and fit.summary()
    assert list(fit.predict(trips).index) == list(trips.index)
    found = fit.indicators(
        wtp={"vot": ("car", "time", "cost")}, scenario={"cost_car": {"add": 1}},
        attributes=["cost_car"], segments="purpose", remove="bike", refits=0,
    )  # fmt: skip
    assert isinstance(found, Indicators) and "wtp: vot" in found.per_person
    assert list(found.table) == ["indicator", "attribute", "alternative", "value", "low", "high"]
    medians = found.table[found.table.indicator == "wtp p50"].set_index("attribute").value
    assert medians["vot"] == found.willingness_to_pay.loc["vot", "median"] > 0
    assert "vot, purpose = work" in medians.index
    assert {"median", "low", "high", "p25", "p75", "wrong_sign"} <= set(found.willingness_to_pay)
    assert found.elasticities.loc[("cost_car", "car"), "value"] < 0
    assert list(found.market_shares) == ["share", "change", "low", "high"]
    assert found.consumer_surplus["value"] < 0 and isinstance(found.warnings, list)
    assert found.plot_willingness_to_pay().axes and fit.plot_calibration().axes
    again = saved.load(fit.save("model.klr")).predict(trips)
    np.testing.assert_array_equal(again["P(car)"], fit.predict(trips)["P(car)"])
    assert again["row"].tolist() == list(range(1, len(trips) + 1))

    logit = Survey.from_yaml("survey.yaml").fit("mnl", generic=True, reference="walk")
    assert isinstance(logit.estimator, MNL)
    assert logit.coefficients.loc[("generic", "time"), "estimate"] < 0
    named = Survey.named("synthetic", n_rows=200)
    assert named.fit("kmeans_nystrom", n_landmarks=5, tune={"evals": 1, "folds": 2}).scores.gmpca
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        named.fit("linear_svm", gamma=2.0)
    assert IgnoredOptionWarning in [warning.category for warning in caught]
    try:
        survey.fit("no such model")
    except InputError:
        return
    raise AssertionError


def estimators(trips):
    X, y = trips[["time_car", "time_pt", "cost_car", "cost_pt", "income"]], trips["mode"]
    model = UtilityKLR(TERMS, signs={"time": -1}, money="cost", cost_damping="auto", random_state=0)
    model.fit(X, y, groups=trips.household)
    assert (model.willingness_to_pay(X, "time", "car") > 0).all() and len(model.draws()) == 50
    assert model.logsum(X).shape == (len(X),) and np.isfinite(choice_scorer(model, X, y))
    assert model.cost_damping_ >= 0 and model.nest_scales_ == {} and model.free_slopes_
    assert issubclass(Bell, Kernel)


def commands():
    for name, path in ESTIMATORS.items():
        assert isinstance(resolve_name(path), type)
        size = "" if name == "utility_klr" else "model.n_estimators=5 tune.evals=1 tune.folds=2"
        line = f"dataset.spec=survey.yaml model={name} model.estimator={path} {size}"
        assert {"signs", "right_signs", "notices", "in_sample"} <= klrbench(name, line).keys()
    kernel = "dataset.spec=survey.yaml C=5 model.kernel=__main__.Bell"
    assert klrbench("kernel", kernel)["gmpca"] > 0
    Path("mine/dataset").mkdir(parents=True)
    Path("mine/dataset/mine.yaml").write_text(OWN_DATASET)
    Path("mine/dataset/copy.yaml").write_text(OWN_COPY)
    assert klrbench("own", "--config-dir=mine dataset=mine C=5")["n_train"] == 80
    assert klrbench("own", "--config-dir=mine dataset=copy dataset.group=household C=5")["dca"] > 0


def stored_model():
    scored = saved.load(STORED / "model.klr").predict(STORED / "rows.csv")
    expected = pd.read_csv(STORED / "predictions.csv")
    np.testing.assert_allclose(scored.filter(like="P("), expected.filter(like="P("), rtol=1e-8)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sample = generate(n_rows=400, n_features=9, seed=0)
    frame = sample.frame.assign(
        household=sample.groups,
        mode=np.array(ALTERNATIVES)[sample.chosen],
        purpose=np.resize(["work", "shop", "school"], 400),
    ).set_axis([f"trip {n}" for n in range(400)])
    frame.to_csv("trips.csv", index=False)
    Path("survey.yaml").write_text(DESCRIPTION)
    study(frame)
    estimators(frame)
    commands()
    stored_model()
    sys.stdout.write("Every promise is kept.\n")
