"""Notices for a command's overrides that have no effect."""

from collections import Counter
from collections.abc import Sequence

from klrbench.datasets.dataset import Dataset
from klrbench.runner import config
from klrbench.runner.command import OUTPUT_KEYS
from klrbench.runner.idle import BEHAVIOUR_DEFAULTS, Idle, idle_options, notices_for
from klrbench.schema.cell import Cell
from klrbench.schema.settings import Settings

_READ_BY_TASK = {
    "predict": ("predict",),
    "report": ("profile",),
    "survey_report": ("dataset", "behaviour", "seed", "model.cost_damping"),
}


def for_cell(given: Sequence[str], settings: Settings, cell: Cell, data: Dataset) -> list[str]:
    """`given` are the overrides that the user wrote."""
    keys = config.keys(given)
    idle = idle_options(keys, settings, cell, data)
    # A description serves every task, so its questions for task=behaviour need no notice.
    described = [
        f"dataset.{name}"
        for name in config.described(given)
        if name not in BEHAVIOUR_DEFAULTS and f"dataset.{name}" not in keys
    ]
    return _notices(given, idle, described) + data.notices


def for_task(given: Sequence[str], task: str) -> list[str]:
    """For the tasks that are no cell."""
    keys = config.keys(given)
    read = (*_READ_BY_TASK[task], "task", "output", "hydra")
    # A group, such as `model`, must be chosen before one of its options can be set.
    groups = [key.partition(".")[0] for key in keys if key in read]
    unread = [k for k in keys if k not in (*read, *groups) and k.partition(".")[0] not in read]
    if task == "report":
        names_folder = not any(key in keys for key in OUTPUT_KEYS)
        profiles = [key for key in keys if key.partition(".")[0] == "profile"]
        unread += [k for k in profiles if not (names_folder and k in ("profile", "profile.name"))]
    return _notices(given, dict.fromkeys(unread, f"task={task} does not read it"))


def _notices(given: Sequence[str], idle: Idle, described: Sequence[str] = ()) -> list[str]:
    keys = [*described, *config.keys(given)]
    outputs = [key for key in OUTPUT_KEYS if key in keys]
    idle = idle | dict.fromkeys(outputs[1:], "another option names the folder")
    for key in config.strangers(given):
        if not any("${" + key in override for override in given):
            idle[key] = "there is no such option"
    notices = [
        f"{key} is given more than once, so only its last value has an effect."
        for key, count in Counter(keys).items()
        if count > 1
    ]
    return notices + notices_for(keys, idle)
