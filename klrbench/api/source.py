"""A survey's description and its rows, and the fits that Python's arguments ask of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from klrbench.errors import InputError
from klrbench.models.fitting import Fit, fit
from klrbench.models.model_files import model_options
from klrbench.models.registry import columns_named
from klrbench.models.settings import ModelRequest
from klrbench.models.tuning.backend import Backend
from klrbench.models.tuning.hyperparameters import leakage, resolve
from klrbench.models.tuning.search import Search, for_data
from klrbench.models.unused import notices_for, unused_in_fit
from klrbench.support.frozen import as_yaml_values
from klrbench.support.names import name_key
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.loading import read_dataset


@dataclass(frozen=True, eq=False)
class Source:
    description: Description
    frame: pd.DataFrame | None = None
    given: Sequence[str] = ()  # the options that the user set

    def but(self, **options: Any) -> "Source":
        return replace(self, description=self.description.but(**options))

    @cached_property
    def data(self) -> Dataset:
        return read_dataset(self.description, self.frame)

    def with_columns(self, columns: list[str]) -> Dataset:
        """Read the same rows, with these columns of the file beside their features."""
        if not columns or self.data.schema is None:
            return self.data
        data = self.but(extra_columns=columns).data
        if (data.train.digest, data.test.digest) != (self.data.train.digest, self.data.test.digest):
            raise InputError("The survey's file has changed since it was read. Read it again.")
        return data

    def _with_features(self, names: list[str]) -> "Source":
        """The file is read again only if it may have further columns of these names."""
        data = self.data
        known = [
            *data.train.frame,
            *data.structure.terms,
            *(data.schema.kinds if data.schema else ()),
        ]
        if data.schema is None or set(map(name_key, names)) <= set(map(name_key, known)):
            return self
        return self.but(named_by_model=names)

    def fit(
        self,
        model: str | Mapping[str, Any],
        seed: int,
        tune: bool | Mapping[str, Any] = False,
        hyperparameters: str | Path | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> tuple["Source", Fit, list[str]]:
        """Return the survey as the model needs it, the fit, and notices of unread options."""
        searching = {"enabled": True, **tune} if isinstance(tune, Mapping) else {"enabled": tune}
        usual = model_options(model) if isinstance(model, str) else dict(model)
        asked: dict[str, Any] = {"model": usual | dict(options or {}), "seed": seed}
        asked["tune"] = {"seed": seed} | searching
        keys = [f"model.{name}" for name in options or {}]
        if tune is not False:
            keys += [f"tune.{name}" for name in searching]
        if hyperparameters is not None:
            asked["hyperparameters"] = hyperparameters
            keys.append("hyperparameters")
        if for_files := {"tune.store", "tune.reuse"} & set(keys):
            raise InputError(
                f"{min(for_files)} is for the command line, which keeps searches in files."
            )

        request = ModelRequest.parse(as_yaml_values(asked))
        settings, notices = resolve(request, self.description, keys)
        source = self._with_features(columns_named(settings.model))
        settings = for_data(settings, data := source.data)
        unused = unused_in_fit(request, settings, data)
        if settings.tune:
            settings = Search(settings, data).run(Backend()).best.applied_to(settings)
        fitted = fit(data, settings)
        summary = fitted.summary.but(
            warnings=fitted.summary.warnings + leakage(settings, data),
            notices=notices + notices_for(keys, unused) + fitted.summary.notices,
        )
        of_survey = (f"dataset.{name}" for name in self.given)
        return source, replace(fitted, summary=summary), notices_for(of_survey, unused)
