"""Values of time, elasticities and response curves: for one fit, or across models."""

from typing import Any

import numpy as np

from klrbench.arrays import ceiling_division
from klrbench.report import style
from klrbench.report.section import Picture, Section, by_model, by_survey, grouped
from klrbench.report.tables import Table
from klrbench.schema.experiment import ExperimentRecord
from klrbench.schema.indicators import MODEL_FIXED, REFITS, Behaviour, Indicator
from klrbench.schema.record import FitRecord, StudyRecord

_MAX_PANELS = 12


def draw(experiment: ExperimentRecord) -> Section:
    section = Section()
    for dataset, cells in by_survey(run for run in experiment.fits if run.behaviour).items():
        runs = [seeds[0] for seeds in by_model(cells).values()]
        if _measured(runs[0]).errors:
            section.blocks.append(_errors(dataset, runs))
        if _measured(runs[0]).wtp:
            section.blocks += [
                _wtp_table(dataset, runs),
                wtp_picture(f"value_of_time_{dataset}", runs),
            ]
        section.blocks.append(_responses(dataset, runs))
        shown = runs[-1]
        section.blocks.append(response_picture(f"response_curves_{dataset}", shown))
        section.blocks += utility_pictures(f"utility_curves_{dataset}", shown)
    return section


def draw_single(record: FitRecord | StudyRecord) -> dict[str, bytes]:
    assert isinstance(record, FitRecord)
    files: dict[str, bytes] = {}
    with style.applied():
        pictures = [response_picture("response_curves", record)]
        pictures += [wtp_picture("value_of_time", [record])] if _measured(record).wtp else []
        pictures += utility_pictures("utility_curves", record)
        for picture in pictures:
            files |= style.figure_files(picture.figure, picture.name)
    return files


def _measured(run: FitRecord) -> Behaviour:
    assert run.behaviour is not None
    return run.behaviour


def _label(run: FitRecord) -> str:
    return style.model_label(run.model, run.variant)


def _indicators(run: FitRecord) -> dict[tuple[str, str, str], Indicator]:
    return {row[:3]: row for row in _measured(run).indicators}


def _errors(dataset: str, runs: list[FitRecord]) -> Table:
    rows = []
    for run in runs:
        errors = _measured(run).errors
        assert errors is not None
        measured = (errors.wtp, errors.elasticity, errors.probability)
        ours = [error if np.isfinite(error) else "undefined" for error in measured]
        rows.append([_label(run), _measured(run).derivatives, *ours, run.gmpca])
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


def _wtp_table(dataset: str, runs: list[FitRecord]) -> Table:
    rows = []
    for name in _measured(runs[0]).wtp:
        for run in runs:
            of = {
                key[0].removeprefix("wtp "): v
                for key, v in _indicators(run).items()
                if key[1] == name
            }
            kind, refits = _measured(run).interval_kind, _measured(run).refits
            rows.append(
                [
                    name,
                    _label(run),
                    of["p50"].value,
                    None if kind == MODEL_FIXED else [of["p50"].low, of["p50"].high],
                    f"{refits} refits" if kind == REFITS else kind,
                    [of["p25"].value, of["p75"].value],
                    of["wrong sign"].value,
                    of["undefined"].value,
                ]
            )
    columns = {"Value of": "", "Model": "", "Median": ".2f", "95% interval": ".2f", "Bootstrap": ""}
    columns |= {"Quartiles": ".2f", "Wrong sign": ".1%", "Undefined": ".1%"}
    caption = (
        f"{style.data_label(dataset)}: willingness to pay over the test rows, in the survey's "
        "units (pounds an hour for LPMC and the synthetic sets). No interval is given with the "
        "model fixed, since it would leave out the error of estimation."
    )
    if _measured(runs[0]).intervals:  # the first release's records counted neither way
        caption += " Only trips with that leg count. A sign is wrong if that of either slope is."
    return Table(f"value_of_time_{dataset}", caption, columns, rows)


def _responses(dataset: str, runs: list[FitRecord]) -> Table:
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
        f"responses_{dataset}", caption, columns, [[*k, *(f[k].value for f in found)] for k in keys]
    )


def _grid(count: int) -> tuple[Any, Any]:
    count = min(count, _MAX_PANELS)
    columns = 2 if count == 4 else min(count, 3)
    figure, axes = style.panels(
        ceiling_division(count, columns), columns, 2.3 if count > 2 else 2.7
    )
    for ax in axes.flat[count:]:
        ax.set_visible(False)
    return figure, axes.flat[:count]


def wtp_picture(name: str, runs: list[FitRecord], only: list[str] | None = None) -> Picture:
    first = _measured(runs[0])
    figure, axes = _grid(len(only or first.wtp))
    for ax, tradeoff in zip(axes, only or first.wtp, strict=False):
        curves = [
            (
                _measured(run).wtp[tradeoff],
                _label(run),
                style.look(run.model).color,
                "-." if "alternative" in run.variant else "-",
            )
            for run in runs
        ]
        curves.append(((first.true_wtp or {}).get(tradeoff), "True", "#777777", "--"))
        ends = []
        for percentiles, label, color, dashes in curves:
            if percentiles is not None:
                levels = np.linspace(0, 100, len(percentiles) + 2)[1:-1]
                ax.plot(percentiles, levels, dashes, color=color, label=label)
                ends.append(np.interp([5, 95, 50], levels, percentiles))
        if len(ends) > 2:  # one model's long tails would flatten the others
            lows, highs, medians = np.transpose(ends)
            low, high = min(np.median(lows), *medians), max(np.median(highs), *medians)
            ax.set_xlim(low - 0.3 * (high - low) - 1e-9, high + 0.3 * (high - low) + 1e-9)
        ax.axvline(0, color="#BBBBBB", lw=0.8, zorder=0)
        ax.set(title=style.literal(tradeoff), xlabel="Willingness to pay", ylim=(0, 100))
    axes[0].set_ylabel("Trips at or below (%)")
    style.legend(figure)
    style.title(figure, style.data_label(runs[0].dataset))
    caption = (
        f"{style.data_label(runs[0].dataset)}: the distribution of willingness to pay. Below "
        "zero is the wrong sign."
    )
    return Picture(name, caption, figure)


def response_picture(name: str, run: FitRecord) -> Picture:
    behaviour = _measured(run)
    figure, axes = _grid(len(behaviour.curves))
    change, colors = 100 * (np.array(behaviour.factors) - 1), style.ALTERNATIVE_COLORS
    for ax, (attribute, shares) in zip(axes, behaviour.curves.items(), strict=False):
        for i, alternative in enumerate(behaviour.alternatives):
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
    style.legend(figure, 5 if len(figure.axes) > 1 else 3)
    style.title(figure, _title(run))
    caption = f"{_title(run)}: market shares as one attribute changes for everyone."
    return Picture(name, caption, figure)


def utility_pictures(name: str, run: FitRecord) -> list[Picture]:
    behaviour = _measured(run)
    terms = grouped(behaviour.utility_curves, lambda curve: curve.term)
    if not terms:
        return []
    figure, axes = _grid(len(terms))
    for ax, (term, curves) in zip(axes, terms.items(), strict=False):
        for curve in curves:
            colors = style.ALTERNATIVE_COLORS
            color = colors[behaviour.alternatives.index(curve.alternative) % len(colors)]
            ax.plot(
                curve.x, curve.utility, color=color, label=" " + style.literal(curve.alternative)
            )
            ax.fill_between(curve.x, curve.low, curve.high, color=color, alpha=0.2, lw=0)
        ax.set(xlabel=style.literal(term), ylabel="Utility")
    style.legend(figure, 5 if len(figure.axes) > 1 else 3)
    style.title(figure, _title(run))
    caption = (
        f"{_title(run)}: each term's utility, from its lowest value, as a mean over people. The "
        "bands are 95% intervals."
    )
    return [Picture(name, caption, figure)]


def _title(run: FitRecord) -> str:
    return f"{style.data_label(run.dataset)}, {_label(run)}"
