"""Loaders for the surveys whose config is a plain description."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from klrbench.datasets.dataset import Dataset
from klrbench.datasets.files.reader import read_table
from klrbench.datasets.named import locate
from klrbench.datasets.survey.spec import Spec
from klrbench.datasets.survey_file import expected_columns, from_table
from klrbench.errors import DataUnavailableError, InputError


def downloaded(config: Mapping[str, Any]) -> Dataset:
    """One file, named by `source`."""
    spec = Spec.from_config(config)
    path = locate.obtain(config["source"], config["path"])
    return from_table(read_table(path, expected_columns(spec), spec), spec, config)


def lpmc(config: Mapping[str, Any]) -> Dataset:
    spec = Spec.from_config(config)
    table = read_table(
        locate.obtain(config["source"], config["path"]), expected_columns(spec), spec
    )
    if table.has("dur_pt_int") and not table.has("dur_pt_int_waiting"):
        raise InputError(
            f"{table.name} looks like EPFL's lpmc.dat. It merges interchange waiting and walking, "
            "so it cannot give the paper's 27 columns. Use ltds.csv.gz, or read this file with "
            "dataset=file dataset.choice=travel_mode dataset.group=household_id."
        )
    return from_table(table, spec, config)


def shipped_with_biogeme(config: Mapping[str, Any]) -> Dataset:
    """Found without importing Biogeme, which takes seconds."""
    package = find_spec("biogeme")
    home = Path(package.origin).parent / "data" / "data" if package and package.origin else None
    path = locate.on_disk([config["file"]], config["path"] or home)
    if path is None:
        raise DataUnavailableError(
            f"Cannot find {config['file']}, which comes with Biogeme. Name it with dataset.path, "
            "or run pip install --no-deps biogeme, which works even where Biogeme cannot run."
        )
    spec = Spec.from_config(config)
    return from_table(read_table(path, expected_columns(spec), spec), spec, config)
