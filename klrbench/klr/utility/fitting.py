"""The steps of a UtilityKLR fit, on checked rows."""

from dataclasses import dataclass, replace

import numpy as np

from klrbench.core.draws import normal_draws
from klrbench.core.rows import Rows
from klrbench.core.runtime import memory
from klrbench.errors import InputError
from klrbench.klr.adaptive import views
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Form, Part
from klrbench.klr.utility.likelihood import BLOCK_ROWS, Likelihood
from klrbench.klr.utility.person import PersonFeatures
from klrbench.klr.utility.posterior import Posterior
from klrbench.klr.utility.priors import DAMPING, priors_for
from klrbench.klr.utility.screening import FreeSlope, screen
from klrbench.support.arrays import Floats, Ints
from klrbench.support.progress import report_step

MAX_PARAMETERS = 8000
_ROWS_PER_LANDMARK = 30
_KERNEL_PARAMETERS = 1600  # over all alternatives' constants
_ROUGH_GAIN, _ROUGH_STEPS = 0.3, 15  # while the priors are still moving
# Cost damping is kept if its t passes both: within alternatives, and beside the tastes.
_DAMPING_T_IN_SCREEN, _DAMPING_T = 2.0, 3.0
_MAX_DAMPING = 1.0  # a logarithm; any stronger, and dear trips' values of time explode


@dataclass(frozen=True)
class Settings:
    labelled: bool
    nest_members: list[Ints]
    cost_damping: bool | str
    n_landmarks: int
    memory: str | float | None
    design: UtilityDesign
    opt_out: int | None = None


@dataclass(frozen=True)
class Fit:
    form: Form
    posterior: Posterior
    draws: Floats  # (N_DRAWS, parameters), about the estimate
    free_slopes: list[FreeSlope]
    damping: float


def fit(
    rows: Rows, households: Ints, parts: list[Part], settings: Settings, rng: np.random.Generator
) -> Fit:
    design, n_alternatives = settings.design, rows.available.shape[1]
    order = np.argsort(households, kind="stable")
    rows, households = (
        replace(rows, weight=rows.weight / rows.weight.mean())[order],
        households[order],
    )
    own = {int(column) for part in parts for column in part.columns}
    person_columns = np.array([j for j in range(rows.X.shape[1]) if j not in own], dtype=int)

    # 1. Features of each person column on its own, and a small fit with every sign free.
    n_ramps = views.ramp_count(len(rows))
    drawn = rng.permutation(len(rows))[: views.learning_rows(len(person_columns), n_ramps)]
    people = replace(rows[drawn], X=rows.X[drawn][:, person_columns])
    person = PersonFeatures.fit(people.X, n_ramps, design.additive)
    form = Form(
        n_alternatives, settings.labelled, person_columns, person, parts, settings.nest_members
    )
    if not settings.labelled and settings.opt_out is not None:
        form = replace(
            form, constant_rows=np.where(np.arange(n_alternatives) == settings.opt_out, 0, -1)
        )
    report_step("fitting with free signs")
    screening = screen(form, rows, households, _room(form, settings.memory), design)

    # 2. The kernel's space, learned on what the terms leave unexplained.
    if len(person.warped.mean):
        report_step("learning the kernel")
        embedding = person.plain_embedding()
        if settings.labelled and design.learned_metric:
            n_views = min(n_alternatives, views.MAX_VIEWS)
            learned = views.learn_views(
                people, person.ramps, n_views, rng, offset=screening.offset[drawn]
            )
            embedding = views.embed(person.ramps, learned, people.X)[0]
        most = min(len(rows) // _ROWS_PER_LANDMARK, _KERNEL_PARAMETERS // n_alternatives)
        count = min(settings.n_landmarks, most) if form.shapes[0][0] else 0
        counts = (
            count,
            min(design.taste_landmarks, settings.n_landmarks) if design.tastes and parts else 0,
        )
        gammas = design.gamma, design.taste_gamma
        form = replace(form, person=person.with_kernels(embedding, people.X, counts, gammas, rng))

    # 3. The parameters and their priors, in turn.
    likelihood = Likelihood(form, rows, households, _room(form, settings.memory))
    posterior = Posterior(likelihood, priors_for(form, design, bool(settings.cost_damping)), design)
    posterior.start_near(screening.start(form))
    for number in range(design.rounds + 1):
        report_step("round %d of %d for the priors", number + 1, design.rounds + 1)
        posterior.refresh(rough=True)
        if number:
            posterior.learn_priors()
        posterior.descend(_ROUGH_GAIN, _ROUGH_STEPS)

    # 4. With the priors fixed, on to the optimum.
    damping = _settle_damping(posterior, settings.cost_damping == "auto", screening.damping_t)
    return Fit(form, posterior, _draws(posterior, rng), screening.slopes, damping)


def _settle_damping(posterior: Posterior, is_automatic: bool, t_in_screen: float) -> float:
    """Converge, with the damping kept within its range; or at zero, unless the data insist."""
    if DAMPING not in posterior.priors.names:
        posterior.converge()
        return 0.0
    place = posterior.place(DAMPING)
    is_clear = t_in_screen > _DAMPING_T_IN_SCREEN and posterior.t_statistic(DAMPING) > _DAMPING_T
    most = _MAX_DAMPING if is_clear or not is_automatic else 0.0
    if 0 < posterior.theta[place] < most:
        posterior.converge()
    if 0 < posterior.theta[place] < most:
        return float(posterior.theta[place])
    bound = float(np.clip(posterior.theta[place], 0, most))
    posterior.pin(DAMPING, bound)
    posterior.converge()
    return bound


def _room(form: Form, budget: str | float | None) -> int:
    """The bytes left for the rows' features, beside the matrices of the parameters."""
    size = int(form.edges[-1])
    if size > MAX_PARAMETERS:
        raise InputError(
            f"This model needs {size:,} parameters or more; the limit is {MAX_PARAMETERS:,}. Use "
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


def _draws(posterior: Posterior, rng: np.random.Generator) -> Floats:
    # At the estimate itself: an earlier curvature is flat in other directions than the scores are.
    posterior.refresh()
    normal = normal_draws(len(posterior.theta), rng).T
    return (posterior.loading @ posterior.covariance().scaled(normal)).T
