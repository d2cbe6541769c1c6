"""How to read a survey file: the `dataset.*` options. docs/own-data.md describes each."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from klrbench.datasets.files.reader import Format
from klrbench.datasets.names import name_key
from klrbench.errors import InputError, unknown

_CHOICES = {
    "layout": ("wide", "long"),
    "on_missing": ("error", "drop", "impute", "fill"),
    "split": ("grouped", "temporal"),
}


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


@dataclass(frozen=True, kw_only=True)
class Spec(Format):
    choice: str | None = None
    group: str | list[str] | None = None
    features: list[str] | None = None
    exclude: list[str] | None = None
    categorical: list[str] | None = None
    recode: dict[str, dict[str, str]] | None = None
    alternatives: list[str] | dict[str, str] | None = None
    availability: dict[str, str] | list[str] | str | None = None
    weight: str | None = None
    missing: list[Any] | dict[str, Any] | None = None
    on_missing: str = "error"
    layout: str = "wide"
    case: str | list[str] | None = None
    alternative: str | None = None
    split: str = "grouped"
    test_fraction: float = 0.3
    time: str | None = None
    test_from: float | str | None = None
    test_path: str | None = None
    keep: str | None = None
    derive: dict[str, str] | None = None
    utilities: dict[str, list[str]] | None = None
    terms: dict[str, dict[str, str]] | None = None
    labelled: bool = True
    carried: list[str] | None = None  # columns to keep beside the features, for segments

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> Self:
        given = {f.name: config[f.name] for f in fields(cls) if config.get(f.name) is not None}
        for name in ("features", "exclude", "categorical", "missing"):
            if name in given and not isinstance(given[name], list | dict):
                given[name] = [given[name]]
        return cls(**implied(given) | given)

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise unknown(f"dataset.{name}", getattr(self, name), choices)
        if type(self.test_fraction) not in (int, float) or not 0 <= self.test_fraction < 1:
            raise InputError(
                "dataset.test_fraction must be between 0 and 1, where 0 fits on all rows: "
                f"{self.test_fraction}."
            )
        if not isinstance(self.derive, dict | None):
            raise InputError(
                "dataset.derive maps new columns to expressions: '{hours:minutes/60}'."
            )
        for name in ("features", "exclude", "categorical", "case", "group"):
            if isinstance(getattr(self, name), dict):
                raise InputError(f"dataset.{name} must be a list of columns.")
        if not isinstance(self.alternatives, list | dict | None):
            raise InputError("dataset.alternatives must look like [walk,car] or {1:walk,2:car}.")
        unnamed = self.alternative is None and self.labelled
        if self.layout == "long" and (self.case is None or unnamed):
            raise InputError(
                "The long layout needs dataset.case (the column that numbers the choice "
                "situations) and dataset.alternative (the column that names each row's "
                "alternative)."
            )
        recodes = self.recode or {}
        if not isinstance(recodes, dict) or not all(isinstance(m, dict) for m in recodes.values()):
            raise InputError("dataset.recode must look like '{fuel:{petrol_van:petrol}}'.")
        if self.split == "temporal" and self.time is None:
            raise InputError("A temporal split needs dataset.time, the column to order rows by.")

    @property
    def fits_on_all_rows(self) -> bool:
        from_date = self.split == "temporal" and self.test_from is not None
        return self.test_fraction == 0 and self.test_path is None and not from_date

    @property
    def case_columns(self) -> list[str]:
        return _listed(self.case)

    @property
    def group_columns(self) -> list[str]:
        return _listed(self.group)

    def own_columns(self) -> list[tuple[str, str]]:
        """Each alternative and column that `utilities` or `terms` pairs."""
        pairs = [(name, c) for name, columns in (self.utilities or {}).items() for c in columns]
        return pairs + [pair for columns in (self.terms or {}).values() for pair in columns.items()]

    def idle_options(self) -> dict[str, str]:
        """The options that the others leave without effect, and why."""
        idle = {}
        if self.layout == "wide":
            idle["alternative"] = "the layout is wide, so that column is only left out"
            idle["case"] = "without dataset.alternative the layout is wide, so it only labels rows"
        if self.test_path is not None:
            splitting = ("split", "test_fraction", "time", "test_from")
            return idle | dict.fromkeys(splitting, "dataset.test_path holds the test rows")
        if self.fits_on_all_rows:
            return idle | dict.fromkeys(
                ("split", "time"), "dataset.test_fraction=0 holds out no rows"
            )
        if self.split == "grouped":
            idle["time"] = "the split is grouped, so that column is only left out"
            idle["test_from"] = "it needs dataset.time and a temporal split"
        elif self.test_from is not None:
            idle["test_fraction"] = "dataset.test_from sets the test rows"
        return idle

    def missing_codes(self, column: object) -> list[Any]:
        if not isinstance(self.missing, dict):
            return self.missing or []
        codes = {name_key(name): codes for name, codes in self.missing.items()}
        found = codes.get(name_key(column), [])
        return found if isinstance(found, list) else [found]

    def roles(self) -> list[str]:
        """The columns that are something other than features."""
        flags = self.availability or []
        flags = list(flags.values()) if isinstance(flags, dict) else flags
        named = [self.choice, self.weight, self.alternative, self.time, *self.case_columns]
        named += self.group_columns
        named += [flags] if isinstance(flags, str) else flags
        return [str(name) for name in named if name is not None]


def _listed(names: str | list[str] | None) -> list[str]:
    return [
        str(name) for name in (names if isinstance(names, list) else [names]) if name is not None
    ]
