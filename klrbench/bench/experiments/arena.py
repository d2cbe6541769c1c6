"""A contest's cells: every entrant on every split of every survey, each with its own search."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from klrbench.bench.execution.jobs import Job
from klrbench.bench.experiments.request import Request
from klrbench.bench.options import config
from klrbench.bench.options.overrides import quoted
from klrbench.errors import DataUnavailableError, InputError
from klrbench.models.registry import why_unusable
from klrbench.support.arrays import grouped
from klrbench.support.frozen import Frozen

CONTESTS = ("arena", "panels")
_SEEDS = ("seed", "dataset.seed", "tune.seed")


class _Splits(Frozen):
    seeds_if_fixed: int
    if_large: int
    if_small: int
    large_rows: int


class _Entrant(Frozen):
    model: str
    variant: str = ""
    set: dict[str, Any] = {}  # overrides
    by_survey: dict[str, dict[str, Any]] = {}  # more of them


class Contestant(NamedTuple):
    survey: str
    is_apart: bool
    variant: str
    job: Job


class _ContestFile(Frozen, extra="ignore"):
    title: str
    surveys: list[str]
    apart: list[str] = []  # further surveys, which have standings of their own
    needs_panel: bool = False
    entrants: list[_Entrant]
    splits: _Splits
    search: dict[str, Any]
    seconds: int


class Contest:
    def __init__(self, request: Request) -> None:
        self.request, self.name = request, request.experiment
        self.file = _ContestFile.parse(request.read("arena") | request.read(self.name), self.name)
        self.title = self.file.title
        self.notes: list[str] = []  # what was skipped, and why
        if seeds := [key for key in _SEEDS if key in request.own]:
            raise InputError(
                f"The arena sets {seeds[0]} for each split. arena.splits says how many."
            )
        # These are for the contest itself, so no cell gets them.
        own = [request.own.pop(key) for key in request.section("arena")]
        if strange := config.strangers(own):
            raise InputError(f"The arena has no option {strange[0]}.")
        self.asked = config.settings_of(own).arena
        self.store = request.values["tune.store"] if request.own.pop("tune.store", None) else None
        if request.dataset and self.asked.surveys:
            raise InputError("Give dataset= or arena.surveys=, not both.")
        if request.model and (self.asked.entrants or self.asked.add):
            raise InputError("Give model=, or arena.entrants= and arena.add=, not both.")

    def entries(self) -> Iterator[Contestant]:
        entrants, apart = self._entrants(), self.file.apart
        surveys = sorted(self.asked.surveys or [*self.file.surveys, *apart], key=apart.__contains__)
        any_ran = False
        for survey in [self.request.dataset] if self.request.dataset else dict.fromkeys(surveys):
            try:
                rounds = self._rounds(survey)
            except DataUnavailableError as error:
                if self.request.dataset:
                    raise
                self.notes.append(f"Skipped {survey}. {error}")
                continue
            any_ran = True
            for split, seed in rounds:
                for entrant in entrants:
                    settings = self._settings(entrant.model, split, seed) | entrant.set
                    settings |= entrant.by_survey.get(survey, {})
                    job = self.request.job(survey, settings, self.file.seconds)
                    yield Contestant(
                        survey, survey in apart, entrant.variant, self.request.accept(job)
                    )
        if not any_ran:
            raise InputError("\n".join(["The arena has no survey to run on.", *self.notes]))

    def _entrants(self) -> list[_Entrant]:
        usual = grouped(self.file.entrants, lambda entrant: entrant.model)
        listed = [*(self.asked.entrants or usual), *(self.asked.add or [])]
        if self.request.model:
            listed = [self.request.model]
        entrants: dict[str, list[_Entrant]] = {}
        for choice in dict.fromkeys(listed):
            model = config.settings_of([f"model={quoted(choice)}"]).model
            if model.name in entrants:
                raise InputError(f"Two entrants are named {model.name}. Give {choice} its own.")
            if reason := why_unusable(model):
                self.notes.append(f"Skipped {model.name}: {reason}")
            else:
                entrants[model.name] = usual.get(choice) or [_Entrant(model=choice)]
        if not entrants:
            raise InputError("\n".join(["The arena has no entrant that can run.", *self.notes]))
        return [entrant for variants in entrants.values() for entrant in variants]

    def _rounds(self, survey: str) -> list[tuple[int, int]]:
        """The seeds of the split and of the models in each round."""
        first, second = (self.request.job(survey, {"dataset.seed": k}).data for k in (0, 1))
        if first.in_sample:
            raise InputError("The arena needs test rows: scores on training rows reward overfit.")
        if self.file.needs_panel and not first.structure.panel:
            raise InputError(
                f"experiment={self.name} needs people who answered several times, and "
                f"{first.label} is not described as a panel. Set dataset.group and "
                "dataset.panel=true."
            )
        splits = self.file.splits
        if first.test.digest == second.test.digest:  # such as a temporal split
            count = self.asked.splits or splits.seeds_if_fixed
            return [(0, seed) for seed in range(count)]
        is_large = len(first.train) + len(first.test) >= splits.large_rows
        count = self.asked.splits or (splits.if_large if is_large else splits.if_small)
        return [(split, split) for split in range(count)]

    def _settings(self, model: str, split: int, seed: int) -> dict[str, Any]:
        settings = {"model": quoted(model), "seed": seed, "dataset.seed": split, "tune.seed": split}
        if self.store is not None:
            settings["tune.store"] = quoted(f"{self.store}/split{split}")
        return settings | self.file.search
