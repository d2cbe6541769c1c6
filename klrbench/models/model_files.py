"""A model's YAML file: one of conf/model, or a user's own."""

import re
from pathlib import Path
from typing import Any

from klrbench.errors import InputError
from klrbench.support.yaml_files import parse_yaml, shipped_file, small_file


def is_model_file(choice: object) -> bool:
    return isinstance(choice, str) and choice.lower().endswith((".yaml", ".yml"))


def model_options(choice: str) -> dict[str, Any]:
    """The contents of the file that `model=` names."""
    if is_model_file(choice):
        return read_model_file(Path(choice).expanduser())
    return shipped_file("model", choice)


def read_model_file(path: Path) -> dict[str, Any]:
    content = parse_yaml(small_file(path, "model file"), path)
    if isinstance(content, dict) and "defaults" in content:
        raise InputError(f"{path} has a defaults list, so it must be found through --config-dir.")
    return with_defaults(content, path)


def with_defaults(content: Any, path: Path) -> dict[str, Any]:
    """A user's model needs only `estimator`, or a logit's `utility`. What it searches is free."""
    if isinstance(content, dict) and "utility" in content:
        usual = shipped_file("model", "logit")
        if content.get("estimator", usual["estimator"]) == usual["estimator"]:
            content = usual | {"name": path.stem} | content
    if not isinstance(content, dict) or not isinstance(content.get("estimator"), str):
        raise InputError(
            f"{path} must name a class, "
            f"as in 'estimator: sklearn.svm.SVC'; or give a logit's `utility`."
        )
    model = {"name": path.stem, "standardise": True, "space": {}} | content
    if not re.fullmatch(r"\w[\w .-]*", str(model["name"])):
        raise InputError(f"The model in {path} needs a `name` that can be a folder's.")
    searched = model["space"] if isinstance(model["space"], dict) else {}
    return model | {name: None for name in searched if name not in model}
