"""A search's trials, and its best values as best.yaml holds them."""

from pathlib import Path
from typing import Any, Self, TypeVar

import yaml

from klrbench.errors import InputError, NewerFormatError
from klrbench.models.settings import FitSettings, SearchSummary, Space, SpentBudget
from klrbench.support.files import csv_text
from klrbench.support.frozen import Frozen, Values, check_format, read_versioned

STATE_FORMAT = 1
BEST_FORMAT = 1


AnySettings = TypeVar("AnySettings", bound=FitSettings)


class _Flow(dict[str, Any]):
    """A mapping that YAML writes in braces."""


class _Dumper(yaml.SafeDumper):
    pass


_Dumper.add_representer(
    _Flow, lambda dumper, value: dumper.represent_mapping("tag:yaml.org,2002:map", value, True)
)


class Trial(Frozen):
    values: Values
    coordinates: dict[str, int | float]  # hyperopt's own, from which it proposes the next
    loss: float | None  # None if it failed, and an estimate if it was stopped
    seconds: float
    error: str | None
    fold_losses: list[float] = []
    stopped: bool = False  # as hopeless, before its last fold
    cpu_seconds: float = 0.0
    probe: str | None = None  # the value that it moves past a bound, after the budget


class SearchState(Frozen):
    format: int
    search: dict[str, Any]  # what was searched, for whoever opens the file
    trials: list[Trial]

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.parse(read_versioned(path, STATE_FORMAT))


class Best(Frozen, extra="ignore"):
    format: int
    dataset: str | None = None
    model: str
    values: Values
    cv_cross_entropy: float
    budget: SpentBudget
    training_hash: str
    held: Values | None = None  # the settings that were not searched; early files lack them
    space: Space | None = None  # early files lack this too
    seed: int | None = None
    on_bounds: list[str] = []
    widened: list[str] | None = None  # the `probe` of each further trial

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            content = yaml.safe_load(path.read_bytes())
            check_format(content, BEST_FORMAT, path)
            return cls.parse(content)
        except NewerFormatError:
            raise
        except (yaml.YAMLError, ValueError) as error:
            message = f"{path} is damaged, or is not a best.yaml written by tune=true."
            raise InputError(message) from error

    def text(self) -> str:
        """Write one entry for each key, so that hundreds of stored searches stay short."""
        flowed = {key: _Flow(v) if isinstance(v, dict) else v for key, v in self.stored().items()}
        return yaml.dump(flowed, Dumper=_Dumper, sort_keys=False, default_flow_style=None, width=90)

    def summary(self, scored: bool = True) -> SearchSummary:
        summary = SearchSummary(budget=self.budget, training_hash=self.training_hash)
        summary = summary.but(on_bounds=self.on_bounds) if self.on_bounds else summary
        return summary.but(cv_cross_entropy=self.cv_cross_entropy) if scored else summary

    def applied_to(self, settings: AnySettings) -> AnySettings:
        return settings.with_values(self.values).but(search=self.summary())


class SearchResult(Frozen):
    trials: list[Trial]
    best: Best

    def files(self) -> dict[str, bytes]:
        names = sorted({name for trial in self.trials for name in trial.values})
        table = csv_text(
            ["trial", "cv_cross_entropy", *names, "seconds", "error", "stopped"],
            (
                [
                    number,
                    None if trial.stopped else trial.loss,
                    *map(trial.values.get, names),
                    trial.seconds,
                    trial.error,
                    trial.stopped,
                ]
                for number, trial in enumerate(self.trials, start=1)
            ),
        )
        return {"trials.csv": table.encode(), "best.yaml": self.best.text().encode()}
