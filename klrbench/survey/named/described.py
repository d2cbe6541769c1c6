"""Loaders for the surveys whose config is a plain description."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from klrbench.errors import DataUnavailableError, InputError
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.named import locate
from klrbench.survey.named.identity import check_identity
from klrbench.survey.own_file import from_table, table_at


def downloaded(description: Description, source: Mapping[str, Any]) -> Dataset:
    """Read the one file that `source` names."""
    return _checked(locate.obtain(source, description.path), description, source)


def lpmc(description: Description, source: Mapping[str, Any]) -> Dataset:
    table = table_at(path := locate.obtain(source, description.path), description)
    if table.has("dur_pt_int") and not table.has("dur_pt_int_waiting"):
        raise InputError(
            f"{table.name} looks like EPFL's lpmc.dat. It merges interchange waiting and walking, "
            "so it cannot give the paper's 27 columns. Use ltds.csv.gz, or read this file with "
            "dataset=file dataset.choice=travel_mode dataset.group=household_id."
        )
    check_identity(path, table, source)
    return from_table(table, description)


def shipped_with_biogeme(
    description: Description, file: str, published: Mapping[str, Any] | None = None
) -> Dataset:
    """Found without importing Biogeme, which takes seconds."""
    package = find_spec("biogeme")
    home = Path(package.origin).parent / "data" / "data" if package and package.origin else None
    path = locate.on_disk([file], description.path or home)
    if path is None:
        raise DataUnavailableError(
            f"Cannot find {file}, which comes with Biogeme. Name it with dataset.path, "
            "or run pip install --no-deps biogeme, which works even where Biogeme cannot run."
        )
    if published is None:
        return from_table(table_at(path, description), description)
    return _checked(path, description, {"file": file, **published})


def _checked(path: Path, description: Description, source: Mapping[str, Any]) -> Dataset:
    check_identity(path, table := table_at(path, description), source)
    return from_table(table, description)
