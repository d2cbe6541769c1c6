"""Tables and a plot from the benchmark's records."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.bench.records.record import RECORD_FORMAT
from klrbench.support.files import write_atomically
from klrbench.support.frozen import read_versioned
from scripts.peers import Setting

_SMALLEST_GAP = 1e-9
_WRITTEN = {
    "box-cox": "Swissmetro, Box-Cox of time",
    "cross-nested": "Swissmetro, cross-nested",
    "mtc 22": "MTC, model 22",
}
_PEER_SOLVERS = ("newton-cg", "newton-cholesky", "lbfgs", "catalyst-miso", "qning-miso")


def _setting(attempt: dict[str, Any]) -> str:
    setting = Setting(*attempt["setting"])
    unit = "epochs" if setting.library == "Cyanure" else "steps"
    return f"{setting.solver} {setting.dtype}, {attempt['iterations']} {unit}"


def _quickest_seconds(peer: dict[str, Any], tried: list[dict[str, Any]]) -> float:
    """A shared machine has quick spells, which the turns of the race may have missed."""
    return min(run["seconds"] for run in (peer, *tried) if run["setting"] == peer["setting"])


def _solver(races: list[dict[str, Any]]) -> Table:
    rows = []
    for race in races:
        case, ours, crossed = (
            [style.data_label(race["dataset"]), race["C"]],
            race["seconds"],
            race["crossing_seconds"],
        )
        own = ["klrbench", f"tol={race['tol']:g}", ours, race["gap"], crossed]
        rows.append([*case, *own, None, None, None])
        rows += [
            [
                *case,
                peer["library"],
                _setting(peer),
                *(peer[key] for key in ("seconds", "gap", "crossing_seconds")),
                peer["seconds"] / ours,
                peer["crossing_seconds"] / crossed,
                _quickest_seconds(peer, race["tried"]) / ours,
            ]
            for peer in race["peers"]
        ]
    columns = {"Data": "", "C": ",", "Library": "", "Quickest setting": "", "Seconds": ".2f"}
    columns |= {"Gap": ".0e", "Crosses 1e-6 at (s)": ".2f"}
    columns |= {"Our speed-up": ".1f", "Between crossings": ".1f", "At the least": ".1f"}

    def in_turn(key: str) -> str:
        return ", ".join(f"{race[key]:.2f}" for race in races)

    floors = ", ".join(f"{race['seconds'] / race['floor_seconds']:.1f}" for race in races)
    caption = (
        "Features and solve on the same landmarks, to a relative gap of 1e-6 or less. Medians of "
        "9 runs of ours and 3 of each peer, in turn. The last column sets our median against the "
        "peer's median or its quickest run while settings were tried, whichever is lower. At its "
        "default tolerance, ours takes "
        f"{in_turn('default_seconds')} s. The timed fits take {floors} times their floors."
    )
    return Table("solver", caption, columns, rows)


def _paths(runs: list[dict[str, Any]]) -> Table:
    plain, rows = {run["dataset"]: run for run in runs if run["change"] is None}, []
    for run in runs:
        times, values = (
            run[key] / plain[run["dataset"]][key] for key in ("seconds", "kernel_values_a_row")
        )
        about = style.data_label(run["dataset"]), run["change"] or "none"
        rows.append([*about, run["seconds"], times, times / values])
    columns = {"Data": "", "Change": "", "Seconds": ".2f", "Times the plain fit": ".2f"}
    caption = "Whole fits with 1,000 uniform landmarks, and with one thing changed. Medians of 5."
    return Table("paths", caption, columns | {"The same, per kernel value": ".2f"}, rows)


def _models(runs: list[dict[str, Any]]) -> Table:
    rows = [[r["model"], r["seconds"], runs[0]["seconds"] / r["seconds"], r["gmpca"]] for r in runs]
    columns = {"Model": "", "Seconds": ".1f", "Speed-up": ".2f", "Test GMPCA": ".2f"}
    caption = (
        "One fit on LPMC: the median time and mean score of three seeds. LightGBM is given its 462 "
        "rounds of 24 leaves, which the other two would have to find."
    )
    return Table("models", caption, columns, rows)


def _search(result: dict[str, Any]) -> Table:
    rows = []
    for label, prefix in (("From the best trial", ""), ("From zero, to 1e-8", "cold_")):
        seconds, loss, gmpca = (result[prefix + key] for key in ("trial_seconds", "loss", "gmpca"))
        rows.append([label, seconds, seconds / result["plain_seconds"], loss, gmpca])
    columns = {"Trials": "", "Seconds each": ".2f", "In plain fits": ".2f"}
    columns |= {"Best cross-entropy": ".5f", "Its test GMPCA": ".2f"}
    caption = (
        f"A search of {result['trials']} five-fold trials on LPMC with C=500, run once each way. A "
        f"plain fit at the trials' values takes {result['plain_seconds']:.2f} s on average."
    )
    return Table("search", caption, columns, rows)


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


def _prediction(runs: list[dict[str, Any]]) -> Table:
    speeds = ((r["threads"], r["rows_per_second"], r["peer_rows_per_second"]) for r in runs)
    rows = [[threads, ours, theirs, ours / theirs] for threads, ours, theirs in speeds]
    columns = {"Threads": "d", "Rows a second": ",.0f", "With scikit-learn's rbf_kernel": ",.0f"}
    caption = "Probabilities of LPMC rows with C=500, from the same coefficients. Medians of 5."
    return Table("prediction", caption, columns | {"Speed-up": ".1f"}, rows)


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


def _exact(run: dict[str, Any]) -> Table:
    keys = ("n_train", "passes", "duality_gap", "objective", "gmpca", "fit_seconds", "peak_gb")
    columns = {"Rows": ",", "Passes": "d", "Duality gap": ".1e", "Objective": ".7f"}
    columns |= {"Test GMPCA": ".2f", "Fit (s)": ".0f", "Peak memory (GB)": ".2f"}
    caption = (
        "Exact KLR on LPMC at γ = 0.037 and λ = 1e-6, in one run. Its floor is the time of its "
        "passes over the kernel matrix alone."
    )
    row = [*(run[key] for key in keys), run["fit_seconds"] / run["floor_seconds"]]
    return Table("exact", caption, columns | {"Times its floor": ".1f"}, [row])


def _mixing(races: list[dict[str, Any]]) -> Table:
    rows = []
    for race in races:
        name, values = style.data_label(race["dataset"]), race["log_likelihoods"]
        rows.append(
            [
                name,
                "klrbench",
                race["seconds"],
                [min(values), max(values)],
                race["accurate"],
                race["peer_seconds"] / race["seconds"],
            ]
        )
        if whole := race.get("survey_seconds"):
            values, lead = race["survey_log_likelihoods"], race["peer_seconds"] / whole
            rows.append(
                [name, "Survey.fit, with scores", whole, [min(values), max(values)], None, lead]
            )
        theirs = [race[f"peer{key}"] for key in ("", "_seconds", "_log_likelihood", "_accurate")]
        rows.append([name, *theirs, None])
    columns = {"Data": "", "Library": "", "Seconds": ".2f", "Its own log-likelihood": ".1f"}
    caption = (
        "Panel mixed logits: six independent normal tastes for electricity, and a normal taste for "
        "time on Biogeme's 6,768 rows of Swissmetro. Ours is the median and the range of five "
        "seeds; each peer ran once. The accurate value scores each estimate by our integral."
    )
    return Table("mixing", caption, columns | {"Accurate": ".1f", "Our speed-up": ".0f"}, rows)


def _people(runs: list[dict[str, Any]]) -> Table:
    fewest = {run["chooses"]: run["seconds"] for run in reversed(runs)}
    rows = [
        [
            run["people"],
            "chosen by the fit" if run["chooses"] else "fixed",
            *(run[key] for key in ("draws", "error", "seconds")),
            run["seconds"] / fewest[run["chooses"]],
            run["peak_gb"],
        ]
        for run in runs
    ]
    columns = {"People": ",", "Draws": "", "For each person": ",.0f", "Simulation error": ".2f"}
    columns |= {"Fit (s)": ".1f", "Times the smaller": ".1f", "Peak memory (GB)": ".2f"}
    caption = "A mixed logit of four normal tastes, on ten simulated answers each. Medians of 3."
    return Table("people", caption, columns, rows)


def _written(races: list[dict[str, Any]]) -> Table:
    keys = ("optimum", "seconds", "peer", "peer_optimum", "peer_seconds")
    rows = [
        [
            _WRITTEN[race["case"]],
            *(race[key] for key in keys),
            race["peer_seconds"] / race["seconds"],
        ]
        for race in races
    ]
    columns = {"Model": "", "Log-likelihood": ".3f", "Seconds": ".3f", "Peer": ""}
    columns |= {"Its log-likelihood": ".3f", "Its seconds": ".2f", "Our speed-up": ".0f"}
    caption = (
        'Estimation with standard errors. Ours is the whole of `Survey.fit("logit")`, scoring '
        "included: the median of five. A peer's is its quickest run, with its data loaded."
    )
    return Table("written", caption, columns, rows)


def _growth(runs: list[dict[str, Any]]) -> Table:
    rows, base = [], runs[0]
    for run in runs:
        base = run if "base" in run["case"] else base
        ratio = run["seconds"] / base["seconds"]
        rows.append(
            [run["case"], *run["sizes"], run["steps"], run["seconds"], ratio, run["peak_gb"]]
        )
    columns = {"Case": "", "Rows": ",", "Alternatives": "", "Parameters": "", "Newton steps": ""}
    columns |= {"Fit (s)": ".2f", "Times its base": ".1f", "Peak memory (GB)": ".2f"}
    caption = (
        "A written logit with two nests, on simulated choices, through `Survey.fit`. The memory is "
        "the whole process's, with the simulated table in it."
    )
    return Table("growth", caption, columns, rows)


def _utility(runs: list[dict[str, Any]]) -> Table:
    rows, base = [], runs[0]
    for run in runs:
        base, seconds = run if run["is_base"] else base, run["seconds"]
        rows.append(
            [
                run["case"],
                seconds,
                seconds / base["seconds"],
                run["gmpca"],
                run["indicators"] / seconds,
            ]
        )
    columns = {"Case": "", "Fit (s)": ".1f", "Times the plainer case": ".1f", "Test GMPCA": ".2f"}
    caption = (
        "UtilityKLR. The invented surveys have 5,000 training rows. The indicators include their "
        "intervals and verdicts. Medians of 3."
    )
    return Table("utility", caption, columns | {"Indicators, in fits": ".1f"}, rows)


def _population(runs: list[dict[str, Any]]) -> Table:
    keys = ("market_shares", "simulate", "indicators", "peak_gb")
    rows = [[style.model_label(run["model"]), *(run[key] for key in keys)] for run in runs]
    columns = {"Model": "", "Shares (s)": ".1f", "Simulated choices (s)": ".1f"}
    columns |= {"All indicators (s)": ".0f", "Peak memory (GB)": ".2f"}
    caption = (
        f"A toll on {runs[0]['rows']:,} rows resampled from Swissmetro, under a budget of "
        f"{runs[0]['budget']}. One run each. The peak includes the rows themselves."
    )
    return Table("population", caption, columns, rows)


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


def _reproduce(run: dict[str, Any]) -> Table:
    forecast = run["forecast"].removeprefix("Expect roughly ").split(" for ")[0]
    caption = f"The whole of make reproduce on LPMC and NTS, in one run. {run['agreement']}"
    caption += "".join(f" {line}." for line in run["differing"])
    columns = {"Minutes": ".1f", "Its own forecast": ""}
    return Table("reproduce", caption, columns, [[run["seconds"] / 60, forecast]])


def _plot(races: list[dict[str, Any]], folder: Path) -> None:
    with style.applied():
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
                color = style.ALTERNATIVE_COLORS[_PEER_SOLVERS.index(solver)]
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
    "paths": _paths,
    "models": _models,
    "search": _search,
    "command": _command,
    "prediction": _prediction,
    "scale": _scale,
    "exact": _exact,
    "mixing": _mixing,
    "people": _people,
    "written": _written,
    "growth": _growth,
    "utility": _utility,
    "population": _population,
    "reproduce": _reproduce,
}


def write(folder: Path) -> str:
    parts = [
        "# Benchmarks\n\nWritten by `make bench`. docs/methods/benchmark.md gives the method.\n"
    ]
    for name, draw in _TABLES.items():
        if (folder / f"{name}.json").exists():
            record = read_versioned(folder / f"{name}.json", RECORD_FORMAT)
            title = name if name == "gklr" else name.capitalize()
            table = draw(record["results"]).markdown()
            about = f"{record['machine']}; {record['threads']} threads."
            if kernels := record.get("openblas"):
                about += f" OpenBLAS ran its {' and '.join(kernels)} kernels."
            if record.get("stolen", 0) >= 0.01:
                about += f" The virtual machine's host took {record['stolen']:.0%} of the time."
            parts.append(f"## {title}\n\n{table}\n{about}\n")
            if name == "solver":
                _plot(record["results"], folder)
                parts.append("![Objective gap against time](gap_against_time.png)\n")
    write_atomically(folder / "README.md", "\n".join(parts))
    return "\n".join(parts)
