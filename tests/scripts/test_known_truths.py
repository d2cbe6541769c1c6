"""The battery's truths, against their own simulated choices and the logit's formulas."""

import numpy as np
import pandas as pd
import pytest

from klrbench.bench.execution import searches
from scripts import known_truths, truths_report
from scripts.truths import Truth, columns_of, market_responses


def test_the_true_probabilities_integrate_the_hidden_tastes_out():
    truth = Truth(columns_of("invented"), "hidden")
    chosen = np.array([truth.choices(seed) for seed in range(400)])
    frequencies = np.eye(3)[chosen].mean(axis=0)
    gaps = [
        np.abs(frequencies - own.probabilities(own.columns)).mean()
        for own in (truth, Truth(truth.columns, "linear"))
    ]
    assert gaps[0] < 0.02 < gaps[1]  # 400 draws leave a noise of about 0.016


def test_the_market_elasticities_are_the_logits():
    columns = columns_of("invented")
    forecast = Truth(columns, "linear").probabilities
    p, found = forecast(columns)[:, 0], market_responses(columns, forecast)
    expected = [
        np.average(slope * x[:, 0] * (1 - p), weights=p)
        for slope, x in zip(columns.slopes, (columns.time, columns.cost), strict=True)
    ]
    assert found[:2] == pytest.approx(expected, rel=0.01)


def test_a_logit_misses_a_linear_truth_only_by_its_estimates():
    options = {"generic": True, "engine": "native"}
    found = known_truths.errors("invented:linear", 1, "mnl", "", options)
    table = known_truths._simulated("invented:linear", 1)[1].fit("mnl", **options).coefficients
    time, cost = (table.estimate.xs(term, level="attribute").iloc[0] for term in ("time", "cost"))
    assert found["value"] == pytest.approx(time / cost / (0.08 / 0.4) - 1)
    assert -0.3 < found["gmpca"] < 0 and abs(found["toll"]) < 0.15


def test_a_missing_value_counts_against_a_model_unless_there_is_no_true_one():
    runs = pd.DataFrame({"case": ["a:linear", "a:linear", "a:null"], "value": [-0.1, None, None]})
    assert truths_report.sizes(runs, "value").tolist() == [0.1, np.inf]


def test_a_search_is_stored_and_reused_until_its_settings_change(monkeypatch, tmp_path):
    monkeypatch.setattr(searches, "shipped", lambda name: tmp_path / name)
    monkeypatch.setattr(known_truths, "_SEARCHES", tmp_path / "conf/tuned/values")

    def classes(choices):
        overrides = [
            "tune.enabled=true",
            "tune.folds=2",
            f"model.space.classes={{choice:{choices}}}",
        ]
        monkeypatch.setattr(known_truths, "_SEARCH", [*overrides, "model.n_starts=2"])
        return known_truths.searched("invented:hidden", "latent_class")["classes"]

    assert classes([1]) == 1
    (stored,) = tmp_path.rglob("latent_class*.yaml")
    stored.write_text(stored.read_text().replace("{classes: 1}", "{classes: 7}"))
    assert (classes([1]), classes([2])) == (7, 2)
