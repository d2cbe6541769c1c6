"""A client's words for a survey's columns, levels, terms and alternatives."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from klrbench.api.display.tables import Table
from klrbench.errors import InputError
from klrbench.support.names import name_key
from klrbench.support.notices import warn_ignored

_EXAMPLE = "{'tc1': 'Fare', 'pt': 'Public transport', 'purpose=1': 'Commuting'}"


class Labels:
    def __init__(
        self, given: Mapping[Any, Any] | None, terms: Mapping[str, Mapping[str, str]]
    ) -> None:
        if not isinstance(given := {} if given is None else given, Mapping):
            raise InputError(f"labels must look like {_EXAMPLE}.")
        self._given: dict[str, str] = {}
        for name, own in given.items():
            pairs = (
                {f"{name}={k}": v for k, v in own.items()}
                if isinstance(own, Mapping)
                else {name: own}
            )
            if not all(isinstance(label, str) for label in pairs.values()):
                raise InputError(f"The label of {name} must be text, as in {_EXAMPLE}.")
            self._given |= {re.sub(r"\s*=+\s*", "=", str(k)): label for k, label in pairs.items()}
        words, known = {}, {name_key(name): label for name, label in self._given.items()}
        for term, own in terms.items():  # a term's label serves its columns too
            for alternative, column in own.items():
                parts = [known.get(name_key(name), name) for name in (term, alternative)]
                if parts != [term, alternative]:
                    words[column] = words[f"{alternative} {term}"] = "{} ({})".format(*parts)
        self._words = sorted((words | self._given).items(), key=lambda pair: -len(pair[0]))

    def check(self, names: Collection[str]) -> None:
        keys = set(map(name_key, names))
        for name in self._given:
            if not {name_key(name), name_key(name.partition("=")[0])} & keys:
                warn_ignored(f"The label of {name}", "these models have no such name")

    def name(self, text: str) -> str:
        """Relabel a name, or a text that is made of names. A number is replaced only as a whole."""
        whole = (label for name, label in self._words if name_key(name) == name_key(text))
        return next(whole, None) or self._replaced(text, r"[^\W\d]", re.IGNORECASE)

    def prose(self, text: str) -> str:
        """Relabel only those names in a sentence that no one could take for its words."""
        return self._replaced(text, r"[^\W\d].*[\d_=A-Z]|[\d_][^\W\d]", re.NOFLAG)

    def table(self, table: Table, columns: Collection[str]) -> Table:
        rows = [
            [
                self.name(cell) if heading in columns and isinstance(cell, str) else cell
                for heading, cell in zip(table.columns, row, strict=True)
            ]
            for row in table.rows
        ]
        return replace(table, rows=rows)

    def _replaced(self, text: str, having: str, flags: re.RegexFlag) -> str:
        if not (words := [pair for pair in self._words if re.search(having, pair[0])]):
            return text
        each = (re.escape(name).replace("=", r"`?\s*==?\s*['\"]?") for name, _ in words)
        pattern = "|".join(rf"((?<![\w.])`?{own}(?!\w|\.\d)[`'\"]?)" for own in each)
        return re.sub(
            pattern, lambda found: words[(found.lastindex or 1) - 1][1], text, flags=flags
        )
