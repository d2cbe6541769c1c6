"""The change in consumer surplus between two states of the same rows.

Where money's marginal utility is constant, it is the change in the logsum over that constant (Small
and Rosen, 1981). Elsewhere it is found in two legs:

1. Prices move, along a straight line. The leg is worth minus the area under the demand curves.
2. All else moves, one alternative at a time. Each step is worth its change in the logsum, over that
   alternative's marginal utility of money. The order matters a little, so two opposite ones are
   averaged.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from klrbench.choice.checks import CONTRADICTED
from klrbench.choice.errors.contract import Errors
from klrbench.choice.mixing.tastes import ENTRIES, Mixture, split_by_taste
from klrbench.core.runtime.threads import row_blocks
from klrbench.models.blocks import in_blocks
from klrbench.models.choice_model import UtilityModel
from klrbench.models.mixed_model import SignedModel
from klrbench.models.unknown_levels import over_known_levels
from klrbench.support.arrays import Bools, Floats
from klrbench.survey.dataset import Differentiable
from klrbench.survey.derivation import Alteration
from klrbench.survey.sample import Sample

_POINTS = (3, 16)  # on a demand curve: the fewest and the most
_PROBED_ROWS = 100


class Money(NamedTuple):
    prices: Mapping[str, str]  # by alternative: an amount, which may enter many features
    sign: int  # -1 for a cost, and 1 for a payment received
    unit: str


class _PriceLeg(NamedTuple):
    end: Sample  # at the new prices, with nothing else changed
    is_all: bool  # whether nothing else changes
    money_is_constant: bool
    rises: Floats
    is_unpriced: Bools  # the rows on which a price moves an alternative that does not charge it
    points: list[tuple[Sample, Floats]]  # on the way, with each row's weight


def price_changes(model: Differentiable, before: Sample, after: Sample, money: Money) -> Floats:
    """(N, I): how much more is paid. It is zero where the model says that nothing is."""
    out, moved = np.zeros(before.available.shape), _moved(before, after, money)
    paying = {name: price for name, price in money.prices.items() if price in moved}
    for name, price in paying.items():
        out[:, model.alternatives.index(name)] = money.sign * np.subtract(*moved[price])
    if paying and isinstance(model, UtilityModel) and model.measures_welfare:
        is_free = ((out != 0) & before.available)[:, model.fitted]
        for own in (before, after):
            if is_free.any():
                is_free &= np.isnan(_typical_money(model, own, money._replace(prices=paying)))
        out[:, model.fitted] *= ~is_free
    return np.nan_to_num(out) * before.available


def at_new_prices(
    before: Sample, after: Sample, money: Money, part: Floats | float = 1.0
) -> Sample:
    """Move the prices this part of the way to their new levels, and change nothing else."""

    def moving(old: Floats, new: Floats) -> Alteration:
        return lambda values: (old + part * (new - old)).reshape(-1, *[1] * (values.ndim - 1))

    return before.changed({p: moving(*ends) for p, ends in _moved(before, after, money).items()})


def _moved(before: Sample, after: Sample, money: Money) -> dict[str, tuple[Floats, Floats]]:
    """The old and the new levels of each price that changes."""
    prices = (
        price for price in dict.fromkeys(money.prices.values()) if price not in before.borrowed
    )
    ends = {price: (before.values(price), after.values(price)) for price in prices}
    return {price: own for price, own in ends.items() if not np.array_equal(*own, equal_nan=True)}


@in_blocks("Consumer surplus")
@over_known_levels(2)
def surplus(
    model: UtilityModel, before: Sample, after: Sample, money: Money
) -> tuple[Floats, Floats]:
    """Give each row's surplus; and the rule of a half's estimate of the second leg.

    Both are NaN where money is not valued.
    """
    of_money = [model.free_t(before, price) for price in money.prices.values()]
    if of_money and all(t < CONTRADICTED for t in of_money):  # its sign is held against the data
        return np.full(len(before), np.nan), np.full(len(before), np.nan)
    # The draws of an interval share one leg, and so its encoded rows.
    leg = before.remembered(after, lambda: _price_leg(model, before, after, money))
    has_mean = not any(model.has_normal_taste(before, price) for price in money.prices.values())
    if leg.money_is_constant and has_mean:
        whole, by_halves = _by_logsums(model, before, before, leg.end, after, money)
        if not np.isnan(whole).any():
            return whole, by_halves
    area = np.zeros(len(before))
    for point, weight in leg.points:
        area += weight * (model.probabilities(point) * leg.rises).sum(axis=1)
    rest = np.full((2, len(before)), 0.0 if leg.is_all else np.nan)
    if has_mean and not leg.is_all:
        rest = _by_logsums(model, before, leg.end, leg.end, after, money)
    rest[:, leg.is_unpriced] = np.nan
    prices = money.prices.values()
    if not (isinstance(model, SignedModel) and all(model.holds_sign(before, p) for p in prices)):
        worth = _typical_money(model, before, money)
        rest[:, (worth < 0).any(axis=1) & ~(worth > 0).any(axis=1)] = np.nan
    return rest[0] - area, rest[1]


def _money_by_taste(model: UtilityModel, sample: Sample, rows: slice, money: Money) -> Mixture:
    """The marginal utility of money. It is NaN for an alternative that charges none."""
    prices = {model.alternatives.index(name): price for name, price in money.prices.items()}
    found = model.own_slopes(sample, rows, prices)
    base = np.where(found.parts.any(axis=2) | (found.base != 0), found.base, np.nan)
    return found._replace(base=money.sign * base, parts=money.sign * found.parts)


def _typical_money(model: UtilityModel, sample: Sample, money: Money) -> Floats:
    """Give money's marginal utility at the mean taste, (N, fitted)."""
    blocks = row_blocks(len(sample), model.tastes_of_people.rows_at_once)
    return np.concatenate([_money_by_taste(model, sample, b, money).expected() for b in blocks])


def _price_leg(model: UtilityModel, before: Sample, after: Sample, money: Money) -> _PriceLeg:
    end, rises = at_new_prices(before, after, money), price_changes(model, before, after, money)
    is_all = np.array_equal(end.available, after.available) and np.allclose(
        model._encoded(end), model._encoded(after), rtol=1e-12, atol=1e-12
    )
    is_constant = all(  # a few rows often show that it is not
        _is_constant(model, before[rows], after[rows], money)
        for rows in (slice(_PROBED_ROWS), slice(None))
    )
    moves = np.nan_to_num(np.abs(model.utilities(end) - model.utilities(before)))
    is_unpriced = ((moves > 1e-9) & (rises == 0)).any(axis=1)
    points = _quadrature(moves.max(axis=1)) if rises.any() else []
    on_the_way = [(at_new_prices(before, after, money, part), weight) for part, weight in points]
    return _PriceLeg(end, is_all, is_constant, rises, is_unpriced, on_the_way)


def _is_constant(model: UtilityModel, before: Sample, after: Sample, money: Money) -> bool:
    worth = np.hstack([_typical_money(model, sample, money) for sample in (before, after)])
    return np.allclose(np.fmin.reduce(worth, 1), np.fmax.reduce(worth, 1), rtol=1e-9, atol=0)


def _quadrature(reach: Floats) -> list[tuple[Floats, Floats]]:
    """Gauss-Legendre points on [0, 1], with weights, for rows whose utility moves by `reach`.

    Demand settles early in a large change, so a row's points crowd towards the start.
    """
    count = np.clip(np.ceil(2 + 2 * np.sqrt(np.quantile(reach, 0.99))), *_POINTS)
    nodes, weights = np.polynomial.legendre.leggauss(int(count))
    rate = np.log1p(reach + 1e-9)
    grown = np.outer((nodes + 1) / 2, rate)
    density = weights[:, None] * np.exp(grown)
    return list(zip(np.expm1(grown) / np.expm1(rate), density / density.sum(axis=0), strict=True))


def _by_logsums(
    model: UtilityModel, before: Sample, start: Sample, priced: Sample, after: Sample, money: Money
) -> Floats:
    """Value the move from `start` to `after`, and the rule of a half's from `priced`: (2, N)."""
    out, errors = np.empty((2, len(before))), model.tastes_of_people.errors
    had, has = (sample.available[:, model.fitted] for sample in (before, after))
    for outer in row_blocks(len(before), model.tastes_of_people.rows_at_once):
        states = {
            s: model.by_taste(s, outer) for s in dict.fromkeys((before, start, priced, after))
        }
        moneys = [_money_by_taste(model, sample, outer, money) for sample in (before, after)]
        size = max(1, ENTRIES // (had.shape[1] * states[before].weights.shape[1]))
        for rows in row_blocks(len(states[before].base), size):
            V = {sample: mixture.at(rows).values() for sample, mixture in states.items()}
            offered = had[outer][rows], has[outer][rows]
            shares = (
                _shares(errors, V[before], offered[0]) + _shares(errors, V[after], offered[1])
            ) / 2
            worth = _of_each_alternative([own.at(rows) for own in moneys], shares)
            each = (
                _stepwise(errors, V[start], V[after], *offered, worth),
                (shares * (V[after] - V[priced]) / worth).sum(axis=1),
            )
            out[:, outer][:, rows] = (each * states[before].at(rows).weights).sum(axis=2)
    return out


def _of_each_alternative(ends: list[Mixture], shares: Floats) -> Floats:
    """Money's marginal utility, (n, I, R), as a mean over the old and the new prices.

    An alternative with no cost takes the others' mean, weighted by their shares.
    """
    money = (ends[0].values() + ends[1].values()) / 2
    is_free = np.isnan(money)
    weight = (shares + 1e-12) * ~is_free
    with np.errstate(invalid="ignore"):
        usual = (weight * np.nan_to_num(money)).sum(axis=1) / weight.sum(axis=1)
    money = np.where(is_free, usual[:, None], money)
    return np.where(money > 0, money, np.nan)


def _stepwise(
    errors: Errors, start: Floats, end: Floats, had: Bools, has: Bools, money: Floats
) -> Floats:
    """Value each step, (n, R). New alternatives come first and removed ones last, so no choice set
    is empty."""
    first, last = _logsums(errors, start, had), _logsums(errors, end, has)
    if np.allclose(money, money[:, :1], rtol=1e-9, atol=0):
        return (last - first) / money[:, 0]
    moving = np.flatnonzero(((start != end).any(axis=2) | (had != has)).any(axis=0)).tolist()
    turn = np.sign((had.astype(int) - has).sum(axis=0)).tolist()
    orders = {tuple(sorted(order, key=turn.__getitem__)) for order in (moving, moving[::-1])}
    total = np.zeros(first.shape)
    for order in orders:
        utility, offered, previous = start.copy(), had.copy(), first
        for i in order:
            utility[:, i], offered[:, i] = end[:, i], has[:, i]
            logsum = last if i == order[-1] else _logsums(errors, utility, offered)
            total, previous = total + (logsum - previous) / money[:, i], logsum
    return total / len(orders)


def _logsums(errors: Errors, utility: Floats, offered: Bools) -> Floats:
    return split_by_taste(errors, utility, offered).logsum


def _shares(errors: Errors, utility: Floats, offered: Bools) -> Floats:
    return split_by_taste(errors, utility, offered).probabilities
