"""Saving models without pickle: a zip archive of one JSON manifest and plain .npy arrays."""

import io
import json
import zipfile
from dataclasses import fields, is_dataclass
from functools import cache
from inspect import signature
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from klrbench.choice.model import Model
from klrbench.choice.utilities.linear import LinearTerm
from klrbench.core.classifier import UtilityClassifier
from klrbench.core.inputs import column_names
from klrbench.errors import InputError
from klrbench.logit.linear import LinearLogit
from klrbench.logit.written import written_of
from klrbench.models.adapter import Savable
from klrbench.models.encoding import Encoder, Feature
from klrbench.models.ladder.rungs import Effect, Ladder, Rung
from klrbench.models.registry import adapters
from klrbench.models.saved import earlier_logits, migration
from klrbench.models.saved.survey_model import SurveyModel
from klrbench.models.scoring.answers import Answers
from klrbench.models.summary import FitSummary
from klrbench.support.files import write_atomically
from klrbench.support.frozen import Frozen
from klrbench.survey.description import Description
from klrbench.survey.layouts.schema import Schema
from klrbench.survey.limits import check_limit

MODEL_FORMAT = 4


Saved = SurveyModel | UtilityClassifier


@cache
def _kinds() -> dict[str, type]:
    """Loading builds these and nothing else. Their names and fields are part of the format."""
    kinds: list[type] = [SurveyModel, Description, Schema, FitSummary, Encoder, Feature]
    kinds += [Ladder, Rung, Effect, Answers, LinearTerm]
    for adapter in adapters().values():
        if isinstance(adapter, Savable):
            kinds += [adapter.model_class, *adapter.saved_classes]
    return {kind.__name__: kind for kind in kinds}


def save(model: Saved, path: str | Path) -> None:
    """Write a fitted model to a versioned file, atomically and without pickle.

    Parameters
    ----------
    model : estimator or SurveyModel
        One of klrbench's fitted classifiers, with a built-in kernel.
    path : str or Path
        The file to write. docs/reference/formats.md describes it.

    Examples
    --------
    >>> from klrbench import NystromKLR, saved
    >>> saved.save(NystromKLR(l2=0.01).fit([[0.0], [1.0]], ["walk", "bus"]), "model.klr")
    """
    write_atomically(Path(path), to_bytes(model))


def to_bytes(model: Saved) -> bytes:
    arrays: dict[str, np.ndarray] = {}
    manifest = {"format": MODEL_FORMAT, "model": _encode(model, arrays, "")}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("manifest.json"), json.dumps(manifest))
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def load(path: str | Path) -> Saved:
    """Open a model file of this or any earlier release. No code in it can run.

    Parameters
    ----------
    path : str or Path
        A file written by `save` or by the command line.

    Returns
    -------
    SurveyModel or estimator
        What was saved: the command line saves a `SurveyModel`.

    Examples
    --------
    >>> from klrbench import NystromKLR, saved
    >>> saved.save(NystromKLR(l2=0.01).fit([[0.0], [1.0]], ["walk", "bus"]), "model.klr")
    >>> saved.load("model.klr").predict([[0.9]]).tolist()
    ['bus']
    """
    if not Path(path).is_file():
        raise InputError(f"There is no model file at {path}.")
    try:
        with zipfile.ZipFile(path) as archive:
            check_limit("bytes", sum(item.file_size for item in archive.infolist()), str(path))
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] > MODEL_FORMAT:
                raise InputError(
                    f"{path} has format {manifest['format']}, from a newer klrbench; this one "
                    f"reads up to {MODEL_FORMAT}. Upgrade klrbench."
                )
            model = _decode(migration.upgraded(manifest), archive)
            _check(model)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in almost any way
        raise InputError(f"{path} is damaged, or is not a klrbench model: {error}") from error
    return model


def _check(saved: Any) -> None:
    """Every index must be in range. One prediction then shows that the arrays fit each other."""
    estimator = saved.model.estimator if isinstance(saved, SurveyModel) else saved
    check_limit("encoded features", estimator.n_features_in_, "The model")
    estimator._check_loaded()
    utility = estimator._utilities(np.zeros((1, estimator.n_features_in_)))
    if utility.shape != (1, len(estimator.classes_)) or not np.isfinite(utility).all():
        raise ValueError("its coefficients are not finite, or not one set for each alternative")
    if isinstance(saved, SurveyModel):
        saved._check()


def _encode(value: Any, arrays: dict[str, np.ndarray], name: str) -> Any:
    """`name` is the last field on the way to the value, which an array is called after."""
    if isinstance(value, Model):
        learned = getattr(value.utility, "functions", None)
        beside = {"functions": _encode(learned, arrays, name)} if learned else {}
        return {"specification": value.specification()} | beside
    if isinstance(value, np.ndarray) and value.dtype == object:
        return {"objects": value.tolist()}
    if isinstance(value, np.ndarray):
        numbered = (f"{name}_{k}" if k > 1 else name for k in count(1))
        arrays[name := next(own for own in numbered if own not in arrays)] = value
        return {"array": name}
    if isinstance(value, list | tuple):
        return [_encode(item, arrays, name) for item in value]
    if isinstance(value, dict):
        return {"pairs": [_encode(pair, arrays, name) for pair in value.items()]}
    if isinstance(value, pd.DataFrame):
        return {"frame": _encode(value.to_numpy(), arrays, name), "columns": column_names(value)}
    if value is None or isinstance(value, str | int | float | np.generic):
        return value.item() if isinstance(value, np.generic) else value
    if _kinds().get(type(value).__name__) is not type(value):
        raise InputError(
            f"A {type(value).__name__} cannot be saved: a model file holds no code, so it "
            "takes only klrbench's own models and kernels."
        )
    if isinstance(value, Frozen):
        state = value.stored()
    elif is_dataclass(value):
        state = {field.name: getattr(value, field.name) for field in fields(value)}
    else:
        check_is_fitted(value, "converged_")
        fitted = {name: v for name, v in vars(value).items() if name.endswith("_")}
        state = {name: getattr(value, name) for name in signature(type(value)).parameters} | fitted
        if isinstance(state.get("random_state"), np.random.RandomState):
            state["random_state"] = None
        if callable(state.get("landmarks")):  # prediction needs only the points that it chose
            state["landmarks"] = "a function, which a model file does not hold"
    return {
        "kind": type(value).__name__,
        "state": {k: _encode(v, arrays, k.rstrip("_")) for k, v in state.items()},
    }


def _decode(value: Any, archive: zipfile.ZipFile) -> Any:
    if isinstance(value, list):
        return [_decode(item, archive) for item in value]
    if not isinstance(value, dict):
        return value
    if "specification" in value:
        model = Model.specified(value["specification"])
        if "functions" in value:
            written_of(model).functions.update(_decode(value["functions"], archive))
        return model
    if "objects" in value:
        return np.array(value["objects"], dtype=object)
    if "array" in value:
        return np.load(io.BytesIO(archive.read(f"{value['array']}.npy")), allow_pickle=False)
    if "frame" in value:
        return pd.DataFrame(_decode(value["frame"], archive), columns=value["columns"])
    if "pairs" in value:
        return dict(_decode(value["pairs"], archive))
    state = {name: _decode(item, archive) for name, item in value["state"].items()}
    built = _kinds()[value["kind"]](**{k: v for k, v in state.items() if not k.endswith("_")})
    if isinstance(built, UtilityClassifier):
        built.__dict__.update({k: v for k, v in state.items() if k.endswith("_") and k[0] != "_"})
    if isinstance(built, LinearLogit) and "model_" not in state:
        earlier_logits.specify(built)
    return built
