"""A described survey: where a study in Python starts."""

from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any, Self

import pandas as pd

from klrbench.api.client.report import page_path, write
from klrbench.api.client.usual_models import usual_study
from klrbench.api.display import survey_facts
from klrbench.api.fitted import FittedModel
from klrbench.api.source import Source
from klrbench.errors import InputError
from klrbench.support.notices import Remarks
from klrbench.survey.description_file import read_description
from klrbench.survey.files.typed import frame_or_path
from klrbench.survey.named.catalogue import described


class Survey:
    """Choices, what their columns mean, and a split into training and test households.

    The options are the command line's `dataset.` options, and messages call them by that name.
    docs/reference/survey.md explains each. Whatever is dropped or assumed gives a warning.

    Parameters
    ----------
    data : DataFrame or path
        One row for each choice; or for each alternative, with `case` and `alternative`.
    choice : str
        The column that holds the chosen alternative.
    group : str or list of str, optional
        The household or respondent. Splits and standard errors keep it whole.
    terms : dict, optional
        {attribute: {alternative: its column}}, such as each mode's time and cost.
    signs : dict, optional
        {term: -1 or 1}.
    money : str, optional
        The term that is a cost.
    **options
        Any others, such as `features`, `availability`, `weight`, `keep`, `derive`, `nests`,
        `test_fraction`, and the split's `seed`.

    Examples
    --------
    >>> from klrbench import Survey
    >>> from klrbench.datasets.synthetic import ALTERNATIVES, generate
    >>> trips = generate(1000, 9, seed=0)
    >>> frame = trips.frame.assign(mode=[ALTERNATIVES[i] for i in trips.chosen], home=trips.groups)
    >>> survey = Survey(
    ...     frame, choice="mode", group="home", signs={"time": -1}, money="cost",
    ...     terms={
    ...         "time": {mode: f"time_{mode}" for mode in ALTERNATIVES},
    ...         "cost": {"pt": "cost_pt", "car": "cost_car"},
    ...     },
    ... )
    >>> survey.alternatives
    ['bike', 'car', 'pt', 'walk']
    >>> list(survey.fit("utility_klr").indicators().willingness_to_pay.index)
    ['pt time', 'car time']
    """

    def __init__(
        self,
        data: pd.DataFrame | str | Path,
        *,
        choice: str,
        group: str | Sequence[str] | None = None,
        terms: Mapping[str, Mapping[Any, str]] | None = None,
        signs: Mapping[str, int] | None = None,
        money: str | None = None,
        **options: Any,
    ) -> None:
        named = {"choice": choice, "group": group, "terms": terms, "signs": signs, "money": money}
        given = {name: value for name, value in (named | options).items() if value is not None}
        if "path" in given:
            raise InputError("Give the survey's file as the first argument, not as path=.")
        frame, rows = None, frame_or_path(data, "A survey")
        if isinstance(rows, Path):
            given["path"], name = rows.absolute(), rows.name
        else:
            frame, name = rows.copy(), "survey"  # later changes to it must not reach the results
        self._source = Source(described("file", {"name": name} | given), frame, list(given))
        Remarks(self.notes, self._source.data.notices).show()

    @classmethod
    def from_yaml(
        cls, path: str | Path, data: pd.DataFrame | str | Path | None = None, **options: Any
    ) -> Self:
        """A survey from its description, the file that `dataset.spec=` takes.

        Parameters
        ----------
        path : path
            The YAML file.
        data : DataFrame or path, optional
            In place of the file that the description names.
        **options
            These win over the description's.

        Returns
        -------
        Survey
        """
        options = read_description(Path(path).expanduser()) | options
        named_file = options.pop("path", None)
        if data is None and named_file is None:
            raise InputError(f"{path} names no survey file. Add path: to it, or pass data=.")
        choice = options.pop("choice", None)
        return cls(named_file if data is None else data, choice=choice, **options)

    @classmethod
    def named(cls, name: str, **options: Any) -> Self:
        """One of the public surveys, as `dataset=` gives it. It is downloaded if need be.

        Parameters
        ----------
        name : str
            "swissmetro" and "optima" install with the package. data/README.md lists the others.
        **options
            These win over the survey's own.

        Returns
        -------
        Survey
        """
        survey = cls.__new__(cls)
        survey._source = Source(described(name, options), None, list(options))
        Remarks([], survey._source.data.notices).show()
        return survey

    @property
    def alternatives(self) -> list[str]:
        """The alternatives' names are in the order of every table."""
        return list(self._source.data.alternatives)

    @property
    def notes(self) -> list[str]:
        """What was dropped, left out or assumed in reading."""
        return list(self._source.data.notes)

    def fit(
        self,
        model: str | Path,
        *,
        seed: int = 0,
        tune: bool | Mapping[str, Any] = False,
        hyperparameters: str | Path | None = None,
        **options: Any,
    ) -> FittedModel:
        """Fit a model to the training rows, and score it on the test rows.

        Parameters
        ----------
        model : str or path
            What `model=` takes: "utility_klr", "mnl", "adaptive_klr", "kmeans_nystrom",
            "xgboost", "rf" and the others of conf/model; or a YAML file of your own.
        seed : int, default=0
            Of the model and its search, but not of the split.
        tune : bool or dict, default=False
            Whether to search its hyperparameters first, on folds of the training rows. A dict
            holds `tune.` options, such as {"evals": 20}.
        hyperparameters : str or path, optional
            "published", "default", "tuned", or a best.yaml.
        **options
            The model's own, such as `generic=True` for MNL or `n_landmarks=200`.

        Returns
        -------
        FittedModel
        """
        fitted = FittedModel._of(self._source, str(model), seed, tune, hyperparameters, options)
        assert fitted._saved.summary is not None
        Remarks(fitted.warnings, fitted._saved.summary.notices).show()
        return fitted

    def report(
        self,
        path: str | Path,
        *,
        seed: int = 0,
        cost_damping: bool | str = "auto",
        **questions: Any,
    ) -> Path:
        """Fit MNL, UtilityKLR and others, and write the page and workbook of `klrbench.report`.

        Parameters
        ----------
        path : path
            The file to write. It needs no other file, and no network.
        seed : int, default=0
            Of the models.
        cost_damping : bool or "auto", default="auto"
            As in `UtilityKLR`.
        **questions
            `title`, `labels` and `scenarios`, as for `klrbench.report`; and the questions of
            `FittedModel.indicators`.

        Returns
        -------
        Path
            Of the page.
        """
        target = page_path(path)
        write(usual_study(self._source, seed, cost_damping, questions), target)
        return target

    def __repr__(self) -> str:
        return self._source.data.describe()

    def _repr_html_(self) -> str:
        data = self._source.data
        notes = "".join(f"<li>{escape(note)}</li>" for note in data.notes)
        tables = "".join(table.html() for table in survey_facts.tables(data))
        return f"<p><b>{escape(survey_facts.headline(data))}</b></p>{tables}<ul>{notes}</ul>"
