"""Accuracy against the share of wrong signs."""

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import SIGN_COLUMNS, by_model, by_survey, mean, sign_shares


def blocks(cells: list[FitRecord]) -> list[Table | Picture]:
    surveys = by_survey(cell for cell in cells if cell.right_signs is not None)
    if not surveys:
        return []
    figure, axes = style.panels(1, len(surveys), 3.8)
    rows = []
    for ax, (dataset, checked) in zip(axes[0], surveys.items(), strict=True):
        for (model, variant), runs in by_model(checked).items():
            shares, gmpca = sign_shares(runs), mean(runs, "gmpca")
            hollow = {"mfc": "white"} if variant else {}
            ax.plot(
                100 * shares[1], gmpca, ls="", ms=7, **style.line_style(model, variant), **hollow
            )
            worst = max(runs[0].signs, key=lambda check: check.wrong)
            row = [style.data_label(dataset), style.model_label(model, variant), gmpca, *shares]
            rows.append([*row, *([worst.column, worst.wrong] if worst.wrong else [None, None])])
        ax.set(title=style.data_label(dataset), xlabel="Wrong signs (%)", ylabel="Test GMPCA (%)")
    style.legend(figure, 3 if len(surveys) > 1 else 2)
    caption = (
        "A sign is right where more of a time, cost or interchange makes its own alternative "
        "less likely, wrong where it makes it more likely, and flat where it does neither, as on "
        "a tree's step. Each share is a mean over the signed columns, each on up to 1,000 test "
        "trips that have its leg."
    )
    columns = {"Data": "", "Model": "", "GMPCA": ".2f"} | SIGN_COLUMNS
    columns |= {"Most often wrong": "", "Wrong there": ".1%"}
    return [Picture("accuracy_and_signs", caption, figure), Table("signs", caption, columns, rows)]
