"""Which options have no effect, and why.

Each rule gives {option: reason}. An option stands for itself and for all below it, so "tune"
covers "tune.evals". Only the options that the user set are reported. What depends on the fit
itself comes from the estimators, as an `IgnoredOptionWarning`.
"""

from collections.abc import Iterable

from klrbench.datasets.dataset import Dataset
from klrbench.errors import no_effect
from klrbench.models.adapter import Adapter
from klrbench.models.registry import adapter_for
from klrbench.schema.cell import TASKS, Cell
from klrbench.schema.settings import Settings

Idle = dict[str, str]

_READ_BY_STUDIES = ("model.kernel", "model.gamma", "model.standardise", "model.name")
BEHAVIOUR_DEFAULTS = ("attributes", "wtp", "scenario")  # `dataset.` lends these to `behaviour.`
_DESCENT = ("gd", "momentum", "adam")
# What a profile sets outside an experiment: its key -> the option, and the optimisers that read it.
_PROFILE_BUDGETS = {
    "lbfgsb_iterations": ("optimiser.iterations", ("lbfgsb",)),
    "descent_iterations": ("optimiser.iterations", _DESCENT),
    "sgd_epochs": ("optimiser.iterations", ("sgd",)),
    "decays": ("optimiser.decay", _DESCENT),
}


def idle_options(keys: list[str], settings: Settings, cell: Cell, data: Dataset) -> Idle:
    """`keys` are the options that the user set."""
    idle = (
        {f"dataset.{name}": reason for name, reason in data.idle_options.items()}
        | _by_task(keys, cell)
        | idle_questions(cell, data)
        | _by_model(settings, cell, data)
        | _by_search(settings, cell)
        | _by_profile(keys, settings, cell)
    )
    if settings.cluster is None:
        idle["cluster_wait"] = "there is no cluster"
    return idle | _by_study(keys, cell) if cell.task in ("spectrum", "theory") else idle


def idle_questions(cell: Cell, data: Dataset) -> Idle:
    idle: Idle = {}
    if cell.behaviour is None:
        return idle
    if not cell.behaviour.wtp:
        idle["behaviour.segments"] = "segments are of behaviour.wtp, which is not set"
    if adapter_for(cell.model).analytic:
        idle["behaviour.step"] = f"the derivatives of {cell.model.name} are exact"
    elif data.truth is not None:
        idle["behaviour.step"] = "where the truth is known, the best step is taken"
    return idle


def notices_for(keys: Iterable[str], idle: Idle) -> list[str]:
    notices = []
    for key in dict.fromkeys(keys):
        covering = [option for option in idle if f"{key}.".startswith(f"{option}.")]
        if covering and (reason := idle[max(covering, key=len)]):
            notices.append(no_effect("tune" if key == "tune.enabled" else key, reason))
    return notices


def _by_task(keys: list[str], cell: Cell) -> Idle:
    idle = {task: f"it belongs to task={task}" for task in TASKS if task != cell.task}
    idle["arena"] = "it belongs to experiment=arena"
    for name in BEHAVIOUR_DEFAULTS:
        if cell.task != "behaviour":
            idle[f"dataset.{name}"] = idle["behaviour"]
        elif f"behaviour.{name}" in keys:
            idle[f"dataset.{name}"] = f"behaviour.{name} takes its place"
    return idle


def _by_model(settings: Settings, cell: Cell, data: Dataset) -> Idle:
    adapter, name = adapter_for(cell.model), cell.model.name
    options = adapter.moot_options(data) | adapter.idle_options(cell.model, data)
    idle = {f"model.{option}": reason for option, reason in options.items()}
    if adapter.uses.availability or data.train.available.all():
        idle["model.availability_columns"] = (
            f"{name} takes a mask" if adapter.uses.availability else "all are always available"
        )
    if "n_landmarks" not in cell.model.options:
        idle["C"] = f"{name} has no landmarks"
    elif settings.C not in (None, settings.model.options["n_landmarks"]):
        idle["model.n_landmarks"] = f"C={settings.C} takes its place"
    if not adapter.uses.memory:
        idle["memory"] = f"{name} keeps to no budget"
    if not adapter.uses.optimiser:
        idle["optimiser"] = f"{name} has its own"
    elif settings.optimiser.options.get("schedule") != "step":
        idle["optimiser.step_every"] = "it belongs to optimiser.schedule=step"
    idle |= _by_structure(adapter, cell, data)
    return idle


def _by_structure(adapter: Adapter, cell: Cell, data: Dataset) -> Idle:
    name, idle = cell.model.name, {}
    if not adapter.uses.nests:
        idle["dataset.nests"] = f"{name} has no nests"
    if not adapter.uses.signs:
        unsigned = f"{name} imposes no signs, so they are only checked"
        idle |= {"dataset.signs": unsigned}
        if not (adapter.is_utility_model and cell.behaviour):  # where it prices consumer surplus
            idle["dataset.money"] = unsigned
    unread = "model.by_alternative is false"
    if not adapter.uses.terms:
        unread = idle["model.by_alternative"] = f"{name} gives every column to every alternative"
    elif not data.utilities:
        idle["model.by_alternative"] = "neither dataset.terms nor dataset.utilities is set"
    if not data.train.available.all():
        unread += ", so it only says which cells to ignore where an alternative is unavailable"
    if data.structure.labelled:
        reads = adapter.reads_terms(cell.model)
        if not (reads and adapter.uses.terms):
            idle["dataset.utilities"] = unread
        if not reads or (not adapter.uses.terms and adapter.moot_options(data)):
            idle["dataset.terms"] = unread
    return idle


def _by_search(settings: Settings, cell: Cell) -> Idle:
    source, model = settings.hyperparameters, settings.model
    if cell.tune:
        idle = {
            f"model.space.{name}": "that value is set, or is not the model's"
            for name in model.space.keys() - cell.tune.space.keys()
        }
        if cell.tune.evals <= settings.tune.random_trials:
            idle["tune.random_trials"] = "every trial is random, on so small a budget"
        if set(model.free) <= cell.tune.space.keys() and source != "tuned":
            idle["hyperparameters"] = "the search sets every value"
        return idle
    idle = dict.fromkeys(("tune", "model.space", "model.start"), "this run has no search")
    # An empty reason exempts an option from the rule above it.
    idle["tune.enabled"] = f"{model.name} has nothing to search" if settings.tune.enabled else ""
    if source == "tuned" and not cell.search:
        idle["hyperparameters"] = f"{model.name} has nothing to search"
    elif source in ("published", "default") and model.always_tuned:
        idle["hyperparameters"] = f"{model.name} always takes searched values"
    elif source == "published" and (settings.dataset.preset or "") not in model.presets:
        idle["hyperparameters"] = f"none are published for {model.name} on this survey"
    return idle


def _by_profile(keys: list[str], settings: Settings, cell: Cell) -> Idle:
    optimiser = cell.optimiser.name if cell.optimiser else None
    read = ["evals"] if cell.tune and "tune.evals" not in keys else []
    read += [
        budget
        for budget, (option, readers) in _PROFILE_BUDGETS.items()
        if optimiser in readers and option not in keys
    ]
    reason = "outside an experiment, a profile sets only the budgets of a search or an optimiser"
    idle = {key: reason for key in keys if key.startswith("profile.")}
    for budget in read:
        idle.pop(f"profile.{budget}", None)
    return idle if read else idle | {"profile": reason}


def _by_study(keys: list[str], cell: Cell) -> Idle:
    of_model = [key for key in keys if key.startswith("model.") and key not in _READ_BY_STUDIES]
    unread = ["C", "optimiser", "memory", "dataset.utilities", *([] if cell.tune else of_model)]
    return dict.fromkeys(unread, f"task={cell.task} reads only the kernel and its gamma")
