"""Small data, and naive twins of the fast code."""

import json
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import log_softmax
from sklearn.linear_model import LogisticRegression
from sklearn.metrics.pairwise import rbf_kernel

from klrbench.bench.execution.jobs import Job
from klrbench.bench.options.overrides import normalised
from klrbench.cli import main
from klrbench.models.fitting import fitted_to
from klrbench.survey.loading import load_dataset
from klrbench.survey.named import synthetic

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
# The written logit has no utility of its own.
WRITTEN = ("model.utility={car:asc+b*time_car,pt:b*time_pt}", "model.parameters=[asc,b]")
TINY = ("dataset=synthetic", "dataset.n_rows=600", "C=20")
FILE = ("dataset=file", "dataset.path=trips.csv", "dataset.choice=mode", "dataset.group=household")


def choices(n=300, d=4, classes=3, seed=0):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, d))
    utility = 2 * np.sin(X @ rng.standard_normal((d, classes)))
    y = (utility + rng.gumbel(size=utility.shape)).argmax(axis=1)
    y[:classes] = np.arange(classes)
    return X, y


def some_unavailable(y, classes, seed=0):
    available = np.random.default_rng(seed).random((len(y), classes)) < 0.7
    available[np.arange(len(y)), y] = True
    return available


def naive_features(X, landmarks, gamma):
    values, vectors = np.linalg.eigh(rbf_kernel(landmarks, gamma=gamma))
    kept = values > 1e-12 * values[-1]
    return rbf_kernel(X, landmarks, gamma=gamma) @ (vectors[:, kept] / np.sqrt(values[kept]))


def scikit_learn_optimum(
    features, y, l2, weight=None, solver="newton-cholesky", tol=1e-11, near=None
):
    """The objective and the probabilities. It starts from the utilities `near`, if given."""
    weight = np.ones(len(y)) if weight is None else weight
    binary = y.max() == 1
    fit = LogisticRegression(
        C=(2 if binary else 1) / (weight.sum() * l2),
        fit_intercept=False,
        solver=solver,
        tol=tol,
        warm_start=near is not None,
    )
    if near is not None:
        fit.coef_ = np.linalg.solve(features.T @ features, features.T @ near).T
    fit.fit(features, y, weight)
    beta = np.vstack([-fit.coef_, fit.coef_]) / 2 if binary else fit.coef_
    log_p = log_softmax(features @ beta.T, axis=1)
    loss = -np.average(log_p[np.arange(len(y)), y], weights=weight)
    return loss + l2 / 2 * (beta**2).sum(), np.exp(log_p)


def logsums(utilities):
    """Over the alternatives, which are last. For so few, SciPy's logsumexp is far slower."""
    return reduce(np.logaddexp, np.moveaxis(utilities, -1, 0))


def central_differences(function, X, step=1e-5):
    """(N, I, d)."""
    steps = step * np.diag(X.std(axis=0))
    return np.stack([(function(X + h) - function(X - h)) / (2 * h.sum()) for h in steps], axis=2)


def survey_frame(n=400, seed=0):
    sample = synthetic.generate(n, 9, seed)
    return sample.frame.round(4).assign(
        household=sample.groups,
        purpose=np.random.default_rng(seed).choice(["work", "café", "school"], n),
        mode=np.array(synthetic.ALTERNATIVES)[sample.chosen],
    )


def fitted_model(job):
    return fitted_to(job.data.train, job.data, job.cell)


def dataset(*overrides):
    return load_dataset(Job.of([normalised(o, False) for o in overrides]).cell.dataset)


def run(output, *overrides):
    """The command line, in this process. Returns result.json if there is one."""
    main([*overrides, f"output={output}"])
    path = Path(output) / "result.json"
    return json.loads(path.read_text()) if path.exists() else None


def case(name, file="trips.csv"):
    """The overrides that read one of the invented surveys."""
    path = FIXTURES / "cases" / name / file
    return "dataset=file", f"dataset.path='{path}'"


def coefficients(folder):
    return pd.read_csv(Path(folder) / "coefficients.csv").set_index(["alternative", "attribute"])


def indicators(record):
    return {tuple(row[:3]): row[3:] for row in record["behaviour"]["indicators"]}
