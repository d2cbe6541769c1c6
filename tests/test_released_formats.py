"""Files as each released format wrote them. Never regenerate them: a new format adds a folder."""

import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from klrbench import saved
from klrbench.bench.execution import searches, store
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report.build import Report
from klrbench.models.tuning.results import Best, SearchState
from klrbench.models.tuning.space import propose
from tests.helpers import FIXTURES, ROOT, TINY, run

V1 = FIXTURES / "format_1"


@pytest.mark.parametrize(
    "model", ["kmeans_nystrom", "adaptive_klr", "linear_recoded", "exact_matern"]
)
def test_saved_models_still_predict_the_same(model):
    scored = saved.load(V1 / f"{model}.klr").predict(V1 / "synthetic_rows.csv")
    expected = pd.read_csv(V1 / f"{model}_predictions.csv")
    np.testing.assert_allclose(scored.filter(like="P("), expected.filter(like="P("), rtol=1e-8)


@pytest.mark.parametrize(
    "path",
    sorted(FIXTURES.glob("format_[234]/**/*.klr")),
    ids=lambda p: f"{p.parent.name} {p.stem}",
)
def test_saved_models_of_later_formats_still_predict_the_same(path):
    scored = saved.load(path).predict(path.with_name("synthetic_rows.csv"))
    expected = pd.read_csv(path.with_name(f"{path.stem}_predictions.csv"))
    assert scored.row.tolist() == expected.row.tolist()
    np.testing.assert_allclose(scored.filter(like="P("), expected.filter(like="P("), rtol=1e-8)


def test_a_cell_record_opens_with_its_files():
    (folder,) = (V1 / "cell" / "cache").iterdir()
    outcome = store.Store(V1 / "cell").load(folder.name)
    assert len(outcome.array("probabilities")) == outcome.record.n_test


def test_tuning_state_continues():
    past = searches.read_trials(V1 / "search.json")
    space = SearchState.read(V1 / "search.json").search["tune"]["space"]
    assert len(past) == 2
    assert propose(space, 9, past[:1], 0)[0] == pytest.approx(past[1].values)


def test_best_values_load():
    best = min(searches.read_trials(V1 / "search.json"), key=lambda trial: trial.loss)
    record = run("out", *TINY, f"hyperparameters='{V1 / 'best.yaml'}'")
    assert record["config"]["model"]["gamma"] == best.values["gamma"]


def test_experiment_records_draw():
    shutil.copytree(V1 / "records", "out/records")
    Report(Path("out")).write()
    assert "Uniform Nyström KLR" in Path("out/report.html").read_text()


@pytest.mark.parametrize("path", sorted((V1 / "records").iterdir()), ids=lambda path: path.stem)
def test_records_open_whole(path):
    assert ExperimentRecord.read(path).stored() == json.loads(path.read_bytes())


def test_searches_open_whole():
    assert SearchState.read(V1 / "search.json").stored() == json.loads(
        (V1 / "search.json").read_bytes()
    )
    assert Best.read(V1 / "best.yaml").stored() == yaml.safe_load((V1 / "best.yaml").read_bytes())


@pytest.mark.parametrize("release", ["first", "second"])
@pytest.mark.filterwarnings("ignore:The fit did not converge", "ignore:.* used without it")
def test_a_program_written_against_a_release_still_runs(release, capsys):
    runpy.run_path(str(ROOT / f"tests/released/{release}_release.py"), run_name="__main__")
    assert capsys.readouterr().out.endswith("Every promise is kept.\n")
