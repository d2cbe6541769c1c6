"""The two theorems and the dual bounds."""

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.studies import TheoryCase
from klrbench.bench.report.section import Section, cases_of

_PAIRS = {
    "Coefficients (Theorem 2)": ("coefficient_error", "coefficient_bound"),
    "Probabilities (dual bound)": ("probability_error", "probability_bound"),
    "Objective (dual bound)": ("objective_gap", "objective_bound"),
}
_EXACT_COLUMNS = {
    "l2": ("λ", "g"),
    "rows": ("Rows", ","),
    "optimality_residual": ("Optimality residual", ".1e"),
    "objective": ("Objective", ".5f"),
    "objective_with_last_fixed": ("With α_I = 0", ".5f"),
    "largest_coefficient_norm": ("Largest coefficient norm", ".3g"),
    "coefficient_norm_bound": ("Its bound", ".3g"),
}
_BY_LANDMARKS = (
    "C",
    "null_space_change",
    "projection_error",
    *(k for p in _PAIRS.values() for k in p),
)
_ZERO = 1e-6


def draw(experiment: ExperimentRecord) -> Section:
    section, surveys = Section(), cases_of(experiment.studies)
    figure, axes = style.panels(len(surveys), 3, sharex=True)
    exact, approximate = [], []
    for row, survey in zip(axes, surveys, strict=True):
        cases, label = survey.cells[0].theory, survey.label
        for case, color in zip(cases, style.ALTERNATIVE_COLORS * len(cases), strict=False):
            points = case.by_landmarks
            exact.append([label, *(getattr(case, key) for key in _EXACT_COLUMNS)])
            approximate += [
                [label, case.l2, *(getattr(point, key) for key in _BY_LANDMARKS)]
                for point in points
            ]
            for ax, (title, keys) in zip(row, _PAIRS.items(), strict=True):
                for key, dashes, kind in zip(
                    keys, ("o-", "--"), ("measured", "bound"), strict=True
                ):
                    values = [max(getattr(point, key), 1e-16) for point in points]
                    ax.loglog(
                        [p.C for p in points],
                        values,
                        dashes,
                        color=color,
                        label=f"{kind}, λ = {case.l2:g}",
                    )
                ax.set_title(title)
        row[0].set_ylabel(style.literal(f"{label}: error"))
        if survey.is_papers:
            _claims(section, survey.dataset, cases)
    for ax in axes[-1]:
        ax.set_xlabel("Landmarks, $C$")
    style.legend(figure, 4)
    style.title(figure, "Nyström KLR against exact KLR")
    headings: tuple[str, ...] = (
        "Null-space change",
        "Distance from projection",
        "Coefficient error",
        "Theorem 2 bound",
    )
    headings += ("Probability error", "Probability bound", "Objective gap", "Objective bound")
    section.blocks += [
        Picture(
            "theory",
            "Nyström KLR against exact KLR on a subsample, with nested uniform landmarks.",
            figure,
        ),
        Table(
            "theory_exact",
            "Exact KLR on a subsample. The residual is that of Theorem 1's optimality "
            "conditions, relative to K Y.",
            {"Data": ""} | dict(_EXACT_COLUMNS.values()),
            exact,
        ),
        Table(
            "theory_nystrom",
            "Nyström against exact KLR, in Frobenius norms. The null-space change is in the "
            "objective, after a step as long as the solution along the null space of the Nyström "
            "matrix. The distance from the projection is relative; Theorem 2 says that it is "
            "zero.",
            {"Data": "", "λ": "g", "C": ","} | dict.fromkeys(headings, ".3g"),
            approximate,
        ),
    ]
    return section


def _claims(section: Section, dataset: str, cases: list[TheoryCase]) -> None:
    points = [point for case in cases for point in case.by_landmarks]
    if not points:
        return
    residual = max(case.optimality_residual for case in cases)
    change = max(point.null_space_change for point in points)
    evidence = f"residual at most {residual:.0e}; objective changes by at most {change:.0e}"
    statement = "Theorem 1: the optimality conditions hold, and the null space is free"
    section.claim(statement, dataset, max(residual, change) < _ZERO, evidence, general=True)
    distances = [point.projection_error for point in points]
    evidence = f"they differ by {min(distances):.0%} to {max(distances):.0%} in norm"
    statement = "Theorem 2: the Nyström solution is the projection of the exact one"
    section.claim(statement, dataset, max(distances) < 1e-3, evidence, general=True)
    within = sum(point.coefficient_error <= point.coefficient_bound for point in points)
    norms = all(case.largest_coefficient_norm <= case.coefficient_norm_bound for case in cases)
    slack = min(point.coefficient_bound / point.coefficient_error for point in points)
    evidence = (
        f"in {within} of {len(points)} cases; the bound is at least {slack:.0f} times the error"
    )
    section.claim(
        "Theorem 2: its inequalities hold",
        dataset,
        norms and within == len(points),
        evidence,
        general=True,
    )
