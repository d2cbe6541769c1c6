"""Files whose columns have types: Parquet, SPSS and Stata; and DataFrames."""

import io
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from klrbench.errors import InputError
from klrbench.support.names import label_key, tidy
from klrbench.survey.files.column import as_text, holds_numbers
from klrbench.survey.files.contents import readable_as
from klrbench.survey.files.table import RawTable
from klrbench.survey.limits import check_limit


def arrow_table(table: pa.Table, name: str, decimal: str | None = None) -> RawTable:
    """Numbers stay numbers, and a category keeps the order of its levels. The rest is text."""
    if not len(table):
        raise InputError(f"{name} has a header but no rows.")
    header, cells, unreadable, notes = [], [], {}, []
    about = (table.schema.pandas_metadata or {}).get("columns", [])
    categorical: dict[str, list[str]] = {
        tidy(c["name"]): [] for c in about if c["pandas_type"] == "categorical"
    }
    for title, chunks in zip(map(tidy, table.column_names), table.columns, strict=True):
        column = chunks.chunk(0) if chunks.num_chunks == 1 else chunks.combine_chunks()
        if pa.types.is_dictionary(column.type):
            categorical[title] = [label_key(level) for level in column.dictionary.to_pylist()]
        if pa.types.is_duration(column.type):
            column = pa.array(column.to_pandas() / pd.Timedelta(minutes=1), from_pandas=True)
            notes.append(f"{title} holds durations, which are read in minutes.")
        try:
            cells.append(column if holds_numbers(column) else as_text(column))
            header.append(title)
        except pa.ArrowException:
            unreadable[title] = f"holds {column.type}, which is neither numbers nor text"
    notes += [f"Not read: {title} {why}." for title, why in unreadable.items()]
    read = RawTable(name, header, cells, np.arange(1, len(table) + 1), decimal, ".", notes)
    read.unreadable, read.categorical = unreadable, categorical
    return read


def frame_or_path(data: Any, what: str) -> pd.DataFrame | Path:
    """A Polars or Arrow table becomes a pandas one."""
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, str | os.PathLike):
        return Path(data).expanduser()
    if hasattr(type(data), "to_pandas") and isinstance(frame := data.to_pandas(), pd.DataFrame):
        return frame
    kind = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}"
    hint = " Call its collect() first." if hasattr(type(data), "collect") else ""
    raise InputError(f"{what} is a path, or a pandas, Polars or Arrow table, not {kind}.{hint}")


def frame_table(frame: pd.DataFrame, name: str, decimal: str | None = None) -> RawTable:
    def array(column: pd.Series) -> pa.Array:
        if isinstance(column.dtype, pd.SparseDtype):
            column = column.sparse.to_dense()
        if isinstance(column.dtype, pd.IntervalDtype | pd.PeriodDtype | pd.CategoricalDtype):
            levels = pd.Categorical(column)
            names = pa.array([str(level) for level in levels.categories], pa.large_string())
            return pa.DictionaryArray.from_arrays(levels.codes, names, mask=levels.codes < 0)
        try:
            return pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # as text, which the table will point at
            return pa.array(column.astype(object).map(str, "ignore"), from_pandas=True)

    arrays = [array(column) for _, column in frame.items()]
    return arrow_table(pa.Table.from_arrays(arrays, [str(title) for title in frame]), name, decimal)


def parquet_files(path: Path) -> dict[Path, dict[str, object]]:
    """A file, or a folder's .parquet files; each with the values that `name=value` folders give it.

    Hidden files and those of Spark, which start with . or _, are left out.
    """
    import pyarrow.dataset

    if not path.is_dir():
        return {path: {}}
    files = [
        str(file)
        for file in sorted(path.rglob("*.parquet"))
        if file.is_file()
        and not file.name.startswith((".", "_"))
        and all("=" in folder for folder in file.relative_to(path).parts[:-1])
    ]
    if not files:
        raise InputError(f"{path} is a folder with no Parquet files.")
    with readable_as("folder of Parquet files", str(path)):
        found = pyarrow.dataset.dataset(files, partitioning="hive", partition_base_dir=str(path))
    return {
        Path(part.path): pyarrow.dataset.get_partition_keys(part.partition_expression)
        for part in found.get_fragments()
    }


def read_parquet(source: bytes | Path, name: str, decimal: str | None) -> RawTable:
    import pyarrow.parquet as pq

    parts = {pa.BufferReader(source): {}} if isinstance(source, bytes) else parquet_files(source)
    tables, n_rows = [], 0
    with readable_as("Parquet table", name):
        for part, constants in parts.items():
            with pq.ParquetFile(part) as file:
                n_rows += file.metadata.num_rows
                check_limit("rows", n_rows, name)
                check_limit("columns", len(file.schema_arrow), name)
                tables.append(with_constants(file.read(), constants))
        whole = pa.concat_tables(tables, promote_options="permissive")
    return arrow_table(whole, name, decimal)


def with_constants(rows: pa.Table, constants: dict[str, object]) -> pa.Table:
    for title, value in constants.items():
        if title not in rows.schema.names:
            rows = rows.append_column(title, pa.repeat(value, len(rows)))
    return rows


def read_labelled(
    content: bytes, name: str, program: str, encoding: str | None, decimal: str | None
) -> RawTable:
    """SPSS or Stata. The values that the file declares as missing become blanks."""
    import pyreadstat

    read = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    with readable_as(f"{program} file", name):
        _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding)
        check_limit("rows", about.number_rows or 0, name)
        check_limit("columns", about.number_columns or 0, name)
        frame, about = read(io.BytesIO(content), encoding=encoding)
    table = frame_table(pd.DataFrame(frame), name, decimal)
    table.value_labels = {
        tidy(title): {label_key(code): tidy(label) for code, label in labels.items()}
        for title, labels in about.variable_value_labels.items()
    }
    return table
