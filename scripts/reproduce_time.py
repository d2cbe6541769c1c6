"""The time of `make reproduce`, on nts_sample and at the size of nts."""

import hashlib
import io
import os
import subprocess
import sys
import tarfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from shutil import copy, rmtree
from typing import Any

import pandas as pd
import yaml

from klrbench.bench.options import config
from klrbench.survey.named import locate
from scripts.measure import timed

NTS_TRAINING_ROWS = 70_085
_WORK = Path("outputs/reproduce-time")  # each run's tree stays here, with its log


def reproduce() -> list[dict[str, Any]]:
    lpmc = locate.obtain(config.settings_of(["dataset=lpmc"]).dataset.options["source"], None)
    sample = locate.obtain(config.settings_of(["dataset=nts"]).dataset.options["test"], None)
    if sys.platform != "linux":
        raise SystemExit("This part needs Linux, where it can give the stand-in its own cache.")
    rmtree(_WORK, ignore_errors=True)
    on_sample = _timed_run(_tree("sample", [lpmc, sample]), offline=True)
    tree = _tree("stand-in", [lpmc, sample])
    with served_stand_in(sample, tree / "conf/dataset/nts.yaml"):
        on_stand_in = _timed_run(tree, offline=False)
    rmtree(tree / "outputs/timed")  # they bear the name nts, and only their time means anything
    return [
        {"second_survey": "nts_sample"} | on_sample,
        {"second_survey": "a stand-in of 100,000 trips"} | on_stand_in,
    ]


def _tree(name: str, surveys: list[Path]) -> Path:
    """The last commit's files, with these surveys alone in data/."""
    tree = (_WORK / name).resolve()
    archive = subprocess.run(["git", "archive", "HEAD"], check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(tree, filter="data")
    for survey in surveys:
        copy(survey, tree / "data")
    return tree


@contextmanager
def served_stand_in(sample: Path, description: Path) -> Iterator[None]:
    """Resample a training file from nts_sample, and point the description's download at it."""
    described, folder = yaml.safe_load(description.read_text()), description.parent / "served"
    name = described["train"]["file"]
    rows = pd.read_csv(sample).sample(NTS_TRAINING_ROWS, replace=True, random_state=0)
    folder.mkdir()
    rows.to_csv(folder / name, index=False)
    handler = partial(SimpleHTTPRequestHandler, directory=str(folder))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        described["train"] = {
            "file": name,
            "url": f"http://127.0.0.1:{server.server_port}/{name}",
            "sha256": hashlib.sha256((folder / name).read_bytes()).hexdigest(),
        }
        description.write_text(yaml.safe_dump(described, sort_keys=False))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


def _timed_run(tree: Path, offline: bool) -> dict[str, Any]:
    """By the tree's own Makefile, in our environment, after compiling as an install would."""
    print(f" {tree / 'log'}", flush=True)
    # A cache of its own, so that the stand-in is never taken for the survey later.
    own = {"KLRBENCH_OFFLINE": str(int(offline)), "XDG_CACHE_HOME": str(tree / "cache")}
    environment = os.environ | own | {"KLRBENCH_DATA": str(tree / "data")}
    with (tree / "log").open("w") as log:
        run = partial(subprocess.run, cwd=tree, env=environment, check=True, stdout=log, stderr=log)
        run([sys.executable, "-m", "scripts.compile"])
        page = tree / "outputs/timed/report.html"
        command = [
            "make",
            "reproduce",
            f"RUN={sys.executable}",
            "READY=",
            f"ARGS=output={page.parent}",
        ]
        started = time.time()
        with ThreadPoolExecutor(1) as pool:
            work = pool.submit(timed, lambda: run(command))
            while not (page.exists() or work.done()):
                time.sleep(0.5)
            first, (seconds, _) = time.time() - started, work.result()
    said = (line for line in (tree / "log").read_text().splitlines() if line.startswith("Expect"))
    return {"seconds": seconds, "first_table_seconds": first, "forecast": next(said, None)}
