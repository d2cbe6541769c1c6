"""The Biogeme engine."""

import logging
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from klrbench.choice import first_fit as native
from klrbench.choice.errors.nests import MAX_SCALE
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.parameters import Region
from klrbench.errors import InputError
from klrbench.support.arrays import Floats
from klrbench.support.progress import report_step

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its dependencies announce their plans on import
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import (
        Beta,
        LinearTermTuple,
        LinearUtility,
        MultipleSum,
        Numeric,
        Variable,
        exp,
        log,
    )
    from biogeme.models import loglogit, logmev
    from biogeme.parameters import Parameters

logging.getLogger("biogeme").setLevel(logging.ERROR)


class _Biogeme(BIOGEME):
    """Biogeme gives SciPy no iteration limit, and asks for more digits than the sum has."""

    scipy_options: dict[str, float]

    @property
    def optimization_parameters(self) -> dict[str, float]:
        return self.scipy_options


def first_fit(
    likelihood: Likelihood, start: Floats, region: Region, factors: Sequence[int], max_iter: int
) -> native.FirstFit:
    """Biogeme goes on from our plain logit, which also shows any separation."""
    nests = likelihood.nests
    if any(nest.parent is not None for nest in nests.nests) or any(
        f.text != "1" for f in nests.formulas
    ):
        raise InputError("Nests that hold or cross each other need engine=native.")
    held = region.holding(nests.parameters, start)
    plain = native.first_fit(likelihood.linear_part(), start, held, factors, max_iter)
    sizes = np.where(held.free, plain.variation.sizes, 1.0)
    # Under separation there is no optimum to go on to.
    limit = max_iter if plain.runaway is None else 1
    point, n_iter = estimate(likelihood, sizes, plain.summit.point * sizes, limit)
    return plain._replace(
        summit=plain.summit._replace(
            point=point / sizes, n_iter=min(plain.summit.n_iter + n_iter, max_iter)
        )
    )


def estimate(
    likelihood: Likelihood, sizes: Floats, start: Floats, max_iter: int
) -> tuple[Floats, int]:
    """The estimates for columns that are divided by their `sizes`, and the number of iterations."""
    report_step("Biogeme is estimating %d parameters", len(start))
    rows, nests, jacobian = (
        likelihood.rows,
        likelihood.nests.nests,
        likelihood.utility.at(start, slice(None))[1],
    )
    betas = [Beta(f"b_{k}", float(start[k]), None, None, 0) for k in range(len(start) - len(nests))]
    scales = [Beta(f"mu_{m}", 1.0, 1.0, MAX_SCALE, 0) for m in range(len(nests))]
    data: dict[str, Any] = {"chosen": rows.chosen, "weight": rows.weight}
    utilities, available = {}, {}
    for i, (places, slopes) in enumerate(zip(jacobian.places, jacobian.slopes, strict=True)):
        data[f"available_{i}"], available[i] = (
            1.0 * rows.available[:, i],
            Variable(f"available_{i}"),
        )
        data |= {f"z_{i}_{k}": line / sizes[k] for k, line in zip(places, slopes, strict=True)}
        products = [LinearTermTuple(betas[k], Variable(f"z_{i}_{k}")) for k in places]
        utilities[i] = LinearUtility(products) if products else Numeric(0)
    if scales:
        # Biogeme's own nested logit has no gradient in a row where a whole nest is unavailable.
        log_g = dict.fromkeys(utilities, Numeric(0))
        for m, (scale, inside) in enumerate(
            zip(scales, ([*nest.allocations] for nest in nests), strict=True)
        ):
            data[f"empty_{m}"] = 1.0 * ~rows.available[:, inside].any(axis=1)
            parts = [available[i] * exp(scale * utilities[i]) for i in inside]
            log_sum = log(MultipleSum([*parts, Variable(f"empty_{m}")]))
            log_g |= {i: (scale - 1) * utilities[i] + (1 / scale - 1) * log_sum for i in inside}
        log_like = logmev(utilities, log_g, available, Variable("chosen"))
    else:
        log_like = loglogit(utilities, available, Variable("chosen"))
    model = _Biogeme(
        Database("survey", pd.DataFrame(data, dtype=float)),
        {"log_like": log_like, "weight": Variable("weight")},
        parameters=Parameters(),  # without this, it writes biogeme.toml into the working folder
        optimization_algorithm="scipy",
        calculating_second_derivatives="never",
        generate_html=False,
        generate_yaml=False,
        save_iterations=False,
    )
    model.model_name = "mnl"
    model.scipy_options = {"maxiter": max_iter, "ftol": 1e-13, "maxcor": 50}
    raw = model.quick_estimate().raw_estimation_results
    values = dict(zip(raw.beta_names, raw.beta_values, strict=True))
    point = np.array([values[beta.name] for beta in (*betas, *scales)])
    return point, int(raw.optimization_messages["Number of iterations"])
