"""The time of `make reproduce` on a fresh copy of the last commit."""

import io
import os
import subprocess
import sys
import tarfile
from functools import partial
from pathlib import Path
from shutil import copy, rmtree
from typing import Any

from klrbench.bench.options import config
from klrbench.survey.named import locate
from scripts.measure import timed

_TREE = Path("outputs/reproduce-time")  # it stays, with the run's log and results


def reproduce() -> dict[str, Any]:
    """Run the copy's own Makefile in our environment, after compiling as an install would."""
    described = (config.settings_of([f"dataset={name}"]).dataset for name in ("lpmc", "nts"))
    surveys = [locate.obtain(survey.options["source"], None) for survey in described]
    rmtree(_TREE, ignore_errors=True)
    archive = subprocess.run(["git", "archive", "HEAD"], check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(_TREE, filter="data")
    for survey in surveys:
        copy(survey, _TREE / "data")
    environment = os.environ | {"KLRBENCH_OFFLINE": "1", "KLRBENCH_DATA": "data"}
    with (_TREE / "log").open("w") as log:
        run = partial(
            subprocess.run, cwd=_TREE, env=environment, check=True, stdout=log, stderr=log
        )
        run([sys.executable, "-m", "scripts.compile"])
        # ARGS would otherwise be inherited from make bench.
        command = ["make", "reproduce", f"RUN={sys.executable}", "READY=", "ARGS="]
        seconds, _ = timed(lambda: run(command))
    lines = (_TREE / "log").read_text().splitlines()
    differing = [line.strip() for line in lines if " here, " in line and " committed: " in line]
    return {
        "seconds": seconds,
        "forecast": next(line for line in lines if line.startswith("Expect")),
        "agreement": next(line for line in lines if "committed" in line and "score" in line),
        "differing": differing,
    }
