"""UtilityKLR's design against its variants, on training folds alone.

    python -m scripts.design_utility

It writes results/design/utility.md, and takes about ten minutes on two cores.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

from joblib import Parallel, delayed

from klrbench import UtilityKLR
from klrbench.files import write_atomically
from klrbench.klr.utility.design import Design
from klrbench.report import style
from klrbench.report.tables import Table
from scripts.folds import fold_gmpca

SURVEYS = ("lpmc", "swissmetro", "optima", "mtc", "chicago", "dutch_rail", "swiss_route")
# A change to the design, or an override.
VARIANTS: dict[str, dict[str, Any] | str] = {
    "linear terms": {"knots": 0},
    "no step at zero": {"steps_at_zero": False},
    "no deviations by alternative": {"deviations": False},
    "no tastes": {"tastes": False},
    "one variance for money's columns": {"sparse_money": False},
    "no learned metric": {"learned_metric": False},
    "no additive constants": {"additive": False},
    "no design effects": {"design_effects": False},
    "priors not learned": {"rounds": 0},
    "linear money": "model.cost_damping=false",
}


def score(survey: str, variant: dict[str, Any] | str) -> float:
    overrides = [f"dataset={survey}", "model=utility_klr"]
    if isinstance(variant, str):
        return fold_gmpca([*overrides, variant])
    with patch.object(UtilityKLR, "_design", replace(Design(), **variant)):
        return fold_gmpca(overrides)


def main() -> None:
    variants: list[dict[str, Any] | str] = [{}, *VARIANTS.values()]
    scores = Parallel(n_jobs=-1, verbose=5)(delayed(score)(s, v) for v in variants for s in SURVEYS)
    default, *others = (scores[k : k + len(SURVEYS)] for k in range(0, len(scores), len(SURVEYS)))
    rows: list[list[Any]] = [["default", *(f"{value:.2f}" for value in default), None]]
    for name, values in zip(VARIANTS, others, strict=True):
        changes = [value - base for value, base in zip(values, default, strict=True)]
        rows.append([name, *changes, sum(changes) / len(changes)])
    columns = {"Design": ""} | dict.fromkeys([*map(style.data_label, SURVEYS), "Mean"], "+.2f")
    caption = (
        "UtilityKLR's GMPCA on grouped folds of the training rows, and each variant's difference "
        "from it. Five folds, of which the large surveys use two; one seed. Written by "
        "python -m scripts.design_utility."
    )
    write_atomically(
        Path("results/design/utility.md"), Table("utility", caption, columns, rows).markdown()
    )


if __name__ == "__main__":
    main()
