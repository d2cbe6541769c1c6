"""Simulated choices between two similar routes, from a truth that no model here can write down.

Both routes are variations on the traveller's usual trip, so their times and costs are strongly
correlated. Utility is a concave function of the whole generalised cost, and crowding multiplies the
cost of time: neither is a sum of one curve for each attribute. Minutes and pounds.
"""

import numpy as np
import pandas as pd

from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.named.truth import TrueModel, simulated
from klrbench.survey.sample import Sample

ROUTES = ["1", "2"]
_TASKS_PER_PERSON = 8


def _utilities(frame: pd.DataFrame) -> np.ndarray:
    x = {str(name): frame[name].to_numpy() for name in frame}
    pounds_a_minute = 0.15 * (x["income"] / 35) ** 0.6 * (1 + 0.8 * x["business"])

    def generalised_cost(route: str) -> np.ndarray:
        felt = 40 * (x[f"time_{route}"] / 40) ** 1.15 * (1 + 0.3 * x[f"crowding_{route}"])
        return x[f"cost_{route}"] + pounds_a_minute * (felt + 8 * x[f"changes_{route}"])

    return np.column_stack([-1.6 * generalised_cost(route) ** 0.7 for route in ROUTES])


def load(description: Description, n_rows: int) -> Dataset:
    check_positive("dataset.n_rows", n_rows, whole=True)
    rng = np.random.default_rng(description.seed)
    groups = np.arange(n_rows) // _TASKS_PER_PERSON
    people = int(groups[-1]) + 1
    minutes = rng.lognormal(np.log(40), 0.7, people)
    pounds = 0.2 * minutes * rng.lognormal(0, 0.3, people)
    columns: dict[str, Floats] = {}
    for route in ROUTES:
        columns[f"time_{route}"] = minutes[groups] * rng.lognormal(0, 0.15, n_rows)
        columns[f"cost_{route}"] = pounds[groups] * rng.lognormal(0, 0.15, n_rows)
        columns[f"changes_{route}"] = rng.choice([0.0, 1.0, 2.0], n_rows)
        columns[f"crowding_{route}"] = rng.random(n_rows)
    columns["income"] = rng.lognormal(np.log(35), 0.5, people)[groups]
    columns["business"] = 1.0 * (rng.random(people) < 0.25)[groups]
    columns["age"] = rng.uniform(18, 80, people)[groups]  # it has no effect
    frame = pd.DataFrame(columns)
    chosen = (_utilities(frame) + rng.gumbel(size=(n_rows, len(ROUTES)))).argmax(axis=1)
    sample = Sample.plain(frame, chosen, groups, len(ROUTES))
    return simulated(description, sample, TrueModel(ROUTES, _utilities))
