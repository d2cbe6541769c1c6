"""A survey's description: every option, with its type and its default.

A YAML file, the keywords of `Survey` and the `dataset.` overrides all fill this one type.
docs/reference/survey.md explains each option.
"""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date
from enum import Enum, auto
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictInt, model_validator

from klrbench.errors import InputError
from klrbench.support.frozen import (
    Count,
    Finite,
    Flag,
    OneOrMore,
    Open,
    Seed,
    Text,
    expecting,
    listed,
    one_of,
)
from klrbench.support.names import name_key
from klrbench.survey.files.reader import Format

OWN_FILE = "klrbench.survey.own_file.load"
# The other options are only for a survey in one file.
FOR_EVERY_SURVEY: tuple[str, ...] = (
    "name",
    "path",
    "seed",
    "preset",
    "max_rows",
    "noise_columns",
    "utilities",
)
FOR_EVERY_SURVEY += (
    "attributes",
    "wtp",
    "scenario",
    "terms",
    "signs",
    "money",
    "nests",
    "labelled",
    "panel",
    "units",
)
QUESTIONS = ("attributes", "wtp", "scenario")  # the defaults of the indicators' questions
_NOT_FOR_USERS = ("loader", "spec", "extra_columns", "named_by_model")


class Spelling(Enum):
    """How to read an option's text, in a YAML file or on the command line."""

    TEXT = auto()  # just as it was typed, so that the column 1.10 is not the number 1.1
    NAMES = auto()  # one such text, or lists and maps of them
    NUMBERS = auto()
    FLAG = auto()


def _shaped(example: str) -> Any:
    return expecting(f"like {example}")


Name = Annotated[Text | None, Spelling.TEXT]
NameOrNames = Annotated[Text | list[Text] | None, expecting("a list of columns"), Spelling.NAMES]
Names = Annotated[
    Annotated[list[Text], OneOrMore] | None, expecting("a list of columns"), Spelling.NAMES
]
Label = str | int | float | bool
Tradeoffs = Annotated[
    dict[Text, tuple[Text, Text, Text] | tuple[Text, Text, Text, Finite]] | None,
    _shaped(
        "'{car_time:[car,time_column,cost_column]}', where a fourth entry multiplies the ratio, "
        "such as 60 from minutes to hours"
    ),
]


def _one_operation(change: dict[str, Any]) -> dict[str, Any]:
    (operation,) = change.keys() - {"where"}
    if operation in ("multiply", "add") and isinstance(change[operation], str):
        raise ValueError("it needs a number")
    return change


ScenarioChange = Annotated[
    dict[Literal["multiply", "add", "set", "from", "where"], Finite | str],
    AfterValidator(_one_operation),
]
Changes = Annotated[
    dict[Text, Finite | ScenarioChange] | None,
    _shaped(
        "'{car_cost:1.2}' to multiply, '{fare:{add:0.5}}', '{fare:{set:0}}' or "
        "'{fare:{from:new_fare}}'; beside add, set or from, 'where:age>=65' picks some rows"
    ),
    Spelling.NUMBERS,
]


class Description(Open):
    """Any further keys belong to the `loader`."""

    name: Annotated[Text, Spelling.TEXT] = "file"
    loader: str = OWN_FILE
    spec: Name = None  # the YAML file that filled this, if any
    preset: str | None = None  # whose published hyperparameters apply

    # The file.
    path: Name = None
    encoding: Name = None
    delimiter: Name = None
    decimal: Name = None
    sheet: Name = None

    # Its columns.
    choice: Name = None
    ranked: Annotated[Flag, Spelling.FLAG] = (
        False  # the choice is a rank: 1 is best, a blank is none
    )
    group: NameOrNames = None
    panel: Annotated[Flag, Spelling.FLAG] = False  # each group answers many times, with its tastes
    weight: Name = None
    layout: Annotated[str, one_of("wide", "long")] = "wide"  # long if `alternative` is set
    case: NameOrNames = None
    alternative: Name = None
    alternatives: Annotated[
        list[Label] | dict[Text, Label] | None,
        _shaped("[walk,car] or {1:walk,2:car}"),
        Spelling.NAMES,
    ] = None
    availability: Annotated[
        dict[Text, Text] | list[Text] | Text | None, _shaped("'{car:has_car}'"), Spelling.NAMES
    ] = None
    features: Names = None
    exclude: Names = None
    categorical: Names = None
    base_levels: Annotated[dict[Text, Text] | None, _shaped("'{purpose:work}'"), Spelling.NAMES] = (
        None
    )
    trust: Names = None  # columns and alternatives that are what they seem, whatever the checks say
    extra_columns: Names = None  # kept beside the features, for segments; no model sees them
    named_by_model: Names = None  # features too, if the file has them and they are not excluded

    # What is done to them.
    recode: Annotated[
        dict[Text, dict[Text, Label | None]] | None, _shaped("'{fuel:{petrol_van:petrol}}'")
    ] = None
    derive: Annotated[dict[Text, Text] | None, _shaped("'{hours:minutes/60}'"), Spelling.NAMES] = (
        None
    )
    keep: Name = None
    missing: Any = None  # codes for no answer: one, a list, or these by column
    on_missing: Annotated[str, one_of("error", "drop", "impute", "fill")] = "error"

    # The utilities.
    terms: Annotated[
        dict[Text, dict[Text, Text]] | None,
        _shaped("'{time:{car:car_time,bus:bus_time}}'"),
        Spelling.NAMES,
    ] = None
    utilities: Annotated[
        dict[Text, list[Text]] | None,
        _shaped("'{car:[car_time,car_cost],bus:[fare]}'"),
        Spelling.NAMES,
    ] = None
    signs: Annotated[
        dict[Text, Literal[-1, 1]] | None, _shaped("'{time:-1,seats:1}'"), Spelling.NUMBERS
    ] = None
    money: Name = None
    units: Annotated[
        dict[Text, Text] | None, _shaped("'{time:minute,cost:CHF}'"), Spelling.NAMES
    ] = None
    nests: Annotated[
        dict[Text, list[Text]] | None, _shaped("'{public:[bus,rail]}'"), Spelling.NAMES
    ] = None
    labelled: Annotated[Flag, Spelling.FLAG] = True
    opt_out: Name = None  # an alternative with a constant and no attributes

    # The training and the test rows.
    seed: Annotated[Seed, Spelling.NUMBERS] = 0
    split: Annotated[str, one_of("grouped", "temporal")] = "grouped"  # temporal if `time` is set
    test_fraction: Annotated[
        Finite,
        Field(ge=0, lt=1),
        expecting("between 0 and 1, where 0 fits on all rows"),
        Spelling.NUMBERS,
    ] = 0.3
    time: Name = None
    test_from: Annotated[int | float | str | date | None, Spelling.NUMBERS] = None
    test_path: Name = None
    max_rows: Annotated[Count | None, Spelling.NUMBERS] = None  # in training and in testing
    noise_columns: Annotated[
        StrictInt, Field(ge=0), expecting("a whole number, at least 0"), Spelling.NUMBERS
    ] = 0

    attributes: Names = None
    wtp: Tradeoffs = None
    scenario: Changes = None

    @model_validator(mode="before")
    @classmethod
    def _with_implied(cls, given: Any) -> Any:
        """A null takes its default. That of the layout and of the split follows from the rest."""
        if not isinstance(given, dict):
            return given
        defaults = cls.defaults() | implied(given)
        nulls = [name for name, value in given.items() if value is None]
        unset = [name for name in implied(given) if "choice" in given and name not in given]
        return given | {name: defaults.get(name) for name in (*nulls, *unset)}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        unnamed = self.alternative is None and self.labelled
        if self.layout == "long" and (self.case is None or unnamed):
            raise InputError(
                "The long layout needs dataset.case (the column that numbers the choice "
                "situations) and dataset.alternative (the column that names each row's "
                "alternative)."
            )
        if self.ranked and self.layout != "long":
            raise InputError(
                "dataset.ranked needs the long layout: a row for each alternative, with its rank, "
                "and dataset.case and dataset.alternative."
            )
        if self.split == "temporal" and self.time is None:
            raise InputError("A temporal split needs dataset.time, the column to order rows by.")
        return self

    @classmethod
    def user_options(cls) -> list[str]:
        return [name for name in cls.model_fields if name not in _NOT_FOR_USERS]

    @classmethod
    def written_as(cls, kind: Spelling) -> list[str]:
        return [name for name, field in cls.model_fields.items() if kind in field.metadata]

    @property
    def format(self) -> Format:
        return Format(**{field.name: getattr(self, field.name) for field in fields(Format)})

    @property
    def case_columns(self) -> list[str]:
        return [] if self.case is None else listed(self.case)

    @property
    def group_columns(self) -> list[str]:
        return [] if self.group is None else listed(self.group)

    def roles(self) -> list[str]:
        """The columns that are something other than features."""
        flags = self.availability or []
        named = [self.choice, self.weight, self.alternative, self.time, *self.case_columns]
        named += [
            *self.group_columns,
            *(flags.values() if isinstance(flags, dict) else listed(flags)),
        ]
        return [name for name in named if name is not None]

    def expected_columns(self) -> list[str]:
        return [*self.roles(), *(self.features or []), *(c for _, c in self.specific_columns())]

    @property
    def fits_on_all_rows(self) -> bool:
        from_date = self.split == "temporal" and self.test_from is not None
        return self.test_fraction == 0 and self.test_path is None and not from_date

    def specific_columns(self) -> list[tuple[str, str]]:
        """Give each alternative and column that `utilities` or `terms` pairs."""
        pairs = [(name, c) for name, columns in (self.utilities or {}).items() for c in columns]
        return pairs + [pair for columns in (self.terms or {}).values() for pair in columns.items()]

    def unused_options(self) -> dict[str, str]:
        """The options that the others leave without effect, and why."""
        unused = {}
        if self.layout == "wide":
            unused["alternative"] = "the layout is wide, so that column is only left out"
            unused["case"] = (
                "without dataset.alternative the layout is wide, so it only labels rows"
            )
        if self.test_path is not None or self.fits_on_all_rows or self.split == "temporal":
            unused["seed"] = "the split is not random"
        if self.test_path is not None:
            splitting = ("split", "test_fraction", "time", "test_from")
            return unused | dict.fromkeys(splitting, "dataset.test_path holds the test rows")
        if self.fits_on_all_rows:
            return unused | dict.fromkeys(
                ("split", "time"), "dataset.test_fraction=0 holds out no rows"
            )
        if self.split == "grouped":
            unused["time"] = "the split is grouped, so that column is only left out"
            unused["test_from"] = "it needs dataset.time and a temporal split"
        elif self.test_from is not None:
            unused["test_fraction"] = "dataset.test_from sets the test rows"
        return unused

    def trusts(self, name: object) -> bool:
        return name_key(name) in map(name_key, self.trust or [])

    def missing_codes(self, column: object) -> list[Any]:
        if not isinstance(self.missing, dict):
            return [] if self.missing is None else listed(self.missing)
        codes = {name_key(name): codes for name, codes in self.missing.items()}
        return listed(codes.get(name_key(column), []))


def implied(options: Mapping[str, Any]) -> dict[str, Any]:
    """The split and the layout, where they are left unset."""
    unlabelled_cases = options.get("case") is not None and options.get("labelled") is False
    names_rows = options.get("alternative") is not None or (
        unlabelled_cases and not options.get("terms")
    )
    return {
        "split": "grouped" if options.get("time") is None else "temporal",
        "layout": "long" if names_rows else "wide",
    }
