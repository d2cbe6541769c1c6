"""The descriptions in conf/dataset, with a user's options on top."""

from collections.abc import Collection, Mapping
from typing import Any

from klrbench.errors import unknown
from klrbench.support.frozen import as_yaml_values
from klrbench.support.names import name_key
from klrbench.support.resources import shipped
from klrbench.support.yaml_files import shipped_file
from klrbench.survey.description import FOR_EVERY_SURVEY, OWN_FILE, Description

_OF_THE_FILE = ("source", "file", "published")  # a loader's keys that say which file it accepts


def described(name: str, options: Mapping[str, Any]) -> Description:
    """The description of a named survey; or, with the name "file", of the user's own."""
    usual = shipped_file("dataset", name)
    is_one_file = name == "file" or "choice" in usual
    known = [*(Description.user_options() if is_one_file else FOR_EVERY_SURVEY), *usual]
    known = [option for option in dict.fromkeys(known) if option not in ("loader", "spec")]
    if strange := [option for option in options if option not in known]:
        raise unknown("option of a survey", strange[0], known)
    description = Description.parse(usual | as_yaml_values(options), "dataset")
    return description if name == "file" else with_overrides_winning(description, options)


def is_public(survey: Description) -> bool:
    """Whether it is one of the named surveys, and not a user's own."""
    if not (shipped("conf") / "dataset" / f"{survey.name}.yaml").is_file():
        return False
    usual = Description.parse(shipped_file("dataset", survey.name), "dataset")
    is_same_file = all(survey.options.get(key) == usual.options.get(key) for key in _OF_THE_FILE)
    return is_same_file and survey.loader == usual.loader != OWN_FILE


def with_overrides_winning(survey: Description, overridden: Collection[str]) -> Description:
    """A named survey's terms must not bring back what the user's options take away."""
    if "terms" in overridden:
        if "utilities" not in overridden:
            survey = survey.but(utilities=None)
    elif "utilities" in overridden and not survey.utilities:
        survey = survey.but(terms=None)
    elif "features" in overridden and survey.terms and survey.features:
        kept = set(map(name_key, survey.features))
        terms = {
            term: {label: column for label, column in columns.items() if name_key(column) in kept}
            for term, columns in survey.terms.items()
        }
        survey = survey.but(terms=terms)
    if "terms" in overridden or "utilities" in overridden:
        terms = survey.terms or {}
        if "signs" not in overridden and survey.signs:
            survey = survey.but(signs={t: sign for t, sign in survey.signs.items() if t in terms})
        if "money" not in overridden and survey.money not in terms:
            survey = survey.but(money=None)
    return survey
