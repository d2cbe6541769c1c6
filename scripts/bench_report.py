"""Tables and a plot from the benchmark's records."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np

from klrbench.files import write_atomically
from klrbench.report import style
from klrbench.report.tables import Table
from klrbench.schema.base import read_versioned
from klrbench.schema.record import RECORD_FORMAT

_SMALLEST_GAP = 1e-9


def _setting(attempt: dict[str, Any]) -> str:
    solver, dtype, *_ = attempt["setting"]
    return f"{solver} {dtype}, {attempt['iterations']} steps"


def _solver(races: list[dict[str, Any]]) -> Table:
    rows = [
        [
            style.data_label(race["dataset"]),
            race["C"],
            race["seconds"],
            race["gap"],
            _setting(race["peer"]),
            race["peer"]["seconds"],
            race["peer"]["gap"],
            race["peer"]["seconds"] / race["seconds"],
            race["floor_seconds"],
            race["seconds"] / race["floor_seconds"],
        ]
        for race in races
    ]
    columns = {
        "Data": "",
        "C": ",",
        "Ours (s)": ".2f",
        "Our gap": ".0e",
        "Quickest scikit-learn": "",
    }
    columns |= {
        "Its time (s)": ".1f",
        "Its gap": ".0e",
        "Speed-up": ".1f",
        "Floor (s)": ".2f",
        "Ours / floor": ".1f",
    }
    caption = (
        "Features and solve on the same landmarks, to a relative gap of 1e-6 or less. Medians of "
        "9 runs and of 3."
    )
    return Table("solver", caption, columns, rows)


def _command(runs: list[dict[str, Any]]) -> Table:
    rows = [
        [run["model"], run["wall_seconds"], run["peak_gb"], run.get("compile_seconds")]
        for run in runs
    ]
    columns = {
        "Model": "",
        "Seconds": ".1f",
        "Peak memory (GB)": ".2f",
        "Of which compiling (s)": ".1f",
    }
    caption = (
        "The whole command on LPMC with C=500; medians of 3. The last row is one run with no "
        "compiled code cached."
    )
    return Table("command", caption, columns, rows)


def _prediction(result: dict[str, Any]) -> Table:
    ours, theirs = result["rows_per_second"], result["peer_rows_per_second"]
    columns = {
        "Rows a second": ",.0f",
        "Through scikit-learn's Nystroem": ",.0f",
        "Speed-up": ".1f",
    }
    return Table(
        "prediction",
        "Prediction on LPMC rows with C=500.",
        columns,
        [[ours, theirs, ours / theirs]],
    )


def _scale(runs: list[dict[str, Any]]) -> Table:
    rows = [
        [
            run["rows"],
            run["C"],
            run.get("alternatives", 4),
            f"Parquet, {run['budget']} budget" if "budget" in run else "arrays",
            *("yes" if run[key] else "no" for key in ("streamed", "converged")),
            run["iterations"],
            run["seconds"],
            1e6 * run["seconds"] / run["rows"],
            run["peak_gb"],
        ]
        for run in runs
    ]
    columns = {"Rows": ",", "C": ",", "Alternatives": "d", "From": "", "Streamed": ""}
    columns |= {"Converged": "", "Iterations": ".0f", "Fit (s)": ".1f"}
    columns |= {"Seconds per million rows": ".1f", "Peak memory (GB)": ".2f"}
    ours, peer = runs[0], runs[0]["peer"]
    caption = (
        "Synthetic data with 18 columns, landmarks included; medians of 3. On the first row's "
        f"landmarks, scikit-learn ({_setting(peer)}) comes within 1e-6 of our objective in "
        f"{peer['seconds']:.0f} s and {peer['peak_gb']:.1f} GB, in one run: "
        f"{peer['seconds'] / ours['seconds']:.0f} times our time and "
        f"{peer['peak_gb'] / ours['peak_gb']:.1f} times our memory."
    )
    return Table("scale", caption, columns, rows)


def _gklr(result: dict[str, Any]) -> Table:
    row = [result[key] for key in ("seconds", "loss", "peer_seconds", "peer_loss")]
    columns = {
        "Ours (s)": ".2f",
        "Our N × objective": ",.0f",
        "gklr 0.2.0 (s)": ".0f",
        "Its N × objective": ",.0f",
    }
    caption = (
        "End to end on LPMC with 500 k-means landmarks. gklr makes 1,000 iterations, in one run."
    )
    return Table("gklr", caption, columns | {"Speed-up": ".0f"}, [[*row, row[2] / row[0]]])


def _plot(races: list[dict[str, Any]], folder: Path) -> None:
    with mpl.rc_context(style.SETTINGS):
        figure, axes = style.panels(1, len(races), 2.5, sharey=True)
        for ax, race in zip(axes[0], races, strict=True):
            history = race["history"]
            ax.loglog(
                history["seconds"],
                np.maximum(history["gap"], _SMALLEST_GAP),
                **style.line_style("auto"),
            )
            for trial in race["tried"]:
                solver, dtype = trial["setting"][:2]
                color = style.ALTERNATIVE_COLORS[
                    ["newton-cg", "newton-cholesky", "lbfgs"].index(solver)
                ]
                point = trial["seconds"], max(trial["gap"], _SMALLEST_GAP)
                ax.plot(
                    *point,
                    "s" if dtype == "float32" else "x",
                    color=color,
                    ms=5,
                    label=f"{solver} {dtype}",
                )
            ax.axhline(1e-6, color="#888888", ls=":")
            ax.set(
                title=f"{style.data_label(race['dataset'])}, C = {race['C']:,}", xlabel="Seconds"
            )
        axes[0, 0].set_ylabel("Objective / optimum − 1")
        style.legend(figure)
        for name, content in style.figure_files(figure, "gap_against_time").items():
            write_atomically(folder / name, content)


_TABLES: dict[str, Callable[[Any], Table]] = {
    "solver": _solver,
    "gklr": _gklr,
    "command": _command,
    "prediction": _prediction,
    "scale": _scale,
}


def write(folder: Path) -> str:
    parts = ["# Benchmarks\n\nWritten by `make bench`. docs/solver.md gives the method.\n"]
    for name, draw in _TABLES.items():
        if (folder / f"{name}.json").exists():
            record = read_versioned(folder / f"{name}.json", RECORD_FORMAT)
            title = name if name == "gklr" else name.capitalize()
            table = draw(record["results"]).markdown()
            parts.append(
                f"## {title}\n\n{table}\n{record['machine']}; {record['threads']} threads.\n"
            )
            if name == "solver":
                _plot(record["results"], folder)
                parts.append("![Objective gap against time](gap_against_time.png)\n")
    write_atomically(folder / "README.md", "\n".join(parts))
    return "\n".join(parts)
