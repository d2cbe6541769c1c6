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


def _peer(landmarks: str, objective: float) -> dict[str, Any]:
    """scikit-learn gets our landmarks for free, and has to reach our objective."""

    def theirs(setting: Setting) -> dict[str, Any]:
        run = _fit(NTS_ROWS, 1000, landmarks, f"--peer={json.dumps(setting)}")
        return run | {"gap": run["objective"] / objective - 1}

    return quickest(try_settings(theirs, [("newton-cg", "float32")]))


def scale() -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as name:
        landmarks = f"--landmarks={Path(name) / 'landmarks.npy'}"
        cases: list[tuple[dict[str, Any], list[str]]] = [
            ({"rows": NTS_ROWS, "C": 1000}, [landmarks]),
            ({"rows": 50_000, "C": 2000, "alternatives": 20}, ["--alternatives=20"]),
            ({"rows": NTS_ROWS // 10, "C": 1000}, []),
        ]
        for rows in _STREAMED_ROWS:
            large_fit.write_parquet(path := Path(name) / f"{rows}.parquet", rows)
            flags = ["--budget=2GB", f"--parquet={path}"]
            cases.append(({"rows": rows, "C": 1000, "budget": "2GB"}, flags))
        # The cases take turns, so that a slow spell of the machine hits them all.
        rounds = [
            [_fit(case["rows"], case["C"], *flags) for case, flags in cases]
            for _ in range(_REPEATS)
        ]
        results = [
            case | medians(list(runs))
            for (case, _), runs in zip(cases, zip(*rounds, strict=True), strict=True)
        ]
        results[0]["peer"] = _peer(landmarks, results[0]["objective"])
    return results
