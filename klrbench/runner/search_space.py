"""Search spaces in YAML, and the next point that hyperopt's TPE proposes in one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from klrbench.errors import unknown
from klrbench.schema.search import Trial

_KINDS = ("uniform", "loguniform", "integer", "choice")


def propose(
    space: Mapping[str, Any], n_features: int, past: Sequence[Trial], seed: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The next values, and hyperopt's own coordinates for them.

    They depend on `past` and `seed` alone, so a resumed search repeats an uninterrupted one.
    """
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
    (suggested,) = hyperopt.tpe.suggest([len(past)], domain, trials, trial_seed, verbose=False)
    coordinates = {name: np.asarray(v[0]).item() for name, v in suggested["misc"]["vals"].items()}
    return dict(hyperopt.space_eval(expression, coordinates)), coordinates


def _dimension(name: str, entry: Mapping[str, Any], n_features: int) -> Any:
    from hyperopt import hp

    ((kind, values),) = entry.items()
    if kind not in _KINDS:
        raise unknown(f"kind of search space for {name}", kind, _KINDS)
    if kind == "choice":
        return hp.choice(name, values)
    low, high = (max(n_features, 3) if end == "n_features" else end for end in values)
    if kind == "loguniform":
        return hp.loguniform(name, np.log(low), np.log(high))
    return hp.uniformint(name, low, high) if kind == "integer" else hp.uniform(name, low, high)
