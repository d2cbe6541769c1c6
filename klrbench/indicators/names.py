"""Matching the names in a question with a survey's alternatives, columns, terms and levels."""

from collections.abc import Mapping

import numpy as np

from klrbench.errors import InputError
from klrbench.support.arrays import Floats
from klrbench.support.names import match, name_key
from klrbench.survey.dataset import Dataset
from klrbench.survey.levels import LevelStep

_SHARE_ROUNDING = 0.02


class Names:
    def __init__(self, data: Dataset) -> None:
        self.data, self.terms, frame = data, data.structure.terms, data.train.frame
        self.numeric = data.train.numeric_columns
        self.categories = [str(name) for name in frame if frame[name].dtype == "category"]

    def alternative(self, name: str) -> int:
        return self.data.alternatives.index(match("alternative", name, self.data.alternatives))

    def own_columns(self, alternative: str) -> dict[str, str]:
        """By term."""
        return {term: own[alternative] for term, own in self.terms.items() if alternative in own}

    def column_or_term(self, name: str, any_kind: bool = False) -> tuple[str, list[str]]:
        """Its proper name, and the columns that it stands for. A column's name wins."""
        what = "feature" if any_kind else "numeric feature"
        columns = self.numeric + (self.categories if any_kind else [])
        found = match(what, name, [*columns, *self.terms])
        if found in columns:
            return found, [found]
        return found, [match(what, c, columns) for c in dict.fromkeys(self.terms[found].values())]

    def attribute(self, name: str, alternative: str) -> str:
        """A numeric column; or `column=level`, against the first level or one after ` vs `."""
        by_term = {name_key(term): c for term, c in self.own_columns(alternative).items()}
        known = by_term | {name_key(c): c for c in (*self.categories, *self.numeric)}
        if (column := known.get(name_key(name))) in self.numeric:
            return str(column)
        stem, equals, step = name.partition("=")
        if (column := known.get(name_key(stem))) not in self.categories:
            return match("numeric feature", name, self.numeric)
        levels = self.data.levels(str(column))
        if not equals:
            raise InputError(f"{name} is a category. Name a level, as in '{name}={levels[-1]}'.")
        wanted, _, against = step.partition(" vs ")
        level, base = (match(f"level of {stem}", x, levels) for x in (wanted, against or levels[0]))
        if level == base:
            raise InputError(
                f"{name} is set against itself, since {base} is the base level. Name another base, "
                f"as in '{stem}={level} vs {levels[-1]}'."
            )
        return LevelStep(str(column), level, base)

    def shares(self, given: Mapping[str, float] | None) -> Floats | None:
        if given is None:
            return None
        shares = np.zeros(len(self.data.alternatives))
        shares[list(map(self.alternative, given))] = list(given.values())
        total = shares.sum()
        if not shares.all() or min(abs(total - 1), abs(total / 100 - 1)) > _SHARE_ROUNDING:
            raise InputError(
                f"behaviour.shares needs a share for each of {', '.join(self.data.alternatives)}, "
                f"and they must add up to 1 or to 100, not {total:g}."
            )
        return shares / total
