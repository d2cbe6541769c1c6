"""The estimation itself, by Biogeme."""

import logging
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from klrbench.core.nests import Nests
from klrbench.logit.design import DesignMatrix
from klrbench.support.arrays import Floats

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # its dependencies announce their plans on import
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import Beta, LinearTermTuple, LinearUtility, Numeric, Variable
    from biogeme.models import loglogit, lognested
    from biogeme.nests import NestsForNestedLogit, OneNestForNestedLogit
    from biogeme.parameters import Parameters

logging.getLogger("biogeme").setLevel(logging.ERROR)
_log = logging.getLogger("klrbench")

MAX_SCALE = 20.0  # of a nest; past it, the choice within the nest is all but certain


@dataclass(frozen=True)
class Optimum:
    theta: Floats
    scales: Floats
    log_likelihood: float
    n_iter: int


class _Biogeme(BIOGEME):
    """Biogeme gives SciPy no iteration limit, and asks for more digits than the sum has."""

    scipy_options: dict[str, float]

    @property
    def optimization_parameters(self) -> dict[str, float]:
        return self.scipy_options


def estimate(design: DesignMatrix, nests: Nests, start: Floats, max_iter: int) -> Optimum:
    _log.info("Biogeme is estimating %d parameters", len(start) + len(nests.members))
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
        each = tuple(
            OneNestForNestedLogit(scale, inside.tolist(), scale.name)
            for scale, inside in zip(scales, nests.members, strict=True)
        )
        structure = NestsForNestedLogit(list(utilities), each)
        log_like = lognested(utilities, available, structure, Variable("chosen"))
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
    return Optimum(
        np.array([values[beta.name] for beta in betas]),
        np.array([values[scale.name] for scale in scales]),
        float(raw.final_log_likelihood),
        int(raw.optimization_messages["Number of iterations"]),
    )
