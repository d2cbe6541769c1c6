"""From checked settings to the cell that they ask for."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from klrbench.datasets.dataset import Dataset
from klrbench.errors import InputError, unknown
from klrbench.models.registry import adapter_for
from klrbench.output import set_aside
from klrbench.resources import shipped
from klrbench.schema.cell import BehaviourRequest, Cell, ModelConfig, SearchRequest, Values
from klrbench.schema.search import Best
from klrbench.schema.settings import ModelFile, Settings

_DEFAULT_REFITS = 20
_NAMED_SOURCES = ("published", "default", "tuned")
_LEAKAGE = (
    "The stored hyperparameters were searched on other training rows. If those overlap these "
    "test rows, the scores are a little too good."
)


@dataclass(frozen=True)
class Resolved:
    cell: Cell
    notices: list[str]


def resolve(settings: Settings, overridden: Collection[str]) -> Resolved:
    """A hyperparameter is, in this order: as set, as searched or stored, as published, default."""
    model, adapter = settings.model, adapter_for(settings.model)
    if settings.C is not None and "n_landmarks" in model.options:
        model = model.but(n_landmarks=settings.C)
    source = settings.hyperparameters
    if model.always_tuned and source in ("published", "default"):
        source = "tuned"
    values = dict(model.presets.get("default", {}))
    if source != "default":
        values |= model.presets.get(settings.dataset.preset or "", {})
    path, notices = _stored_file(settings, source)
    best = None if path is None else _read_best(path, model)
    filled = model.filled(values | (best.values if best else {}))

    cell = Cell(
        task=settings.task,
        dataset=settings.dataset,
        model=filled,
        C=_landmark_count(filled),
        seed=settings.seed,
    )
    if adapter.uses.optimiser:
        optimiser, tol = settings.optimiser, filled.options.get("tol")
        if tol is not None and "tol" in optimiser.options and "optimiser.tol" not in overridden:
            optimiser = optimiser.but(tol=tol)
        cell = cell.but(optimiser=optimiser)
    elif settings.optimiser.name != "auto":
        raise InputError(f"optimiser= applies to the paper's KLR models, not to {model.name}.")
    if settings.tune.enabled or (source == "tuned" and not best):
        cell = _with_search(cell, settings, model, adapter.stops_early)
    if best and not cell.tune:
        cell, remarks = _with_stored_search(cell, best, model.free, overridden)
        notices += remarks
    behaviour = behaviour_request(settings.behaviour, model)
    if settings.task == "behaviour" and behaviour.segments and "choice" in cell.dataset.options:
        cell = cell.but(dataset=cell.dataset.but(carried=behaviour.segments))
    request = {
        "behaviour": behaviour,
        "spectrum": settings.spectrum,
        "theory": settings.theory,
    }
    if settings.task in request:
        cell = cell.but(**{settings.task: request[settings.task]})
    return Resolved(cell, notices)


def behaviour_request(asked: BehaviourRequest, model: ModelConfig) -> BehaviourRequest:
    if asked.refits is not None:
        return asked
    return asked.but(refits=0 if adapter_for(model).is_utility_model else _DEFAULT_REFITS)


def _landmark_count(model: ModelConfig) -> int | None:
    count = model.options.get("n_landmarks")
    return count if isinstance(count, int) else None  # else its estimator says what is wrong


def _with_search(cell: Cell, settings: Settings, model: ModelFile, rounds: str | None) -> Cell:
    space = {name: model.space[name] for name in model.free if name in model.space}
    tune = settings.tune
    if tune.only is not None:
        for name in (name for name in tune.only if name not in model.space):
            raise unknown(f"hyperparameter of {model.name} in tune.only", name, model.space)
        space = {name: entry for name, entry in space.items() if name in tune.only}
    if not space:
        return cell
    request = SearchRequest(evals=tune.evals, folds=tune.folds, seed=tune.seed, space=space)
    if rounds in model.free and rounds not in space:
        request = request.but(stop_early=True)
    manner = {"prune": tune.prune, "widen": tune.widen, "random_trials": tune.random_trials}
    request = request.but(**{k: v for k, v in manner.items() if v != getattr(request, k)})
    if tune.max_rows:
        request = request.but(max_rows=tune.max_rows)
    if space.keys() <= model.start.keys():
        request = request.but(start={name: model.start[name] for name in space})
    return cell.but(tune=request)


def _with_stored_search(
    cell: Cell, best: Best, free: list[str], overridden: Collection[str]
) -> tuple[Cell, list[str]]:
    """The search's score goes into the cell only if it was the score of this model."""
    if not best.values.keys() & set(free):
        return cell, ["Every value of the stored search is overridden, so it has no effect."]
    now = held_settings(cell, searched=())
    then = (best.held or {}) | best.values
    changed = [name for name, value in then.items() if now.get(name) != value]
    if best.held is None:
        keys = (key.removeprefix("model.") for key in overridden if _changes_model(key))
        changed += [name for name in keys if name not in then]
    if not changed:
        return cell.but(search=best.summary()), []
    notice = (
        f"The stored search is not known to have scored this value of {', '.join(changed)}, so "
        "its cross-validated score is left out."
    )
    return cell.but(search=best.summary(scored=False)), [notice]


def _changes_model(key: str) -> bool:
    return key in ("C", "optimiser") or key.startswith(("model.", "optimiser."))


def leakage(cell: Cell, data: Dataset) -> list[str]:
    """A warning, if the cell's values were searched on other rows."""
    is_foreign = cell.search is not None and cell.search.training_hash != data.train.digest
    return [_LEAKAGE] if is_foreign else []


def held_settings(cell: Cell, searched: Collection[str]) -> Values:
    """What a search's score depends on, beside the values that it searched."""
    settings = cell.model.stored() | (
        {"optimiser": cell.optimiser.stored()} if cell.optimiser else {}
    )
    return {k: v for k, v in settings.items() if k not in ("name", "estimator", *searched)}


def stored_path(folder: Path, dataset: str, model: ModelConfig) -> Path:
    suffix = "_by_alternative" if model.by_alternative else ""
    return folder / dataset / f"{model.name}{suffix}.yaml"


def _stored_file(settings: Settings, source: str) -> tuple[Path | None, list[str]]:
    if source == "tuned":
        path = stored_path(shipped("conf") / "tuned", settings.dataset.name, settings.model)
        # Values searched on all training rows would flatter a subsample.
        usable = path.is_file() and settings.dataset.max_rows is None and not settings.tune.enabled
        return path if usable else None, []
    if source in _NAMED_SOURCES:
        return None, []
    if (path := Path(source).expanduser()).is_file():
        return path, []
    if (moved := set_aside(path)).is_file():
        return moved, [f"A later run moved {path} to {moved}, so it is read from there."]
    raise unknown("hyperparameters", source, (*_NAMED_SOURCES, "a best.yaml"))


def _read_best(path: Path, model: ModelConfig) -> Best:
    best = Best.read(path)
    if best.model != model.name:
        raise InputError(f"{path} holds values for {best.model}, not for {model.name}.")
    return best
