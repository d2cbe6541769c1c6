"""Which adapter serves a model's `estimator:`. Those in families/ are found by themselves."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from klrbench.errors import InputError
from klrbench.models import families
from klrbench.models.adapter import Adapter
from klrbench.models.families.general import General
from klrbench.models.settings import ModelConfig


def adapter_for(model: ModelConfig) -> Adapter:
    """A usable one: it is an error if the model's library is not installed."""
    adapter = _adapter(model)
    if reason := adapter.why_unusable(model):
        raise InputError(reason)
    return adapter


def why_unusable(model: ModelConfig) -> str | None:
    return _adapter(model).why_unusable(model)


def columns_named(model: ModelConfig) -> list[str]:
    """The names in a model's own options that may be columns of the survey's file."""
    return _adapter(model).columns_named(model)


def _adapter(model: ModelConfig) -> Adapter:
    path = model.estimator.replace(":", ".")
    return adapters().get(path, General)(path)


@cache
def adapters() -> dict[str, type[Adapter]]:
    modules = [
        import_module(f"{families.__name__}.{m.name}") for m in iter_modules(families.__path__)
    ]
    return {
        path: found
        for module in modules
        for found in vars(module).values()
        if isinstance(found, type) and issubclass(found, Adapter)
        for path in vars(found).get("estimators", ())
    }
