"""Whether a model's responses have the signs that the survey expects, and other doubts."""

import numpy as np
import pandas as pd

from klrbench.models.choice_model import DEFAULT_STEP, ChoiceModel
from klrbench.models.summary import SignCheck
from klrbench.support.notices import Notice
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Structure

_CURE = "model=utility_klr holds signs by construction, given dataset.terms and dataset.signs."
_ROWS = 1000
_CORRELATED = 0.9


def check_signs(
    model: ChoiceModel, sample: Sample, structure: Structure, step: float = DEFAULT_STEP
) -> list[SignCheck]:
    """Check each signed column on up to 1,000 trips that have its alternative, its leg and a
    choice."""
    some = sample[np.random.default_rng(0).permutation(len(sample))[:_ROWS]].without_derivation()
    signs, checks = structure.all_signs, []
    signs = {term: signs[term] for term in (*structure.signs, *signs)}
    terms = [
        {
            model.alternatives.index(name): column
            for name, column in structure.terms[term].items()
            if some.frame[column].dtype != "category" and some.frame[column].fillna(0).any()
        }
        for term in signs
    ]
    slopes = model.direct_slopes(some, terms, step) if any(terms) else np.zeros(0)
    cells = ((k, sign, *cell) for k, sign in enumerate(signs.values()) for cell in terms[k].items())
    for k, sign, i, column in cells:
        counts = (
            some.available[:, i]
            & (some.available.sum(axis=1) > 1)
            & (np.nan_to_num(some.values(column)) != 0)
        )
        if (weight := some.weight * counts).any() and not np.isnan(slopes[:, i, k]).all():
            right, wrong = (
                np.average(s * slopes[:, i, k] > 0, weights=weight) for s in (sign, -sign)
            )
            checks.append(SignCheck(column, model.alternatives[i], float(right), float(wrong)))
    return checks


def mostly_wrong(shares: dict[str, float]) -> list[str]:
    """A warning, if any of these has the wrong sign for most trips."""
    wrong = ", ".join(f"{name} ({share:.0%})" for name, share in shares.items() if share > 0.5)
    cause = f"For most trips, the sign is wrong in: {wrong}. Do not quote these."
    return [Notice(cause, _CURE)] if wrong else []


def correlated(training: Sample, columns: list[str]) -> list[str]:
    """A warning, if a column moves so closely with another that a flexible model may blur them."""
    frame, pairs = training.frame.select_dtypes("number"), {}
    for name in (name for name in columns if name in frame):
        with np.errstate(all="ignore"):
            strengths: pd.Series = frame.drop(columns=name).corrwith(frame[name]).abs()
        if strengths.max() > _CORRELATED:
            pairs[frozenset((name, strengths.idxmax()))] = (
                f"{name} with {strengths.idxmax()} ({strengths.max():.2f})"
            )
    if not pairs:
        return []
    return [
        Notice(
            f"These columns are strongly correlated: {', '.join(pairs.values())}. This model can "
            "miss the small differences between them, and so understate their effects.",
            "Compare it with model=utility_klr or model=mnl, given dataset.terms.",
        )
    ]
