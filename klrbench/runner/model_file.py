"""A user's model, described in a YAML file outside conf/."""

import re
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from klrbench.errors import InputError


def is_model_file(choice: object) -> bool:
    return isinstance(choice, str) and choice.lower().endswith((".yaml", ".yml"))


def read_model_file(path: Path) -> dict[str, Any]:
    """As a file of conf/model, but it needs only `estimator`. What it searches is free."""
    if not path.is_file():
        raise InputError(f"There is no model file at {path}.")
    try:
        # OmegaConf reads 1e-3 as a number, and refuses a repeated key; plain YAML does neither.
        content: Any = OmegaConf.to_container(OmegaConf.create(path.read_text("utf-8-sig")))
    except (yaml.YAMLError, OmegaConfBaseException, UnicodeError) as error:
        raise InputError(f"{path} is not valid YAML in UTF-8: {error}") from error
    if not isinstance(content, dict) or not isinstance(content.get("estimator"), str):
        raise InputError(f"{path} must name a class, as in 'estimator: sklearn.svm.SVC'.")
    if "defaults" in content:
        raise InputError(f"{path} has a defaults list, which only the files in conf/model can.")
    model = {"name": path.stem, "standardise": True, "space": {}} | content
    if not re.fullmatch(r"\w[\w .-]*", str(model["name"])):
        raise InputError(f"The model in {path} needs a `name` that can be a folder's.")
    searched = model["space"] if isinstance(model["space"], dict) else {}
    return model | {name: None for name in searched if name not in model}
