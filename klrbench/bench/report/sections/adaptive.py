"""What the report says of AdaptiveKLR: ablations, relevances, calibration and other data."""

import numpy as np

from klrbench.api.display import calibration, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report import caveats
from klrbench.bench.report.section import (
    Section,
    by_model,
    by_survey,
    mean,
    of_the_paper,
    paired,
    paired_columns,
)

_CALIBRATED = ("mnl", "kmeans_nystrom", "adaptive_klr")
_SHOWN_COLUMNS = 20
_SHOWN_ALTERNATIVES = 4


def blocks(comparison: ExperimentRecord) -> list[Table | Picture]:
    ours = by_survey(cell for cell in comparison.fits if cell.model == "adaptive_klr")
    if not ours:
        return []
    rows = [
        [
            style.data_label(dataset),
            variant or "default",
            len(runs),
            mean(runs, "gmpca"),
            *paired(comparison, runs, "adaptive_klr"),
            mean(runs, "fit_seconds"),
        ]
        for dataset, cells in ours.items()
        for (_, variant), runs in by_model(cells).items()
    ]
    columns = {"Data": "", "Variant": "", "Seeds": "d", "GMPCA": ".2f"} | paired_columns("default")
    caption = "AdaptiveKLR with one part taken away at a time, on the test rows."
    table = Table("ablation", caption, columns | {"Fit (s)": ".1f"}, rows)
    shown = by_survey(c for c in comparison.fits if c.model in _CALIBRATED and not c.variant)
    return [table, _relevance(ours), *([_calibration(of_the_paper(shown))] if shown else [])]


def _relevance(surveys: dict[str, list[FitRecord]]) -> Picture:
    figure, axes = style.panels(1, len(surveys), 3.0)
    for ax, (dataset, cells) in zip(axes[0], surveys.items(), strict=True):
        runs = next(iter(by_model(cells).values()))
        shares = {
            name: 100 * np.mean([run.relevance[name] for run in runs]) for name in runs[0].relevance
        }
        shown = sorted(shares, key=shares.__getitem__)[-_SHOWN_COLUMNS:]
        ax.barh(
            range(len(shown)),
            [shares[name] for name in shown],
            color=style.look("adaptive_klr").color,
        )
        ax.set_yticks(range(len(shown)), map(style.literal, shown), fontsize=7)
        ax.set(title=style.data_label(dataset), xlabel="Relevance (%)")
    style.title(figure, style.model_label("adaptive_klr"))
    caption = (
        "Each column's share of the variance in AdaptiveKLR's learned space; the "
        f"{_SHOWN_COLUMNS} largest."
    )
    return Picture("relevance", caption, figure)


def _calibration(surveys: dict[str, list[FitRecord]]) -> Picture:
    figure, axes = style.panels(len(surveys), _SHOWN_ALTERNATIVES, 1.9, sharey="row")
    for row, (dataset, cells) in zip(axes, surveys.items(), strict=True):
        names, models = list(cells[0].precision), by_model(cells)
        for i, ax in enumerate(row):
            if i >= len(names):
                ax.set_visible(False)
                continue
            calibration.draw_panel(
                ax, [models[m, ""][0] for m in _CALIBRATED if (m, "") in models], i
            )
        row[0].set_ylabel(f"{style.data_label(dataset)}\nobserved − predicted (points)", size=8)
    style.legend(figure, 4)
    return Picture("calibration", calibration.CAPTION, figure)


def draw_robustness(experiment: ExperimentRecord) -> Section:
    rows = []
    for dataset, cells in by_survey(experiment.fits).items():
        for (model, variant), runs in by_model(cells).items():
            if model not in ("mnl", "kmeans_nystrom"):
                is_ours = model == "adaptive_klr"
                row = [
                    style.data_label(dataset),
                    (variant or "default") if is_ours else style.model_label(model, variant),
                    runs[0].n_train,
                    mean(runs, "gmpca"),
                ]
                row += paired(experiment, runs, "mnl") + paired(experiment, runs, "kmeans_nystrom")
                row += paired(experiment, runs, model)[:2]
                floored, _, warnings = caveats.cells([c for c in cells if c.model == "mnl"])
                rows.append([*row, floored, warnings])
    columns = {"Data": "", "Variant": "", "Training rows": ",", "GMPCA": ".2f"} | paired_columns(
        "MNL"
    )
    columns |= paired_columns("Nyström KLR") | {"Change from noise": "+.2f", "95% interval": "+.2f"}
    columns |= {"MNL's floored rows": ",", "MNL's warnings": ""}
    caption = (
        "AdaptiveKLR's test GMPCA against MNL, against Nyström KLR with its default settings, and "
        "against itself without added noise columns. Means over seeds. " + caveats.EXPLANATION
    )
    return Section([Table("robustness", caption, columns, rows)] if rows else [])
