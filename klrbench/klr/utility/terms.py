"""From terms to the parts of a utility function."""

from dataclasses import replace

from klrbench.core.rows import Rows
from klrbench.core.terms import Term
from klrbench.errors import InputError
from klrbench.klr.utility.curves import Curve
from klrbench.klr.utility.design import UtilityDesign
from klrbench.klr.utility.form import Part

# The least slopes, in utility for one standard deviation of the attribute at the usual taste.
FLOOR, MONEY_FLOOR = 1e-3, 0.02
# More alternatives than this share a term's curve, unless each has so many rows.
_FEW_ALTERNATIVES, _ROWS_PER_CURVE = 12, 500


def parts_of(
    terms: list[Term], rows: Rows, labelled: bool, design: UtilityDesign, has_opt_out: bool = False
) -> list[Part]:
    parts = []
    for term in terms:
        if not labelled and len(set(term.columns)) < rows.available.shape[1] - has_opt_out:
            raise InputError(
                f"With labelled=False, {term.name} needs a column for each alternative."
            )
        values = rows.X[:, term.columns][rows.available[:, term.alternatives]]
        curve = Curve.fit(values, design.knots, design.steps_at_zero and not term.is_money)
        floor = MONEY_FLOOR if term.is_money else FLOOR
        whole = Part(
            term.name, term.sign, term.is_money, floor, curve, term.alternatives, term.columns
        )
        can_differ = len(term.columns) <= max(_FEW_ALTERNATIVES, len(rows) // _ROWS_PER_CURVE)
        parts += by_alternative(whole) if labelled and can_differ and not term.is_money else [whole]
    return parts


def by_alternative(part: Part) -> list[Part]:
    return [
        replace(part, alternatives=part.alternatives[[k]], columns=part.columns[[k]])
        for k in range(len(part.columns))
    ]
