"""What the logits with linear utilities share: which coefficients they have."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from klrbench.choice.errors.nests import MAX_SCALE, Nests
from klrbench.choice.estimator import ComposedLogit, check_size
from klrbench.choice.identification import identified
from klrbench.choice.likelihood import Likelihood
from klrbench.choice.model import Model
from klrbench.choice.parameters import Parameter
from klrbench.choice.utilities.linear import CONSTANT, Linear, LinearTerm, label_of
from klrbench.core.rows import Rows
from klrbench.core.terms import Term
from klrbench.errors import InputError, unknown
from klrbench.support.checks import check_flag

Terms = Mapping[str, Mapping[int, int]]  # each one's column, by the position of its class


class LinearLogit(ComposedLogit):
    attributes: Mapping[Any, Sequence[int]] | None
    constants: bool | Sequence[Any]
    reference: Any
    nests: Mapping[str, Sequence[Any]] | None

    @property
    def parameters_(self) -> list[LinearTerm]:
        pairs = zip(self._linear.terms, self.model_.parameters, strict=False)
        return [term for term, parameter in pairs if not parameter.is_fixed]

    @property
    def fixed_(self) -> list[LinearTerm]:
        return self._linear.dropped

    @property
    def _linear(self) -> Linear:
        assert isinstance(self.model_.utility, Linear)
        return self.model_.utility

    def _reference(self) -> int:
        classes = self.classes_.tolist()
        if self.reference is not None and self.reference not in classes:
            raise unknown("reference", self.reference, classes)
        return 0 if self.reference is None else classes.index(self.reference)

    def _identified(self, rows: Rows, terms: Terms, attributes: Any) -> Linear:
        """Those last in the order are the ones fixed at zero."""
        classes, reference = self.classes_.tolist(), self._reference()
        order = [i for i in range(len(classes)) if i != reference] + [reference]
        if isinstance(self.constants, list | tuple):
            having = [classes.index(label) for label in self.constants]
        else:
            check_flag("constants", self.constants)
            having = order if self.constants else []
        generic = [LinearTerm(term, dict(columns)) for term, columns in terms.items()]
        shared = {pair for term in generic for pair in term.columns.items()}
        wanted = [LinearTerm(None, {i: CONSTANT}) for i in having] + generic
        wanted += [
            LinearTerm(None, {i: int(j)})
            for i in order
            for j in (attributes[classes[i]] if attributes else range(rows.X.shape[1]))
            if (i, j) not in shared
        ]
        check_size(size := len(wanted))
        utility = Linear(len(classes), wanted)
        design = (
            utility.centred(rows, size, reference)[0] if having == order else utility.on(rows, size)
        )
        variation = Likelihood(design, Nests(len(classes)), rows).variation(np.zeros(size))
        if not (kept := identified(variation, np.ones(size, bool))).any():
            raise InputError(
                "This logit has nothing to estimate: no term differs between alternatives."
            )
        split = ([wanted[k] for k in np.flatnonzero(own)] for own in (kept, ~kept))
        return Linear(len(classes), *split)

    def _model(self, utility: Linear, at_zero: Sequence[LinearTerm] = ()) -> Model:
        """Build the model with fixed tastes. The terms `at_zero` have no mean, and no line in the
        table."""
        names, count = self._labels(), len(utility.terms)
        labels = [label_of(term, *names) for term in (*utility.terms, *at_zero)]
        parameters = [Parameter(name, owner) for owner, name in labels[:count]]
        parameters += [Parameter(name, owner, lower=0, upper=0) for owner, name in labels[count:]]
        nests = Nests.of(self.nests, self.classes_.tolist(), len(parameters))
        nests.check_sums(np.zeros(0), names[0])
        # A scale of 1 is no nest, so that is what a scale is tested against.
        parameters += [Parameter("nest scale", n.name, 1, 1, MAX_SCALE, 1) for n in nests.nests]

        def rank(k: int) -> tuple[int, int]:
            """Generic terms, then each alternative's coefficients with its constant first."""
            term = utility.terms[k]
            return (-1, CONSTANT) if term.term is not None else next(iter(term.columns.items()))

        order = [*sorted(range(count), key=rank), *(nest.scale for nest in nests.nests)]
        return Model(
            parameters, replace(utility, terms=[*utility.terms, *at_zero]), nests, order=order
        )


class LogitOfTerms(LinearLogit):
    """Each term is generic, and is known by name."""

    terms: Mapping[str, Mapping[Any, str | int]] | None
    panel: bool

    def _terms(self) -> list[Term]:
        return Term.all_of(self.terms, None, None, self.classes_.tolist(), self._column_names())

    def _validation(self) -> dict[str, Any]:
        return super()._validation() | {"ensure_all_finite": "allow-nan" if self.terms else True}

    def _own_cells(self) -> list[tuple[int, int]]:
        return [pair for t in self._terms() for pair in zip(t.alternatives, t.columns, strict=True)]

    def _utility(self, rows: Rows, left_out: Collection[int] = ()) -> Linear:
        """Without `attributes`, the columns that are in no term enter everywhere."""
        check_flag("panel", self.panel)
        terms = {
            t.name: dict(zip(t.alternatives.tolist(), t.columns.tolist(), strict=True))
            for t in self._terms()
        }
        taken = {*left_out, *(j for columns in terms.values() for j in columns.values())}
        everywhere = dict.fromkeys(self.classes_.tolist(), range(rows.X.shape[1]))
        attributes = {
            label: [j for j in columns if j not in taken]
            for label, columns in (self.attributes or everywhere).items()
        }
        return self._identified(rows, terms, attributes)
