"""What each treatment of a rare alternative gains and costs."""

from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.studies import Treatment, WithMargin
from klrbench.bench.report.section import Section, cases_of

_NAMES = {"Data": "", "Treatment": "", "Constants": ""}
_OVERALL = {"gmpca": "GMPCA", "gain": "Minus untreated", "share_error": "Error in shares"}
_OF_ALTERNATIVE = {"recall": "Recall", "precision": "Precision"}
_OF_ALTERNATIVE |= {
    "calibration_error": "Calibration error",
    "excess_share": "Forecast minus observed share",
}


def draw(experiment: ExperimentRecord) -> Section:
    section, overall, by_alternative = Section(), [], []
    surveys = {case.label: case.cells[0].imbalance for case in cases_of(experiment.studies)}
    figure, axes = style.panels(len(surveys), 3, 2.0, sharey=True)
    for row, (label, treatments) in zip(axes, surveys.items(), strict=True):
        shares = treatments[0].observed_share
        for own in treatments:
            names = [label, own.name, "corrected" if own.corrected else "as fitted"]
            overall.append(names + _cells([getattr(own, key) for key in _OVERALL]))
            by_alternative += [
                [*names, name, *_cells([getattr(own, key)[name] for key in _OF_ALTERNATIVE])]
                for name in shares
            ]
        rare = min(shares, key=shares.__getitem__)
        _plot(row, label, treatments, rare)
        section.findings.append(f"{label}: {_finding(treatments, rare)}")
    style.legend(figure)
    method = (
        "Nyström KLR, in percent or points; means over seeds, with 95% intervals over seeds and "
        "test households. Corrected constants give the training shares."
    )
    section.blocks += [
        Picture("imbalance", method, figure),
        Table(
            "imbalance",
            f"{method} The error in shares is the mean over alternatives.",
            _NAMES | _columns(_OVERALL),
            overall,
        ),
        Table(
            "imbalance_by_alternative",
            f"{method} The calibration error is the mean gap between forecast and observed shares, "
            "in tenths of the trips. An alternative that is never predicted has precision 0.",
            _NAMES | {"Alternative": ""} | _columns(_OF_ALTERNATIVE),
            by_alternative,
        ),
    ]
    return section


def _columns(headings: dict[str, str]) -> dict[str, str]:
    return {text: ".2f" for heading in headings.values() for text in (heading, f"± ({heading})")}


def _cells(values: list[WithMargin]) -> list[float]:
    return [number for pair in values for number in pair]


def _plot(row: Any, label: str, treatments: list[Treatment], rare: str) -> None:
    names = list(dict.fromkeys(own.name for own in treatments))
    titles = (
        f"Recall of {style.literal(rare)} (%)",
        "GMPCA minus untreated",
        "Error in shares (points)",
    )
    for own in treatments:
        place = -names.index(own.name) + (-0.15 if own.corrected else 0.15)
        look = {
            "color": style.ALTERNATIVE_COLORS[own.corrected],
            "fmt": "s" if own.corrected else "o",
        }
        legend = "Constants corrected" if own.corrected else "As fitted"
        for ax, (value, margin) in zip(
            row, (own.recall[rare], own.gain, own.share_error), strict=True
        ):
            ax.errorbar(value, place, xerr=margin, label=legend, **look)
    for ax, title in zip(row, titles, strict=True):
        ax.set(xlabel=title, yticks=[-k for k in range(len(names))], yticklabels=names)
    row[1].set_title(style.literal(label))


def _finding(treatments: list[Treatment], rare: str) -> str:
    untreated, *others = treatments
    fitted = [own for own in others if not own.name.startswith(untreated.name)]
    better = [own for own in fitted if own.gain[0] > own.gain[1]]
    best = max(fitted, key=lambda own: own.gain[0])
    keenest = max(fitted, key=lambda own: own.recall[rare][0])
    return (
        f"{len(better)} of {len(fitted)} treatments of imbalance raise GMPCA significantly; the "
        f"best changes it by {best.gain[0]:+.2f} ± {best.gain[1]:.2f}. With {keenest.name}, the "
        f"recall of {rare} goes from {untreated.recall[rare][0]:.0f}% to "
        f"{keenest.recall[rare][0]:.0f}%, and its forecast share is off by "
        f"{keenest.excess_share[rare][0]:+.1f} points."
    )
