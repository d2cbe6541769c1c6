"""A model that reads and scores survey files by itself."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from klrbench.errors import InputError, UndefinedUtilityError
from klrbench.models.adapter import MayHoldRows
from klrbench.models.choice_model import ChoiceModel, UtilityModel
from klrbench.models.ladder.rungs import Ladder
from klrbench.models.mixed_model import MixedModel
from klrbench.models.registry import adapter_for
from klrbench.models.scoring.answers import Answers
from klrbench.models.settings import ModelConfig
from klrbench.models.summary import FitSummary
from klrbench.support.checks import check_indices
from klrbench.support.notices import warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.description import Description
from klrbench.survey.files.reader import Format, read_frame, read_table
from klrbench.survey.files.table import RawTable
from klrbench.survey.files.typed import frame_or_path
from klrbench.survey.layouts.formulas import FormulaEvaluator
from klrbench.survey.layouts.layouts import read_survey
from klrbench.survey.layouts.markets import further_alternatives, with_alternative
from klrbench.survey.layouts.schema import Choices, Schema
from klrbench.survey.named.catalogue import is_public
from klrbench.survey.sample import Sample
from klrbench.survey.structure import Resolver

FrameOrFile: TypeAlias = pd.DataFrame | str | Path


def exposes_rows(model: ModelConfig, survey: Description) -> bool:
    """Whether a file of this model could give away rows of a user's own survey."""
    adapter = adapter_for(model)
    return isinstance(adapter, MayHoldRows) and adapter.holds_rows(model) and not is_public(survey)


@dataclass(frozen=True)
class SurveyModel:
    """A fitted model, its preprocessing, and how its survey's files are read.

    The command line saves one as model.klr, and `load` returns it.

    Parameters
    ----------
    model : ChoiceModel
        The estimator, with the encoding that it was fitted on.
    description : Description
        The survey's description.
    schema : Schema
        The columns and alternatives that training settled.
    fitted_on : str, optional
        The training data, in words.
    summary : FitSummary, optional
        Its scores, and how the fit ended. Files of formats 1 and 2 have none.
    ladder : Ladder, optional
        Other specifications, fitted to the same rows, against which its values are checked.
    answers : Answers, optional
        Digests of the choices that it was fitted to and scored on, for comparing models.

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
    description: Description
    schema: Schema
    fitted_on: str = ""
    summary: FitSummary | None = None
    ladder: Ladder | None = None
    answers: Answers | None = None

    @classmethod
    def _of(cls, model: ChoiceModel, data: Dataset, summary: FitSummary) -> Self:
        kinds = dict.fromkeys(map(str, data.train.frame), "number")
        schema = data.schema or Schema.of_names(kinds, data.alternatives)
        # Where the survey's files were is no part of the model.
        description = data.description.but(path=None, test_path=None, spec=None, extra_columns=None)
        fitted_on = f"{len(data.train):,} rows of {data.label}"
        return cls(model, description, schema, fitted_on, summary, answers=Answers.of(data))

    def predict(
        self, rows: FrameOrFile, form: Format | None = None, history: FrameOrFile | None = None
    ) -> pd.DataFrame:
        """Score new choice situations.

        Parameters
        ----------
        rows : path or DataFrame
            In the training file's layout. It needs the features and the availability, but no
            choice.
        form : Format, optional
            The file's `encoding`, `delimiter`, `decimal` or `sheet`, where detection fails.
        history : path or DataFrame, optional
            The same people's earlier choices, for a model with tastes of each person's own.

        Returns
        -------
        DataFrame
            A line for each choice situation, in order: `row`, any identifiers, `P(<alternative>)`
            for each alternative, and `predicted`. It has the index of a frame, so it joins to it.
            Whatever was dropped or assumed gives a warning, and is in `attrs["notes"]`.
        """
        rows = frame_or_path(rows, "The rows to score")
        table = self._table(rows, form)
        earlier = None if history is None else self._history(frame_or_path(history, "history"))
        scored = self._for_market(table)._scored(table, earlier)
        if isinstance(rows, pd.DataFrame):
            scored.index = rows.index[scored["row"] - 1]
        for note in scored.attrs["notes"]:
            warn(note)
        return scored

    def _for_market(self, table: RawTable) -> Self:
        """Add any further unlabelled alternatives that the table has."""
        model, description, schema = self.model, self.description, self.schema
        like = next(name for name in schema.having("") if name not in schema.status_quo)
        for name in further_alternatives(table, description, schema):
            if not isinstance(model, UtilityModel):
                raise InputError(
                    f"{table.name} has an alternative {name}, but this model has a utility for "
                    f"each of {', '.join(schema.names)}, and scores no others. The logits and "
                    "UtilityKLR score any number."
                )
            description, schema, columns = with_alternative(description, schema, name, like)
            model = model.with_alternative(name, like, columns)
        return replace(self, model=model, description=description, schema=schema)

    def _mixture(self, asked: str) -> MixedModel:
        if not (isinstance(self.model, MixedModel) and self.model.has_tastes):
            raise InputError(
                f"{asked} needs tastes that differ between people: mixed_logit, latent_class, or "
                "utility_klr with random_tastes."
            )
        return self.model

    def _history(self, rows: FrameOrFile) -> Sample:
        if not self._mixture("history=").panel:
            raise InputError(
                "history= needs a model fitted with panel=true: here each row has its own tastes."
            )
        return self._answers(rows)

    def _answers(self, rows: FrameOrFile) -> Sample:
        """Read rows with their choices; and with their weights, if they have them."""
        description = self.description
        table = self._table(rows, None, description.choice)
        weight = description.weight if table.has(description.weight or "") else None
        is_personal = isinstance(self.model, MixedModel) and self.model.panel
        group = description.group if is_personal else None
        sample = self._read(
            table, choice=description.choice or "choice", group=group, weight=weight
        ).sample
        for note in self._notes(table, sample):
            warn(note)
        return replace(
            sample, chosen=np.argmax(np.equal.outer(sample.chosen, self._places), axis=1)
        )

    def _scored(self, table: RawTable, history: Sample | None = None) -> pd.DataFrame:
        choices = self._read(
            table, group=None if history is None else self.description.group, weight=None
        )
        sample, names = choices.sample, self.schema.names
        if history is None:
            probability = self.model.probabilities(sample)
        elif history.available.shape[1] == len(names):
            probability = self._mixture("history=").probabilities_given(sample, history)
        else:
            raise InputError("With history=, the rows must have the survey's own alternatives.")
        probability = probability @ np.eye(len(names))[self._places]
        out = {"row": sample.source_rows}
        for identifier in (*self.description.case_columns, *self.description.group_columns):
            if table.has(identifier) and identifier != "row":
                out[identifier] = np.array(table.column(identifier).text())[choices.table_rows]
        out |= {f"P({name})": p for name, p in zip(names, probability.T, strict=True)}
        labels = (
            np.broadcast_to(names, probability.shape) if choices.labels is None else choices.labels
        )
        out["predicted"] = labels[np.arange(len(labels)), probability.argmax(axis=1)]
        if choices.labels is not None:
            for name, in_place in zip(names, labels.T, strict=True):
                out[f"{self.description.alternative}({name})"] = in_place
        scored = pd.DataFrame(out)
        scored.attrs["notes"] = self._notes(table, sample)
        return scored

    def _population(
        self, table: RawTable, weight: str | bool | None, extra_columns: list[str]
    ) -> tuple[Dataset, Choices]:
        """Read rows to forecast for, with the survey's groups if they have them.

        `weight` is a column, or False for equal weights. Otherwise they need the survey's.
        """
        description = self.description
        has = FormulaEvaluator(table, description, scoring=True).can_give
        is_grouped = bool(description.group) and all(map(has, description.group_columns))
        if weight in (None, True) and (weight := description.weight) and not has(weight):
            raise InputError(
                f"{table.name} has no column {weight!r}, which holds the survey's weights. Add it; "
                "or name another with weight=, or set weight=False if the rows count alike. On the "
                "command line, that is forecast.weight."
            )
        group = description.group if is_grouped else None
        choices = self._read(
            table, every_case=True, group=group, weight=weight or None, extra_columns=extra_columns
        )
        resolver = Resolver(description, self.schema, self.schema.features)
        structure = resolver.structure()
        data = Dataset(
            table.name,
            self.model.alternatives,
            choices.sample,
            choices.sample,
            utilities=resolver.utilities(structure.terms),
            notes=self._notes(table, choices.sample),
            description=description,
            structure=structure,
            grouped=is_grouped,
            trained_levels=self.model.encoder.levels,
        )
        return data, choices

    def _table(self, rows: FrameOrFile, form: Format | None, *more: str | bool | None) -> RawTable:
        roles = self.description.but(choice=None, time=None).roles()
        expected = [*roles, *self.schema.kinds, *(name for name in more if isinstance(name, str))]
        if isinstance(rows, pd.DataFrame):
            return read_frame(rows, expected, form)
        return read_table(Path(rows).expanduser(), expected, form)

    def _read(self, table: RawTable, every_case: bool = False, **roles: Any) -> Choices:
        description = self.description.but(**{"choice": None, "time": None} | roles)
        choices = read_survey(table, description, self.schema, every_case)
        sample = replace(choices.sample, available=choices.sample.available[:, self._places])
        for feature in self.model.encoder.features:
            column = sample.frame.get(feature.source)
            is_text = column is not None and column.dtype == "category"
            if column is None or (is_text and feature.kind == "number"):
                raise InputError(
                    f"The model needs the column {feature.source!r}, which its description does "
                    "not give."
                )
        return replace(choices, sample=sample)

    @property
    def _places(self) -> list[int]:
        """A model of format 1 may have two alternatives of one name."""
        return [self.schema.names.index(name) for name in self.model.alternatives]

    def _notes(self, table: RawTable, sample: Sample) -> list[str]:
        encoder = self.model.encoder
        doubts = encoder.unseen_levels(sample.frame) + encoder.far_outside(sample.frame)
        return table.notes + table.notices + doubts

    def _check(self) -> None:
        """Raise an error unless this loaded model can score a row of its survey."""
        model, estimator = self.model, self.model.estimator
        check_indices(model.fitted, len(self._places))
        sizes = len(model.encoder.features), len(set(model.fitted))
        if sizes != (estimator.n_features_in_, len(estimator.classes_)):
            raise ValueError("its columns or alternatives do not fit its estimator")
        frame = pd.DataFrame({feature.source: [np.nan] for feature in model.encoder.features})
        row = Sample.plain(frame, np.zeros(1, int), np.zeros(1, int), len(model.alternatives))
        with suppress(UndefinedUtilityError):  # a formula need have no value at the medians
            if not np.isfinite(model.probabilities(row)).all():
                raise ValueError("its probabilities are not finite")
        model.encoder.far_outside(frame)
        for rung in self.ladder.rungs if self.ladder else ():
            if not rung.estimates.shape * 2 == rung.covariance.shape == (len(rung.effects),) * 2:
                raise ValueError("its ladder's coefficients do not fit their effects")
        named = [
            self.schema.opt_out,
            *self.schema.status_quo,
            *chain(*self.schema.owners.values(), *self.schema.lacking.values()),
        ]
        if not set(named) <= {None, *self.schema.names}:
            raise ValueError("its schema names an alternative that it lacks")
        Resolver(self.description, self.schema, [*self.schema.features, *frame]).structure()

    def __repr__(self) -> str:
        return f"SurveyModel({self.about})"

    @property
    def about(self) -> str:
        """What kind of model this is, and what it was fitted on."""
        kind = type(self.model.estimator).__name__
        return f"{kind}, fitted on {self.fitted_on}" if self.fitted_on else kind
