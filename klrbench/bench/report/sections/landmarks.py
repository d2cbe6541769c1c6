"""Accuracy and time against C."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import permutations

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import Section, by_model, by_survey, mean
from klrbench.models.scoring.differences import (
    Combination,
    Difference,
    Runs,
    all_hold,
    difference,
    score_contrast,
    seed_contrast,
)
from klrbench.support.arrays import grouped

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
                ax.set(xscale="log", ylabel=label, title=style.literal(style.data_label(dataset)))
                if 0 in curve:  # a model without landmarks
                    ax.axhline(
                        mean(curve[0], key), ls="--", **style.line_style(model) | {"marker": ""}
                    )
                    continue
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
            rows += [
                [
                    style.data_label(dataset),
                    style.model_label(model),
                    count or None,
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
        Table(
            "landmarks", "Test scores and fit time against C, as means over seeds.", columns, rows
        ),
    ]
    return section


def _claims(section: Section, dataset: str, curves: Curves) -> None:
    counts = sorted(set.intersection(*map(set, curves.values())))

    def average(sign: int, models: Collection[str], among: list[int]) -> list[tuple[float, Runs]]:
        share = sign / len(models) / len(among)
        return [(share, curves[model][count]) for model in models for count in among]

    def highest(
        statement: str,
        expected: str,
        among: list[int],
        unit: str,
        estimate: Callable[[Combination], Difference],
    ) -> None:
        leads = {
            other: estimate(average(1, [expected], among) + average(-1, [other], among))
            for other in curves
            if other != expected
        }
        closest = min(leads, key=lambda other: leads[other].low)
        evidence = f"its lead in {unit} over {_short(closest)}: {leads[closest].text()}"
        section.claim(statement, dataset, all_hold([v.exceeds() for v in leads.values()]), evidence)

    if few := [count for count in counts if count < 100]:
        statement = "k-means landmarks do best below C = 100"
        highest(statement, "kmeans_nystrom", few, "mean GMPCA", score_contrast)
    in_seconds = partial(seed_contrast, measure=lambda run: run.fit_seconds)
    highest("DAC is the slowest method", "dac_nystrom", counts, "mean seconds", in_seconds)

    last, rule = counts[-1], f"(we take under {_NEGLIGIBLE} as none)"
    gaps = {
        (a, b): difference(curves[a][last], curves[b][last]) for a, b in permutations(curves, 2)
    }
    a, b = max(gaps, key=lambda pair: gaps[pair].value)
    section.claim(
        "The four methods agree at large C",
        dataset,
        all_hold([_is_negligible(gap) for gap in gaps.values()]),
        f"at C = {last:,}, {_short(a)} minus {_short(b)}: {gaps[a, b].text()} {rule}",
    )
    if 300 in counts[:-1]:
        gain = score_contrast(average(1, curves, [last]) + average(-1, curves, [300]))
        evidence = f"GMPCA's change from 300 to {last:,}: {gain.text()} {rule}"
        section.claim("Little is gained above C = 300", dataset, _is_negligible(gain), evidence)


def _is_negligible(gain: Difference) -> bool | None:
    return None if (is_large := gain.exceeds(_NEGLIGIBLE)) is None else not is_large


def _short(model: str) -> str:
    return style.model_label(model).split()[0]
