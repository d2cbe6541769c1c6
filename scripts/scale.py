"""Time and memory on large synthetic data, each fit in a process of its own."""

import json
import tempfile
from pathlib import Path
from typing import Any

from scripts import large_fit
from scripts.measure import in_child, medians
from scripts.peers import Setting
from scripts.settings_search import quickest, try_settings

NTS_ROWS = 230_608
_STREAMED_ROWS = (500_000, 1_000_000, 10 * NTS_ROWS)
_REPEATS = 3


def _fit(rows: int, count: int, *flags: str) -> dict[str, Any]:
    usage, line = in_child("-m", "scripts.large_fit", str(rows), str(count), *flags)
    return usage | json.loads(line)


def _beside_peer(folder: Path) -> dict[str, Any]:
    """scikit-learn gets our landmarks for free, and has to reach our objective."""
    flag = f"--landmarks={folder / 'landmarks.npy'}"
    ours = medians([_fit(NTS_ROWS, 1000, flag) for _ in range(_REPEATS)])

    def theirs(setting: Setting) -> dict[str, Any]:
        run = _fit(NTS_ROWS, 1000, flag, f"--peer={json.dumps(setting)}")
        return run | {"gap": run["objective"] / ours["objective"] - 1}

    peer = quickest(try_settings(theirs, [("newton-cg", "float32")]))
    return {"rows": NTS_ROWS, "C": 1000, "peer": peer} | ours


def scale() -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        results = [_beside_peer(folder)]
        many = medians([_fit(50_000, 2000, "--alternatives=20") for _ in range(_REPEATS)])
        results.append({"rows": 50_000, "C": 2000, "alternatives": 20} | many)
        tenth = medians([_fit(NTS_ROWS // 10, 1000) for _ in range(_REPEATS)])
        results.append({"rows": NTS_ROWS // 10, "C": 1000} | tenth)
        runs: dict[int, list[dict[str, Any]]] = {rows: [] for rows in _STREAMED_ROWS}
        for rows in runs:
            large_fit.write_parquet(folder / f"{rows}.parquet", rows)
        # The sizes take turns, so that a slow spell of the machine hits them all.
        for rows in _STREAMED_ROWS * _REPEATS:
            flags = ("--budget=2GB", f"--parquet={folder / f'{rows}.parquet'}")
            runs[rows].append(_fit(rows, 1000, *flags))
            print(" ", rows, runs[rows][-1], flush=True)
    return results + [
        {"rows": rows, "C": 1000, "budget": "2GB"} | medians(repeats)
        for rows, repeats in runs.items()
    ]
