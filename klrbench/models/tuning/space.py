"""Search spaces in YAML, and the next point to try in one."""

import math
from collections.abc import Mapping, Sequence
from itertools import islice, product
from typing import Any

import numpy as np

from klrbench.errors import unknown
from klrbench.models.settings import SearchRequest, Space
from klrbench.models.tuning.results import Trial
from klrbench.support.frozen import Values

_KINDS = ("uniform", "loguniform", "integer", "loginteger", "choice")
_MOST_TO_ENUMERATE = 8


def trial_count(request: SearchRequest) -> int:
    """A space of a few choices is tried once through."""
    return min(request.evals, _grid_size(request.space) or request.evals)


def _grid_size(space: Space) -> int | None:
    if any("choice" not in entry for entry in space.values()):
        return None
    size = math.prod(len(entry["choice"]) for entry in space.values())
    return size if size <= _MOST_TO_ENUMERATE else None


def next_point(
    request: SearchRequest, n_features: int, past: Sequence[Trial]
) -> tuple[Values, Values]:
    """The next values, and hyperopt's own coordinates for them.

    They depend on `past` and the request alone, so a resumed search repeats an uninterrupted one.
    """
    space = request.space
    if _grid_size(space):
        grid = product(*(entry["choice"] for entry in space.values()))
        values = dict(zip(space, next(islice(grid, len(past), None)), strict=True))
    elif not past and _lies_in(request.start, space, n_features):
        values = {name: request.start[name] for name in space}
    else:
        return propose(space, n_features, past, request.seed, request.random_trials)
    return values, {
        name: entry["choice"].index(values[name]) if "choice" in entry else values[name]
        for name, entry in space.items()
    }


def propose(
    space: Space, n_features: int, past: Sequence[Trial], seed: int, random_trials: int = 20
) -> tuple[Values, Values]:
    """By hyperopt's TPE."""
    import hyperopt
    from hyperopt.fmin import generate_trial

    expression = {
        name: _dimension(name, entry, n_features) for name, entry in sorted(space.items())
    }
    trials = hyperopt.Trials()
    documents = []
    for number, trial in enumerate(past):
        document = generate_trial(number, trial.coordinates)
        # TPE ranks a failed trial last, and so learns to avoid its neighbourhood.
        loss = np.inf if trial.loss is None else trial.loss
        documents.append(
            document | {"state": hyperopt.JOB_STATE_DONE, "result": {"status": "ok", "loss": loss}}
        )
    trials.insert_trial_docs(documents)
    trials.refresh()
    trial_seed = int(np.random.default_rng([seed, len(past)]).integers(2**31))
    domain = hyperopt.Domain(float, expression)
    (suggested,) = hyperopt.tpe.suggest(
        [len(past)], domain, trials, trial_seed, n_startup_jobs=random_trials, verbose=False
    )
    coordinates = {name: np.asarray(v[0]).item() for name, v in suggested["misc"]["vals"].items()}
    return dict(hyperopt.space_eval(expression, coordinates)), coordinates


def _lies_in(values: Values, space: Space, n_features: int) -> bool:
    def holds(name: str) -> bool:
        kind, ends = _read(name, space[name], n_features)
        return values[name] in ends if kind == "choice" else ends[0] <= values[name] <= ends[1]

    return all(name in values and holds(name) for name in space)


def _read(name: str, entry: Mapping[str, Any], n_features: int) -> tuple[str, list[Any]]:
    ((kind, values),) = entry.items()
    if kind not in _KINDS:
        raise unknown(f"kind of search space for {name}", kind, _KINDS)
    return kind, [max(n_features, 3) if end == "n_features" else end for end in values]


def _dimension(name: str, entry: Mapping[str, Any], n_features: int) -> Any:
    from hyperopt import hp
    from hyperopt.pyll import scope

    kind, values = _read(name, entry, n_features)
    if kind == "choice":
        return hp.choice(name, values)
    low, high = values
    if kind == "loguniform":
        return hp.loguniform(name, np.log(low), np.log(high))
    if kind == "loginteger":
        return scope.int(hp.qloguniform(name, np.log(low), np.log(high), 1))
    return hp.uniformint(name, low, high) if kind == "integer" else hp.uniform(name, low, high)
