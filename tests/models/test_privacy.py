"""A model file that is written unasked gives no respondent's row away."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import klrbench
from klrbench import Survey
from klrbench.klr.landmarks.anonymity import means_of_several
from klrbench.survey.named.catalogue import described, is_public
from tests.helpers import FILE, TINY, run, survey_frame

pytestmark = pytest.mark.filterwarnings("ignore:With no dataset.terms")


def test_a_centre_of_too_few_people_takes_a_row_from_each_of_its_nearest():
    X = np.array([[0.0], [1.0], [5.0], [90.0], [91.0], [92.0], [100.0]])
    found = means_of_several(np.array([[1.0], [90.2]]), X, np.array([0, 1, 2, 3, 3, 3, 4]))
    np.testing.assert_allclose(found, [[(0 + 1 + 5) / 3], [(90 + 100 + 5) / 3]])


@pytest.mark.usefixtures("brief_learning")
@pytest.mark.parametrize("model", ["kmeans_nystrom", "adaptive_klr", "utility_klr"])
def test_no_default_landmark_is_a_row(model):
    frame = survey_frame(240)
    frame.loc[:3, "income"] = 400.0  # k-means gives such a household a centre of its own
    features = ["income", "age"] if model == "utility_klr" else None
    survey = Survey(frame, choice="mode", group="household", features=features, test_fraction=0)
    loaded = klrbench.load(survey.fit(model).save("model.klr"))
    estimator = loaded.estimator
    X = loaded._saved.model.encoder.transform(survey._source.data.train.frame)
    if model == "kmeans_nystrom":
        spaces = [(X, estimator.landmarks_)]
        income = loaded._saved.model.encoder.names.index("income")
        assert not np.isclose(estimator.landmarks_[:, [income]], X[:, income], 0, 1e-9).any()
    elif model == "adaptive_klr":
        spaces = [(embedding(X), own[0].centres) for embedding, own in estimator._kernels]
    else:
        person = estimator.form_.person
        spaces = [(person.embedding(X), person.kernel.centres)]
    assert min(cdist(*space).min() for space in spaces) > 1e-4


def test_a_named_surveys_config_with_another_file_is_the_users_own():
    lpmc = described("lpmc", {})
    assert is_public(lpmc) and is_public(described("swissmetro", {"seed": 3}))
    assert not is_public(lpmc.but(source=lpmc.options["source"] | {"cells": "0" * 16}))


@pytest.mark.parametrize("model", ["exact_klr", "uniform_nystrom"])
def test_landmarks_that_are_rows_are_written_only_on_request(model):
    survey_frame(80).to_csv("trips.csv", index=False)
    assert "save_rows=true" in run("out", *FILE, f"model={model}")["notices"][0]
    with pytest.raises(SystemExit, match="save_rows=true"):
        run("out", *FILE, f"model={model}", "task=forecast")
    assert not list(Path().rglob("*.klr"))
    assert not run("out", *FILE, f"model={model}", "save_rows=true")["notices"]
    run("public", *TINY[:2], f"model={model}")
    assert Path("out/model.klr").exists() and Path("public/model.klr").exists()
    with pytest.warns(UserWarning, match="may be rows of your survey"):
        Survey("trips.csv", choice="mode", group="household").fit(model).save("asked.klr")
