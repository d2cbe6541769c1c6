"""What the logits with linear utilities share: their coefficients, and the table of them."""

import copy
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from klrbench.core.classifier import UtilityClassifier
from klrbench.core.draws import errors_from
from klrbench.core.rows import Rows
from klrbench.errors import InputError, unknown
from klrbench.logit.design import CONSTANT, DesignMatrix, Parameter
from klrbench.support.arrays import Floats, Ints
from klrbench.support.checks import check_flag
from klrbench.support.notices import warn

MAX_PARAMETERS = 5000
_FEW_HOUSEHOLDS = 30
Label = tuple[str, str]  # a line of the table: its alternative or kind, and its attribute


class Reported(NamedTuple):
    """The lines of the table."""

    labels: list[Label]
    values: Floats
    nulls: Floats  # what each is tested against
    jacobian: Floats  # in `estimates_`; NaN in a line that has no error


class LinearUtilities(UtilityClassifier):
    constants: bool | Sequence[Any]
    reference: Any
    names: tuple[Sequence[str], Sequence[str]] | None
    estimates_: Floats
    covariances_: dict[str, Floats]
    error_type_: str
    log_likelihood_: float

    @abstractmethod
    def _set_estimates(self, estimates: Floats) -> None: ...

    @abstractmethod
    def _reported(self) -> Reported: ...

    def draws(self) -> list[Self]:
        """Models that differ from this one by its error of estimation, of the kind `error_type_`.

        Returns
        -------
        list of models
            50 of them. The spread of any quantity over them is its standard error.
        """
        errors = errors_from(self.covariances_[self.error_type_])
        drawn = [copy.copy(self) for _ in errors]
        for model, error in zip(drawn, errors, strict=True):
            model._set_estimates(self.estimates_ + error)
        return drawn

    def _reference(self) -> int:
        classes = self.classes_.tolist()
        if self.reference is not None and self.reference not in classes:
            raise unknown("reference", self.reference, classes)
        return 0 if self.reference is None else classes.index(self.reference)

    def _design(
        self, rows: Rows, terms: Mapping[str, Mapping[int, int]], attributes: Any, centred: bool
    ) -> DesignMatrix:
        """Of the identified parameters. Those last in the order are the ones fixed at zero.

        `terms` has each one's column by the position of its class.
        """
        classes, reference = self.classes_.tolist(), self._reference()
        order = [i for i in range(len(classes)) if i != reference] + [reference]
        if isinstance(self.constants, list | tuple):
            having, are_all = [classes.index(label) for label in self.constants], False
        else:
            check_flag("constants", self.constants)
            having, are_all = order if self.constants else [], bool(self.constants)
        constants = [Parameter(None, {i: CONSTANT}) for i in having]
        generic = [Parameter(term, dict(columns)) for term, columns in terms.items()]
        shared = {pair for parameter in generic for pair in parameter.columns.items()}
        specific = [
            Parameter(None, {i: j})
            for i in order
            for j in (attributes[classes[i]] if attributes else range(rows.X.shape[1]))
            if (i, j) not in shared
        ]
        wanted = constants + generic + specific
        if len(wanted) > MAX_PARAMETERS:
            raise InputError(
                f"This logit has {len(wanted):,} terms; the limit is {MAX_PARAMETERS:,}."
            )
        kept = (
            (design := DesignMatrix.of(rows, wanted, are_all and centred)).identified()
            if wanted
            else np.array([])
        )
        if not len(kept):
            raise InputError(
                "This logit has nothing to estimate: no term differs between alternatives."
            )
        self.fixed_ = [parameter for k, parameter in enumerate(wanted) if k not in kept]
        self.parameters_ = [wanted[k] for k in kept]
        return design.only(kept)

    def _labels(self, parameter: Parameter) -> tuple[str, str]:
        """Its alternative and its attribute, in words."""
        if parameter.term is not None:
            return "generic", parameter.term
        ((i, j),) = parameter.columns.items()
        alternative = str((self.names[0] if self.names else self.classes_)[i])
        return alternative, "constant" if j == CONSTANT else self._column_label(j)

    def _column_label(self, j: int) -> str:
        columns = self.names[1] if self.names else getattr(self, "feature_names_in_", None)
        return f"x{j}" if columns is None else str(columns[j])

    def _count(self, rows: Rows, counts: Floats | None, clusters: Ints | None) -> None:
        self.error_type_ = "robust" if clusters is None else "clustered"
        self.n_households_ = None if clusters is None else len(np.unique(clusters))
        self.n_choices_ = int(
            (rows.weight > 0) @ (np.ones(len(rows)) if counts is None else counts)
        )
        self.null_log_likelihood_ = -float(rows.weight @ np.log(rows.available.sum(axis=1)))
        if self.n_households_ is not None and self.n_households_ < _FEW_HOUSEHOLDS:
            warn(
                f"With only {self.n_households_} groups, clustered standard errors are too small.",
            )

    def _coefficients(self, values: Floats) -> Floats:
        """(I, d + 1), from a value for each of `parameters_`. The constants are last."""
        table = np.zeros((len(self.classes_), self.n_features_in_ + 1))
        for parameter, value in zip(self.parameters_, values, strict=True):
            table[list(parameter.columns), list(parameter.columns.values())] = value
        return table

    def _with_copy_of(self, alternative: int, columns: Mapping[int, int], n_columns: int) -> Self:
        wider = super()._with_copy_of(alternative, columns, n_columns)
        wider.parameters_ = [
            p.with_copy_of(alternative, len(self.classes_), columns) for p in self.parameters_
        ]
        wider._set_estimates(self.estimates_)
        return wider

    def _in_table_order(self) -> list[int]:
        """Generic terms, then each alternative's coefficients with its constant first."""

        def rank(k: int) -> tuple[int, int]:
            parameter = self.parameters_[k]
            return (
                (-1, CONSTANT)
                if parameter.term is not None
                else next(iter(parameter.columns.items()))
            )

        return sorted(range(len(self.parameters_)), key=rank)


def values_of(parameters: Sequence[Parameter], X: Floats, n_alternatives: int) -> Floats:
    """(N, I, parameters): what each multiplies."""
    out = np.zeros((len(X), n_alternatives, len(parameters)))
    for k, parameter in enumerate(parameters):
        for i, j in parameter.columns.items():
            out[:, i, k] = 1.0 if j == CONSTANT else X[:, j]
    return out


def slopes_of(parameters: Sequence[Parameter], columns: list[int], n_alternatives: int) -> Floats:
    """(I, parameters, columns): the derivatives of `values_of`."""
    out = np.zeros((n_alternatives, len(parameters), len(columns)))
    for k, parameter in enumerate(parameters):
        for i, j in parameter.columns.items():
            out[i, k] = np.equal(columns, j)
    return out
