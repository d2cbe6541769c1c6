"""Values of time, elasticities and response curves: for one fit, or across models."""

import numpy as np

from klrbench.api.display import style
from klrbench.api.display.figures import (
    label_of,
    measured,
    response_picture,
    utility_pictures,
    wtp_picture,
)
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord, StudyRecord
from klrbench.bench.report.section import Section, by_model, by_survey
from klrbench.indicators.definitions import elasticities, shares, wtp
from klrbench.indicators.results import REFITS


def draw(experiment: ExperimentRecord) -> Section:
    section = Section()
    for dataset, cells in by_survey(run for run in experiment.fits if run.behaviour).items():
        runs = [seeds[0] for seeds in by_model(cells).values()]
        if measured(runs[0]).errors:
            section.blocks.append(_errors(dataset, runs))
        if measured(runs[0]).wtp:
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
        pictures += [wtp_picture("value_of_time", [record])] if measured(record).wtp else []
        pictures += utility_pictures("utility_curves", record)
        for picture in pictures:
            files |= style.figure_files(picture.figure, picture.name)
    return files


def _errors(dataset: str, runs: list[FitRecord]) -> Table:
    rows = []
    for run in runs:
        errors = measured(run).errors
        assert errors is not None
        found = (errors.wtp, errors.elasticity, errors.probability)
        ours = [error if np.isfinite(error) else "undefined" for error in found]
        rows.append([label_of(run), measured(run).derivatives, *ours, run.gmpca])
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
    rows, has_verdicts = [], any(measured(run).verdicts for run in runs)  # older records have none
    for name in measured(runs[0]).wtp:
        for run in runs:
            found = measured(run)
            median = next(
                r for r in found.of(wtp.willingness_to_pay, wtp.MEDIAN) if r.label == name
            )
            rows.append(
                [
                    name,
                    label_of(run),
                    median.value,
                    [median.low, median.high] if found.has_intervals else None,
                    f"{found.refits} refits"
                    if found.interval_kind == REFITS
                    else found.interval_kind,
                    [found.beside(median, q) for q in (wtp.LOWER_QUARTILE, wtp.UPPER_QUARTILE)],
                    found.beside(median, wtp.WRONG_SIGN),
                    found.beside(median, wtp.UNDEFINED),
                    *([found.verdict_on(name).verdict] if has_verdicts else []),
                ]
            )
    columns = {"Value of": "", "Model": "", "Median": ".2f", "95% interval": ".2f", "Bootstrap": ""}
    columns |= {"Quartiles": ".2f", "Wrong sign": ".1%", "Undefined": ".1%"}
    columns |= {"Verdict": ""} if has_verdicts else {}
    caption = (
        f"{style.data_label(dataset)}: willingness to pay over the test rows, in the survey's "
        "units (pounds an hour for LPMC and the synthetic sets). No interval is given with the "
        "model fixed, since it would leave out the error of estimation."
    )
    if measured(runs[0]).intervals:  # the first release's records counted neither way
        caption += " Only trips with that leg count. A sign is wrong if that of either slope is."
    return Table(f"value_of_time_{dataset}", caption, columns, rows)


def _responses(dataset: str, runs: list[FitRecord]) -> Table:
    shown = shares.market_share, shares.change_in_share, elasticities.elasticity
    found = [[row for kind in shown for row in measured(run).of(kind)] for run in runs]
    rows = [[*same[0][:3], *(row.value for row in same)] for same in zip(*found, strict=True)]
    columns = {"Indicator": "", "Attribute": "", "Alternative": ""} | {
        label_of(run): ".3f" for run in runs
    }
    caption = (
        f"{style.data_label(dataset)}: market shares, their change in the scenario, and aggregate "
        "elasticities."
    )
    return Table(f"responses_{dataset}", caption, columns, rows)
