"""A model that has been fitted to a survey."""

import tempfile
import warnings
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from klrbench import saved
from klrbench.api.indicators import Indicators
from klrbench.api.source import Source, on_index
from klrbench.choice.model import ChoiceModel
from klrbench.choice.questions import Questions, usual_tradeoffs
from klrbench.datasets.dataset import Dataset
from klrbench.errors import IgnoredOptionWarning, InputError, unknown
from klrbench.files import write_atomically
from klrbench.models.registry import adapter_for
from klrbench.report import calibration, console, style, survey_facts
from klrbench.runner import cells, idle, tasks, tuning
from klrbench.runner.backends import Backend
from klrbench.runner.behaviour import Measurement
from klrbench.runner.store import Store
from klrbench.saved.survey_model import with_reading
from klrbench.schema.cell import BehaviourRequest
from klrbench.schema.logit import Coefficient
from klrbench.schema.record import FitRecord

_SCORES = ("gmpca", "dca", "cross_entropy", "calibration_error", "right_signs", "fit_seconds")


class FittedModel:
    """What `Survey.fit` returns. In Jupyter it shows its scores, coefficients and warnings.

    Examples
    --------
    >>> from klrbench import Survey
    >>> fit = Survey.named("synthetic", n_rows=500).fit("kmeans_nystrom", n_landmarks=20)
    >>> bool(25 < fit.scores["gmpca"] < 50)
    True
    >>> fit.save("model.klr").name
    'model.klr'
    """

    _source: Source
    _model: ChoiceModel
    _record: FitRecord
    _unused: list[str]  # notices of the survey's options that this model does not read

    @property
    def estimator(self) -> Any:
        """The fitted estimator inside. It takes encoded columns, and not the survey's own."""
        return self._model.estimator

    @property
    def scores(self) -> pd.Series:
        """On the test rows. `gmpca` is the geometric mean probability of the chosen alternative,
        and `dca` the share of choices predicted, both in percent."""
        values = {name: getattr(self._record, name) for name in _SCORES}
        label = self._record.model + " (in-sample)" * self._record.in_sample
        return pd.Series(values, dtype=float, name=label)

    @property
    def coefficients(self) -> pd.DataFrame | None:
        """MNL's, with `std_error` the one to quote. Other models have none."""
        if (logit := self._record.logit) is None:
            return None
        table = pd.DataFrame(logit.coefficients, columns=Coefficient._fields)
        return table.set_index(["alternative", "attribute"])

    @property
    def warnings(self) -> list[str]:
        """What the fit warned of."""
        return list(self._record.warnings)

    def summary(self) -> str:
        """What the command line prints of a fit.

        Returns
        -------
        str
        """
        return console.summary(self._noted, reused=False)

    def predict(self, rows: pd.DataFrame | str | Path) -> pd.DataFrame:
        """Score choice situations.

        Parameters
        ----------
        rows : DataFrame or path
            In the survey's layout, with its features and availability. They need no choice.

        Returns
        -------
        DataFrame
            `P(<alternative>)` for each alternative, and `predicted`; on the index of `rows`, or
            by the file's row numbers.
        """
        scored = with_reading(self._model, self._source.data).predict(rows)
        pass_on(scored.attrs["notes"], [])
        return on_index(scored, rows if isinstance(rows, pd.DataFrame) else None)

    def indicators(
        self,
        *,
        wtp: Mapping[str, Sequence[Any]] | None = None,
        scenario: Mapping[str, Any] | None = None,
        attributes: Sequence[str] | None = None,
        **questions: Any,
    ) -> Indicators:
        """Values of time, elasticities and a scenario's effects, on the test rows.

        Each argument that is left out is taken from the survey. docs/behaviour.md defines them.

        Parameters
        ----------
        wtp : dict, optional
            {name: (alternative, attribute, cost)}; a fourth entry multiplies the ratio, such as 60
            for times in minutes. Failing that, every signed term is set against `money`.
        scenario : dict, optional
            {column or term: factor}; or {"add": amount} or {"set": value} in place of a factor.
        attributes : list of str, optional
            The columns or terms to take elasticities in.
        **questions
            `segments`, `remove`, `shares`, `step`, and `refits`. Intervals of any model but MNL
            and UtilityKLR come from refitting it 20 times; `refits=0` goes without them.

        Returns
        -------
        Indicators
        """
        named = {"wtp": wtp, "scenario": scenario, "attributes": attributes}
        found, notices = measure(self, named | questions)
        pass_on(found.warnings, notices)
        return found

    def plot_calibration(self) -> Figure:
        """Observed against predicted shares on the test rows, for up to 12 alternatives.

        Returns
        -------
        matplotlib.figure.Figure
        """
        with style.applied():
            return calibration.picture([self._record], range(len(self._record.precision))).figure

    def save(self, path: str | Path) -> Path:
        """Write a model.klr, which `klrbench.saved.load` and `task=predict` open.

        Parameters
        ----------
        path : path
            The file to write.

        Returns
        -------
        Path
        """
        if "model.klr" not in adapter_for(self._record.config.model).writes:
            raise InputError(
                f"{self._record.model} cannot be saved: a model.klr holds MNL or a KLR model. Save "
                "its `estimator` in its own library's way."
            )
        target = Path(path).expanduser()
        write_atomically(target, saved.to_bytes(with_reading(self._model, self._source.data)))
        return target

    @property
    def _noted(self) -> FitRecord:
        return self._record.but(notices=self._record.notices + self._unused)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        record = self._noted
        tables = [survey_facts.scores([record]), *survey_facts.coefficients(record)]
        remarks = [*console.findings(record), *console.remarks(record)]
        listed = "".join(f"<li>{escape(remark)}</li>" for remark in remarks)
        return "".join(table.html() for table in tables) + f"<ul>{listed}</ul>"


def fit_model(
    source: Source,
    model: str,
    seed: int,
    tune: bool | Mapping[str, Any] = False,
    hyperparameters: str | Path | None = None,
    options: Mapping[str, Any] | None = None,
) -> FittedModel:
    """The command line's steps for one cell, without its cache."""
    searching = {"enabled": True, **tune} if isinstance(tune, Mapping) else {"enabled": tune}
    for name in searching.keys() & {"store", "reuse"}:
        raise InputError(f"tune.{name} is for the command line, which keeps searches in files.")
    sections: dict[str, Any] = {"options": options or {}, "tune": searching}
    keys = [f"model.{name}" for name in options or {}]
    keys += [f"tune.{name}" for name in searching] if tune is not False else []
    if hyperparameters is not None:
        sections["hyperparameters"] = hyperparameters
        keys.append("hyperparameters")
    settings, data = source.settings(model, seed, **sections), source.data
    if reason := adapter_for(settings.model).why_unusable():
        raise InputError(reason)
    resolved = cells.resolve(settings, keys)
    cell = tuning.for_data(resolved.cell, data)
    adapter_for(cell.model).check_options(cell.model)
    unread = idle.idle_options(keys, settings, cell, data)
    if cell.tune:
        with tempfile.TemporaryDirectory() as folder:
            best = tuning.Searching(cell, data, settings, Store(Path(folder))).run(Backend()).best
        cell = best.applied_to(cell)
    with tasks.collecting_remarks() as remarks:
        fit = tasks.fit(cell, data)

    fitted = FittedModel()
    fitted._source, fitted._model = source, fit.model
    fitted._record = fit.record.but(
        warnings=remarks.warnings + cells.leakage(cell, data),
        notices=resolved.notices + idle.notices_for(keys, unread) + remarks.notices,
    )
    of_survey = (f"dataset.{name}" for name in source.given if name not in idle.BEHAVIOUR_DEFAULTS)
    fitted._unused = idle.notices_for(of_survey, unread)
    return fitted


def measure(fitted: FittedModel, questions: Mapping[str, Any]) -> tuple[Indicators, list[str]]:
    """And the notices of questions that had no effect."""
    source, cell = fitted._source, fitted._record.config
    given = {name: value for name, value in questions.items() if value is not None}
    request, data, matched = check_questions(source, given)
    request = cells.behaviour_request(request, cell.model)
    cell = cell.but(task="behaviour", behaviour=request)
    with tasks.collecting_remarks() as remarks:
        answers = Measurement(cell, data, matched, None).of(fitted._model)
    record = fitted._record.but(
        config=cell, behaviour=answers.behaviour, warnings=remarks.warnings, notices=[]
    )
    keys = [f"behaviour.{name}" for name in given]
    notices = idle.notices_for(keys, idle.idle_questions(cell, data)) + remarks.notices
    return Indicators(record, on_index(pd.DataFrame(answers.per_person), source.frame)), notices


def check_questions(
    source: Source, questions: Mapping[str, Any]
) -> tuple[BehaviourRequest, Dataset, Questions]:
    """The request, the rows with any columns of its segments, and its names matched to theirs."""
    for name in questions.keys() - BehaviourRequest.model_fields.keys():
        raise unknown("question", name, BehaviourRequest.model_fields)
    asked = {name: value for name, value in questions.items() if value is not None}
    if "wtp" not in asked and not source.options.get("wtp"):
        asked["wtp"] = usual_tradeoffs(source.data.structure) or None
    request = source.settings(behaviour=asked).behaviour
    data = source.carrying(request.segments)
    return request, data, Questions.of(request, data)


def pass_on(remarks: Sequence[str], notices: Sequence[str]) -> None:
    """As Python's warnings, from the line that called the public method."""
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
    for notice in notices:
        warnings.warn(notice, IgnoredOptionWarning, stacklevel=3)
