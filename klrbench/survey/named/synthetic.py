"""Simulated mode choice, with known probabilities and values of time.

Times are in hours, costs in pounds and income in thousands of pounds a year. Travel time hurts
more the longer it lasts, and cost hurts less the higher it is and the richer the traveller, so
values of time vary severalfold between trips.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.support.arrays import Floats
from klrbench.support.checks import check_positive
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.named.truth import TrueModel, simulated
from klrbench.survey.sample import Sample

ALTERNATIVES = ["walk", "bike", "pt", "car"]
_RELEVANT_COLUMNS = 9
_TRIPS_PER_HOUSEHOLD = 4


def _utilities(frame: pd.DataFrame) -> np.ndarray:
    x = {str(name): frame[name].to_numpy() for name in frame}

    def time(mode: str) -> np.ndarray:
        return 2.0 * x[f"time_{mode}"] + 2.5 * x[f"time_{mode}"] ** 2

    def cost(mode: str) -> np.ndarray:
        return 2.4 * (x["income"] / 35) ** -0.6 * np.log(1 + x[f"cost_{mode}"] / 4)

    age = (x["age"] - 35) / 25
    return np.column_stack(
        [
            1.2 - 3.2 * x["time_walk"],
            -0.6 - 1.3 * time("bike") - 0.6 * age**2,
            1.3 - time("pt") - cost("pt") + 0.3 * age**2,
            -0.2 - time("car") - cost("car") + 1.6 * np.tanh(x["cars"]),
        ]
    )


def generate(n_rows: int, n_features: int, seed: int | Sequence[int]) -> Sample:
    """Simulate trips from a logit with known, non-linear utilities.

    Parameters
    ----------
    n_rows : int
        The number of trips, four to a household.
    n_features : int
        The number of columns, at least 9. Those past the ninth are noise.
    seed : int or sequence of int
        Seeds the trips and the choices.

    Returns
    -------
    Sample
        Its `frame` is (n_rows, n_features). `chosen`, (n_rows,), holds positions in
        `ALTERNATIVES`, and `groups`, (n_rows,), the households.

    References
    ----------
    Each trip takes the highest utility plus Gumbel noise: Train (2009), Discrete Choice Methods
    with Simulation, chapter 3.

    Examples
    --------
    >>> from klrbench.datasets.synthetic import ALTERNATIVES, generate
    >>> trips = generate(8, 10, seed=0)
    >>> trips.frame.shape, trips.groups.tolist(), len(ALTERNATIVES)
    ((8, 10), [0, 0, 0, 0, 1, 1, 1, 1], 4)
    """
    rng = np.random.default_rng(seed)
    groups = np.arange(n_rows) // _TRIPS_PER_HOUSEHOLD
    households = int(groups[-1]) + 1

    def spread(sigma: float) -> Floats:
        return rng.lognormal(0, sigma, n_rows)

    kilometres = 4.5 * spread(0.55)
    columns = {
        "time_walk": kilometres / 4.8 * spread(0.15),
        "time_bike": kilometres / 15 * spread(0.25),
        "time_pt": (0.15 + kilometres / 22) * spread(0.35),
        "time_car": (0.12 + kilometres / 25) * spread(0.4),
        "cost_pt": (1.2 + 0.25 * kilometres) * spread(0.45),
        "cost_car": (1.0 + 0.35 * kilometres) * spread(0.55),
        "income": rng.lognormal(np.log(35), 0.5, households)[groups],
        "age": rng.uniform(18, 80, households)[groups],
        "cars": rng.choice([0.0, 1.0, 2.0], households, p=[0.25, 0.5, 0.25])[groups],
    }
    for extra in range(n_features - _RELEVANT_COLUMNS):
        columns[f"noise_{extra + 1}"] = rng.standard_normal(n_rows)
    frame = pd.DataFrame(columns)
    chosen = (_utilities(frame) + rng.gumbel(size=(n_rows, len(ALTERNATIVES)))).argmax(axis=1)
    return Sample.plain(frame, chosen, groups, len(ALTERNATIVES))


def load(description: Description, n_rows: int, n_features: int) -> Dataset:
    limits = ("n_rows", n_rows, 20), ("n_features", n_features, _RELEVANT_COLUMNS)
    for option, value, least in limits:
        check_positive(f"dataset.{option}", value, whole=True)
        if value < least:
            raise InputError(f"dataset.{option} must be at least {least}.")
    sample = generate(n_rows, n_features, description.seed)
    return simulated(description, sample, TrueModel(ALTERNATIVES, _utilities))
