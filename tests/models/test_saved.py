import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench import AdaptiveKLR, NystromKLR, saved
from klrbench.errors import InputError
from klrbench.klr.exact import ExactKLR
from tests.helpers import choices, run, survey_frame

FILE = (
    "dataset=file",
    "dataset.path=trips.csv",
    "dataset.choice=mode",
    "dataset.group=household",
    "C=15",
)


@pytest.mark.parametrize(
    "model",
    [
        NystromKLR(10, attributes={"a": ["w"], "b": [1, 2], "c": []}),
        ExactKLR(kernel="matern52", l2=1e-3),
        AdaptiveKLR(10),
    ],
)
def test_an_estimator_loads_with_identical_probabilities(model):
    X, y = choices(80)
    frame = pd.DataFrame(X, columns=list("wxyz"))
    saved.save(model.fit(frame, pd.Series(list("abc"))[y]), "model.klr")
    loaded = saved.load("model.klr")
    np.testing.assert_array_equal(loaded.predict_proba(frame), model.predict_proba(frame))
    assert loaded.get_params() == model.get_params() and loaded.classes_.tolist() == list("abc")


@pytest.mark.parametrize("model", ["kmeans_nystrom", "adaptive_klr"])
def test_the_command_scores_a_shuffled_file_without_choices(model):
    survey_frame().to_csv("trips.csv", index=False)
    test = survey_frame(50, seed=1).assign(household=500)
    test.to_csv("test.csv", index=False)
    record = run("fit", *FILE, f"model={model}", "dataset.test_path=test.csv")
    test.drop(columns=["mode", "household"]).iloc[::-1, ::-1].to_csv(
        "new.csv", sep=";", decimal=",", index=False
    )
    run("scored", "task=predict", "predict.model=fit/model.klr", "predict.path=new.csv")
    scored = pd.read_csv("scored/predictions.csv", float_precision="round_trip").filter(like="P(")
    expected = np.load(f"fit/cache/{record['key']}/probabilities.npy")
    np.testing.assert_allclose(scored[::-1], expected, rtol=1e-11)
    np.testing.assert_array_equal(
        saved.load("fit/model.klr").predict(test).filter(like="P("), expected
    )
    with pytest.raises(InputError, match="'age'"):
        saved.load("fit/model.klr").predict(test.drop(columns="age"))


def rewritten(content, name, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return out.getvalue()


def pickled_array(_):
    out = io.BytesIO()
    np.save(out, np.array([{}], dtype=object))
    return out.getvalue()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: c[: len(c) // 2], "damaged"),
        (lambda c: c[:100] + b"x" + c[101:], "damaged"),
        (
            lambda c: rewritten(
                c, "manifest.json", lambda m: json.dumps(json.loads(m) | {"format": 99})
            ),
            "newer klrbench",
        ),
        (
            lambda c: rewritten(c, "manifest.json", lambda m: m.replace(b'"RBF"', b'"Popen"')),
            "damaged",
        ),
        (lambda c: rewritten(c, "classes.npy", pickled_array), "allow_pickle"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(spoil, message):
    Path("model.klr").write_bytes(spoil(saved.to_bytes(NystromKLR(5).fit(*choices(40)))))
    with pytest.raises(InputError, match=message):
        saved.load("model.klr")
