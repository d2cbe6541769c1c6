"""AdaptiveKLR's design against its variants, on training folds alone.

    python -m scripts.design_adaptive

It writes results/design/adaptive.md. If it is stopped, it resumes.
"""

import math

from klrbench.klr.kernels import Matern32
from scripts.design import Folds, Variants, compare

SURVEYS = ["lpmc", "nts", "chicago", "swissmetro", "mtc", "optima"]
SURVEYS += ["electricity", "dutch_rail", "swiss_route"]
VARIANTS: Variants = {
    "no step kernel": "model.steps=false",
    "no contrasts": "model.contrasts=false",
    "contrasts always start at full relevance": {"contrast_rows": math.inf},
    "Matérn 3/2 kernels": {"kernel": Matern32},
    "one validation fold": {"most_folds": 1},
    "diagonal metric": "model.metric=diagonal",
    "one metric for all alternatives": "model.n_views=1",
    "warps not learned": "model.warps=fixed",
    "1,000 landmarks": "C=1000",
}

if __name__ == "__main__":
    compare("adaptive", "adaptive_klr", SURVEYS, VARIANTS, Folds(3, of_large=2))
