"""The decay of K's singular values."""

import numpy as np
from matplotlib import colormaps

from klrbench.api.display import paper, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table, beside, beside_columns
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report.section import Section, cases_of


def draw(experiment: ExperimentRecord) -> Section:
    section, cases, rows = Section(), cases_of(experiment.studies), []
    figure, axes = style.panels(1, len(cases), 2.7, sharey=True)
    for ax, case in zip(axes[0], cases, strict=True):
        theirs = paper.figures(case.dataset, "spectrum") if case.is_papers else {}
        samples = case.cells[0].spectrum
        for sample, shade in zip(samples, np.linspace(0.75, 0.0, len(samples)), strict=True):
            ranks, color = np.array(sample.ranks, float), colormaps["viridis"](shade)
            ax.loglog(ranks, sample.values, color=color, label=f"{sample.rows:,} rows")
            ranks = ranks[ranks <= sample.fitted_below]
            ax.loglog(ranks, np.exp(sample.log_a) / ranks**sample.b, ":", color=color, lw=0.9)
            fitted = [
                *beside(sample.b, theirs.get("b")),
                *beside(sample.log_a, theirs.get("log_a")),
            ]
            rows.append(
                [
                    case.label,
                    sample.rows,
                    sample.fitted_below,
                    *fitted,
                    sample.sigma_500 and max(sample.sigma_500, 0.0),  # rounding can pass 0
                ]
            )
        if theirs:
            ends = np.array([1.0, 1000.0])
            ax.loglog(
                ends, np.exp(theirs["log_a"]) / ends ** theirs["b"], "k--", label="the paper's fit"
            )
        ax.set(title=style.literal(case.label), xlabel="$C$", ylim=(1e-4, None))
        exponents = [sample.b for sample in samples]
        evidence = f"b from {min(exponents):.2f} to {max(exponents):.2f} over the sample sizes"
        holds = None if min(exponents) <= 1 < max(exponents) else min(exponents) > 1
        if case.is_papers:
            section.claim(
                "The spectrum of K decays fast, with b > 1", case.dataset, holds, evidence
            )
    axes[0, 0].set_ylabel(r"$\sigma_{C+1}$")
    style.legend(figure, 5)
    style.title(figure, "Singular values of exact KLR's kernel matrix")
    columns = {"Data": "", "Rows": ",", "Fitted for C below": ","}
    columns |= beside_columns("b") | beside_columns("log a") | {"σ_500": ".3g"}
    caption = (
        "Fits of σ_(C+1) = a / C^b. The paper does not state its sample size, and both a and b "
        "depend on it."
    )
    section.blocks += [
        Picture(
            "spectrum",
            "Singular values of K on samples of the training rows; dotted lines are our fits.",
            figure,
        ),
        Table("spectrum", caption, columns, rows),
    ]
    return section
