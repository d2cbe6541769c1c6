"""The mixed logit beside xlogit and Biogeme, and as the number of people grows.

Each side's estimate is also scored by an accurate integral, since a simulated log-likelihood with
few draws says little about how good the estimate is.
"""

import json
import sys
import warnings
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from klrbench import MixedLogit, Survey
from klrbench.support.arrays import Bools, Floats, Ints
from scripts.measure import Apart, in_child, medians, timed

XLOGIT_DRAWS, BIOGEME_DRAWS = 600, 500
_POWER = ["price", "cl", "loc", "wk", "tod", "seas"]
_SEEDS = range(5)
_PEOPLE, _ANSWERS = (2_000, 20_000), 10


class Answers(NamedTuple):
    values: Floats  # (N, alternatives, terms)
    chosen: Ints
    available: Bools
    people: Ints

    @classmethod
    def of(cls, name: str, terms: list[str], **options: Any) -> "Answers":
        data = Survey.named(name, test_fraction=0, **options)._source.data
        rows, columns = data.train, data.structure.terms
        values = [rows.frame[[columns[t][a] for a in data.alternatives]].fillna(0) for t in terms]
        return cls(np.stack(values, axis=2), rows.chosen, rows.available, rows.groups)

    @property
    def arguments(self) -> dict[str, Any]:
        X = self.values.reshape(len(self.values), -1)
        return {"X": X, "y": self.chosen, "availability": self.available, "groups": self.people}

    def model(self, n_random: int, **options: Any) -> MixedLogit:
        """Its first `n_random` terms are normal."""
        _, count, size = self.values.shape
        terms = {f"term {k}": {i: i * size + k for i in range(count)} for k in range(size)}
        return MixedLogit(terms, random=dict.fromkeys(list(terms)[:n_random], "normal"), **options)


def simulated(people: int, seed: int, answers: int = _ANSWERS) -> tuple[Answers, Floats]:
    """Three alternatives and four normal tastes; with the true means, and then deviations."""
    rng, truth = np.random.default_rng(seed), np.array([[-1, -0.5, 0.5, 1], [0.8, 0.5, 1, 0.6]])
    person = np.repeat(np.arange(people), answers)
    values, tastes = (
        rng.normal(size=(len(person), 3, 4)),
        rng.normal(truth[0], truth[1], (people, 4)),
    )
    utility = np.einsum("nik,nk->ni", values, tastes[person]) + rng.gumbel(size=(len(person), 3))
    return Answers(values, utility.argmax(axis=1), np.ones(utility.shape, bool), person), truth


def by_xlogit(data: Answers) -> tuple[float, float, Floats]:
    """Seconds, its own log-likelihood, and its estimates. Like ours, with robust errors."""
    import xlogit

    (n, count, size), model = data.values.shape, xlogit.MixedLogit()
    names, alternatives = [f"x{k}" for k in range(size)], np.tile(np.arange(count), n)
    seconds, _ = timed(
        lambda: model.fit(
            data.values.reshape(-1, size),
            alternatives == np.repeat(data.chosen, count),
            names,
            alts=alternatives,
            ids=np.repeat(np.arange(n), count),
            panels=np.repeat(data.people, count),
            randvars=dict.fromkeys(names, "n"),
            n_draws=XLOGIT_DRAWS,
            robust=True,
            verbose=0,
        )
    )
    return seconds, float(model.loglikelihood), model.coeff_


def by_biogeme(data: Answers) -> tuple[float, float, Floats]:
    """Fit Biogeme's own example, with a normal time and a fixed cost. It is spared the Hessian."""
    from biogeme import expressions as e
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.models import logit
    from biogeme.parameters import Parameters

    table: dict[str, Any] = {"chosen": data.chosen, "person": data.people}
    for i, (time, cost) in enumerate(data.values.transpose(1, 2, 0)):
        table |= {f"time_{i}": time, f"cost_{i}": cost, f"has_{i}": data.available[:, i]}
    database = Database("swissmetro", pd.DataFrame(table, dtype=float))
    database.panel("person")
    starts = {"second": 0, "third": 0, "time": 0, "cost": 0, "deviation": 1}
    beta = {name: e.Beta(name, start, None, None, 0) for name, start in starts.items()}
    taste = beta["time"] + beta["deviation"] * e.Draws("taste", "NORMAL_HALTON2")
    utilities = {
        i: constant + taste * e.Variable(f"time_{i}") + beta["cost"] * e.Variable(f"cost_{i}")
        for i, constant in enumerate([0, beta["second"], beta["third"]])
    }
    one = logit(utilities, {i: e.Variable(f"has_{i}") for i in utilities}, e.Variable("chosen"))

    def estimate() -> Any:
        return BIOGEME(
            database,
            e.log(e.MonteCarlo(e.PanelLikelihoodTrajectory(one))),
            parameters=Parameters(),
            number_of_draws=BIOGEME_DRAWS,
            calculating_second_derivatives="never",
            generate_html=False,
            generate_yaml=False,
            save_iterations=False,
        ).estimate()

    seconds, results = timed(estimate)
    found = results.get_beta_values()
    return seconds, float(results.final_log_likelihood), np.array([found[name] for name in starts])


def _race(name: str, data: Answers, model: MixedLogit, peer: Any, about: str) -> dict[str, Any]:
    def ours(seed: int) -> tuple[float, float]:
        seconds, _ = timed(lambda: model.set_params(random_state=seed).fit(**data.arguments))
        return seconds, model.log_likelihood_

    ours(0)
    runs = [ours(seed) for seed in _SEEDS]
    with Apart() as apart:
        seconds, its_own, estimates = apart.call(peer, data)
    accurate = model.log_likelihood(**data.arguments)
    model.estimates_ = estimates
    return {
        "dataset": name,
        "seconds": median(seconds for seconds, _ in runs),
        "log_likelihoods": [value for _, value in runs],
        "accurate": accurate,
        "peer": about,
        "peer_seconds": seconds,
        "peer_log_likelihood": its_own,
        "peer_accurate": model.log_likelihood(**data.arguments),
    }


def _through_survey(survey: Survey) -> dict[str, Any]:
    """Time the same model as a user fits it, with its checks and its scores."""
    fit = partial(survey.fit, "mixed_logit", random=dict.fromkeys(_POWER, "normal"))
    runs = [timed(partial(fit, seed=seed)) for seed in (0, *_SEEDS)][1:]
    return {
        "survey_seconds": median(seconds for seconds, _ in runs),
        "survey_log_likelihoods": [fitted.log_likelihood for _, fitted in runs],
    }


def mixing() -> list[dict[str, Any]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the surveys' notes
        power = Answers.of("electricity", _POWER)
        whole = _through_survey(Survey.named("electricity", test_fraction=0))
        swiss = Answers.of("swissmetro", ["time", "cost"], keep="PURPOSE in (1, 3)", recode=None)
    swiss, six = swiss._replace(values=swiss.values / 100), power.model(6, constants=False)
    return [
        _race("electricity", power, six, by_xlogit, f"xlogit, {XLOGIT_DRAWS} draws") | whole,
        _race("swissmetro", swiss, swiss.model(1), by_biogeme, f"Biogeme, {BIOGEME_DRAWS} draws"),
    ]


def people() -> list[dict[str, Any]]:
    """Time fits with the draws that they choose, which grow with the people; and with 256 each."""

    def once(count: int, draws: int) -> dict[str, Any]:
        used, printed = in_child("-m", "scripts.mixing_race", str(count), str(draws))
        return used | json.loads(printed)

    return [
        {"people": count, "chooses": not draws} | medians([once(count, draws) for _ in range(3)])
        for draws in (0, 256)
        for count in _PEOPLE
    ]


def _fit_simulated(count: int, draws: int) -> dict[str, float]:
    small, data = simulated(50, 0)[0], simulated(count, 0)[0]
    model = data.model(4, constants=False, n_draws=draws or None, random_state=0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the error is in the table
        model.fit(**small.arguments)
        seconds, _ = timed(lambda: model.fit(**data.arguments))
    return {"seconds": seconds, "draws": model.n_draws_, "error": model.simulation_error_}


if __name__ == "__main__":
    print(json.dumps(_fit_simulated(*map(int, sys.argv[1:]))))
