"""A logit as ActivitySim's specification, coefficients and settings."""

import ast
import csv
import io
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, ClassVar

import yaml

from klrbench.choice.utilities.written import Meaning
from klrbench.core.formulas.expressions import Expression, terms_of
from klrbench.errors import InputError
from klrbench.models.encoding import Feature
from klrbench.models.export.translation import ExportedLogit, Translator, identifiers
from klrbench.models.saved.survey_model import SurveyModel
from klrbench.support.files import inert
from klrbench.support.names import label_key, name_key

_HEADINGS = ("Label", "Description", "Expression")
_GAP = "float('nan')"  # inside a lambda, ActivitySim's np is out of sight
_UNAVAILABLE = "coef_unavailable"


class _Choosers:
    """Reads each feature from ActivitySim's table `df`, which has a wide file's own columns."""

    def __init__(self, saved: SurveyModel) -> None:
        self._description, self._schema = saved.description, saved.schema
        self._is_wide, self._derived = saved.schema.varying is None, dict[str, str]()
        for name, text in (self._description.derive or {}).items() if self._is_wide else ():
            formula = Expression(text, f"dataset.derive.{name}")
            known = " & ".join(
                f"{self.column(own)}.notna()" for own in dict.fromkeys(formula.columns)
            )
            series = f"pd.Series({_OfFile(formula, self).text()}, df.index)"
            self._derived[name_key(name)] = f"{series}.where({known})" if known else series

    def column(self, name: str) -> str:
        if derived := self._derived.get(name_key(name)):
            return derived
        if not self._is_wide:
            return f"df[{name!a}]"
        recoded = {name_key(c): own for c, own in (self._description.recode or {}).items()}
        changes = dict.fromkeys(self._description.missing_codes(name)) | recoded.get(
            name_key(name), {}
        )
        pairs = ", ".join(
            f"{spelling!a}: {_GAP if new is None else ascii(_spellings(new)[-1])}"
            for old, new in changes.items()
            for spelling in _spellings(old)
        )
        return f"df[{name!a}]" + (f".map(lambda v: {{{pairs}}}.get(v, v))" if pairs else "")

    def equals(self, name: str, label: str) -> str:
        spellings = sorted({str(own).lower() for own in (*_spellings(label), label_key(label))})
        return (
            f"(1.0 * {self.column(name)}.astype(str).str.strip().str.lower().isin({spellings!a}))"
        )

    def feature(self, feature: Feature) -> str:
        column = self.column(feature.source)
        text = {
            "number": f"{column}.astype(float).fillna({feature.fill!r})",
            "missing": f"(1.0 * {column}.isna())",
            "level": self.equals(feature.source, str(feature.level)),
        }[feature.kind]
        is_raw = (feature.mean, feature.scale) == (0, 1)
        return text if is_raw else f"(({text} - {feature.mean!r}) / {feature.scale!r})"

    def offered(self, alternative: str) -> str:
        """Write the condition on which it is available. It is empty if it always is."""
        if not self._is_wide:
            return f"(df[{f'available_{alternative}'!a}] != 0)"
        given, schema = self._description.availability or {}, self._schema
        if isinstance(given, list):
            labels = schema.names if len(given) == len(schema.names) else schema.alternatives
            given = dict(zip(labels, given, strict=True))
        assert isinstance(given, dict)
        own = (
            c
            for label, c in given.items()
            if schema.position(label) == schema.position(alternative)
        )
        either = " | ".join(f"({self.column(name)}.astype(float) != 0)" for name in own)
        return f"({either})" if " | " in either else either


def _spellings(label: Any) -> list[Any]:
    with suppress(ValueError):
        if abs(number := float(label)) < 1e15:
            return [str(label), str(number), number]
    return [str(label)]


class _InPandas(Translator):
    target = "ActivitySim"
    functions: ClassVar = {
        "log": "np.log({})",
        "exp": "np.exp({})",
        "min": "np.minimum({}, {})",
        "max": "np.maximum({}, {})",
        "truth": "(1.0 * ({}))",
        "%": "%",
    }


class _OfFile(_InPandas):
    def __init__(self, formula: Expression, choosers: _Choosers) -> None:
        super().__init__(formula)
        self.choosers = choosers

    def number(self, name: str) -> str:
        return self.choosers.column(name)

    def equals(self, name: str, label: str) -> str:
        return self.choosers.equals(name, label)

    def is_text(self, name: str) -> bool:
        return False


class _OfUtility(_InPandas):
    """A parameter that is not its row's coefficient is written as its estimate."""

    def __init__(
        self,
        formula: Expression,
        values: Mapping[str, float],
        meanings: Mapping[str, Meaning],
        features: list[str],
    ) -> None:
        super().__init__(formula)
        self.values, self.meanings, self.features = values, meanings, features
        self.coefficient: ast.expr | None = None

    def rows(self) -> Iterator[tuple[str | None, str]]:
        """Split each term of the sum into a parameter that multiplies it, if any, and the rest."""
        for sign, term in terms_of(self.formula.tree):
            own = (f for f in _factors(term) if self.formula.name_at(f) in self.values)
            self.coefficient = next(own, None)
            name = None if self.coefficient is None else self.formula.name_at(self.coefficient)
            text = self.text(term, 1).removeprefix("1 * ")
            yield name, text if sign > 0 else f"-({text})"

    def _text(self, node: ast.expr) -> tuple[str, int]:
        return ("1", 3) if node is self.coefficient else super()._text(node)

    def number(self, name: str) -> str:
        if name in self.values:
            return f"({self.values[name]!r})"
        if isinstance(meaning := self.meanings[name], dict):
            return (
                f"({' + '.join(f'{float(v)!r} * {self.features[j]}' for v, j in meaning.items())})"
            )
        return "0.0" if meaning is None else self.features[meaning]

    def equals(self, name: str, label: str) -> str:
        if isinstance(meaning := self.meanings[name], dict):
            own = (self.features[j] for v, j in meaning.items() if label_key(v) == label_key(label))
            return next(own, "0.0")
        number = _spellings(label)[-1]
        return "0.0" if isinstance(number, str) else f"(1.0 * ({self.number(name)} == {number!r}))"

    def is_text(self, name: str) -> bool:
        return isinstance(self.meanings.get(name), dict)


def _factors(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return [*_factors(left), *_factors(right)]
        case ast.BinOp(left, ast.Div()) | ast.UnaryOp(ast.USub(), left):
            return _factors(left)
    return [node]


def activitysim_files(saved: SurveyModel) -> dict[str, str]:
    logit, choosers = ExportedLogit.of(saved.model, "ActivitySim"), _Choosers(saved)
    utility, nests = logit.utility, logit.model.errors
    if crossed := [logit.labels[i] for i, _, _ in nests.leaves[len(logit.labels) :]]:
        raise InputError(f"ActivitySim cannot express crossed nests, and {crossed[0]} is in two.")
    if clash := set(_HEADINGS) & set(logit.labels):
        raise InputError(f"ActivitySim cannot have an alternative named {min(clash)}.")
    names = identifiers([f"coef {name}" for name in logit.names], [_UNAVAILABLE])
    values = {name: logit.point[k] for name, k in utility.places.items()}
    features = [choosers.feature(feature) for feature in saved.model.encoder.features]
    rows: dict[tuple[str, int | None], dict[int, list[str]]] = {}
    for i, (label, alternative) in enumerate(zip(logit.labels, utility.alternatives, strict=True)):
        each = {
            key: _OfUtility(utility.parsed[key], values, alternative.meanings, features)
            for key in utility.keys_of(alternative)
        }
        scale, offered = (
            each[utility.scale].factor() if utility.scale else "",
            choosers.offered(label),
        )
        for name, text in (row for key in alternative.formulas for row in each[key].rows()):
            text, place = f"{scale} * ({text})" if scale else text, utility.places.get(name or "")
            if offered and "df" in text:  # what is not on offer may have no value
                text = f"np.where({offered}, {text}, 0)"
            cell = rows.setdefault((text, place), {}).setdefault(i, [])
            cell.append("1" if place is None else names[place])
        if offered:
            rows.setdefault((f"1.0 * ~{offered}", -1), {})[i] = [_UNAVAILABLE]
    labels = [inert(label) for label in logit.labels]
    about = {-1: "unavailable", None: "fixed part"} | dict(enumerate(logit.names))
    spec = [
        [
            f"util_{n}",
            inert(about[k]),
            f"@{text}",
            *(" + ".join(cells.get(i, ())) for i in range(len(labels))),
        ]
        for n, ((text, k), cells) in enumerate(rows.items(), 1)
    ]
    listed = {k for _, k in rows if k is not None and k >= 0}
    coefficients = [
        [names[k], logit.point[k], "FT"[logit.model.parameters[k].is_fixed]] for k in sorted(listed)
    ]
    coefficients.append([_UNAVAILABLE, -999.0, "T"])
    settings: dict[str, Any] = {"SPEC": "spec.csv", "COEFFICIENTS": "coefficients.csv"}
    settings["LOGIT_TYPE"] = "NL" if nests.nests else "MNL"
    if nests.nests:
        *titles, root = identifiers([*(nest.name for nest in nests.nests), "root"], labels)
        scales = {None: 1.0} | {m: logit.point[nest.scale] for m, nest in enumerate(nests.nests)}
        # ActivitySim's coefficient is the logsum's: the scale outside over the scale inside.
        coefficients += [
            [names[n.scale], scales[n.parent] / scales[m], "F"] for m, n in enumerate(nests.nests)
        ]

        def branch(m: int | None) -> dict[str, Any]:
            inside: list[Any] = [labels[i] for i, parent, _ in nests.leaves if parent == m]
            inside += [branch(k) for k, nest in enumerate(nests.nests) if nest.parent == m]
            name, coefficient = (
                (root, 1.0) if m is None else (titles[m], names[nests.nests[m].scale])
            )
            return {"name": name, "coefficient": coefficient, "alternatives": inside}

        settings["NESTS"] = branch(None)
    return {
        "spec.csv": _quoted([[*_HEADINGS, *labels], *spec]),
        "coefficients.csv": _quoted([["coefficient_name", "value", "constrain"], *coefficients]),
        "settings.yaml": yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
    }


def _quoted(rows: list[list[Any]]) -> str:
    """Outside quotation marks, ActivitySim takes # as the start of a comment."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()
