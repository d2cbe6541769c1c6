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

from klrbench.errors import InputError, unknown
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.passes import LocalData, TrainingData
from klrbench.klr.rows import RowSource
from klrbench.klr.threads import row_blocks
from klrbench.scale import parquet

if TYPE_CHECKING:
    from distributed import Client


def fit_on_cluster(
    model: NystromKLR,
    client: "Client",
    X: ArrayLike,
    y: ArrayLike,
    sample_weight: ArrayLike | None = None,
    availability: ArrayLike | None = None,
) -> NystromKLR:
    """As `model.fit`, with the rows split over the workers. `model.memory` is each one's budget."""
    rows = model._training_rows(X, y, sample_weight, availability)
    return model._fit(_spread([rows[share] for share in _shares(len(rows), client)], client, model))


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

    The features must be numeric. `availability` maps every class to its 0/1 column. With a
    `client`, each worker reads its own row groups, so it must see the same path.

    Returns the pipeline of a scaler and `model`, which predicts from a DataFrame.
    """
    columns = parquet.Columns(list(features), choice, weight, list((availability or {}).values()))
    groups = parquet.row_groups(Path(path).expanduser(), columns)
    if client is None:
        parts = [parquet.summarise(group, columns) for group in groups]
    else:
        parts = client.gather(
            [client.submit(parquet.summarise, g, columns, pure=False) for g in groups]
        )
    summary = sum(parts[1:], parts[0])
    if availability:
        classes = summary.classes.tolist()
        for label in availability.keys() - set(classes):
            raise unknown("alternative in availability", label, classes)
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
    model.feature_names_in_ = np.array(columns.features, dtype=object)
    if client is None:
        model._fit(LocalData(rows))
    else:
        sources = [replace(rows, groups=groups[share]) for share in _shares(len(groups), client)]
        model._fit(_spread(sources, client, model))
    return make_pipeline(scaler, model)


def _shares(count: int, client: "Client") -> list[slice]:
    from klrbench.scale.cluster import workers

    return row_blocks(count, -(-count // len(workers(client))))


def _spread(sources: Sequence[RowSource], client: "Client", model: NystromKLR) -> TrainingData:
    from klrbench.scale.cluster import ClusterData

    return ClusterData(client, sources, model.memory)
