"""What a client's page is about, and which of its models to rely on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from klrbench.api.advice import Advice
from klrbench.api.client.labels import Labels
from klrbench.api.fitted import FittedModel
from klrbench.indicators.definitions import wtp
from klrbench.indicators.results import FIRM, Behaviour, Estimate, MeasuredFit
from klrbench.models.scoring import differences

_NOTABLE = 1.25  # two values that differ by a smaller factor tell one story


class Entry(NamedTuple):
    """One model. Its runs are called by its name."""

    fit: FittedModel
    scores: MeasuredFit  # on held-out rows, if there are any
    runs: list[MeasuredFit]  # one for each scenario, or one with none; none if it has no rows
    remarks: list[str]

    @property
    def found(self) -> Behaviour:
        assert self.runs[0].behaviour is not None
        return self.runs[0].behaviour

    @property
    def medians(self) -> list[Estimate]:
        return self.found.of(wtp.willingness_to_pay, wtp.MEDIAN) if self.runs else []

    @property
    def firm(self) -> set[str]:
        each = (v for run in self.runs if run.behaviour for v in run.behaviour.verdicts)
        return {verdict.value_of for verdict in each if verdict.verdict == FIRM}


@dataclass(frozen=True)
class Study:
    title: str
    about: str  # the data, in a sentence
    entries: dict[str, Entry]
    labels: Labels
    scenarios: list[str]  # their titles; an empty one is to be called by what it changes
    has_elasticities: bool
    advice: Advice[FittedModel] | None
    remarks: list[str]
    are_paired: bool  # whether all scores are on the same held-out rows

    @cached_property
    def relied(self) -> str:
        """The model with most firm figures; and among those, the first that none clearly beats."""

        def merit(entry: Entry) -> tuple[int, bool, bool]:
            return len(entry.firm), bool(entry.medians), bool(entry.runs)

        best = max(map(merit, self.entries.values()))
        tied = [name for name, entry in self.entries.items() if merit(entry) == best]
        return next((a for a in tied if not any(self._beats(b, a) for b in tied)), tied[0])

    def _beats(self, first: str, second: str) -> bool:
        ours, theirs = (self.entries[name].scores for name in (first, second))
        is_tested = self.are_paired and first != second
        return is_tested and differences.difference([ours], [theirs]).exceeds() is True

    def reasons(self) -> Iterator[str]:
        name, ours = self.relied, self.entries[self.relied]
        count = len(
            {v.value_of for run in ours.runs if run.behaviour for v in run.behaviour.verdicts}
        )
        others = {other: own for other, own in self.entries.items() if other != name}
        if ours.firm:
            rest = ", ".join(f"{len(own.firm)} in {n}" for n, own in others.items() if own.runs)
            yield f"Rely on {name}. Of its {count} figures, {len(ours.firm)} passed every check" + (
                f", against {rest}." if rest else "."
            )
        elif count:
            yield "No model has a firm figure, so this survey does not settle them."
            yield f"Those of {name} are shown."
        else:
            yield f"No model here gives a value in money, so {name} is chosen on its forecasts."
        if beaten := ", ".join(other for other in others if self._beats(name, other)):
            yield f"It predicts held-out choices clearly better than {beaten}."
        if better := ", ".join(other for other in others if self._beats(other, name)):
            yield f"Held-out choices are predicted better by {better}, but that earns no verdict."
        if others and not (beaten or better):
            yield (
                "No other model predicts held-out choices clearly better or worse."
                if self.are_paired
                else "The models share no held-out choices, so their scores do not rank them."
            )

    def disagreement(self, ours: Estimate) -> str:
        """Name the other models whose value differs notably, and by more than an interval."""
        gaps, is_contested = [], False
        for name, entry in self.entries.items():
            for theirs in (row for row in entry.medians if row.label == ours.label):
                if math.isnan(ours.value + theirs.value) or not ours.value:
                    continue
                ratio = theirs.value / ours.value
                is_inside = (
                    ours.low <= theirs.value <= ours.high
                    and theirs.low <= ours.value <= theirs.high
                )
                if not (is_inside or 1 / _NOTABLE < ratio < _NOTABLE):
                    size = f"{ratio:,.{0 if ratio >= 10 else 2}f} times this value"
                    gaps.append(f"{name} gives {size if ratio > 0 else 'the other sign'}")
                    is_contested |= theirs.label in entry.firm
        if not gaps:
            return ""
        advice = (
            "Quote the firm ones together, as a range." if is_contested else "It is not firm there."
        )
        return f"The models disagree: {'; '.join(gaps)}. {advice}"
