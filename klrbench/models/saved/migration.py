"""Bringing the manifests of earlier model files up to the present format."""

from typing import Any

from klrbench.support.names import name_key

_MODEL_CLASSES = {"MNL": "UtilityModel", "UtilityKLR": "SignedModel"}
_KERNEL_CLASSES = {"rbf": "RBF", "matern32": "Matern32", "matern52": "Matern52"}


def upgraded(manifest: dict[str, Any]) -> Any:
    """The manifest's model, as this release would have written it."""
    model = manifest["model"]
    if manifest["format"] < 2:
        model = _from_format_1(model)
    if manifest["format"] < 3 and model["kind"] == "SurveyModel":
        _from_format_2(model["state"])
    if manifest["format"] < 4 and model["kind"] == "SurveyModel":
        _from_format_3(model["state"])
    if manifest["format"] < 4:
        _rename_terms(
            model["state"]["model"]["state"]["estimator"]
            if model["kind"] == "SurveyModel"
            else model
        )
    return model


def _rename_terms(estimator: dict[str, Any]) -> None:
    """A logit's nests follow from its options. earlier_logits.py goes on once arrays are read."""
    if estimator["kind"] in ("MNL", "MixedLogit", "LatentClassLogit"):
        estimator["state"].pop("nests_", None)
        for field in ("parameters_", "fixed_", "random_"):
            for term in estimator["state"].get(field, ()):
                term["kind"] = "LinearTerm"


def _from_format_3(saved: dict[str, Any]) -> None:
    """It held a level's share only as the mean of a standardised column."""
    for feature in saved["model"]["state"]["encoder"]["state"]["features"]:
        if feature["state"]["kind"] == "level":
            feature["state"]["fill"] = feature["state"]["mean"]


def _from_format_2(saved: dict[str, Any]) -> None:
    """It held no scores; and no signs or money, except inside a UtilityKLR."""
    described = {k: v for k, v in saved.pop("spec")["state"].items() if k != "carried"}
    saved["description"] = {"kind": "Description", "state": described}
    model = saved["model"]["state"]
    model.pop("takes_mask", None)
    kind, estimator = model["estimator"]["kind"], model["estimator"]["state"]
    saved["model"]["kind"] = _MODEL_CLASSES.get(kind, "SmoothModel")
    if kind == "MNL":
        estimator["engine"] = "biogeme"
        columns = {tuple(own) for _, own in (estimator["attributes"] or {"pairs": []})["pairs"]}
        has_terms = described.get("terms") or described.get("utilities")
        model["measures_welfare"] = bool(
            estimator["generic"]["pairs"] or (has_terms and len(columns) > 1)
        )
    if kind == "UtilityKLR":
        model["measures_welfare"] = bool(estimator["terms"]["pairs"])
        described |= {name: estimator[name] for name in ("signs", "money")}
        if not (described["terms"] or saved["schema"]["state"]["varying"]):
            described["terms"] = {"pairs": _signed_terms(model, estimator)}


def _signed_terms(model: dict[str, Any], estimator: dict[str, Any]) -> list[Any]:
    """Recover the terms of a simulated survey, whose description was not saved."""
    names = model["alternatives"]
    columns = [feature["state"]["source"] for feature in model["encoder"]["state"]["features"]]
    return [
        [term, {"pairs": [[names[label], columns[j]] for label, j in owners["pairs"]]}]
        for term, owners in estimator["terms"]["pairs"]
        if estimator["signs"]["pairs"] or estimator["money"]
    ]


def _from_format_1(value: Any) -> Any:
    if isinstance(value, list):
        return [_from_format_1(item) for item in value]
    if not isinstance(value, dict) or "kind" not in value:
        return value
    kind, state = value["kind"], {k: _from_format_1(v) for k, v in value["state"].items()}
    if kind == "Kernel" and state["name"] == "linear":
        kind, state = "Linear", {}
    elif kind == "Kernel":
        kind, state = _KERNEL_CLASSES[state["name"]], {"gamma": state["gamma"]}
    elif kind in ("NystromKLR", "ExactKLR", "AdaptiveKLR"):
        state["fitted_with_mask_"] = False  # it was not recorded
    elif kind == "SurveyModel":
        _drop_unapplied_recodes(state["spec"]["state"], state["schema"]["state"])
    return {"kind": kind, "state": state}


def _drop_unapplied_recodes(spec: dict[str, Any], schema: dict[str, Any]) -> None:
    """These models were fitted with only their text features recoded."""
    if spec["recode"]:
        text = {name_key(name) for name, kind in schema["kinds"]["pairs"] if kind == "text"}
        spec["recode"] = {"pairs": [p for p in spec["recode"]["pairs"] if name_key(p[0]) in text]}
