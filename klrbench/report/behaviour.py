"""Values of time, elasticities and response curves: for one fit, or across models."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np

from klrbench.report import style
from klrbench.report.section import Picture, Section, by_model, by_survey
from klrbench.report.tables import Table
from klrbench.runner.store import Record

_MAX_PANELS = 12


def draw(experiment: Record) -> Section:
    section = Section()
    for dataset, cells in by_survey(experiment["cells"]).items():
        runs = [seeds[0] for seeds in by_model(cells).values()]
        if "errors" in runs[0]["behaviour"]:
            section.blocks.append(_errors(dataset, runs))
        if runs[0]["behaviour"]["wtp"]:
            section.blocks += [
                _wtp_table(dataset, runs),
                _wtp_picture(f"value_of_time_{dataset}", runs),
            ]
        section.blocks.append(_responses(dataset, runs))
        shown = next((run for run in runs if run["model"] == "adaptive_klr"), runs[0])
        section.blocks.append(_curves(f"response_curves_{dataset}", shown))
    return section


def draw_single(record: Record, folder: Path) -> list[str]:
    with mpl.rc_context(style.SETTINGS):
        pictures = [_curves("response_curves", record)]
        pictures += [_wtp_picture("value_of_time", [record])] if record["behaviour"]["wtp"] else []
        for picture in pictures:
            style.save_figure(picture.figure, folder / picture.name)
    return [f"{picture.name}.png" for picture in pictures]


def _label(run: Record) -> str:
    return style.model_label(run["model"], run.get("variant", ""))


def _indicators(run: Record) -> dict[tuple[str, ...], list[Any]]:
    return {tuple(row[:3]): row[3:] for row in run["behaviour"]["indicators"]}


def _errors(dataset: str, runs: list[Record]) -> Table:
    rows = []
    for run in runs:
        errors = run["behaviour"]["errors"]
        ours = [
            "undefined" if errors[k] is None else errors[k]
            for k in ("wtp", "elasticity", "probability")
        ]
        rows.append([_label(run), run["behaviour"]["derivatives"], *ours, run["gmpca"]])
    columns = {"Model": "", "Derivatives": "", "Value of time": ".1%", "Elasticity": ".3f"}
    caption = (
        f"{style.data_label(dataset)}: median error against the true values over the test rows; "
        "relative for the value of time, absolute for the others. Finite differences get their "
        "best step."
    )
    return Table(
        f"behaviour_errors_{dataset}",
        caption,
        columns | {"Probability": ".4f", "GMPCA": ".2f"},
        rows,
    )


def _wtp_table(dataset: str, runs: list[Record]) -> Table:
    rows = []
    for name in runs[0]["behaviour"]["wtp"]:
        for run in runs:
            of = {
                key[0].removeprefix("wtp "): v
                for key, v in _indicators(run).items()
                if key[1] == name
            }
            refits = run["behaviour"]["refits"]
            rows.append(
                [
                    name,
                    _label(run),
                    of["p50"][0],
                    of["p50"][1:],
                    f"{refits} refits" if refits else "model fixed",
                    [of["p25"][0], of["p75"][0]],
                    of["wrong sign"][0],
                    of["undefined"][0],
                ]
            )
    columns = {"Value of": "", "Model": "", "Median": ".2f", "95% interval": ".2f", "Bootstrap": ""}
    columns |= {"Quartiles": ".2f", "Wrong sign": ".1%", "Undefined": ".1%"}
    caption = (
        f"{style.data_label(dataset)}: willingness to pay over the test rows, in the survey's "
        "units (pounds an hour for LPMC and the synthetic set). An interval with the model fixed "
        "leaves out estimation error."
    )
    return Table(f"value_of_time_{dataset}", caption, columns, rows)


def _responses(dataset: str, runs: list[Record]) -> Table:
    found = [_indicators(run) for run in runs]
    keys = [
        key
        for key in found[0]
        if key[0] in ("market share", "change in market share", "elasticity")
    ]
    columns = {"Indicator": "", "Attribute": "", "Alternative": ""} | {
        _label(run): ".3f" for run in runs
    }
    caption = (
        f"{style.data_label(dataset)}: market shares, their change in the scenario, and aggregate "
        "elasticities."
    )
    return Table(
        f"responses_{dataset}", caption, columns, [[*k, *(f[k][0] for f in found)] for k in keys]
    )


def _grid(count: int) -> tuple[Any, Any]:
    count = min(count, _MAX_PANELS)
    columns = 2 if count == 4 else min(count, 3)
    figure, axes = style.panels(-(-count // columns), columns, 2.3 if count > 2 else 2.7)
    for ax in axes.flat[count:]:
        ax.set_visible(False)
    return figure, axes.flat[:count]


def _wtp_picture(name: str, runs: list[Record]) -> Picture:
    first = runs[0]["behaviour"]
    figure, axes = _grid(len(first["wtp"]))
    for ax, tradeoff in zip(axes, first["wtp"], strict=False):
        curves = [
            (
                run["behaviour"]["wtp"][tradeoff],
                _label(run),
                style.look(run["model"]).color,
                "-." if "alternative" in run.get("variant", "") else "-",
            )
            for run in runs
        ]
        curves.append((first.get("true_wtp", {}).get(tradeoff), "True", "#777777", "--"))
        ends = []
        for percentiles, label, color, dashes in curves:
            if percentiles is not None:
                levels = np.linspace(0, 100, len(percentiles) + 2)[1:-1]
                ax.plot(percentiles, levels, dashes, color=color, label=label)
                ends.append(np.interp([5, 95], levels, percentiles))
        if len(ends) > 2:  # one model's long tails would flatten the others
            low, high = np.median(ends, axis=0)
            ax.set_xlim(low - 0.3 * (high - low) - 1e-9, high + 0.3 * (high - low) + 1e-9)
        ax.axvline(0, color="#BBBBBB", lw=0.8, zorder=0)
        ax.set(title=style.literal(tradeoff), xlabel="Willingness to pay", ylim=(0, 100))
    axes[0].set_ylabel("Trips at or below (%)")
    style.legend(figure)
    caption = (
        f"{style.data_label(runs[0]['dataset'])}: the distribution of willingness to pay. Below "
        "zero is the wrong sign."
    )
    return Picture(name, caption, figure)


def _curves(name: str, run: Record) -> Picture:
    behaviour = run["behaviour"]
    figure, axes = _grid(len(behaviour["curves"]))
    change, colors = 100 * (np.array(behaviour["factors"]) - 1), style.ALTERNATIVE_COLORS
    for ax, (attribute, shares) in zip(axes, behaviour["curves"].items(), strict=False):
        for i, alternative in enumerate(behaviour["alternatives"]):
            ax.plot(
                change,
                100 * np.array(shares)[:, i],
                "o-",
                color=colors[i % len(colors)],
                label=" " + style.literal(alternative),
            )
        ax.set(
            title=style.literal(attribute),
            xlabel="Change (%)",
            ylabel="Market share (%)",
            ylim=(0, None),
        )
    style.legend(figure, 5)
    caption = (
        f"{style.data_label(run['dataset'])}, {_label(run)}: market shares as one attribute "
        "changes for everyone."
    )
    return Picture(name, caption, figure)
