"""Each landmark method against exact KLR, and the bound on what it loses."""

import math
from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import Section, by_model, by_survey, mean
from klrbench.models.scoring.differences import difference
from klrbench.support.arrays import grouped

CLAIM = "Nyström keeps exact KLR's accuracy, with a kernel matrix 110 to 160 times smaller"
_EXACT, _PAPERS = "exact_klr", "kmeans_nystrom"
_PAPERS_LANDMARKS = {"lpmc": 500, "nts": 1000, "nts_all_rows": 1000}
_NEGLIGIBLE = 0.25  # GMPCA points
_PANELS = {
    "gmpca": "Test GMPCA (%)",
    "distance": "Distance (points)",
    "fit_seconds": "Fit time (s)",
}
_COLUMNS = {"Data": "", "Model": "", "C": ",", "λ": "g", "Objective": ".5f", "GMPCA": ".2f"}
_COLUMNS |= {"Minus exact": "+.2f", "95% interval": "+.2f", "Distance (points)": ".1f"}
_COLUMNS |= {"Fit (s)": ".1f", "Peak arrays (GB)": ".2f"}


class _Case:
    """One survey, and one way to set lambda."""

    def __init__(self, dataset: str, cells: list[FitRecord]) -> None:
        self.dataset, self.label = dataset, style.data_label(dataset)
        self.is_searched = bool(cells[0].variant)
        self.exact = [cell for cell in cells if cell.model == _EXACT]
        nystrom = [cell for cell in cells if cell.model != _EXACT]
        self.gaps = [cell for cell in nystrom if cell.config.task == "gap"]
        fits = by_model(cell for cell in nystrom if cell.config.task == "fit")
        self.curves = {
            model: grouped(runs, lambda c: c.config.C or 0) for (model, _), runs in fits.items()
        }

    @property
    def setting(self) -> str:
        return "each model's own λ" if self.is_searched else "one λ for all"


def draw(experiment: ExperimentRecord) -> Section:
    section = Section()
    cases = [
        _Case(dataset, own)
        for dataset, cells in by_survey(experiment.fits).items()
        for own in grouped(cells, lambda cell: cell.variant).values()
    ]
    section.blocks.append(_curves(cases))
    for name, is_searched, caption in (
        ("exact", False, "At the published γ and λ (on other surveys, the defaults)."),
        (
            "exact_own_lambda",
            True,
            "With each model's λ chosen on three folds of training households.",
        ),
    ):
        caption += (
            " Means over seeds. The distance is the probability that must move, for the average "
            "test trip, to give exact KLR's forecast."
        )
        if rows := [
            row for case in cases if case.is_searched == is_searched for row in _rows(case)
        ]:
            section.blocks.append(Table(name, caption, _COLUMNS, rows))
    if bounded := [case for case in cases if case.gaps and case.exact]:
        section.blocks += _bounds(section, bounded)
    for case in cases:
        _claim(section, case)
    return section


def _rows(case: _Case) -> list[list[Any]]:
    peaks = {(c.model, c.config.C): c.peak_bytes for c in case.gaps + case.exact}
    rows = []
    nystrom = (runs for curve in case.curves.values() for runs in curve.values())
    for runs in filter(None, (case.exact, *nystrom)):
        first, row = runs[0], list[Any]([None] * 3)
        if case.exact and runs is not case.exact:
            lead = difference(runs, case.exact)
            row = [lead.value, lead.interval, _distance(runs)]
        peak = peaks.get((first.model, first.config.C))
        about = [case.label, style.model_label(first.model), first.config.C, first.l2]
        objective = mean(runs, "objective") if first.config.optimiser else None
        scores = [objective, mean(runs, "gmpca")]
        rows.append([*about, *scores, *row, mean(runs, "fit_seconds"), peak and peak / 1e9])
    return rows


def _distance(runs: list[FitRecord]) -> float:
    """NaN for a model that was added later, when exact KLR's probabilities were not at hand."""
    return math.nan if runs[0].distance is None else mean(runs, "distance")


def _curves(cases: list[_Case]) -> Picture:
    figure, axes = style.panels(len(cases), 3, 1.7, sharex=True)
    for row, case in zip(axes, cases, strict=True):
        for ax, (key, label) in zip(row, _PANELS.items(), strict=True):
            for model, curve in case.curves.items() if case.exact or key != "distance" else ():
                values = [
                    _distance(r) if key == "distance" else mean(r, key) for r in curve.values()
                ]
                if 0 in curve:  # a model without landmarks
                    ax.axhline(values[0], ls=":", **style.line_style(model) | {"marker": ""})
                else:
                    ax.plot(list(curve), values, **style.line_style(model))
            if case.exact and key != "distance":
                ax.axhline(mean(case.exact, key), color="black", ls="--", label="Exact KLR")
            ax.set(xscale="log", ylabel=label)
        row[1].set_title(f"{case.label}: {case.setting}")
        row[2].set_yscale("log")
    for ax in axes[-1]:
        ax.set_xlabel("Landmarks, $C$")
    style.legend(figure)
    return Picture(
        "exact",
        "Nyström against exact KLR on all training rows. The distance is between their "
        "probabilities. Means over seeds.",
        figure,
    )


def _bounds(section: Section, cases: list[_Case]) -> list[Table | Picture]:
    (figure, axes), rows = style.panels(1, len(cases), 2.6), []
    for ax, case in zip(axes[0], cases, strict=True):
        exact, ratios = mean(case.exact, "objective"), []
        for (model, _), runs in by_model(case.gaps).items():
            measured = [mean([run], "objective") - exact for run in runs]
            bounds = [mean([run], "objective") * mean([run], "duality_gap") for run in runs]
            ax.plot(measured, bounds, **style.line_style(model))
            for run, gap, bound in zip(runs, measured, bounds, strict=True):
                ratios += [bound / gap] if gap > 0 else []
                rows.append([case.label, style.model_label(model), run.config.C, gap, bound])
        ax.set(yscale="log", title=case.label)
        ax.set(xlabel="Objective minus exact KLR's", ylabel="Its bound, the duality gap")
        losses = sorted(mean([run], "objective") - exact for run in case.gaps)
        ax.plot(losses, losses, ":", color="#888888", label="A tight bound")
        if ratios:
            section.findings.append(
                f"{case.label}: a Nyström fit's duality gap is {min(ratios):.1f} to "
                f"{max(ratios):.1f} times what it loses in the objective."
            )
    style.legend(figure)
    caption = (
        "What a Nyström fit loses in the objective, and a bound that needs only that fit and one "
        "pass over the kernel matrix. One seed."
    )
    columns = {"Data": "", "Model": "", "C": ",", "Measured": ".4f", "Bound": ".4f"}
    return [Picture("exact_bound", caption, figure), Table("exact_bound", caption, columns, rows)]


def _claim(section: Section, case: _Case) -> None:
    """Check the claim at the paper's own C for the survey."""
    count, curve = _PAPERS_LANDMARKS.get(case.dataset, 0), case.curves.get(_PAPERS, {})
    if not (case.exact and count in curve):
        return
    lead = difference(curve[count], case.exact)
    evidence = (
        f"with {case.setting} and C = {count:,}, which is {case.exact[0].n_train / count:.0f} "
        f"times smaller, k-means Nyström's GMPCA minus exact KLR's is {lead.text()} (we take a "
        f"loss under {_NEGLIGIBLE} as none)"
    )
    statement = f"{CLAIM}, when both choose λ" if case.is_searched else CLAIM
    section.claim(statement, case.dataset, lead.exceeds(-_NEGLIGIBLE), evidence)
