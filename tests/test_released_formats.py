"""Files as each released format wrote them. Never regenerate them: a new format adds a folder."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench import saved
from klrbench.report.build import build_report
from klrbench.runner import store, tuning
from tests.helpers import FIXTURES, TINY, run

V1 = FIXTURES / "format_1"


@pytest.mark.parametrize("model", ["kmeans_nystrom", "adaptive_klr"])
def test_saved_models_still_predict_the_same(model):
    scored = saved.load(V1 / f"{model}.klr").predict(V1 / "synthetic_rows.csv")
    expected = pd.read_csv(V1 / f"{model}_predictions.csv")
    np.testing.assert_allclose(scored.filter(like="P("), expected.filter(like="P("), rtol=1e-8)


def test_a_cell_record_opens_with_its_files():
    (folder,) = (V1 / "cell" / "cache").iterdir()
    outcome = store.Store(V1 / "cell").load(folder.name)
    assert len(outcome.array("probabilities")) == outcome.record["n_test"]


def test_tuning_state_continues():
    past = tuning.read_trials(V1 / "search.json")
    space = store.read_versioned(V1 / "search.json", tuning.STATE_FORMAT)["search"]["tune"]["space"]
    assert len(past) == 2
    assert tuning.search_space.propose(space, 9, past[:1], 0)[0] == pytest.approx(past[1]["values"])


def test_best_values_load():
    best = min(tuning.read_trials(V1 / "search.json"), key=lambda trial: trial["loss"])
    record = run("out", *TINY, f"hyperparameters='{V1 / 'best.yaml'}'")
    assert record["config"]["model"]["gamma"] == best["values"]["gamma"]


def test_experiment_records_draw():
    shutil.copytree(V1 / "records", "out/records")
    assert "Uniform Nyström KLR" in build_report(Path("out")).read_text()
