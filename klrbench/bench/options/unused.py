"""Notices for a command's overrides that have no effect. models/unused.py has the model's rules."""

from collections import Counter
from collections.abc import Sequence

from klrbench.bench.options import config
from klrbench.bench.options.command import OUTPUT_KEYS
from klrbench.bench.options.settings import Settings
from klrbench.bench.records.cell import TASKS, Cell
from klrbench.indicators.questions import unused_questions
from klrbench.models.registry import adapter_for
from klrbench.models.saved.survey_model import exposes_rows
from klrbench.models.unused import Unused, notices_for, unused_in_fit
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import QUESTIONS

_READ_BY_TASK = {
    "predict": ("predict",),
    "forecast": ("forecast", "behaviour", "seed", "memory"),
    "compare": ("compare",),
    "advise": ("advise", "dataset", "model", "seed", "memory"),
    "report": ("profile",),
    "survey_report": ("survey_report", "dataset", "behaviour", "seed", "model.cost_damping"),
}
_READ_BY_STUDIES = ("model.kernel", "model.gamma", "model.standardise", "model.name")
_DESCENT = ("gd", "momentum", "adam")
# What a profile sets outside an experiment: its key -> the option, and the optimisers that read it.
_PROFILE_BUDGETS = {
    "lbfgsb_iterations": ("optimiser.iterations", ("lbfgsb",)),
    "descent_iterations": ("optimiser.iterations", _DESCENT),
    "sgd_epochs": ("optimiser.iterations", ("sgd",)),
    "decays": ("optimiser.decay", _DESCENT),
}


def for_cell(given: Sequence[str], settings: Settings, cell: Cell, data: Dataset) -> list[str]:
    """The notices of a cell. `given` are the overrides that the user wrote."""
    keys = config.keys(given)
    unused = unused_in_fit(settings, cell, data) | _by_task(keys, cell)
    unused |= _by_profile(keys, settings, cell)
    if cell.behaviour:
        unused |= unused_questions(cell.behaviour, adapter_for(cell.model).model_class, data)
    if "n_landmarks" not in cell.model.options:
        unused["C"] = f"{cell.model.name} has no landmarks"
    elif settings.C not in (None, settings.model.options["n_landmarks"]):
        unused["model.n_landmarks"] = f"C={settings.C} takes its place"
    if not exposes_rows(cell.model, cell.dataset):
        unused["save_rows"] = "no file of this fit would hold a row of your own survey"
    if settings.cluster is None:
        unused["cluster_wait"] = "there is no cluster"
    if cell.task in ("spectrum", "theory"):
        unused |= _by_study(keys, cell)
    # A description serves every task, so its questions for task=behaviour need no notice.
    described = [f"dataset.{name}" for name in config.described(given) if name not in QUESTIONS]
    return _notices(given, unused, [key for key in described if key not in keys]) + data.notices


def for_task(given: Sequence[str], task: str) -> list[str]:
    """List the notices for the tasks that are no cell."""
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


def _notices(given: Sequence[str], unused: Unused, described: Sequence[str] = ()) -> list[str]:
    keys = [*described, *config.keys(given)]
    outputs = [key for key in OUTPUT_KEYS if key in keys]
    unused = unused | dict.fromkeys(outputs[1:], "another option names the folder")
    for key in config.strangers(given):
        if not any("${" + key in override for override in given):
            unused[key] = "there is no such option"
    notices = [
        f"{key} is given more than once, so only its last value has an effect."
        for key, count in Counter(keys).items()
        if count > 1
    ]
    return notices + notices_for(keys, unused)


def _by_task(keys: list[str], cell: Cell) -> Unused:
    unused = {task: f"it belongs to task={task}" for task in TASKS if task != cell.task}
    unused["arena"] = "it belongs to experiment=arena or experiment=panels"
    for name in QUESTIONS:
        if cell.task != "behaviour":
            unused[f"dataset.{name}"] = unused["behaviour"]
        elif f"behaviour.{name}" in keys:
            unused[f"dataset.{name}"] = f"behaviour.{name} takes its place"
    return unused


def _by_profile(keys: list[str], settings: Settings, cell: Cell) -> Unused:
    optimiser = cell.optimiser.name if cell.optimiser else None
    read = ["evals"] if cell.tune and "tune.evals" not in keys else []
    read += [
        budget
        for budget, (option, readers) in _PROFILE_BUDGETS.items()
        if optimiser in readers and option not in keys
    ]
    read += ["seeds"] if cell.imbalance and "imbalance.seeds" not in keys else []
    reason = "outside an experiment, a profile sets only the budgets of a search or an optimiser"
    unused = {key: reason for key in keys if key.startswith("profile.")}
    for budget in read:
        unused.pop(f"profile.{budget}", None)
    return unused if read else unused | {"profile": reason}


def _by_study(keys: list[str], cell: Cell) -> Unused:
    of_model = [key for key in keys if key.startswith("model.") and key not in _READ_BY_STUDIES]
    unread = ["C", "optimiser", "memory", "dataset.utilities", *([] if cell.tune else of_model)]
    return dict.fromkeys(unread, f"task={cell.task} reads only the kernel and its gamma")
