"""Differences between models, with 95% intervals, from their summaries alone."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np
from scipy import stats

from klrbench.models.summary import FitSummary
from klrbench.support.arrays import Floats

Runs = Sequence[FitSummary]  # one model's seeds or splits
Combination = Sequence[tuple[float, Runs]]  # the sum of each coefficient times its runs' mean


@dataclass(frozen=True)
class Difference:
    value: float
    margin: float  # infinite where nothing shows how much the value varies
    over: str = ""  # the sources of error that the margin allows for
    p_value: float = 1.0  # two-sided, against no difference

    @property
    def interval(self) -> tuple[float, float] | None:
        return None if math.isinf(self.margin) else (self.low, self.high)

    @property
    def low(self) -> float:
        return self.value - self.margin

    @property
    def high(self) -> float:
        return self.value + self.margin

    def exceeds(self, threshold: float = 0.0) -> bool | None:
        """The answer is None if the interval holds the threshold."""
        return True if self.low > threshold else False if self.high < threshold else None

    def text(self, form: str = "+.2f") -> str:
        if self.interval is None:
            return f"{self.value:{form}}, with no interval"
        return f"{self.value:{form}} [{self.low:{form}}, {self.high:{form}}] over {self.over}"


@dataclass(frozen=True)
class _Error:
    variance: float
    freedom: int

    @classmethod
    def of_mean(cls, values: Floats, inflation: float = 1.0) -> "_Error":
        return cls(inflation * float(np.var(values, ddof=1)) / len(values), len(values) - 1)


def _sum_of(errors: Sequence[_Error]) -> tuple[float, float]:
    """The standard error of a sum of independent errors, and Welch's degrees of freedom."""
    variance = sum(error.variance for error in errors)
    if not variance:
        return (0.0 if errors else math.inf), math.inf
    return math.sqrt(variance), variance**2 / sum(e.variance**2 / e.freedom for e in errors)


def _margin(*errors: _Error) -> float:
    standard_error, freedom = _sum_of(errors)
    return float(stats.t.ppf(0.975, freedom)) * standard_error


def _p_value(value: float, *errors: _Error) -> float:
    standard_error, freedom = _sum_of(errors)
    if not standard_error:
        return 0.0 if value else 1.0
    return float(2 * stats.t.sf(abs(value) / standard_error, freedom))


def margin_of_mean(by_seed: Floats, resampled: Floats) -> float:
    """Give the margin of a mean over seeds, from that mean in each resample of the households."""
    households = _Error(float(np.var(resampled, ddof=1)), len(resampled) - 1)
    return _margin(households, *([_Error.of_mean(by_seed)] if len(by_seed) > 1 else []))


def difference(first: Runs, second: Runs) -> Difference:
    return score_contrast([(1, first), (-1, second)])


def score_contrast(terms: Combination, score: str = "gmpca") -> Difference:
    """A contrast of GMPCA or DCA. On one split, its error is the test households' plus the seeds'.

    On several splits of one survey, which share most of their rows, it is the larger of Nadeau and
    Bengio's (2003) corrected error and that of the households, each counted once.
    """
    rounds = _by_round(terms, attrgetter(score))
    value, errors = float(rounds.mean()), {}
    by_group = attrgetter(f"{score}_by_group")
    if all(by_group(run) for _, runs in terms for run in runs):
        errors["households"] = _Error.of_mean(_by_round(terms, by_group).mean(axis=0))
    runs = terms[0][1]
    if len(rounds) > 1 and has_splits(runs):
        overlap = 1 + len(rounds) * float(np.mean([run.n_test / run.n_train for run in runs]))
        errors["splits"] = _Error.of_mean(rounds, overlap)
        p_value = max(_p_value(value, error) for error in errors.values())
        return Difference(value, max(map(_margin, errors.values())), " and ".join(errors), p_value)
    if len(rounds) > 1:
        errors["seeds"] = _Error.of_mean(rounds)
    p_value = _p_value(value, *errors.values())
    return Difference(value, _margin(*errors.values()), " and ".join(errors), p_value)


def seed_contrast(terms: Combination, measure: Callable[[Any], float]) -> Difference:
    """Compare what does not depend on the test rows, such as a time or a training loss."""
    rounds = _by_round(terms, measure)
    errors = [_Error.of_mean(rounds)] if len(rounds) > 1 else []
    return Difference(float(rounds.mean()), _margin(*errors), "seeds")


def margin_of_two_runs(values: Sequence[float]) -> float:
    """Give the margin for the difference of two single runs, each of which varies as `values`
    do."""
    if len(values) < 2:
        return math.inf
    return _margin(_Error.of_mean(np.array(values), inflation=2 * len(values)))


def has_splits(runs: Runs) -> bool:
    return len({run.data_hash for run in runs}) > 1


def _by_round(terms: Combination, measure: Callable[[FitSummary], object]) -> Floats:
    """The contrast for each seed that its terms share. A term with one run serves every seed."""
    by_seed = [{run.config.seed: run for run in runs} for _, runs in terms]
    is_split = any(has_splits(runs) for _, runs in terms)
    repeated = [set(own) for own in by_seed if len(own) > 1 or is_split]
    seeds = sorted(set.intersection(*repeated)) if repeated else [0]
    return np.array(
        [
            sum(
                coefficient * np.array(measure(own.get(seed, runs[0])))
                for (coefficient, runs), own in zip(terms, by_seed, strict=True)
            )
            for seed in seeds
        ]
    )


def all_hold(verdicts: Sequence[bool | None]) -> bool | None:
    """The answer is False if any is, None if any is undecided, and else True."""
    return False if False in verdicts else None if None in verdicts else True


def contest_verdict(is_ahead: bool | None, runs: Iterable[FitSummary]) -> str:
    verdict = {True: "beats it", False: "trails it", None: "not significantly different"}[is_ahead]
    return f"{verdict}, with floored rows" if any(run.floored_rows for run in runs) else verdict
