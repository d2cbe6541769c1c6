"""Small surveys with known utilities, for the tests of learned terms, advice and exports."""

import numpy as np
import pandas as pd

from klrbench import Survey

MODES = ["bus", "car", "rail"]
TERMS = {term: {mode: f"{term}_{mode}" for mode in MODES} for term in ("time", "cost")}
LINEAR = {
    "utility": {"*": "b_time * time + b_cost * cost", "car": "asc_car"},
    "parameters": {"b_time": 0, "b_cost": 0, "asc_car": 0},
}


def of(frame, term):
    return frame[list(TERMS[term].values())].to_numpy()


def linear(frame):
    return -0.06 * of(frame, "time") - 0.3 * of(frame, "cost") + [0, 0.4, 0]


def logarithm(frame):
    return linear(frame) + 0.06 * of(frame, "time") - 2.2 * np.log(of(frame, "time"))


def by_income(frame):
    return linear(frame) + 0.3 * of(frame, "cost") * (1 - 35 / frame[["income"]].to_numpy())


def in_car(values):
    return np.outer(values, [0, 1, 0])


def trips(utility=linear, n=2000, seed=0, each=1):
    rng = np.random.default_rng(seed)
    values = np.hstack([size * rng.lognormal(0, 0.6, (n, 3)) for size in (30, 5)]).round(2)
    frame = pd.DataFrame(values, columns=[c for own in TERMS.values() for c in own.values()])
    people = {
        "income": (35 * rng.lognormal(0, 0.6, n)).round(1),
        "age": rng.integers(18, 80, n),
        "licence": rng.integers(0, 2, n),
        "purpose": rng.choice(["work", "shop", "gym"], n),
    }
    person = np.arange(n) // each
    frame = frame.assign(person=person, **{name: own[person] for name, own in people.items()})
    frame["has_rail"] = 1 * (rng.random(n) < 0.85)
    V = np.where([1, 1, 0] | frame[["has_rail"]].to_numpy(), utility(frame), -np.inf)
    frame.loc[frame.has_rail == 0, ["time_rail", "cost_rail"]] = 0.0
    return frame.assign(mode=np.array(MODES)[(V + rng.gumbel(size=V.shape)).argmax(axis=1)])


def survey(frame, **options):
    described = {"choice": "mode", "terms": TERMS, "signs": {"time": -1, "cost": -1}}
    described |= {"money": "cost", "availability": {"rail": "has_rail"}, "group": "person"}
    return Survey(frame, **described | {"test_fraction": 0} | options)


def probabilities(fit, frame):
    return fit.predict(frame).filter(like="P(").to_numpy()
