"""Bringing the manifests of earlier model files up to the present format."""

from typing import Any

from klrbench.datasets.names import name_key

_KERNEL_CLASSES = {"rbf": "RBF", "matern32": "Matern32", "matern52": "Matern52"}


def upgraded(manifest: dict[str, Any]) -> Any:
    """The manifest's model, as this release would have written it."""
    return _from_format_1(manifest["model"]) if manifest["format"] == 1 else manifest["model"]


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
