"""A command line: Hydra's flags and its own overrides, each of which works or is refused."""

import argparse
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Any, NoReturn

from klrbench.bench.options import config
from klrbench.bench.options.overrides import MAX_SWEEP, Override, normalised, parse, quoted
from klrbench.errors import InputError

OUTPUT_KEYS = ("output", "hydra.sweep.dir", "hydra.run.dir")  # in order of precedence
# Flags with which Hydra prints something, and runs nothing.
_QUERIES = ["--hydra-help", "--version", "--cfg", "-c", "--info", "-i"]
_QUERIES += ["--shell-completion", "-sc"]
_ELSEWHERE = {
    "hydra/launcher": "n_jobs= and cluster= say where cells run",
    "hydra/sweeper": "-m sweeps a grid, and tune=true searches",
}
# Hydra's options, with the values that ask for what klrbench does anyway.
_AS_IT_IS: dict[str, tuple[Any, ...]] = {
    "hydra/launcher": ("basic",),
    "hydra/sweeper": ("basic",),
    "hydra/job_logging": ("none", "disabled"),
    "hydra/hydra_logging": ("none", "disabled"),
    "hydra.job.chdir": (False,),
    "hydra.output_subdir": (None,),
    "hydra.verbose": (False,),
}


class _Flags(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See --help.")


@dataclass(frozen=True)
class Command:
    overrides: list[str]
    sweep: bool
    folders: list[Path]  # of further configs

    @classmethod
    def read(cls, arguments: Sequence[str]) -> "Command":
        flags = _Flags(add_help=False, allow_abbrev=False)
        flags.add_argument("-m", "--multirun", action="store_true")
        flags.add_argument("-r", "--run", action="store_true")
        flags.add_argument("-cd", "--config-dir", action="append", default=[])
        given, rest = flags.parse_known_args(arguments)
        if strange := [word.partition("=")[0] for word in rest if word.startswith("-")]:
            raise InputError(
                f"{strange[0]} is not supported. A run takes -m and --config-dir, which adds your "
                "own dataset/ and model/ files."
            )
        own = {o.key: o for o in (parse(word) for word in rest if word.startswith("hydra.mode="))}
        mode = str(own["hydra.mode"].value).upper() if own else None
        sweep = given.multirun or mode == "MULTIRUN"
        if mode not in (None, "RUN", "MULTIRUN") or (sweep and (given.run or mode == "RUN")):
            raise InputError("Ask either for one run (hydra.mode=RUN), or for a sweep (-m).")
        overrides, folders = [], given.config_dir
        for override in (parse(normalised(word, sweep)) for word in rest):
            if override.key == "hydra.searchpath":
                folders += _search_path(override)
            elif not override.is_hydras or override.key in OUTPUT_KEYS:
                overrides.append(override.line)
            elif override.key != "hydra.mode":
                _check_is_as_it_is(override)
        return cls(overrides, sweep, [Path(folder).expanduser() for folder in folders])

    def runs(self) -> list[list[str]]:
        """The overrides of each cell of a sweep, with the last one varying fastest."""
        axes = [_lines(parse(line)) for line in self.overrides]
        if (count := math.prod(map(len, axes))) > MAX_SWEEP:
            raise InputError(f"This sweep has {count:,} cells; the limit is {MAX_SWEEP:,}.")
        return [list(run) for run in product(*axes)]

    def output(self) -> Path | None:
        """Give the output folder with its interpolations filled in, once for the whole run."""
        given = {o.key: o for o in map(parse, self.overrides)}
        key = next((k for k in OUTPUT_KEYS if k in given and given[k].value is not None), None)
        if key is None:
            return None
        name = str(given[key].value)
        if "${" in name:
            line = f"output={quoted(_with_time(name))}"
            names = {config.composed([*run, line])["output"] for run in self.runs()}
            if len(names) > 1:
                raise InputError(f"{key} differs between cells, but a sweep has one folder.")
            name = str(names.pop())
        return Path(name).expanduser()


def is_query(arguments: Sequence[str]) -> bool:
    return any(word.partition("=")[0] in _QUERIES for word in arguments)


def _with_time(name: str) -> str:
    """Give every cell one moment, where Hydra would read the clock for each."""
    now = datetime.now()
    return re.sub(r"\$\{now:([^}]*)\}", lambda found: now.strftime(found[1]), name)


def _lines(override: Override) -> list[str]:
    if not override.is_sweep:
        return [override.line]
    choices = override.choices
    if override.glob is not None:
        if override.key not in config.GROUPS:
            raise InputError(
                f"glob() chooses among {', '.join(config.GROUPS)}, not {override.key}."
            )
        choices = override.glob.filter(config.options(override.key))
    if not choices:
        raise InputError(f"{override.line} matches nothing.")
    return [f"{override.prefix}{override.key}={choice}" for choice in choices]


def _search_path(override: Override) -> list[str]:
    entries = override.value if isinstance(override.value, list) else [override.value]
    if remote := [entry for entry in entries if "://" in str(entry).removeprefix("file://")]:
        raise InputError(f"hydra.searchpath takes folders, not {remote[0]}.")
    return [str(entry).removeprefix("file://") for entry in entries]


def _check_is_as_it_is(override: Override) -> None:
    if override.is_sweep or override.value not in _AS_IT_IS.get(override.key, ()):
        group = override.key.replace(".", "/")
        instead = next(
            (why for name, why in _ELSEWHERE.items() if group.startswith(name)),
            "of Hydra's own options, klrbench takes its folders, its mode and its search path",
        )
        raise InputError(f"{override.line} is not supported: {instead}.")
