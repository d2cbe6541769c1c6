"""A model that reads and scores survey files by itself."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.files.reader import Format, read_frame, read_table
from klrbench.datasets.survey.layouts import read_survey
from klrbench.datasets.survey.schema import Schema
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
    fitted_on : str, optional
        The training data, in words.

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
    fitted_on: str = ""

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
        expected = [*spec.roles(), *self.schema.kinds]
        if isinstance(rows, pd.DataFrame):
            table = read_frame(rows, expected, form)
        else:
            table = read_table(Path(rows).expanduser(), expected, form)
        survey, names = read_survey(table, spec, self.schema), self.schema.names
        # A model of format 1 may have two alternatives of one name.
        places = [names.index(name) for name in self.model.alternatives]
        sample = replace(survey.sample, available=survey.sample.available[:, places])
        probability = self.model.probabilities(sample) @ np.eye(len(names))[places]

        out = {"row": sample.source_rows}
        for identifier in (*spec.case_columns, *self.spec.group_columns):
            if table.has(identifier) and identifier != "row":
                out[identifier] = np.array(table.column(identifier).text())[survey.table_rows]
        out |= {f"P({name})": p for name, p in zip(names, probability.T, strict=True)}
        labels = (
            np.broadcast_to(names, probability.shape) if survey.labels is None else survey.labels
        )
        out["predicted"] = labels[np.arange(len(labels)), probability.argmax(axis=1)]
        if survey.labels is not None:
            out |= {f"{spec.alternative}({n})": own for n, own in zip(names, labels.T, strict=True)}
        scored = pd.DataFrame(out)
        scored.attrs["notes"] = (
            table.notes + table.notices + self.model.encoder.unseen_levels(sample.frame)
        )
        return scored

    def __repr__(self) -> str:
        return f"SurveyModel({self.about})"

    @property
    def about(self) -> str:
        """What kind of model this is, and what it was fitted on."""
        kind = type(self.model.estimator).__name__
        return f"{kind}, fitted on {self.fitted_on}" if self.fitted_on else kind


def with_reading(model: ChoiceModel, data: Dataset) -> SurveyModel:
    kinds = dict.fromkeys(map(str, data.train.frame), "number")
    spec, schema = data.reading or (Spec(), Schema.of_names(kinds, data.alternatives))
    return SurveyModel(model, spec, schema, f"{len(data.train):,} rows of {data.name}")
