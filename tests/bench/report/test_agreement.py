import shutil
from pathlib import Path

import pytest

from klrbench.bench.report import agreement, findings
from klrbench.bench.report.build import read_experiments
from klrbench.bench.report.section import mean
from klrbench.bench.report.sections import comparison
from klrbench.cli import main
from scripts import commit_scores
from tests.helpers import ROOT, TINY


@pytest.fixture(scope="module")
def committed(committed_results):
    return {e.experiment: e for e in read_experiments(committed_results / "standard")}


def test_the_committed_scores_are_those_of_the_committed_records(committed_results):
    scores = (committed_results / agreement.SCORES_FILE).read_text("utf-8")
    assert commit_scores.text(committed_results) == scores


def test_a_moved_score_is_named_and_another_setting_is_not_compared(committed):
    near, far, other, *rest = committed["landmarks"].fits
    moved = [near.but(gmpca=near.gmpca + 0.09), far.but(gmpca=far.gmpca - 0.11)]
    moved.append(other.but(gmpca=1.0, config=other.config.with_values({"gamma": 5})))
    text = agreement.compare(moved + rest).text()
    assert f"{len(rest) + 1} of {len(rest) + 2} scores agree" in text and "Another 1 " in text
    assert text.splitlines()[1:] == [
        f"  {far.gmpca - 0.11:.2f} here, {far.gmpca:.2f} committed: LPMC, Uniform Nyström KLR, "
        f"C={far.config.C}, seed {far.config.seed}"
    ]


def test_a_run_says_that_it_updates_a_report_and_counts_only_its_own_scores(monkeypatch, capsys):
    Path("results").mkdir()
    shutil.copy(ROOT / "results" / agreement.SCORES_FILE, "results")
    monkeypatch.setattr(agreement, "shipped", Path)
    command = [
        "experiment=robustness",
        "profile=quick",
        "model=kmeans_nystrom",
        *TINY,
        "output=out",
    ]
    main(command)
    first = capsys.readouterr().out
    assert "None of these fits has a committed score" in first and "updates" not in first
    main([*command, "model=uniform_nystrom"])
    capsys.readouterr()
    scores = agreement.scores_text(read_experiments(Path("out")))
    Path("results", agreement.SCORES_FILE).write_text(scores, "utf-8")
    main([*command, "force=true", "n_jobs=1"])
    second = capsys.readouterr().out
    assert "updates the report in out" in second and "1 of 1 scores agree" in second
    assert "1 of 2 cells are from earlier records" in second
    main(["task=report", "output=out"])
    assert "agree" not in capsys.readouterr().out


def test_the_opening_sentences_and_figure_show_paired_differences(committed):
    record = committed["comparison"]

    def gmpca(model):
        runs = [r for r in record.fits if (r.dataset, r.model, r.variant) == ("lpmc", model, "")]
        return mean(runs, "gmpca")

    lpmc = findings.of_comparison(record)[0]
    (claims,) = findings.of_claims([["a", "b", "yes"], ["c", "d", "no"]])
    lead = gmpca("adaptive_klr") - gmpca("tuned_xgboost")
    assert f"AdaptiveKLR has {gmpca('adaptive_klr'):.2f}, which is {lead:+.2f} [" in lpmc
    assert claims.endswith("1 confirmed, 1 contradicted.")
    interval, point = comparison.draw(record).opening.figure.axes[0].lines[:2]
    assert point.get_xdata()[0] == pytest.approx(gmpca("mnl") - gmpca("xgboost"))
    assert interval.get_xdata()[0] < point.get_xdata()[0] < interval.get_xdata()[1] < 0
