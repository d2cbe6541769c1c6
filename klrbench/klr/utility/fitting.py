"""The steps of a UtilityKLR fit, on checked rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from klrbench.choice.mixing.panel import USUAL_DRAWS, Total
from klrbench.core.draws import NORMAL_95
from klrbench.core.rows import Rows
from klrbench.core.runtime import memory
from klrbench.errors import InputError
from klrbench.klr.adaptive import views
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Form, Part
from klrbench.klr.utility.known_values import KnownValue, Observation, WithKnownValues
from klrbench.klr.utility.likelihood import BLOCK_ROWS, Evidence, FormLikelihood
from klrbench.klr.utility.panel_likelihood import PanelLikelihood
from klrbench.klr.utility.person import PersonFeatures
from klrbench.klr.utility.posterior import Posterior
from klrbench.klr.utility.priors import DAMPING, MAX_DAMPING, Priors, priors_for
from klrbench.klr.utility.random_tastes import RandomTastes, from_zero
from klrbench.klr.utility.screening import FreeSlope, Screening, screen
from klrbench.support.arrays import Floats, Ints
from klrbench.support.notices import warn_ignored
from klrbench.support.progress import report_step

MAX_FORM_SIZE = 8000
_ROWS_PER_LANDMARK = 30
_KERNEL_PARAMETERS, _ADDITIVE_PARAMETERS = 1600, 800  # over all alternatives' constants
_JOINED_SIZE = 320  # views x columns, up to which further starts of the metric cost little
_ROUGH_GAIN, _ROUGH_STEPS = 0.3, 15  # while the priors are still moving
_FIRST_DEVIATION = 0.5  # zero would be a stationary point
_PANEL_ROUNDS = 3  # with few draws, before the usual rounds
_FLAT_ERROR = 0.4
_MOST_DRAWS = 1024  # in the search


@dataclass(frozen=True)
class UtilityOptions:
    labelled: bool
    nest_members: list[Ints]
    cost_damping: bool | str
    n_landmarks: int
    memory: str | float | None
    design: UtilityDesign
    set_apart: Sequence[int] = ()  # the alternatives with a constant, beside unlabelled ones
    random_tastes: bool = False
    known: Sequence[KnownValue] = ()


@dataclass(frozen=True)
class UtilityFit:
    form: Form
    posterior: Posterior
    draws: Floats  # (N_DRAWS, parameters), about the estimate
    free_slopes: list[FreeSlope]
    damping: float
    streamed: bool
    total: Total  # the log-likelihood
    n_people: int = 0  # with tastes of their own


def fit(
    rows: Rows,
    households: Ints,
    people_of_rows: Ints,
    parts: list[Part],
    settings: UtilityOptions,
    rng: np.random.Generator,
) -> UtilityFit:
    """Any random tastes belong to `people_of_rows`, each of whom is within one household."""
    design, n_alternatives = settings.design, rows.available.shape[1]
    order = np.lexsort([people_of_rows, households])
    rows, households = (
        replace(rows, weight=rows.weight / rows.weight.mean())[order],
        households[order],
    )
    persons = np.cumsum(np.diff(people_of_rows[order], prepend=people_of_rows[order[0]]) != 0)
    own = {int(column) for part in parts for column in part.columns}
    person_columns = np.array([j for j in range(rows.X.shape[1]) if j not in own], dtype=int)

    # 1. Features of each person column on its own, and a small fit with every sign free.
    n_ramps = views.ramp_count(len(rows))
    drawn = rng.permutation(len(rows))[: views.learning_rows(len(person_columns), n_ramps)]
    people = replace(rows[drawn], X=rows.X[drawn][:, person_columns])
    most_additive = _ADDITIVE_PARAMETERS // n_alternatives if design.additive else 0
    person = PersonFeatures.fit(people.X, n_ramps, most_additive)
    form = Form(
        n_alternatives, settings.labelled, person_columns, person, parts, settings.nest_members
    )
    if not settings.labelled and settings.set_apart:
        is_apart = np.isin(np.arange(n_alternatives), settings.set_apart)
        form = replace(form, constant_rows=np.where(is_apart, is_apart.cumsum() - 1, -1))
    if settings.random_tastes:
        form = from_zero(form)
    report_step("fitting with free signs")
    screening = screen(form, rows, households, _room(form, settings.memory), design)

    # 2. The kernel's space, learned on what the terms leave unexplained.
    if len(person.warped.mean):
        report_step("learning the kernel")
        embedding = person.plain_embedding()
        if settings.labelled and design.learned_metric:
            n_views = min(n_alternatives, views.MAX_VIEWS)
            starts = int(
                np.clip(_JOINED_SIZE // (n_views * len(person_columns)), 1, design.metric_starts)
            )
            learned = views.learn_views(
                people, person.ramps, n_views, rng, offset=screening.offset[drawn], starts=starts
            )
            embedding = views.embed(person.ramps, learned, people.X)[0]
        most = min(len(rows) // _ROWS_PER_LANDMARK, _KERNEL_PARAMETERS // n_alternatives)
        count = min(settings.n_landmarks, most) if form.shapes[0][0] else 0
        counts = (
            count,
            min(design.taste_landmarks, settings.n_landmarks) if design.tastes and parts else 0,
        )
        gammas = design.gamma, design.taste_gamma
        person = person.with_kernels(embedding, people.X, households[drawn], counts, gammas, rng)
        form = replace(form, person=person)

    return _estimate(form, rows, households, persons, screening, settings, rng)


def _estimate(
    form: Form,
    rows: Rows,
    households: Ints,
    persons: Ints,
    screening: Screening,
    settings: UtilityOptions,
    rng: np.random.Generator,
) -> UtilityFit:
    design = settings.design

    # 3. The parameters and their priors, in turn.
    likelihood = FormLikelihood(form, rows, households, _room(form, settings.memory))
    observations = [Observation(known, form, rows) for known in settings.known]
    priors = priors_for(form, design, settings.cost_damping)
    posterior = Posterior(WithKnownValues(likelihood, observations), priors, design)
    posterior.start_near(screening.start(form))
    tastes = RandomTastes.of(form, form.n_alternatives)
    is_random = settings.random_tastes and len(tastes.is_lognormal) > 0
    if settings.random_tastes and not is_random:
        warn_ignored("random_tastes", "there are no terms, and too many constants")
    rounds = 1 if is_random else design.rounds + 1
    for number in range(rounds):
        report_step("round %d of %d for the priors", number + 1, rounds)
        _round(posterior, learns=number > 0)

    # 4. With the priors fixed, on to the optimum.
    most = min(MAX_DAMPING, screening.most_damping if settings.cost_damping == "auto" else np.inf)
    if is_random:
        of_people = PanelLikelihood(likelihood, tastes, rows, persons, int(rng.integers(2**31)))
        priors = priors_for(form, design, settings.cost_damping, tastes)
        posterior = _widened(posterior, WithKnownValues(of_people, observations), priors, tastes)
        total, n_people = _with_random_tastes(posterior, of_people, most), len(of_people.weight)
    else:
        _converge(posterior, most)
        posterior.refresh()  # an earlier curvature is flat in other directions than the scores are
        total, n_people = Total(-likelihood(posterior.parameters)[0], 0.0, 0), 0
    draws, damping = _draws(posterior, form, rng), _damping(posterior)
    return UtilityFit(
        form, posterior, draws, screening.slopes, damping, likelihood.streamed, total, n_people
    )


def _round(posterior: Posterior, learns: bool) -> None:
    posterior.refresh(rough=True)
    if learns:
        posterior.learn_priors()
        posterior.learn_nests()
    posterior.descend(_ROUGH_GAIN, _ROUGH_STEPS)


def _widened(
    fixed: Posterior, evidence: Evidence, priors: Priors, tastes: RandomTastes
) -> Posterior:
    """Add the spread to a posterior, starting from independent tastes."""
    posterior, spread = Posterior(evidence, priors, fixed.design), np.equal(*tastes.entries)
    of_spread = priors.loading[-len(spread) :].T[len(fixed.coordinates) :] @ (
        _FIRST_DEVIATION * spread
    )
    posterior.coordinates = np.append(fixed.coordinates, of_spread)
    return posterior


def _with_random_tastes(
    posterior: Posterior, likelihood: PanelLikelihood, most_damping: float
) -> Total:
    """Curves and deviations move together, since each would otherwise absorb the other."""
    panel, rounds = likelihood.panel, _PANEL_ROUNDS + posterior.design.rounds
    for number in range(rounds):
        report_step("round %d of %d for the random tastes", number + 1, rounds)
        model = likelihood.model(posterior.parameters)
        if number <= _PANEL_ROUNDS:
            panel.adapt(model)
        if number >= _PANEL_ROUNDS:
            panel.redraw(USUAL_DRAWS)
            panel.match_moments(model)
        _round(posterior, learns=number > 1)
    panel.refine(likelihood.model(posterior.parameters), likelihood.weight, most=_MOST_DRAWS)
    posterior.refresh()
    _converge(posterior, most_damping)
    return panel.polished(likelihood.model(posterior.parameters), likelihood.weight)


def _damping(posterior: Posterior) -> float:
    has_it = DAMPING in posterior.priors.names
    return float(posterior.held[posterior.place(DAMPING)]) if has_it else 0.0


def _converge(posterior: Posterior, most: float) -> None:
    """Converge with the damping within its range. At a bound it is held there, so it never
    jumps."""
    if 0 < _damping(posterior) < most or DAMPING not in posterior.priors.names:
        posterior.converge()
    if DAMPING in posterior.priors.names and not 0 < _damping(posterior) < most:
        posterior.pin(DAMPING, float(np.clip(_damping(posterior), 0, most)))
        posterior.converge()


def _room(form: Form, budget: str | float | None) -> int:
    """The bytes left for the rows' features, beside the matrices of the parameters."""
    size = int(form.edges[-1])
    if size > MAX_FORM_SIZE:
        raise InputError(
            f"This model needs {size:,} parameters or more; the limit is {MAX_FORM_SIZE:,}. Use "
            "fewer columns, or labelled=False if the alternatives' labels mean nothing."
        )
    matrices = 8 * 12 * size**2
    allowed = memory.headroom(None) if budget is None else memory.parse_bytes(budget)
    if matrices > allowed:
        raise InputError(
            f"{size:,} parameters need about {memory.gigabytes(matrices)} of memory, whatever the "
            f"number of rows, and {memory.gigabytes(allowed)} is allowed. Use fewer landmarks (C)."
        )
    return memory.headroom(budget) - matrices - 4 * 8 * BLOCK_ROWS * size


def _draws(posterior: Posterior, form: Form, rng: np.random.Generator) -> Floats:
    curves = posterior.loading[form.edges[1] : form.edges[-2]].T.toarray()
    errors = posterior.covariance().draws(curves, rng)
    if DAMPING in posterior.priors.names:
        # The covariance does not know the damping's range, and no estimate within a range can
        # have a deviation above half of it. What moves with the damping shrinks with it.
        own = errors[:, posterior.place(DAMPING)].copy()
        excess = 1 - MAX_DAMPING / 2 / max(own.std(ddof=1), MAX_DAMPING / 2)
        errors -= excess * np.outer(own, own @ errors / (own @ own or 1.0))
    drawn = (posterior.loading @ errors.T).T
    for place in range(form.edges[-1], drawn.shape[1]):
        drawn[:, place] *= _share_allowed(posterior, place, float(drawn[:, place].std(ddof=1)))
    return drawn


def _share_allowed(posterior: Posterior, place: int, error: float) -> float:
    """Find the share of a spread's standard error that the likelihood itself allows.

    A deviation near zero has no curvature, and so gets the prior's whole error. But the likelihood
    falls there as its fourth power, and rules most of that out.
    """
    at, share = posterior.parameters, 1.0
    if error < max(_FLAT_ERROR, abs(at[place])):
        return share
    least = posterior.likelihood(at)[0]
    for _ in range(2):
        moved = at.copy()
        moved[place] += np.copysign(NORMAL_95 * share * error, at[place])
        fall = max(posterior.likelihood(moved)[0] - least, NORMAL_95**2 / 2)
        share *= (NORMAL_95**2 / 2 / fall) ** 0.25
    return share
