"""A table and a plot of the scores, for an experiment that has no drawing of its own."""

from collections.abc import Iterator, Mapping
from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report import caveats
from klrbench.bench.report.section import Section, by_model, by_survey, mean
from klrbench.models.scoring.differences import score_contrast
from klrbench.support.arrays import grouped

_NOT_SETTINGS = ("seed", "dataset.seed", "model.n_landmarks")  # C repeats the last
_METHOD = "Means over seeds, with 95% intervals over seeds and test households."

RunsByRow = dict[tuple[str, str, str], list[FitRecord]]  # by model, variant and settings


def draw(experiment: ExperimentRecord) -> Section:
    surveys = {dataset: _rows(cells) for dataset, cells in by_survey(experiment.fits).items()}
    if not surveys:
        return Section()
    rows = [
        [
            style.data_label(dataset),
            style.model_label(model, variant),
            settings or None,
            len(runs),
            mean(runs, "dca"),
            mean(runs, "gmpca"),
            score_contrast([(1, runs)]).interval,
            mean(runs, "fit_seconds"),
            *caveats.cells(runs),
        ]
        for dataset, own in surveys.items()
        for (model, variant, settings), runs in own.items()
    ]
    columns = {"Data": "", "Model": "", "Settings": "", "Seeds": "d", "DCA": ".2f", "GMPCA": ".2f"}
    columns |= {"95% interval": ".2f", "Fit (s)": ",.1f"} | caveats.COLUMNS
    name, caption = experiment.experiment, f"{experiment.title}: test scores in percent. {_METHOD}"
    return Section([Table(name, caption, columns, rows), Picture(name, caption, _figure(surveys))])


def _rows(cells: list[FitRecord]) -> RunsByRow:
    """A row for each combination of the settings that vary among one model's cells."""
    rows: RunsByRow = {}
    for key, runs in by_model(cells).items():
        settings = [dict(_flat(run.config.without("search", "tune").stored())) for run in runs]
        names = dict.fromkeys(name for own in settings for name in own)
        varied = [
            name
            for name in names
            if name not in _NOT_SETTINGS and len({own.get(name) for own in settings}) > 1
        ]
        labels = [", ".join(f"{k}={own[k]}" for k in varied if k in own) for own in settings]
        for label, pairs in grouped(zip(labels, runs, strict=True), lambda pair: pair[0]).items():
            rows[*key, label] = [run for _, run in pairs]
    return rows


def _flat(options: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in options.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", str(value)


def _figure(surveys: dict[str, RunsByRow]) -> Any:
    keys = list(dict.fromkeys(key for rows in surveys.values() for key in rows))
    figure, axes = style.panels(1, len(surveys), 0.6 + 0.2 * len(keys), sharey=True)
    for ax, (dataset, rows) in zip(axes[0], surveys.items(), strict=True):
        for key, runs in rows.items():
            score, place, color = (
                score_contrast([(1, runs)]),
                keys.index(key),
                style.look(key[0]).color,
            )
            ax.plot(score.interval or (score.value, score.value), [place, place], color=color)
            ax.plot(score.value, place, "o", color=color, ms=4)
        ax.set(title=style.literal(style.data_label(dataset)), xlabel="Test GMPCA (%)")
    labels = (", ".join(filter(None, [style.model_label(*key[:2]), key[2]])) for key in keys)
    axes[0, 0].set_yticks(range(len(keys)), map(style.literal, labels))
    axes[0, 0].set_ylim(len(keys) - 0.5, -0.5)
    return figure
