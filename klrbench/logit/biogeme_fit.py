"""The Biogeme engine."""

import logging
import warnings
from typing import Any

import numpy as np
import pandas as pd

from klrbench.core.nests import Nests
from klrbench.logit.design import DesignMatrix
from klrbench.logit.likelihood import MAX_SCALE
from klrbench.logit.newton import Optimum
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


def estimate(design: DesignMatrix, nests: Nests, start: Floats, max_iter: int) -> Optimum:
    report_step("Biogeme is estimating %d parameters", len(start) + len(nests.members))
    rows = design.rows
    betas = [Beta(f"b_{k}", float(value), None, None, 0) for k, value in enumerate(start)]
    scales = [Beta(f"mu_{m}", 1.0, 1.0, MAX_SCALE, 0) for m in range(len(nests.members))]
    data: dict[str, Any] = {"chosen": rows.chosen, "weight": rows.weight}
    data |= {f"z_{e}": column for e, column in enumerate(design.z.T)}
    utilities, available = {}, {}
    for i, offered in enumerate(rows.available.T):
        data[f"available_{i}"], available[i] = 1.0 * offered, Variable(f"available_{i}")
        own = np.flatnonzero(design.alternative == i)
        products = [LinearTermTuple(betas[design.parameter[e]], Variable(f"z_{e}")) for e in own]
        utilities[i] = LinearUtility(products) if products else Numeric(0)
    if scales:
        # Biogeme's own nested logit has no gradient in a row where a whole nest is unavailable.
        log_g = dict.fromkeys(utilities, Numeric(0))
        for m, (scale, inside) in enumerate(zip(scales, nests.members, strict=True)):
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
    return Optimum(point, int(raw.optimization_messages["Number of iterations"]))
