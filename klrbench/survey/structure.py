"""How a survey's columns and alternatives relate: utilities, terms, signs, money and nests."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from klrbench.errors import InputError
from klrbench.support.names import match, name_key
from klrbench.survey.description import Description
from klrbench.survey.layouts.schema import Schema, column_for
from klrbench.survey.units import in_an_hour

NOBODY = ""  # in `utilities`: holds the columns that enter no utility


@dataclass(frozen=True)
class Structure:
    # A term is an attribute, with its column for each alternative that has it.
    terms: dict[str, dict[str, str]] = field(default_factory=dict)
    signs: dict[str, int] = field(default_factory=dict)
    money: str | None = None
    nests: dict[str, list[str]] = field(default_factory=dict)
    labelled: bool = True
    opt_out: str | None = None
    panel: bool = False
    units: dict[str, str] = field(default_factory=dict)  # by column
    status_quo: list[str] = field(default_factory=list)

    @property
    def set_apart(self) -> list[str]:
        """The alternatives that keep a constant where the others have none."""
        return [*filter(None, [self.opt_out]), *self.status_quo]

    @property
    def all_signs(self) -> dict[str, int]:
        """The signs, with money's first. It is a cost, unless its sign of 1 makes it a payment."""
        return ({self.money: -1} if self.money else {}) | self.signs

    @property
    def money_sign(self) -> int:
        return self.signs.get(self.money or "", -1)

    def unit_of(self, name: str) -> str | None:
        """Find the unit of a column, or of a term."""
        of_terms = {name_key(term): next(iter(own.values())) for term, own in self.terms.items()}
        units = {name_key(column): unit for column, unit in self.units.items()}
        return units.get(name_key(name)) or units.get(name_key(of_terms.get(name_key(name), "")))

    def tradeoffs(
        self, asked: Mapping[str, tuple[Any, ...]] | None
    ) -> Mapping[str, tuple[Any, ...]]:
        """Give those asked for; else each signed term against money, in each alternative with
        both."""
        listed = self._signed_against_money() if asked is None else asked
        return {name: self._by_the_hour(*entry) for name, entry in listed.items()}

    def _by_the_hour(
        self, alternative: str, attribute: str, cost: str, factor: float = 1.0
    ) -> tuple[Any, ...]:
        if abs(factor) == 1:
            factor *= in_an_hour(self.unit_of(attribute)) or 1
        return alternative, attribute, cost, factor

    def _signed_against_money(self) -> dict[str, tuple[Any, ...]]:
        costs, tradeoffs = self.terms.get(self.money or "", {}), {}
        for term, sign in self.signs.items():
            owners = [name for name in self.terms[term] if name in costs and term != self.money]
            plans = [name for name in owners if name not in self.status_quo]
            for name in owners if self.labelled else plans[:1]:
                label = f"{name} {term}" if self.labelled else term
                tradeoffs[label] = (
                    name,
                    self.terms[term][name],
                    costs[name],
                    sign * self.money_sign,
                )
        return tradeoffs


class Resolver:
    """Matches the names in a description with those of the survey as it was read."""

    def __init__(self, description: Description, schema: Schema, features: list[str]) -> None:
        self.description, self.schema, self.features = description, schema, features
        self.varying = {name_key(name): name for name in schema.varying or []}
        self.excluded = set(map(name_key, description.exclude or []))

    def alternative(self, label: str, option: str) -> str:
        position, names = self.schema.position(label), self.schema.names
        if position is None or any(name_key(label) == name_key(name) for name in names):
            return match(f"alternative in dataset.{option}", label, names)
        return names[position]

    def column(self, name: str, alternative: str, option: str) -> str:
        """In the long layout, a column that varies stands for the alternative's own share of it."""
        if name_key(name) in self.varying:
            return column_for(self.varying[name_key(name)], alternative)
        return match(f"feature in dataset.{option}", name, self.features)

    def terms(self) -> dict[str, dict[str, str]]:
        terms: dict[str, dict[str, str]] = {}
        for term, columns in (self.description.terms or {}).items():
            for label, name in columns.items():
                alternative = self.alternative(label, "terms")
                if name_key(name) not in self.excluded and alternative != self.schema.opt_out:
                    terms.setdefault(term, {})[alternative] = self.column(
                        name, alternative, "terms"
                    )
        pairs = [pair for columns in terms.values() for pair in columns.items()]
        if twice := [pair for pair in pairs if pairs.count(pair) > 1]:
            raise InputError(f"dataset.terms gives {twice[0][1]} to {twice[0][0]} in two terms.")
        for name in self.varying.values():
            columns = {a: column_for(name, a) for a in self.schema.having(name)}
            if rest := {a: column for a, column in columns.items() if (a, column) not in pairs}:
                terms[name] = rest | terms.get(name, {})
        return terms

    def utilities(self, terms: dict[str, dict[str, str]]) -> dict[str, list[str]]:
        """Give each alternative's own columns: as given, else as the terms imply."""
        given = self.description.utilities
        if not given:
            names = self.schema.names if terms else []
            return {a: [columns[a] for columns in terms.values() if a in columns] for a in names}
        utilities: dict[str, list[str]] = {}
        for label, columns in given.items():
            alternative = self.alternative(label, "utilities")
            if alternative != self.schema.opt_out:
                found = (self.column(name, alternative, "utilities") for name in columns)
                utilities.setdefault(alternative, []).extend(found)
        by_stem = {
            name_key(name) for columns in given.values() for name in columns
        } & self.varying.keys()
        taken = {column for columns in utilities.values() for column in columns}
        for key, name in self.varying.items() if by_stem else ():
            for alternative in self.schema.having(name):
                if (column := column_for(name, alternative)) not in taken:
                    utilities.setdefault(NOBODY if key in by_stem else alternative, []).append(
                        column
                    )
        return utilities

    def structure(self) -> Structure:
        description, terms = self.description, self.terms()
        known = [
            *terms,
            *(description.terms or {}),
        ]  # a term whose columns are all excluded is no error
        if (description.signs or description.money) and not known:
            raise InputError("dataset.signs and dataset.money name terms, so set dataset.terms.")
        signs = {
            match("term in dataset.signs", t, known): s
            for t, s in (description.signs or {}).items()
        }
        money = description.money and match("term in dataset.money", description.money, known)
        structure = Structure(
            terms,
            {term: sign for term, sign in signs.items() if term in terms},
            money if money in terms else None,
            self.nests(),
            description.labelled,
            self.schema.opt_out,
            description.panel,
            self.units(terms),
            self.schema.status_quo,
        )
        if not description.labelled:
            _check_unlabelled(structure, self.schema.having(""))
        return structure

    def units(self, terms: dict[str, dict[str, str]]) -> dict[str, str]:
        """Give each column's unit. Its own wins over its term's."""
        given = {name_key(name): unit for name, unit in (self.description.units or {}).items()}
        groups = {term: list(own.values()) for term, own in terms.items()}
        for name in self.varying.values():
            groups[name] = [column_for(name, a) for a in self.schema.having(name)]
        units = {
            column: given[name_key(name)]
            for name, columns in groups.items()
            for column in columns
            if name_key(name) in given
        }
        spelled = {name_key(column): column for column in self.features}
        return units | {spelled.get(key, key): unit for key, unit in given.items()}

    def nests(self) -> dict[str, list[str]]:
        nests = {
            nest: [self.alternative(label, "nests") for label in labels]
            for nest, labels in (self.description.nests or {}).items()
        }
        members = [name for names in nests.values() for name in names]
        if twice := [name for name in members if members.count(name) > 1]:
            raise InputError(f"dataset.nests lists {twice[0]} twice. Nests cannot overlap.")
        for nest, names in nests.items():
            if len(names) == len(self.schema.names):
                raise InputError(
                    f"The nest {nest} holds every alternative, so its scale has no meaning."
                )
        return {nest: names for nest, names in nests.items() if len(names) > 1}


def _check_unlabelled(structure: Structure, alternatives: list[str]) -> None:
    if not structure.terms:
        raise InputError(
            "dataset.labelled=false needs attributes that differ between alternatives. In the wide "
            "layout, name them: 'dataset.terms={time:{1:time1,2:time2}}'."
        )
    if structure.nests:
        raise InputError("Unlabelled alternatives cannot be in dataset.nests.")
    for term, columns in structure.terms.items():
        if len(set(columns.values())) < len(alternatives):
            raise InputError(
                f"With dataset.labelled=false, {term} needs a column for each alternative. "
                "If one of them has no attributes, name it as dataset.opt_out."
            )
