"""Intervals, against textbook formulas and by how often they hold the truth."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from klrbench.bench.report import caveats
from klrbench.bench.report.section import Section, sign_shares
from klrbench.bench.report.standings import seconds_of
from klrbench.models.scoring import differences, metrics


def runs(scores, by_group=None, splits=False):
    return [
        SimpleNamespace(
            gmpca=score,
            gmpca_by_group=[] if by_group is None else list(score + by_group),
            data_hash=seed * splits,
            n_train=700,
            n_test=300,
            config=SimpleNamespace(seed=seed),
        )
        for seed, score in enumerate(scores)
    ]


def test_seeds_are_paired():
    first, second = [50.0, 51.2, 52.1], [49.9, 51.0, 52.0]
    found = differences.difference(runs(first), runs(second))
    assert found.interval == pytest.approx(stats.ttest_rel(first, second).confidence_interval())
    assert found.p_value == pytest.approx(stats.ttest_rel(first, second).pvalue)


def test_households_and_seeds_add_up_as_in_welchs_test():
    by_group = np.random.default_rng(0).standard_normal(40)
    by_group -= by_group.mean()
    seeds = [50.0, 50.3, 50.9]
    found = differences.difference(runs(seeds, by_group), runs([49.0], np.zeros(40)))
    welch = stats.ttest_ind(seeds, 49 + by_group, equal_var=False).confidence_interval()
    assert found.interval == pytest.approx(welch) and found.over == "households and seeds"


def test_overlapping_splits_get_the_corrected_error_or_the_households_if_that_is_larger():
    gaps, level = np.array([0.1, 0.5, 0.2, 0.4, 0.3]), runs([0.0] * 5, np.zeros(40), splits=True)
    corrected = stats.t.ppf(0.975, 4) * gaps.std(ddof=1) * np.sqrt(1 / 5 + 3 / 7)
    by_group = np.tile([-1.0, 1.0], 20)
    for spread, margin in ((0.1, corrected), (9, stats.t.ppf(0.975, 39) * stats.sem(9 * by_group))):
        found = differences.difference(runs(gaps, spread * by_group, splits=True), level)
        assert (found.value, found.margin) == pytest.approx((0.3, margin))
        assert (found.p_value < 0.05) == (margin < 0.3)


def test_one_run_without_households_settles_nothing():
    found = differences.difference(runs([60.0]), runs([40.0]))
    assert found.exceeds() is None and found.interval is None


def test_the_households_interval_covers_where_one_over_rows_would_not():
    """Ten trips to a household, which agree with each other."""
    rng, covered = np.random.default_rng(0), []
    households, chosen = np.repeat(np.arange(150), 10), np.zeros(1500, int)
    for _ in range(1500):
        p = np.exp(-rng.uniform(0.2, 1.2, 150))[households]
        by_group = metrics.gmpca_by_group(np.c_[p, 1 - p], chosen, np.ones(1500), households)
        assert by_group.mean() == pytest.approx(100 * stats.gmean(p))
        found = differences.score_contrast(
            [(1, runs([by_group.mean()], by_group - by_group.mean()))]
        )
        covered.append(found.exceeds(100 * np.exp(-0.7)) is None)
    assert 0.92 < np.mean(covered) < 0.98


def test_a_household_keeps_its_group_in_every_split():
    def unusual_group(households):
        p = np.where(households == 500, 0.01, 0.5)
        ones = np.ones(len(p))
        return metrics.gmpca_by_group(p[:, None], 0 * households, ones, households).argmin()

    assert unusual_group(np.arange(400, 600)) == unusual_group(np.arange(0, 9000, 50))


def test_the_calibration_error_is_the_mean_gap_in_points():
    assert metrics.calibration_error([[[0.1, 0.2], [0.5, 0.2]], [[0.3, 0.3]]]) == pytest.approx(10)


@pytest.mark.parametrize(
    ("dataset", "holds", "general", "verdict"),
    [
        ("lpmc", True, False, "yes"),
        ("nts", False, False, "no"),
        ("lpmc", None, False, "inconclusive"),
        ("nts_sample", True, False, "not comparable"),
        ("lpmc_subsample", False, False, "not comparable"),
        ("nts_sample", True, True, "yes"),
    ],
)
def test_the_four_verdicts(dataset, holds, general, verdict):
    section = Section()
    section.claim("It is so", dataset, holds, "", general)
    assert section.claims[0][2] == verdict


def test_caveats_say_how_many_runs_they_concern():
    def run(floored, bounds, *warnings):
        search = SimpleNamespace(on_bounds=bounds)
        config = SimpleNamespace(search=search)
        return SimpleNamespace(floored_rows=floored, warnings=warnings, config=config)

    both = [run(2, ["depth"], "Wrong in: a (55%). Do this."), run(1, [], "Wrong in: a (61%).")]
    assert caveats.cells(both) == [3, "depth (1 of 2)", "Wrong in: a"]


def test_the_households_error_is_that_of_the_mean_over_seeds():
    noise = np.random.default_rng(0).standard_normal((2, 40))
    noise -= noise.mean(axis=1, keepdims=True)
    first = [runs([50.0, 50.0], own)[seed] for seed, own in enumerate(noise)]
    found = differences.difference(first, runs([49.0], np.zeros(40)))
    assert found.interval == pytest.approx(
        stats.ttest_1samp(1 + noise.mean(axis=0), 0).confidence_interval()
    )


def test_the_seconds_are_those_of_one_split():
    def run(fit, search):
        searched = SimpleNamespace(budget=SimpleNamespace(cpu_seconds=search))
        return SimpleNamespace(fit_cpu_seconds=fit, config=SimpleNamespace(search=searched))

    assert seconds_of([run(1, 10), run(3, 30)]) == (2, 22)


def test_a_flat_step_is_neither_right_nor_wrong():
    def run(right, wrong):
        return SimpleNamespace(right_signs=right, wrong_signs=wrong, signs=[])

    assert sign_shares([run(0.5, 0.1), run(0.7, 0.2)]) == pytest.approx([0.6, 0.15, 0.25])
    assert sign_shares([run(0.5, None)]) == [0.5, None, None]  # as the second release stored it
