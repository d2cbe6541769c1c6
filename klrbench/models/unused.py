"""Which of a model's options have no effect, and why.

Each rule gives {option: reason}. An option stands for itself and for all below it, so "tune"
covers "tune.evals". Only the options that the user set are reported. What depends on the fit
itself comes from the estimators, as an `IgnoredOptionWarning`.
"""

from collections.abc import Iterable

from klrbench.models.adapter import NarrowsSearch
from klrbench.models.registry import adapter_for
from klrbench.models.settings import FitSettings, ModelRequest
from klrbench.support.notices import no_effect
from klrbench.survey.dataset import Dataset

Unused = dict[str, str]


def unused_in_fit(request: ModelRequest, settings: FitSettings, data: Dataset) -> Unused:
    adapter, name = adapter_for(settings.model), settings.model.name
    unused = {f"dataset.{option}": why for option, why in data.unused_options.items()}
    if isinstance(adapter, NarrowsSearch):
        unused |= {f"model.{k}": why for k, why in adapter.inapplicable_options(data).items()}
    unused |= adapter.unused_options(settings.model, data)
    if adapter.estimator.fit_takes("availability"):
        unused["model.availability_columns"] = f"{name} takes a mask"
    elif data.train.available.all():
        unused["model.availability_columns"] = "all are always available"
    if "memory" not in adapter.estimator.parameters:
        unused["memory"] = f"{name} keeps to no budget"
    if settings.optimiser is None:
        unused["optimiser"] = f"{name} has its own"
    elif settings.optimiser.options.get("schedule") != "step":
        unused["optimiser.step_every"] = "it belongs to optimiser.schedule=step"
    return unused | _by_search(request, settings, data.description.preset)


def notices_for(keys: Iterable[str], unused: Unused) -> list[str]:
    notices = []
    for key in dict.fromkeys(keys):
        covering = [option for option in unused if f"{key}.".startswith(f"{option}.")]
        if covering and (reason := unused[max(covering, key=len)]):
            notices.append(no_effect("tune" if key == "tune.enabled" else key, reason))
    return notices


def _by_search(request: ModelRequest, settings: FitSettings, preset: str | None) -> Unused:
    source, model = request.hyperparameters, request.model
    if settings.tune:
        unused = {
            f"model.space.{name}": "that value is set, or is not the model's"
            for name in model.space.keys() - settings.tune.space.keys()
        }
        if settings.tune.evals <= request.tune.random_trials:
            unused["tune.random_trials"] = "every trial is random, on so small a budget"
        if set(model.free) <= settings.tune.space.keys() and source != "tuned":
            unused["hyperparameters"] = "the search sets every value"
        return unused
    unused = dict.fromkeys(("tune", "model.space", "model.start"), "this run has no search")
    # An empty reason exempts an option from the rule above it.
    unused["tune.enabled"] = f"{model.name} has nothing to search" if request.tune.enabled else ""
    if source == "tuned" and not settings.search:
        unused["hyperparameters"] = f"{model.name} has nothing to search"
    elif source in ("published", "default") and model.always_tuned:
        unused["hyperparameters"] = f"{model.name} always takes searched values"
    elif source == "published" and (preset or "") not in model.presets:
        unused["hyperparameters"] = f"none are published for {model.name} on this survey"
    return unused
