"""Accuracy and time against C."""

from statistics import fmean

from klrbench.report import style
from klrbench.report.section import Picture, Section, by_model, by_survey, grouped, mean
from klrbench.report.tables import Table
from klrbench.schema.experiment import ExperimentRecord
from klrbench.schema.record import FitRecord

_MEASURES = {"dca": "DCA (%)", "gmpca": "GMPCA (%)", "fit_seconds": "Fit time (s)"}
_PAPER_METHODS = ("uniform_nystrom", "kmeans_nystrom", "dac_nystrom", "rls_nystrom")
_NEGLIGIBLE = 0.25  # GMPCA points

Curves = dict[str, dict[int, list[FitRecord]]]  # method -> C -> seeds


def draw(experiment: ExperimentRecord) -> Section:
    section, surveys, rows = Section(), by_survey(experiment.fits), []
    figure, axes = style.panels(len(surveys), 3, sharex=True)
    for row_of_axes, (dataset, cells) in zip(axes, surveys.items(), strict=True):
        curves = {
            model: grouped(runs, lambda c: c.config.C or 0)
            for (model, _), runs in by_model(cells).items()
        }
        for model, curve in curves.items():
            for ax, (key, label) in zip(row_of_axes, _MEASURES.items(), strict=True):
                ax.plot(
                    list(curve),
                    [mean(runs, key) for runs in curve.values()],
                    **style.line_style(model),
                )
                band = (
                    [pick(getattr(run, key) for run in runs) for runs in curve.values()]
                    for pick in (min, max)
                )
                ax.fill_between(list(curve), *band, color=style.look(model).color, alpha=0.15, lw=0)
                ax.set(xscale="log", ylabel=label, title=style.data_label(dataset))
            rows += [
                [
                    style.data_label(dataset),
                    style.model_label(model),
                    count,
                    len(runs),
                    *(mean(runs, key) for key in _MEASURES),
                ]
                for count, runs in curve.items()
            ]
        row_of_axes[2].set_yscale("log")
        if set(_PAPER_METHODS) <= curves.keys():
            _claims(section, dataset, {model: curves[model] for model in _PAPER_METHODS})
    for ax in axes[-1]:
        ax.set_xlabel("Landmarks, $C$")
    style.legend(figure)
    columns = {"Data": "", "Method": "", "C": ",", "Seeds": "d"} | dict.fromkeys(
        _MEASURES.values(), ".2f"
    )
    caption = (
        "Test accuracy and fit time, converged at the published γ and λ (on other surveys, the "
        "defaults). Lines are means over seeds, and bands span them. RPCholesky is not in the "
        "paper."
    )
    section.blocks += [
        Picture("landmarks", caption, figure),
        Table("landmarks", "Means over seeds.", columns, rows),
    ]
    return section


def _claims(section: Section, dataset: str, curves: Curves) -> None:
    counts = sorted(set.intersection(*map(set, curves.values())))

    def averages(key: str, among: list[int]) -> dict[str, float]:
        return {model: fmean(mean(curve[c], key) for c in among) for model, curve in curves.items()}

    def highest(statement: str, expected: str, values: dict[str, float], unit: str) -> None:
        listed = ", ".join(f"{style.model_label(m).split()[0]} {v:.2f}" for m, v in values.items())
        section.claim(
            statement, dataset, max(values, key=values.__getitem__) == expected, f"{unit}: {listed}"
        )

    if few := [count for count in counts if count < 100]:
        highest(
            "k-means landmarks do best below C = 100",
            "kmeans_nystrom",
            averages("gmpca", few),
            "mean GMPCA",
        )
    highest(
        "DAC is the slowest method", "dac_nystrom", averages("fit_seconds", counts), "mean seconds"
    )
    last = averages("gmpca", counts[-1:]).values()
    spread, rule = max(last) - min(last), f"(we take under {_NEGLIGIBLE} as none)"
    evidence = f"GMPCA spread {spread:.2f} at C = {counts[-1]:,} {rule}"
    section.claim("The four methods agree at large C", dataset, spread < _NEGLIGIBLE, evidence)
    if 300 in counts[:-1]:
        gain = fmean(last) - fmean(averages("gmpca", [300]).values())
        evidence = f"GMPCA changes by {gain:+.2f} from 300 to {counts[-1]:,} {rule}"
        section.claim("Little is gained above C = 300", dataset, gain < _NEGLIGIBLE, evidence)
