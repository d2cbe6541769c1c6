"""Intervals, against closed forms and by how often they cover the truth."""

import json
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from klrbench import Survey
from klrbench.bench.execution.jobs import Job
from klrbench.models.scoring import bootstrap, differences, metrics
from klrbench.models.scoring.bootstrap import skewed_interval
from klrbench.survey.sample import Sample
from tests.helpers import FILE, TINY, fitted_model, run, survey_frame


def clustered_error(values, weight, groups):
    """Of a weighted mean, by linearisation."""
    residual = weight * (values - np.average(values, weights=weight))
    return np.sqrt((pd.Series(residual).groupby(groups).sum() ** 2).sum()) / weight.sum()


def households(rng, count=150):
    """Each has its own chance of choosing 0, and the heavier half a higher one."""
    groups = np.repeat(np.arange(count), 6)
    heavy = rng.random(count) < 0.5
    chance = np.where(heavy, rng.beta(1.4, 0.6, count), rng.beta(0.6, 1.4, count))
    chosen = 1 * (rng.random(len(groups)) > chance[groups])
    sample = Sample.plain(pd.DataFrame(index=groups), chosen, groups, 2)
    return replace(sample, weight=np.where(heavy, 3.0, 1.0)[groups])


def forecast(sample):
    return np.tile([0.7, 0.3], (len(sample), 1))


def score_interval(score, sample):
    name = f"{score}_by_group"
    by_group = getattr(metrics, name)(forecast(sample), sample.chosen, sample.weight, sample.groups)
    scores = {score: by_group.mean(), name: list(by_group)}
    run = SimpleNamespace(**scores, data_hash="", config=SimpleNamespace(seed=0))
    return np.array(differences.score_contrast([(1, [run])], score).interval)


TRUE_SHARE = (3 * 0.7 + 0.3) / 4


def test_score_intervals_match_the_cluster_robust_formula():
    sample = households(np.random.default_rng(0), 600)
    logs = np.log(forecast(sample))[0, sample.chosen]
    for score, values, to_score in (("dca", 1 - sample.chosen, float), ("gmpca", logs, np.exp)):
        error = clustered_error(values, sample.weight, sample.groups)
        ends = stats.norm.interval(0.95, np.average(values, weights=sample.weight), error)
        expected = 100 * np.array([to_score(end) for end in ends])
        # One grouping of the households gives a noisy error, so many are averaged.
        relabelled = (replace(sample, groups=sample.groups + 1000 * k) for k in range(40))
        found = np.mean([score_interval(score, own) for own in relabelled], axis=0)
        np.testing.assert_allclose(found, expected, atol=0.05 * np.ptp(expected))


def test_both_kinds_of_interval_cover_the_truth_nineteen_times_in_twenty():
    rng, covered = np.random.default_rng(0), []
    for _ in range(300):
        sample = households(rng)
        resampled = [
            np.average(1 - sample.chosen, weights=sample.weight * counts)
            for counts in (bootstrap.household_counts(sample.groups, rng) for _ in range(40))
        ]
        share = np.average(1 - sample.chosen, weights=sample.weight)
        ends = (score_interval("dca", sample) / 100, bootstrap.normal_interval(share, resampled))
        covered.append([low < TRUE_SHARE < high for low, high in ends])
    np.testing.assert_allclose(np.mean(covered, axis=0), 0.945, atol=0.03)


def test_an_indicators_interval_matches_the_formula_for_a_fixed_model(monkeypatch):
    monkeypatch.setattr("klrbench.indicators.intervals._FIXED_MODEL_DRAWS", 1500)
    frame = survey_frame(800)
    frame.assign(w=frame.income**2).to_csv("trips.csv", index=False)
    overrides = (*FILE, "C=20", "dataset.weight=w", "task=behaviour", "behaviour.refits=0")
    rows = run("out", *overrides, "behaviour.attributes=[age]")["behaviour"]["indicators"]
    value, low, high = next(row[3:] for row in rows if row[:3] == ["market share", "", "car"])
    job = Job.of(overrides)
    test = job.data.test
    car = fitted_model(job).probabilities(test)[:, 1]
    assert value == pytest.approx(np.average(car, weights=test.weight))
    margin = stats.norm.ppf(0.975) * clustered_error(car, test.weight, test.groups)
    assert [value - low, high - value] == pytest.approx([margin, margin], rel=0.12)


@pytest.mark.usefixtures("brief_learning")
def test_a_paired_interval_is_of_the_model_minus_its_reference():
    run("out", "experiment=robustness", "profile=quick", *TINY[:1], "C=2", "profile.seeds=[0,1]")
    found = json.loads(Path("out/records/robustness.json").read_text())
    gmpca = pd.DataFrame(found["cells"]).groupby(["model", "variant"]).gmpca.mean()
    assert gmpca["mnl", ""] > gmpca["kmeans_nystrom", ""] + 2
    for row in found["intervals"]:
        own = gmpca[row["model"], row["variant"]]
        assert row["gmpca"][0] < own < row["gmpca"][1]
        for other, ends in row["against"].items():
            assert np.mean(ends["gmpca"]) == pytest.approx(own - gmpca[other, ""], abs=0.3)


def test_a_ratio_with_a_noisy_divisor_is_covered_and_keeps_its_sign():
    rng, ends = np.random.default_rng(0), []
    for top, bottom in rng.normal([20, 1], [2, 0.3], (2000, 2)):
        tops, bottoms = rng.normal([top, bottom], [2, 0.3], (50, 2)).T
        ends.append(bootstrap.ratio_interval(top / bottom, bottom, np.c_[tops / bottoms, bottoms]))
    low, high = np.transpose(ends)
    assert np.mean(low > 0) > 0.99
    assert [np.mean(low > 20), np.mean(high < 20)] == pytest.approx([0.028, 0.028], abs=0.012)


def test_a_ratio_with_a_known_divisor_has_the_plain_interval():
    draws = [-1.0, 2.0, 4.0]
    found = bootstrap.ratio_interval(2.0, 7.0, [(draw, 7.0) for draw in draws])
    assert found == pytest.approx(bootstrap.normal_interval(2.0, draws))


def test_utility_klrs_value_of_time_has_a_lopsided_interval(capsys):
    small = ("dataset=synthetic", "dataset.n_rows=600", "model=utility_klr", "task=behaviour")
    rows = run("out", *small)["behaviour"]["indicators"]
    value, low, high = next(row[3:] for row in rows if row[:2] == ["wtp p50", "car time"])
    assert 0 < low < 0.95 * value and high - value > 1.2 * (value - low)
    printed = capsys.readouterr().out
    assert f"({low:.4g} to {high:.4g})" in printed
    assert re.search(r"Consumer surplus .*: -[\d.]+ \+-[\d.]+, (firm|sensitive)\.", printed)


def test_an_amount_of_one_sign_has_a_lognormal_interval():
    draws = -np.random.default_rng(0).lognormal(1, 0.8, 20_000)
    expected = -np.exp(1 + 0.8 * np.array([1.96, -1.96]))
    np.testing.assert_allclose(skewed_interval(-np.e, draws), expected, rtol=0.02)
    assert skewed_interval(1.0, [-1.0, 1.0, 3.0]) == pytest.approx((-2.92, 4.92), abs=1e-3)


def test_a_small_populations_interval_holds_its_sampling_error_beside_the_models_own():
    frame = survey_frame(4000)
    fit = Survey(frame, choice="mode", group="household", features=["cars"]).fit("mnl")
    few = frame[:48]
    table = fit.indicators(data=few, attributes=["cars"]).table.set_index(
        ["indicator", "alternative"]
    )
    _, _, low, high = table.loc["market share"].loc["car"]
    sampling = clustered_error(fit.predict(few)["P(car)"].to_numpy(), np.ones(48), few.household)
    own = np.sqrt(0.25 / 2800)  # at most, for a share in 2,800 training rows
    assert sampling > 2 * own
    assert (high - low) / 2 == pytest.approx(1.96 * np.hypot(sampling, own), rel=0.2)
