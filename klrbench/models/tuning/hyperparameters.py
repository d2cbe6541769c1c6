"""Where a model's free options get their values: presets, stored searches or a new search."""

from collections.abc import Collection, Mapping
from pathlib import Path

from klrbench.errors import InputError, unknown
from klrbench.models.adapter import HasAliases, StopsEarly
from klrbench.models.registry import adapter_for, why_unusable
from klrbench.models.settings import (
    FitSettings,
    ModelConfig,
    ModelFile,
    ModelRequest,
    SearchRequest,
    TuneSettings,
)
from klrbench.models.tuning.results import Best
from klrbench.support.files import folder_name, set_aside
from klrbench.support.frozen import Values
from klrbench.support.resources import shipped
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description

_NAMED_SOURCES = ("published", "default", "tuned")
_LEAKAGE = (
    "The stored hyperparameters were searched on other training rows. If those overlap these "
    "test rows, the scores are a little too good."
)


def resolve(
    request: ModelRequest, survey: Description, overridden: Collection[str]
) -> tuple[FitSettings, list[str]]:
    """The settings, and any notices. `overridden` are the options that the user set.

    A hyperparameter is, in this order: as set, as searched or stored, as published, default.
    """
    model, source = request.model, request.hyperparameters
    # A model whose library is missing still gets settings, so that a plan can skip it by name.
    adapter = None if why_unusable(model) else adapter_for(model)
    if isinstance(adapter, HasAliases):
        model = _with_usual_names(model, adapter.aliases, overridden)
    if model.always_tuned and source in ("published", "default"):
        source = "tuned"
    values = dict(model.presets.get("default", {}))
    if source != "default":
        values |= model.presets.get(survey.preset or "", {})
    path, notices = _stored_file(request, survey, source)
    best = None if path is None else _read_best(path, model)
    settings = FitSettings(
        model=model.filled(values | (best.values if best else {})), seed=request.seed
    )

    if adapter and adapter.estimator.takes_optimiser:
        optimiser, tol = request.optimiser, settings.model.options.get("tol")
        if tol is not None and "tol" in optimiser.options and "optimiser.tol" not in overridden:
            optimiser = optimiser.but(tol=tol)
        settings = settings.but(optimiser=optimiser)
    elif request.optimiser.name != "auto":
        raise InputError(f"optimiser= applies to the paper's KLR models, not to {model.name}.")

    if request.tune.enabled or (source == "tuned" and not best):
        rounds = adapter.rounds_option if isinstance(adapter, StopsEarly) else None
        settings = _with_search(settings, request.tune, model, rounds)
    if best and not settings.tune:
        settings, remarks = _with_stored_search(settings, best, model.free, overridden)
        notices += remarks
    return settings, notices


def _with_usual_names(
    model: ModelFile, aliases: Mapping[str, str], overridden: Collection[str]
) -> ModelFile:
    """A value under a library's other name for an option must win over that option's preset."""
    options, given = model.given(), dict[str, str]()
    for alias in [name for name in model.options if name in aliases]:
        usual = aliases[alias]
        if usual in given or (f"model.{usual}" in overridden and options.get(usual) is not None):
            raise InputError(
                f"model.{alias} and model.{given.get(usual, usual)} are one option. Set only one."
            )
        options[usual], given[usual] = options.pop(alias), alias
    return ModelFile.parse(options, "model")


def _with_search(
    settings: FitSettings, tune: TuneSettings, model: ModelFile, rounds: str | None
) -> FitSettings:
    space = {name: model.space[name] for name in model.free if name in model.space}
    if tune.only is not None:
        if strange := [name for name in tune.only if name not in model.space]:
            raise unknown(f"hyperparameter of {model.name} in tune.only", strange[0], model.space)
        space = {name: entry for name, entry in space.items() if name in tune.only}
    if not space:
        return settings
    request = SearchRequest(evals=tune.evals, folds=tune.folds, seed=tune.seed, space=space)
    if rounds in model.free and rounds not in space:
        request = request.but(stop_early=True)
    manner = {"prune": tune.prune, "widen": tune.widen, "random_trials": tune.random_trials}
    request = request.but(**{k: v for k, v in manner.items() if v != getattr(request, k)})
    if tune.max_rows:
        request = request.but(max_rows=tune.max_rows)
    if space.keys() <= model.start.keys():
        request = request.but(start={name: model.start[name] for name in space})
    return settings.but(tune=request)


def _with_stored_search(
    settings: FitSettings, best: Best, free: list[str], overridden: Collection[str]
) -> tuple[FitSettings, list[str]]:
    """The search's score goes into the settings only if it was the score of this model."""
    if not best.values.keys() & set(free):
        return settings, ["Every value of the stored search is overridden, so it has no effect."]
    now = held_settings(settings, searched=())
    then = (best.held or {}) | best.values
    changed = [name for name, value in then.items() if now.get(name) != value]
    if best.held is None:
        keys = (key.removeprefix("model.") for key in overridden if _changes_model(key))
        changed += [name for name in keys if name not in then]
    if not changed:
        return settings.but(search=best.summary()), []
    notice = (
        f"The stored search is not known to have scored this value of {', '.join(changed)}, so "
        "its cross-validated score is left out."
    )
    return settings.but(search=best.summary(scored=False)), [notice]


def _changes_model(key: str) -> bool:
    return key in ("C", "optimiser") or key.startswith(("model.", "optimiser."))


def leakage(settings: FitSettings, data: Dataset) -> list[str]:
    """A warning, if the values were searched on other rows."""
    is_foreign = settings.search is not None and settings.search.training_hash != data.train.digest
    return [_LEAKAGE] if is_foreign else []


def held_settings(settings: FitSettings, searched: Collection[str]) -> Values:
    """What a search's score depends on, beside the values that it searched."""
    held = settings.model.stored() | (
        {"optimiser": settings.optimiser.stored()} if settings.optimiser else {}
    )
    return {k: v for k, v in held.items() if k not in ("name", "estimator", "engine", *searched)}


def stored_path(folder: Path, dataset: str, model: ModelConfig) -> Path:
    suffix = "_by_alternative" if model.by_alternative else ""
    return folder / folder_name(dataset) / f"{folder_name(model.name)}{suffix}.yaml"


def _stored_file(
    request: ModelRequest, survey: Description, source: str
) -> tuple[Path | None, list[str]]:
    if source == "tuned":
        path = stored_path(shipped("conf") / "tuned", survey.name, request.model)
        # Values searched on all training rows would flatter a subsample.
        usable = path.is_file() and survey.max_rows is None and not request.tune.enabled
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
