"""Normal priors in blocks. The parameters are sums of shared and own parts, each block with a
variance that the data choose: so an alternative leaves its term only as far as they support."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from klrbench.choice.errors.nests import MAX_SCALE
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Form, Parameters
from klrbench.klr.utility.random_tastes import RandomTastes
from klrbench.support.arrays import Floats, Ints

DAMPING = "cost damping"
MAX_DAMPING = 1.0  # a logarithm; any stronger, and dear trips' values of time explode

# Standard deviations to start from.
CONSTANT_SPREADS = {"intercept": 10.0, "warped": 0.3, "additive": 0.1, "kernel": 0.5}
TASTES = {"warped": 0.015, "kernel": 0.12}
BY_COLUMN = 0.03
LOG_SLOPE, LOG_SLOPE_SPREAD = np.log(0.5), 2.0
FREE_SLOPE = 5.0
LOG_STEP, LOG_STEP_SPREAD = np.log(0.1), 1.5
TREND, BEND = 0.5, 0.08
_OWN_LEVEL, _OWN_SHARE = 0.2, 0.25  # of one alternative, about its term
_DAMPING = 0.2
_LOG_DEVIATION, _DEVIATION, _CORRELATION = 1.0, 2.0, 0.5  # of the entries of the spread
NEST, _LOG_NEST, _LOG_NEST_SPREAD = "nest", np.log(0.3), 2.0
MAX_NEST = float(np.log(MAX_SCALE - 1) - _LOG_NEST)


@dataclass
class Priors:
    """The parameters are origin + loading @ coordinates, each normal with its block's spread."""

    origin: Floats
    names: list[str] = field(default_factory=list)  # these five are by block
    spreads: list[float] = field(default_factory=list)
    fallbacks: list[float] = field(default_factory=list)
    learned: list[bool] = field(default_factory=list)
    loadings: list[sparse.csc_array] = field(default_factory=list)

    def add(
        self,
        name: str,
        places: list[Ints],
        spread: float,
        shape: Floats | None = None,
        learned: bool = True,
        share: float = 1.0,
    ) -> None:
        """A block that moves each of `places` alike, by shape @ coordinates.

        Where the data say little, a learned spread falls back on this `share` of its start.
        """
        shape = np.eye(len(places[0])) if shape is None else shape
        if shape.size:
            rows, columns = np.nonzero(shape)
            entries = np.tile(shape[rows, columns], len(places))
            where = np.concatenate([place[rows] for place in places]), np.tile(columns, len(places))
            self.loadings.append(
                sparse.csc_array((entries, where), (len(self.origin), shape.shape[1]))
            )
            self.names.append(name)
            self.spreads.append(spread)
            self.fallbacks.append(share * spread)
            self.learned.append(learned)

    @property
    def loading(self) -> sparse.csc_array:
        return sparse.hstack(self.loadings, format="csc")

    @property
    def blocks(self) -> Ints:
        """Give each coordinate's block."""
        return np.repeat(np.arange(len(self.loadings)), [part.shape[1] for part in self.loadings])


def priors_for(
    form: Form, design: UtilityDesign, damping: bool | str, tastes: RandomTastes | None = None
) -> Priors:
    priors = Priors(np.zeros(form.edges[-1] + (len(tastes.entries[0]) if tastes else 0)))
    at = form.split(np.arange(form.edges[-1]))
    for i, row in enumerate(at.constants):
        for kind, places in _pieces(row, form.person.constant_sizes).items():
            priors.add(
                f"constant {i} {kind}",
                [places],
                CONSTANT_SPREADS[kind],
                learned=kind != "intercept",
            )
    terms = {
        part.term: [p for p, other in enumerate(form.parts) if other.term == part.term]
        for part in form.parts
    }
    if design.tastes:
        _add_tastes(priors, form, at, terms, design)
    for term, members in terms.items():
        _add_curves(priors, form, at, members, design, damping, term)
    priors.origin[at.nests] = _LOG_NEST
    for m in range(len(at.nests)):
        priors.add(f"{NEST} {m}", [at.nests[[m]]], _LOG_NEST_SPREAD, learned=False)
    if tastes:
        _add_spread(priors, tastes)
    return priors


def _add_spread(priors: Priors, tastes: RandomTastes) -> None:
    """Correlations are shrunk: those among the signed terms, which make a scale, on their own."""
    (taste, source), first = tastes.entries, tastes.form.edges[-1]
    of_signed = tastes.is_lognormal[taste]
    for name, inside, spread in (
        ("log deviations", (taste == source) & of_signed, _LOG_DEVIATION),
        ("deviations", (taste == source) & ~of_signed, _DEVIATION),
        ("scale", (taste != source) & of_signed, _CORRELATION),
        ("correlations", (taste != source) & ~of_signed, _CORRELATION),
    ):
        priors.add(name, [first + np.flatnonzero(inside)], spread, learned="deviations" not in name)


def _pieces(row: np.ndarray, sizes: dict[str, int]) -> dict[str, Ints]:
    return dict(zip(sizes, np.split(row, np.cumsum(list(sizes.values()))[:-1]), strict=True))


def _add_tastes(
    priors: Priors, form: Form, at: Parameters, terms: dict[str, list[int]], design: UtilityDesign
) -> None:
    """A factor common to all signed terms changes the scale of utility, and no value of time."""
    signed = [p for p, part in enumerate(form.parts) if part.sign]
    sharing = {"scale": signed} if len({form.parts[p].term for p in signed}) > 1 else {}
    for term, members in terms.items():
        sharing[f"term {term}"] = members
        if design.deviations and len(members) > 1:
            sharing |= {f"part {p}": [p] for p in members}
    for name, members in sharing.items():
        pieces = [_pieces(at.tastes[p], form.person.taste_sizes) for p in members]
        for kind, spread in TASTES.items():
            priors.add(f"taste {name} {kind}", [piece[kind] for piece in pieces], spread)
    # A few columns, such as income, can move the value of money far more than the others do.
    for p in (p for p, part in enumerate(form.parts) if part.is_money and design.sparse_money):
        for j, place in enumerate(_pieces(at.tastes[p], form.person.taste_sizes)["warped"]):
            priors.add(f"money and column {j}", [np.array([place])], BY_COLUMN)


def _add_curves(
    priors: Priors,
    form: Form,
    at: Parameters,
    members: list[int],
    design: UtilityDesign,
    damping: bool | str,
    term: str,
) -> None:
    part = form.parts[members[0]]
    count = part.curve.n_splines
    level, trend, bends = np.ones((count, 1)), trend_of(part.curve), bends_of(count)
    everyone = [at.curves[p][:count] for p in members]
    for places in everyone if part.sign else ():
        priors.origin[places] = LOG_SLOPE
    priors.add(
        f"level {term}",
        everyone,
        LOG_SLOPE_SPREAD if part.sign else FREE_SLOPE,
        level,
        learned=False,
    )
    # Where every sign is free, the point is to see each column's own slope.
    own_level = _OWN_LEVEL if any(other.sign for other in form.parts) else FREE_SLOPE

    def add_deviations(name: str, spread: float, shape: Floats) -> None:
        """One variance serves all alternatives: each one's own would be too noisy to fall."""
        if len(members) > 1 and design.deviations:
            each, places = np.kron(np.eye(len(members)), shape), [np.concatenate(everyone)]
            priors.add(f"{name} {term} by alternative", places, spread, each, share=design.fallback)

    add_deviations("level", own_level, level)
    if part.is_money:
        if damping and count > 1:
            # A free part's parameters are its slopes, which are negative for money.
            is_learned, shape = damping == "auto", -trend if part.sign else trend
            priors.add(DAMPING, everyone, _DAMPING if is_learned else 1.0, shape, is_learned)
        return
    for p in members if part.curve.step_width else ():
        step = at.curves[p][count:]
        priors.origin[step] = LOG_STEP if part.sign else 0.0
        priors.add(f"step {p}", [step], LOG_STEP_SPREAD, learned=False)
    if count > 1:
        priors.add(f"trend {term}", everyone, TREND, trend, share=design.fallback)
        priors.add(f"bend {term}", everyone, BEND, bends, share=design.fallback)
        add_deviations("trend", _OWN_SHARE * TREND, trend)
        add_deviations("bend", _OWN_SHARE * BEND, bends)


def trend_of(curve: Curve) -> Floats:
    """Give a log slope, (splines, 1), that makes a Box-Cox curve, shifted so that zero is no
    pole."""
    above = curve.peaks - min(curve.peaks[0], 0.0)
    middle = float(np.median(above)) or 1.0
    return (np.log1p(above / middle) - np.log(2))[:, None]


def bends_of(count: int) -> Floats:
    """Give a random walk along the knots, with mean zero, (splines, splines - 1)."""
    walk = np.tril(np.ones((count, count - 1)), -1)
    return walk - walk.mean(axis=0)
