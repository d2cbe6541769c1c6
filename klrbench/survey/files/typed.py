"""Files whose columns have types: Parquet, SPSS and Stata; and DataFrames."""

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from klrbench.errors import InputError
from klrbench.survey.files.table import Table
from klrbench.survey.limits import check_limit
from klrbench.survey.names import label_key, tidy

PARQUET = b"PAR1"
SPSS = (b"$FL2", b"$FL3")
# Stata 13 and later; then the earlier formats' version, byte order and file type.
STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")


def arrow_table(table: pa.Table, name: str, decimal: str | None = None) -> Table:
    """Numbers become their shortest exact text, so typed and text files follow the same rules."""
    if not len(table):
        raise InputError(f"{name} has a header but no rows.")
    header, cells, unreadable, notes = [], [], {}, []
    about = (table.schema.pandas_metadata or {}).get("columns", [])
    categorical = {tidy(c["name"]) for c in about if c["pandas_type"] == "categorical"}
    for title, column in zip(map(tidy, table.column_names), table.columns, strict=True):
        if pa.types.is_dictionary(column.type):
            categorical.add(title)
        if pa.types.is_duration(column.type):
            minutes = column.to_pandas() / pd.Timedelta(minutes=1)
            column = pa.chunked_array([pa.array(minutes, from_pandas=True)])
            notes.append(f"{title} holds durations, which are read in minutes.")
        try:
            cells.append(column.cast(pa.large_string()).fill_null("").combine_chunks())
            header.append(title)
        except pa.ArrowException:
            unreadable[title] = f"holds {column.type}, which is neither numbers nor text"
    notes += [f"Not read: {title} {why}." for title, why in unreadable.items()]
    read = Table(name, header, cells, np.arange(1, len(table) + 1), decimal, ".", notes)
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


def frame_table(frame: pd.DataFrame, name: str, decimal: str | None = None) -> Table:
    def array(column: pd.Series) -> pa.Array:
        if isinstance(column.dtype, pd.SparseDtype):
            column = column.sparse.to_dense()
        if isinstance(column.dtype, pd.IntervalDtype | pd.PeriodDtype | pd.CategoricalDtype):
            codes, levels = pd.factorize(column)
            names = pa.array([str(level) for level in levels], pa.large_string())
            return pa.DictionaryArray.from_arrays(codes, names, mask=codes < 0)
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
    try:
        found = pyarrow.dataset.dataset(files, partitioning="hive", partition_base_dir=str(path))
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is not a readable folder of Parquet files: {error}") from error
    return {
        Path(part.path): pyarrow.dataset.get_partition_keys(part.partition_expression)
        for part in found.get_fragments()
    }


def read_parquet(source: bytes | Path, name: str, decimal: str | None) -> Table:
    import pyarrow.parquet as pq

    parts = {pa.BufferReader(source): {}} if isinstance(source, bytes) else parquet_files(source)
    tables, n_rows = [], 0
    try:
        for part, constants in parts.items():
            with pq.ParquetFile(part) as file:
                n_rows += file.metadata.num_rows
                check_limit("rows", n_rows, name)
                check_limit("columns", len(file.schema_arrow), name)
                tables.append(with_constants(file.read(), constants))
        whole = pa.concat_tables(tables, promote_options="permissive")
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is not a readable Parquet table: {error}") from error
    return arrow_table(whole, name, decimal)


def with_constants(rows: pa.Table, constants: dict[str, object]) -> pa.Table:
    for title, value in constants.items():
        if title not in rows.schema.names:
            rows = rows.append_column(title, pa.repeat(value, len(rows)))
    return rows


def read_labelled(content: bytes, name: str, encoding: str | None, decimal: str | None) -> Table:
    """SPSS or Stata. The values that the file declares as missing become blanks."""
    import pyreadstat

    program = "SPSS" if content.startswith(SPSS) else "Stata"
    read = pyreadstat.read_sav if program == "SPSS" else pyreadstat.read_dta
    try:
        _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding)
        check_limit("rows", about.number_rows or 0, name)
        check_limit("columns", about.number_columns or 0, name)
        frame, about = read(io.BytesIO(content), encoding=encoding)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise InputError(f"{name} is not a readable {program} file: {error}") from error
    table = frame_table(pd.DataFrame(frame), name, decimal)
    table.value_labels = {
        tidy(title): {label_key(code): tidy(label) for code, label in labels.items()}
        for title, labels in about.variable_value_labels.items()
    }
    return table
