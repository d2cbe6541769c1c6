"""Independent Gumbel errors."""

import numpy as np

from klrbench.choice.errors.contract import (
    ABSENT,
    OF_ALTERNATIVE,
    ChoiceDerivatives,
    Curvature,
    Split,
    Uniform,
    gumbel,
    is_chosen,
)
from klrbench.choice.errors.loops import softmax_by_taste
from klrbench.core.runtime.exponential import clipped_exp
from klrbench.support.arrays import Bools, Floats, Ints

_MANY_TASTES = 16  # from so many, a row's tastes fill the compiled loop's vectors


class Logit:
    n_own = 0

    def split(self, utility: Floats, offered: Bools) -> Split:
        if utility.ndim == 3 and utility.shape[2] >= _MANY_TASTES:
            by_row = np.array(utility.swapaxes(0, 1), order="C")
            top, total = np.empty((2, *utility.shape[1:]))
            softmax_by_taste(by_row, np.array(offered[:, :, 0].T, order="C"), top, total)
            return Split(by_row.swapaxes(0, 1), top + np.log(total))
        odds = np.ascontiguousarray(np.where(offered, utility, ABSENT))
        odds -= (top := odds.max(axis=0))
        total = np.exp(odds, out=odds).sum(axis=0)
        return Split(np.divide(odds, total, out=odds), top + np.log(total))

    def scores(self, utility: Floats, chosen: Ints, offered: Bools) -> ChoiceDerivatives:
        picked, gaps = (
            is_chosen(np.arange(len(utility)), chosen),
            np.where(offered, utility, ABSENT),
        )
        gaps -= gaps.max(axis=0)
        of_choice = (gaps * picked).sum(axis=0)
        odds = clipped_exp(gaps)
        odds *= offered
        odds /= -(total := odds.sum(axis=0))
        odds += picked
        return ChoiceDerivatives(of_choice - np.log(total), odds, odds[:0])

    def information(self, utility: Floats, chosen: Ints, offered: Bools) -> Curvature:
        return self.responses(utility, offered)

    def responses(self, utility: Floats, offered: Bools) -> Curvature:
        p = self.split(utility, offered).probabilities
        return Curvature(p, [(-1.0, p)])

    def sample(self, alternatives: Ints, uniform: Uniform) -> Floats:
        return np.array([gumbel(uniform(OF_ALTERNATIVE, i)) for i in alternatives])
