"""Any input ends in a result, or in an `InputError` that names the cause."""

import io
import json
import os
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from klrbench.survey.description import Description
from tests.helpers import survey_frame

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
many = settings(
    max_examples=int(os.environ.get("KLRBENCH_FUZZ", 120)), suppress_health_check=list(HealthCheck)
)
TRIPS = survey_frame(80)[
    ["time_car", "time_pt", "cost_car", "cars", "age", "household", "purpose", "mode"]
]
WORDS = "age cars purpose nope 0 1.5 1e999 'work' + - * / ** % ( ) [ ] , == < >= `"
WORDS += " in not and or log( min( exp("
NESTED = "(" * 40 + "cars" + " in (0,1))" * 40


@many
@given(st.lists(st.sampled_from(WORDS.split()), max_size=7).map(" ".join) | st.text(max_size=12))
@example(NESTED)
@example("0 < (" * 40 + "cars" + ") < 2" * 40)
@example("cars in ()")
@example("'a' == 'b'")
@example("-" * 1900 + "1")
def test_expressions(text):
    with suppress(InputError):
        Survey(TRIPS, choice="mode", derive={"x": text}, keep=text)


def test_a_deep_comparison_is_worked_out_once():
    assert (
        "leaves 80 of 80" in Survey(TRIPS, choice="mode", group="household", keep=NESTED).notes[0]
    )


ATOMS = st.sampled_from([*TRIPS, "car", "pt", "long", "drop", "", 0, 1, -1, 0.5, 1e300, True, None])
VALUES = st.recursive(
    ATOMS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(ATOMS, inner, max_size=2),
    max_leaves=4,
)
OPTIONS = [name for name in Description.user_options() if name != "path"]


@many
@given(st.dictionaries(st.sampled_from(OPTIONS), VALUES, max_size=2), st.booleans())
def test_descriptions(options, as_file):
    options = {"choice": "mode"} | options
    Path("survey.yaml").write_text(yaml.safe_dump(options, sort_keys=False))
    with suppress(InputError):
        Survey.from_yaml("survey.yaml", TRIPS) if as_file else Survey(TRIPS, **options)


BOMB = "estimator: sklearn.svm.SVC\na0: &a0 [x, x]\n" + "".join(
    f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(40)
)


@pytest.mark.parametrize(
    "text",
    ["labelled: !!bool maybe", "seed: !!int x", "a: &a [*a]", "? [a]\n: b", "[" * 5000, BOMB],
)
def test_yaml_that_is_no_description_or_model(text):
    Path("file.yaml").write_text(text)
    with pytest.raises(InputError, match="not readable YAML"):
        Survey.from_yaml("file.yaml", TRIPS)
    with pytest.raises(InputError, match="not readable YAML"):
        Survey(TRIPS, choice="mode").fit("file.yaml")


@cache
def members(model):
    terms = {"time": {"car": "time_car", "pt": "time_pt"}, "cost": {"car": "cost_car"}}
    kind = {"nests": {"slow": ["walk", "bike"]}}
    if model in MIXTURES:
        kind = {"panel": True, "group": "household"}
    survey = Survey(TRIPS, choice="mode", terms=terms, money="cost", **kind)
    options = {"n_landmarks": 5} if model in ("adaptive_klr", "uniform_nystrom") else {}
    model = model.removesuffix(" on a panel")
    with zipfile.ZipFile(survey.fit(model, **options).save("whole.klr")) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def loaded_with(model, name, content):
    with zipfile.ZipFile("model.klr", "w") as archive:
        for member, own in members(model).items():
            archive.writestr(member, content if member == name else own)
    return klrbench.load("model.klr")


def as_npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


SAVED = ["mnl", "utility_klr", "adaptive_klr", "uniform_nystrom"]
MIXTURES = ["mixed_logit", "latent_class", "utility_klr on a panel"]
DAMAGES = [
    lambda a: a[:-1],
    lambda a: a[..., :-1],
    lambda a: np.concatenate([a, a]),
    lambda a: a.ravel(),
    lambda a: a.astype(float) * np.nan,
    lambda a: a.astype(int),
]


@pytest.mark.parametrize("model", SAVED)
def test_no_index_out_of_range_is_followed(model):
    arrays = {k: np.load(io.BytesIO(v)) for k, v in members(model).items() if k.endswith(".npy")}
    whole, refused = loaded_with(model, "", b"").predict(TRIPS), 0
    for name, array in arrays.items():
        for index in (10**6, -1) if array.dtype.kind == "i" and array.size else ():
            try:
                scored = loaded_with(model, name, as_npy(np.append(array[:-1], index))).predict(
                    TRIPS
                )
            except InputError:
                refused += 1
            else:  # only labels, which nothing follows, may pass
                assert scored.equals(whole)
    assert refused >= 2


@many
@given(st.sampled_from(SAVED + MIXTURES), st.data())
def test_damaged_model_files(model, data):
    name = data.draw(st.sampled_from(["manifest.json"] * 20 + list(members(model))))
    if name.endswith(".npy"):
        content = as_npy(
            data.draw(st.sampled_from(DAMAGES))(np.load(io.BytesIO(members(model)[name])))
        )
    else:
        node = manifest = json.loads(members(model)[name])
        while True:
            key = data.draw(
                st.sampled_from(list(node) if isinstance(node, dict) else range(len(node)))
            )
            if not (node[key] and isinstance(node[key], dict | list)):
                break
            node = node[key]
        node[key] = data.draw(ATOMS)
        content = json.dumps(manifest)
    with suppress(InputError):
        assert np.isfinite(loaded_with(model, name, content).predict(TRIPS).filter(like="P(")).all(
            axis=None
        )
