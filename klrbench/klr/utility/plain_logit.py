"""The logits' checks of identification and separation, on a UtilityKLR's terms.

Priors give every parameter a finite estimate, so they would hide both faults.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from klrbench.choice.checks import separation
from klrbench.choice.errors.nests import Nests
from klrbench.choice.first_fit import first_fit
from klrbench.choice.identification import identified, partners
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.parameters import Parameter, Region
from klrbench.choice.utilities.linear import CONSTANT, Linear, LinearTerm
from klrbench.core.rows import Rows
from klrbench.core.terms import Term

_STEPS = 60


class Faults(NamedTuple):
    unidentified: list[str]  # the terms that the constants or the other terms explain
    separation: str  # the notice, if some terms decide choices exactly


def faults_of(terms: Sequence[Term], rows: Rows, with_constants: Iterable[int]) -> Faults:
    if not terms:
        return Faults([], "")
    linear = [LinearTerm(None, {i: CONSTANT}) for i in with_constants]
    count = rows.available.shape[1]
    linear += [LinearTerm(t.name, dict(zip(t.alternatives, t.columns, strict=True))) for t in terms]
    parameters = [Parameter(term.term or "constant") for term in linear]
    likelihood = Likelihood(Linear(count, linear).on(rows, len(linear)), Nests(count), rows)
    variation = likelihood.variation(start := np.zeros(len(linear)))
    kept = identified(variation, np.ones(len(linear), bool))
    lost = {j for k in np.flatnonzero(~kept).tolist() for j in (k, *partners(variation, kept, k))}
    region = Region.of(parameters).holding(~kept, start)
    first = first_fit(likelihood, start, region, [], _STEPS)
    # A category's levels add up to 1, and a rare one may never be chosen: priors are for that.
    checked = [term.name for term in terms if not _is_level(term, rows)]
    runaways = [name for name in first.runaways(parameters) if name in checked]
    return Faults(
        [name for k in sorted(lost) if (name := linear[k].term) in checked and name],
        separation(runaways) if runaways else "",
    )


def _is_level(term: Term, rows: Rows) -> bool:
    values = rows.X[:, term.columns]
    varies = (values != values[0]).any()
    return bool(not term.sign and varies and np.isin(values, (0, 1)).all())
