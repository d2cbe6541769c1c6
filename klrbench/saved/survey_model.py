"""A model that reads and scores survey files by itself."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.files.reader import Format, arrow_table, read_table
from klrbench.datasets.files.table import Table
from klrbench.datasets.survey.layouts import Schema, read_survey
from klrbench.datasets.survey.spec import Spec


@dataclass(frozen=True)
class SurveyModel:
    """A fitted model, its preprocessing, and how its survey's files are read.

    The command line saves one as model.klr, and `load` returns it.

    Parameters
    ----------
    model : ChoiceModel
        The estimator, with the encoding that it was fitted on.
    spec : Spec
        The survey's description.
    schema : Schema
        The columns and alternatives that training settled.

    Examples
    --------
    >>> from klrbench import saved
    >>> from klrbench.cli import main
    >>> from klrbench.datasets.synthetic import generate
    >>> main(["dataset=synthetic", "dataset.n_rows=200", "C=10", "output=fit"])
    Data: synthetic, ...
    >>> list(saved.load("fit/model.klr").predict(generate(3, 12, seed=1).frame))
    ['row', 'P(walk)', 'P(bike)', 'P(pt)', 'P(car)', 'predicted']
    """

    model: ChoiceModel
    spec: Spec
    schema: Schema

    def predict(self, rows: str | Path | pd.DataFrame, form: Format | None = None) -> pd.DataFrame:
        """Score new choice situations.

        Parameters
        ----------
        rows : path or DataFrame
            In the training file's layout. It needs the features and the availability, but no
            choice.
        form : Format, optional
            The file's `encoding`, `delimiter`, `decimal` or `sheet`, where detection fails.

        Returns
        -------
        DataFrame
            A line for each choice situation, in order: `row`, any identifiers, `P(<alternative>)`
            for each alternative, and `predicted`. `attrs["notes"]` says what was assumed.
        """
        spec = replace(self.spec, choice=None, group=None, weight=None, time=None, split="grouped")
        if isinstance(rows, pd.DataFrame):
            table: Table = arrow_table(
                pa.Table.from_pandas(rows, preserve_index=False), "The frame"
            )
        else:
            table = read_table(Path(rows).expanduser(), [*spec.roles(), *self.schema.kinds], form)
        survey = read_survey(table, spec, self.schema)
        probability, names = self.model.probabilities(survey.sample), self.model.alternatives
        out = pd.DataFrame({"row": survey.sample.source_rows})
        for identifier in (spec.case, self.spec.group):
            if identifier is not None and table.has(identifier) and identifier != "row":
                out[identifier] = np.array(table.column(identifier).text())[survey.table_rows]
        out[[f"P({name})" for name in names]] = probability
        out["predicted"] = np.array(names)[probability.argmax(axis=1)]
        out.attrs["notes"] = (
            table.notes + table.notices + self.model.encoder.unseen_levels(survey.sample.frame)
        )
        return out


def with_reading(model: ChoiceModel, data: Dataset) -> SurveyModel:
    if data.reading is not None:
        return SurveyModel(model, *data.reading)
    kinds = dict.fromkeys(map(str, data.train.frame), "number")
    return SurveyModel(model, Spec(), Schema(kinds, {name: name for name in data.alternatives}))
