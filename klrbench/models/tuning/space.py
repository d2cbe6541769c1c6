"""Search spaces in YAML, and the next point to try in one."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from klrbench.errors import unknown
from klrbench.models.settings import SearchRequest, Space
from klrbench.models.tuning.results import Trial
from klrbench.support.frozen import Values

_KINDS = ("uniform", "loguniform", "integer", "loginteger", "choice")
_ALWAYS_ENUMERATED = 8


def trial_count(request: SearchRequest) -> int:
    """A space of choices is tried once through, if it is small or the budget covers it."""
    return min(request.evals, _grid_size(request) or request.evals)


def _grid_size(request: SearchRequest) -> int | None:
    if any("choice" not in entry for entry in request.space.values()):
        return None
    size = math.prod(len(entry["choice"]) for entry in request.space.values())
    return size if size <= max(_ALWAYS_ENUMERATED, request.evals) else None


def next_point(
    request: SearchRequest, n_features: int, past: Sequence[Trial]
) -> tuple[Values, Values]:
    """The next values, and hyperopt's own coordinates for them.

    They depend on `past` and the request alone, so a resumed search repeats an uninterrupted one.
    """
    space = request.space
    if _grid_size(request):
        return _first_untried(space, past)
    if past or not _lies_in(request.start, space, n_features):
        return propose(space, n_features, past, request.seed, request.random_trials)
    values = {name: request.start[name] for name in space}
    return values, {
        name: entry["choice"].index(values[name]) if "choice" in entry else values[name]
        for name, entry in space.items()
    }


def _first_untried(space: Space, past: Sequence[Trial]) -> tuple[Values, Values]:
    """`past` may come from TPE, under a smaller budget."""
    tried = [trial.coordinates for trial in past]
    grid = product(*(range(len(entry["choice"])) for entry in space.values()))
    points = (dict(zip(space, places, strict=True)) for places in grid)
    point = next(point for point in points if point not in tried)
    return {name: space[name]["choice"][place] for name, place in point.items()}, point


def propose(
    space: Space, n_features: int, past: Sequence[Trial], seed: int, random_trials: int = 20
) -> tuple[Values, Values]:
    """Propose a trial by hyperopt's TPE."""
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
