"""Who is ahead in the arena, and by how much."""

from collections import Counter
from collections.abc import Collection
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from scipy.stats import false_discovery_control, rankdata

from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import by_model, by_survey, mean, sign_shares
from klrbench.models.scoring.differences import Difference, difference

_LEVEL = 0.05


class Pairing(NamedTuple):
    lead: Difference
    corrected_p: float

    @property
    def is_ahead(self) -> bool | None:
        """The answer is None if the difference is not significant."""
        return self.lead.value > 0 if self.corrected_p < _LEVEL else None


class Standings:
    def __init__(self, cells: list[FitRecord]) -> None:
        self.cells = cells
        found = {
            dataset: {model: runs for (model, _), runs in by_model(own).items()}
            for dataset, own in by_survey(cells).items()
        }
        # survey -> model -> runs. One that failed on a split is left out there: its mean over the
        # other splits could not be compared.
        self.runs = {
            dataset: {m: r for m, r in models.items() if len(r) == max(map(len, models.values()))}
            for dataset, models in found.items()
        }
        self.models = [model for model, _ in by_model(cells)]
        self.everywhere = [m for m in self.models if all(m in own for own in self.runs.values())]

    def score(self, dataset: str, model: str) -> float:
        return mean(self.runs[dataset][model], "gmpca")

    def lead(self, dataset: str, model: str, other: str) -> Difference:
        return difference(self.runs[dataset][model], self.runs[dataset][other])

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        """Give the mean ranks of the models that ran everywhere, the best first."""
        ranks = [rankdata([-self.score(d, m) for m in self.everywhere]) for d in self.runs]
        means = {model: fmean(own[k] for own in ranks) for k, model in enumerate(self.everywhere)}
        return dict(sorted(means.items(), key=lambda pair: pair[1]))

    def pairings(self, model: str) -> dict[tuple[str, str], Pairing]:
        """Pair a model with each rival on each survey. They are corrected together, as one family
        of tests.

        The correction limits the share of false wins. One that ruled out any false win would leave
        tests on three to five splits unable to show even a lead of four points.
        """
        leads = {
            (dataset, other): self.lead(dataset, model, other)
            for dataset, models in self.runs.items()
            for other in models
            if other != model
        }
        corrected = false_discovery_control([lead.p_value for lead in leads.values()]).tolist()
        return dict(zip(leads, map(Pairing, leads.values(), corrected), strict=True))

    def tally(self, model: str) -> list[int]:
        """Count a model's wins, ties and losses against those that ran everywhere."""
        outcomes = Counter(
            pairing.is_ahead
            for (_, other), pairing in self.pairings(model).items()
            if other in self.everywhere
        )
        return [outcomes[True], outcomes[None], outcomes[False]]

    def sign_shares(self, model: str) -> list[float | None]:
        """Right, wrong and flat: means over the surveys that have signs."""
        of_surveys = [sign_shares(models[model]) for models in self.runs.values()]
        known = (
            [share for share in own if share is not None] for own in zip(*of_surveys, strict=True)
        )
        return [fmean(shares) if shares else None for shares in known]

    def among(self, models: Collection[str]) -> "Standings":
        return Standings([cell for cell in self.cells if cell.model in models])

    def leads_over_best(self, model: str) -> dict[str, float]:
        """Give its score on each survey, minus that of the best other model."""
        return {
            dataset: self.score(dataset, model) - max(others)
            for dataset, models in self.runs.items()
            if (others := [self.score(dataset, other) for other in models if other != model])
        }

    def mean_shortfall(self, model: str) -> float:
        """Give its mean gap from each survey's best score."""
        return fmean(
            self.score(dataset, model) - max(self.score(dataset, other) for other in models)
            for dataset, models in self.runs.items()
        )

    def seconds(self, model: str) -> tuple[float, float]:
        """Add up the seconds for one split of every survey: without the search, and with it."""
        fits, totals = zip(
            *(seconds_of(models[model]) for models in self.runs.values()), strict=True
        )
        return sum(fits), sum(totals)


def seconds_of(runs: list[FitRecord]) -> tuple[float, float]:
    """Processor time for one split: without the search, and with it."""
    fit = fmean(run.fit_cpu_seconds or 0.0 for run in runs)
    searches = (run.config.search and run.config.search.budget.cpu_seconds for run in runs)
    return fit, fit + fmean(seconds or 0.0 for seconds in searches)
