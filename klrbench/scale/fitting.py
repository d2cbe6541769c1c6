"""The two ways in: Parquet files, and arrays spread over a cluster."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from klrbench.core.classifier import all_or_nothing
from klrbench.core.rows import RowSource
from klrbench.core.runtime.threads import row_blocks
from klrbench.errors import InputError, unknown
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.solve.passes import LocalData, TrainingData
from klrbench.scale import parquet
from klrbench.support.arrays import ceiling_division

if TYPE_CHECKING:
    from distributed import Client


@all_or_nothing
def fit_on_cluster(
    model: NystromKLR,
    client: "Client",
    X: ArrayLike,
    y: ArrayLike,
    sample_weight: ArrayLike | None = None,
    availability: ArrayLike | None = None,
    groups: ArrayLike | None = None,
) -> NystromKLR:
    """Fit as `model.fit` does, with the rows split over a Dask cluster's workers.

    Parameters
    ----------
    model : NystromKLR
        Fitted in place. Its `memory` is each worker's budget.
    client : distributed.Client
        The cluster.
    X : array-like of shape (N, d)
        Scaled numeric columns.
    y : array-like of shape (N,)
        The chosen alternatives.
    sample_weight : array-like of shape (N,), optional
        As in `NystromKLR.fit`.
    availability : array-like of shape (N, I), optional
        As in `NystromKLR.fit`.
    groups : array-like of shape (N,), optional
        As in `NystromKLR.fit`.

    Returns
    -------
    NystromKLR
        `model`, at the optimum of a local fit. docs/guides/scaling.md gives the method.

    Examples
    --------
    >>> from distributed import Client
    >>> from klrbench import NystromKLR
    >>> from klrbench.scale import fit_on_cluster
    >>> X, y = [[0.0], [1.0], [2.0], [3.0]], ["walk", "walk", "bus", "bus"]
    >>> local = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    >>> with Client(n_workers=1, processes=False, **local) as client:
    ...     model = fit_on_cluster(NystromKLR(l2=0.01), client, X, y)
    >>> model.predict([[2.5]]).tolist()
    ['bus']
    """
    rows = model._training_rows(X, y, sample_weight, availability)
    parts = [rows[share] for share in _shares(len(rows), client)]
    return model._fit(_spread(parts, client, model), groups)


@all_or_nothing
def fit_parquet(
    model: NystromKLR,
    path: str | Path,
    *,
    choice: str,
    features: Sequence[str],
    weight: str | None = None,
    availability: Mapping[Any, str] | None = None,
    standardise: bool = True,
    client: "Client | None" = None,
) -> Pipeline:
    """Fit `model` to a Parquet file or a folder of them, never holding all the rows.

    Parameters
    ----------
    model : NystromKLR
        Fitted in place.
    path : str or Path
        A Parquet file, or a folder of them.
    choice : str
        The column with the chosen alternative.
    features : sequence of str
        The d columns to use. They must be numeric and complete.
    weight : str, optional
        The column of weights.
    availability : dict, optional
        Maps every class to its 0/1 column.
    standardise : bool, default=True
        Whether a first pass scales the features.
    client : distributed.Client, optional
        Each worker then reads its own row groups, so it must see the same path.

    Returns
    -------
    Pipeline
        A scaler and `model`, which predicts from a DataFrame. See docs/guides/scaling.md.

    Examples
    --------
    >>> from klrbench import NystromKLR
    >>> from klrbench.datasets.synthetic import generate
    >>> from klrbench.scale import fit_parquet
    >>> trips = generate(200, 9, seed=0)
    >>> trips.frame.assign(mode=trips.chosen).to_parquet("trips.parquet")
    >>> columns = ["time_car", "cost_car"]
    >>> fitted = fit_parquet(NystromKLR(10), "trips.parquet", choice="mode", features=columns)
    >>> fitted.predict_proba(trips.frame[columns]).shape
    (200, 4)
    """
    columns = parquet.Columns(list(features), choice, weight, list((availability or {}).values()))
    groups = parquet.row_groups(Path(path).expanduser(), columns)
    if client is None:
        parts = [parquet.summarise(group, columns) for group in groups]
    else:
        from klrbench.scale.connection import workers

        workers(client)
        parts = client.gather(
            [client.submit(parquet.summarise, g, columns, pure=False) for g in groups]
        )
    summary = sum(parts[1:], parts[0])
    if availability:
        classes = summary.classes.tolist()
        if strange := availability.keys() - set(classes):
            raise unknown("alternative in availability", strange.pop(), classes)
        if len(availability) < len(classes):
            raise InputError(f"availability must name a column for each of {classes}.")
        columns = replace(columns, availability=[availability[label] for label in classes])

    # Two rows with the data's mean and variance give the scaler the same state.
    ends = summary.mean + np.sqrt(summary.variance) * np.array([[-1.0], [1.0]])
    scaler = StandardScaler(with_mean=standardise, with_std=standardise).set_output(
        transform="pandas"
    )
    scaler.fit(pd.DataFrame(ends, columns=columns.features))
    mean, scale = (scaler.mean_, scaler.scale_) if standardise else (np.zeros(1), np.ones(1))
    rows = parquet.ParquetRows(groups, columns, summary.classes, mean, scale)
    model.classes_, model.n_features_in_ = summary.classes, len(columns.features)
    model.fitted_with_mask_ = bool(availability)
    model.feature_names_in_ = np.array(columns.features, dtype=object)
    if client is None:
        model._fit(LocalData(rows))
    else:
        sources = [replace(rows, groups=groups[share]) for share in _shares(len(groups), client)]
        model._fit(_spread(sources, client, model))
    return make_pipeline(scaler, model)


def _shares(count: int, client: "Client") -> list[slice]:
    from klrbench.scale.connection import workers

    return row_blocks(count, ceiling_division(count, len(workers(client))))


def _spread(sources: Sequence[RowSource], client: "Client", model: NystromKLR) -> TrainingData:
    from klrbench.scale.cluster import ClusterData

    return ClusterData(client, sources, model.memory)
