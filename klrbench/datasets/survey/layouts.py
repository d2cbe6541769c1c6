"""From a table and its description to one row for each choice situation."""

from klrbench.datasets.files.table import Table
from klrbench.datasets.names import name_key
from klrbench.datasets.survey.formulas import Formulas
from klrbench.datasets.survey.long import Long
from klrbench.datasets.survey.schema import Schema, Survey
from klrbench.datasets.survey.spec import Spec
from klrbench.datasets.survey.wide import Wide
from klrbench.errors import no_effect


def read_survey(table: Table, spec: Spec, schema: Schema | None = None) -> Survey:
    """Recode, derive, keep, then read. Without `spec.choice` the rows are only to be scored."""
    absent = {
        table.find(name): table.recode(name, mapping)
        for name, mapping in (spec.recode or {}).items()
        if schema is None or table.has(name)  # a file to score has no choice column
    }
    formulas = Formulas(table, spec, scoring=spec.choice is None)
    formulas.keep_rows()
    survey = (Long if spec.layout == "long" else Wide)(formulas, schema).read()
    if schema is None:
        in_keep = formulas.keep.columns if formulas.keep else []
        used = formulas.sources([*survey.schema.kinds, *spec.roles(), *in_keep])
        table.notices += _idle_parts(absent, list(table.derived), used)
    return survey


def _idle_parts(absent: dict[str, list[str]], derived: list[str], used: set[str]) -> list[str]:
    notices = []
    for column, labels in absent.items():
        if name_key(column) not in used:
            notices.append(no_effect(f"dataset.recode of {column}", "that column is unused"))
        elif labels:
            option = f"dataset.recode of {', '.join(labels)}"
            notices.append(no_effect(option, f"{column} has no such level"))
    unused = (column for column in derived if name_key(column) not in used)
    return notices + [no_effect(f"dataset.derive of {c}", "it is not a feature") for c in unused]
