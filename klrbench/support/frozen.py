"""What every typed value shares: checking with plain messages, and the stored form."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    StrictInt,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from klrbench.errors import InputError, NewerFormatError, unknown

Values = dict[str, Any]  # options, whose types the code that takes them checks


class Frozen(BaseModel):
    """Only the fields that were given are stored, so a file keeps its keys through a rewrite."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def parse(cls, content: Any, where: str = "") -> Self:
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            first = error.errors()[0]
            name = ".".join(filter(None, [where, *map(str, first["loc"])]))
            if first["type"] == "value_error":
                raise InputError(str(first["ctx"]["error"]).replace(_NAME, name, 1)) from None
            raise InputError(f"{name}: {first['msg']}.") from None

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def without(self, *names: str) -> Self:
        """Unset these optional fields."""
        kept = self.model_fields_set - set(names)
        return self.model_construct(**{name: getattr(self, name) for name in kept})

    @classmethod
    def defaults(cls) -> Values:
        return {name: field.default for name, field in cls.model_fields.items()}

    def given(self) -> Values:
        """The fields that were set, as they are: to build a wider type from."""
        return {name: value for name, value in self if name in self.model_fields_set}

    def stored(self) -> dict[str, Any]:
        return dict(plain(self.model_dump(exclude_unset=True, warnings=False)))


def plain(value: Any) -> Any:
    """Spell a value as strict JSON holds it: no arrays, text keys, and null if not finite."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def check_format(content: Any, newest: int, path: Path) -> None:
    if not isinstance(content, dict) or type(content.get("format")) is not int:
        raise ValueError(f"{path} has no format version.")
    if content["format"] > newest:
        raise NewerFormatError(f"{path} was written by a newer klrbench. Upgrade to read it.")


def read_versioned(path: Path, newest: int) -> dict[str, Any]:
    """A JSON file of ours. ValueError if it is damaged."""
    content = json.loads(path.read_bytes())
    check_format(content, newest, path)
    return dict(content)


_NAME = "<option>"  # in a message, `parse` puts the option's full name here


def expecting(description: str) -> WrapValidator:
    """One message for whatever is wrong with a value."""

    def check(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(value)
        except ValidationError:
            raise ValueError(f"{_NAME} must be {description}, not {value!r}.") from None

    return WrapValidator(check)


def one_of(*choices: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if value not in choices:
            raise unknown(_NAME, value, choices)
        return value

    return BeforeValidator(check)


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


OneOrMore = BeforeValidator(listed)
Flag = Annotated[StrictBool, expecting("one of true, false")]
Count = Annotated[StrictInt, Field(gt=0), expecting("a whole number above 0")]
Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Finite, Field(gt=0), expecting("a finite number above 0")]
Seed = Annotated[StrictInt, Field(ge=0, lt=2**32), expecting("a whole number from 0 to 2^32 - 1")]
# Names such as 2019 arrive as numbers.
Text = Annotated[str, BeforeValidator(lambda v: str(v) if isinstance(v, int | float) else v)]
# A measured value. It is NaN where undefined, and stored as null.
Real = Annotated[float, BeforeValidator(lambda value: math.nan if value is None else value)]


class Open(Frozen):
    """A config whose further keys belong to the loader, estimator or optimiser that it names."""

    model_config = ConfigDict(extra="allow")

    @property
    def options(self) -> Values:
        return dict(self.model_extra or {})


def as_yaml_values(value: Any) -> Any:
    """Python's containers, paths and NumPy's numbers, as a YAML file would hold them."""
    if isinstance(value, Mapping | pd.Series):
        return {str(key): as_yaml_values(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic | pd.Index):
        return as_yaml_values(value.tolist())
    if isinstance(value, list | tuple | range):
        return [as_yaml_values(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
