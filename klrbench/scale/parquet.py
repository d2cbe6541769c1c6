"""Rows streamed from Parquet files, a batch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from klrbench.core.inputs import checked_rows
from klrbench.core.rows import Rows
from klrbench.errors import InputError, unknown
from klrbench.support.arrays import Floats
from klrbench.survey.files.typed import parquet_files, with_constants
from klrbench.survey.limits import check_limit

_BATCH_ROWS = 65_536


@dataclass(frozen=True)
class RowGroup:
    path: Path
    index: int
    n_rows: int
    first_row: int  # within its file
    constants: dict[str, object]  # columns that its folders give, as in year=2024


@dataclass(frozen=True)
class Columns:
    features: list[str]
    choice: str
    weight: str | None
    availability: list[str]

    @property
    def names(self) -> list[str]:
        weight = [self.weight] if self.weight else []
        return list(dict.fromkeys([*self.features, self.choice, *weight, *self.availability]))


@dataclass(frozen=True)
class Summary:
    n_rows: int
    mean: Floats
    variance: Floats
    classes: np.ndarray

    def __add__(self, other: "Summary") -> "Summary":
        n_rows = self.n_rows + other.n_rows
        share, shift = other.n_rows / n_rows, other.mean - self.mean
        variance = (1 - share) * (self.variance + share * shift**2) + share * other.variance
        classes = np.union1d(self.classes, other.classes)
        check_limit("alternatives", len(classes), "The choice column", "Is it the right column?")
        return Summary(n_rows, self.mean + share * shift, variance, classes)


def row_groups(path: Path, columns: Columns) -> list[RowGroup]:
    """`path` is a file, or a folder of .parquet files."""
    groups = []
    for file, constants in parquet_files(path).items():
        try:
            metadata = pq.read_metadata(file)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{file} is not a readable Parquet file: {error}") from error
        schema = with_constants(metadata.schema.to_arrow_schema().empty_table(), constants).schema
        for name in columns.names:
            if name not in schema.names:
                raise unknown(f"column of {file.name}", name, schema.names)
            kind = schema.field(name).type
            numeric = pa.types.is_integer(kind) or pa.types.is_floating(kind) or kind == pa.bool_()
            if name != columns.choice and not numeric:
                raise InputError(
                    f"{file.name}, column {name!r} is {kind}; streaming needs numbers."
                )
        first = 0
        for index in range(metadata.num_row_groups):
            if n_rows := metadata.row_group(index).num_rows:
                groups.append(RowGroup(file.resolve(), index, n_rows, first, constants))
            first += n_rows
    if not groups:
        raise InputError(f"{path} holds no Parquet rows.")
    return groups


def _batches(group: RowGroup, columns: Columns) -> Iterator[tuple[int, pa.RecordBatch]]:
    first = group.first_row
    with pq.ParquetFile(group.path, buffer_size=2**20, pre_buffer=False) as file:
        stored = [name for name in columns.names if name in file.schema_arrow.names]
        for batch in file.iter_batches(_BATCH_ROWS, [group.index], stored, use_threads=False):
            yield first, with_constants(batch, group.constants)
            first += len(batch)


def _matrix(batch: pa.RecordBatch, names: list[str]) -> Floats:
    return np.column_stack([np.asarray(batch[name], dtype=np.float64) for name in names])


def summarise(group: RowGroup, columns: Columns) -> Summary:
    """The first pass, which also finds missing values."""
    parts = []
    for first, batch in _batches(group, columns):
        for name in columns.names:
            bad = np.asarray(batch[name].is_null(nan_is_null=True))
            if name != columns.choice:
                bad = bad | ~np.isfinite(_matrix(batch, [name])[:, 0])
            if bad.any():
                row = first + bad.argmax() + 1
                raise InputError(
                    f"{group.path.name}, column {name!r}, row {row}: missing or infinite."
                )
        X, labels = _matrix(batch, columns.features), np.asarray(batch[columns.choice].unique())
        parts.append(Summary(len(X), X.mean(axis=0), X.var(axis=0), np.sort(labels)))
    return sum(parts[1:], parts[0])


@dataclass(frozen=True)
class ParquetRows:
    """Small enough to send to a worker, which then reads the rows itself."""

    groups: list[RowGroup]
    columns: Columns
    classes: np.ndarray
    mean: Floats
    scale: Floats

    def __len__(self) -> int:
        return sum(group.n_rows for group in self.groups)

    def chunks(self) -> Iterator[Rows]:
        columns = self.columns
        for group in self.groups:
            for first, batch in _batches(group, columns):
                yield checked_rows(
                    (_matrix(batch, columns.features) - self.mean) / self.scale,
                    np.asarray(batch[columns.choice]),
                    self.classes,
                    batch[columns.weight] if columns.weight else None,
                    _matrix(batch, columns.availability) if columns.availability else None,
                    first + 1,
                )
