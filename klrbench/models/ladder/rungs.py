"""What is kept of each rival logit: its slopes, their error, and how well it fits."""

from dataclasses import dataclass

import numpy as np

from klrbench.support.arrays import Floats
from klrbench.survey.levels import LevelStep
from klrbench.survey.sample import Sample


@dataclass(frozen=True)
class Effect:
    """One coefficient, of x, of log(x + shift) or of their product, in each of some columns."""

    columns: list[str]
    shift: float | None = None
    level: str | None = None  # of a text term, whose x is 1 at this level
    is_product: bool = False  # the first order of a power of x

    def of(self, sample: Sample, column: str) -> Floats:
        if self.level is not None:
            return (sample.frame[column] == self.level).to_numpy(float)
        x = _filled(sample, column)
        if self.shift is None:
            return x
        shifted = np.maximum(x, 0) + self.shift
        return np.log(shifted) * (shifted if self.is_product else 1)

    def slope(self, sample: Sample, column: str) -> Floats | float:
        if self.shift is None:
            return 1.0
        shifted = np.maximum(_filled(sample, column), 0) + self.shift
        return 1 + np.log(shifted) if self.is_product else 1 / shifted


@dataclass(frozen=True)
class Rung:
    name: str
    effects: list[Effect]
    estimates: Floats  # at the median tastes, or in the larger class
    covariance: Floats
    gmpca: float  # on the training rows; of whole people, where tastes are theirs
    fits_well: bool = True  # whether it is a serious rival to the model
    lead: float = 0.0  # over the model in fit, in standard errors
    gain: float = 0.0  # in log-likelihood over the linear rung, after Akaike's charge
    has_other_errors: bool = False  # than the plain logit's
    # Where tastes differ: each one's estimates, (R, effects), and its share of the people.
    tastes: Floats | None = None
    shares: Floats | None = None

    def slope_terms(self, sample: Sample, column: str, own: list[str]) -> Floats:
        """This, (N, effects), times `estimates` is the slope of the utility whose columns are
        `own`."""
        out = np.zeros((len(sample), len(self.effects)))
        for feature, by_column in sample.chain(column).items():
            having = [k for k, effect in enumerate(self.effects) if feature in effect.columns]
            # A shared curve says nothing of a column whose own slope could not be estimated.
            if feature not in own or all(self.effects[k].shift for k in having):
                continue
            for k, effect in ((k, self.effects[k]) for k in having):
                if isinstance(column, LevelStep):
                    out[:, k] = {column.level: 1, column.base: -1}.get(effect.level or "", 0)
                else:
                    out[:, k] += by_column * effect.slope(sample, feature)
        return out

    def utility_terms(self, sample: Sample, own: list[str]) -> Floats:
        """This, (N, effects), times `estimates` is what the columns `own` add to the utility."""
        out = np.zeros((len(sample), len(self.effects)))
        for k, effect in enumerate(self.effects):
            for column in set(own) & set(effect.columns):
                out[:, k] += effect.of(sample, column)
        return out


@dataclass(frozen=True)
class Ladder:
    rungs: list[Rung]
    gmpca: float  # of the model itself, on the same rows


def _filled(sample: Sample, feature: str) -> Floats:
    values = sample.frame[feature].to_numpy(float)
    if not (gaps := np.isnan(values)).any():
        return values
    return np.where(gaps, 0.0 if gaps.all() else np.median(values[~gaps]), values)
