"""A model that has been fitted to a survey."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Self

import pandas as pd
from matplotlib.figure import Figure

from klrbench.api.advice import Advice, advice_for
from klrbench.api.display import calibration, console, style, survey_facts, taste_figure
from klrbench.api.forecasts import Forecasts
from klrbench.api.indicators import Indicators
from klrbench.api.population import request_of
from klrbench.api.source import Source
from klrbench.choice.estimator import ComposedLogit
from klrbench.choice.results import Coefficient, summarise
from klrbench.errors import InputError
from klrbench.indicators.measurement import measure
from klrbench.indicators.questions import Questions, unused_questions
from klrbench.indicators.results import MeasuredFit
from klrbench.indicators.tastes import taste_curves
from klrbench.models.adapter import Savable
from klrbench.models.as_formulas import Formulas, as_formulas
from klrbench.models.choice_model import UtilityModel
from klrbench.models.export.activitysim_files import activitysim_files
from klrbench.models.export.biogeme_script import biogeme_files
from klrbench.models.fitting import refitted
from klrbench.models.ladder.climb import ladder_for
from klrbench.models.registry import adapter_for
from klrbench.models.saved import archive
from klrbench.models.saved.survey_model import FrameOrFile, SurveyModel, exposes_rows
from klrbench.models.scoring import metrics
from klrbench.models.unused import notices_for
from klrbench.support.files import write_atomically, write_keeping
from klrbench.support.frozen import listed
from klrbench.support.names import match
from klrbench.support.notices import Remarks, collecting, warn, warn_ignored
from klrbench.survey.files.typed import frame_or_path
from klrbench.survey.sample import Sample

_SCORES = ("gmpca", "dca", "cross_entropy", "calibration_error", "right_signs", "fit_seconds")
_FURTHER_SCORES = ("wrong_signs", "panel_gmpca")  # only of the fits that have them


class FittedModel(Forecasts):
    """What `Survey.fit` and `klrbench.load` return. In Jupyter it shows its scores and warnings.

    Examples
    --------
    >>> from klrbench import Survey
    >>> fit = Survey.named("synthetic", n_rows=500).fit("kmeans_nystrom", n_landmarks=20)
    >>> bool(25 < fit.scores["gmpca"] < 50)
    True
    >>> fit.save("model.klr").name
    'model.klr'
    """

    _advice: Advice[Any] | None = None  # the last that it was given, or that which grew it
    _unused: Sequence[str] = ()  # notices of the survey's options that this model does not read

    @classmethod
    def _of(cls, source: Source, *request: Any, **more: Any) -> Self:
        """The arguments are those of `Source.fit`."""
        fitted = cls()
        source, fit, fitted._unused = source.fit(*request, **more)
        fitted._saved = SurveyModel._of(fit.model, source.data, fit.summary)
        fitted._source = source
        return fitted

    @property
    def _summary(self) -> MeasuredFit:
        if (summary := self._saved.summary) is None:
            raise InputError(
                "This model.klr is of an early format, which holds no scores. Fit it again."
            )
        return MeasuredFit(**summary.given()).but(notices=[*summary.notices, *self._unused])

    @property
    def estimator(self) -> Any:
        """The fitted estimator inside. It takes encoded columns, and not the survey's own."""
        return self._saved.model.estimator

    @property
    def scores(self) -> pd.Series:
        """The scores on the test rows. `gmpca` is the geometric mean probability of the chosen
        alternative, and `dca` the share of choices predicted, both in percent. With random tastes
        on a panel, `panel_gmpca` is the GMPCA of each answer given that person's earlier ones."""
        summary = self._summary
        label = f"{summary.model} (in-sample)" if summary.in_sample else summary.model
        names = [*_SCORES, *(n for n in _FURTHER_SCORES if getattr(summary, n) is not None)]
        return pd.Series({name: getattr(summary, name) for name in names}, dtype=float, name=label)

    @property
    def coefficients(self) -> pd.DataFrame | None:
        """A logit's coefficients, with `std_error` the one to quote. Other models have none."""
        if not isinstance(self.estimator, ComposedLogit):
            return None
        summary = summarise(self.estimator)
        table = pd.DataFrame(summary.coefficients, columns=Coefficient._fields)
        if summary.is_written:
            names = pd.Index([line.name for line in summary.coefficients], name="parameter")
            return (
                table.drop(columns="attribute")
                .rename(columns={"alternative": "kind"})
                .set_axis(names)
            )
        return table.set_index(["alternative", "attribute"])

    @property
    def utility(self) -> dict[str, str] | None:
        """A logit has a formula for each alternative. Other models have none."""
        return own.utility if (own := self._formulas) else None

    @property
    def parameters(self) -> dict[str, float] | None:
        """The value of each name in `utility`, and of each nest's scale.

        A random parameter is at its median, and one of latent classes at the first class's value.
        """
        return own.parameters if (own := self._formulas) else None

    @property
    def _formulas(self) -> Formulas | None:
        is_logit = isinstance(self.estimator, ComposedLogit)
        return as_formulas(self._saved.model, self._saved.schema) if is_logit else None

    @property
    def log_likelihood(self) -> float:
        """The training rows' log-likelihood; over whole people, where tastes differ between
        them."""
        summary = self._saved.summary
        if summary and summary.log_likelihood is not None:
            return summary.log_likelihood
        return self._saved.model.log_likelihood(self._rows(None, "train", "score"))

    @property
    def warnings(self) -> list[str]:
        """What the fit warned of."""
        return list(self._saved.summary.warnings) if self._saved.summary else []

    def summary(self) -> str:
        """What the command line prints of a fit.

        Returns
        -------
        str
        """
        return console.summary(self._summary) if self._saved.summary else self._saved.about

    def score(self, data: pd.DataFrame | str | Path | None = None) -> pd.Series:
        """How well the model explains the choices in some rows.

        Parameters
        ----------
        data : DataFrame or path, optional
            In the survey's layout, with their choices. By default, the test rows.

        Returns
        -------
        Series
            `log_likelihood`, over whole people where tastes differ between them, and `n_choices`.
            Then `gmpca`, `dca` and `cross_entropy`, which forecast each choice on its own.
        """
        model, rows = self._saved.model, self._rows(data, "test", "score")
        found = metrics.scores(
            model.probabilities(rows), rows.chosen, rows.weight, model.alternatives
        )
        whole = {
            "log_likelihood": model.log_likelihood(rows),
            "n_choices": rows.relative_weight.sum().round(),
        }
        return pd.Series(whole | {name: getattr(found, name) for name in _SCORES[:3]})

    def tastes(self, data: pd.DataFrame | str | Path | None = None) -> pd.DataFrame:
        """Give each person's mean tastes, given that person's answers.

        Parameters
        ----------
        data : DataFrame or path, optional
            In the survey's layout, with their choices. By default, the training rows.

        Returns
        -------
        DataFrame
            A row for each person, and a column for each random coefficient. Latent classes add the
            probability of each class.
        """
        return self._saved._mixture("tastes()").tastes(self._rows(data, "train", "tastes"))

    def _rows(self, data: FrameOrFile | None, usual: str, method: str) -> Sample:
        """The rows of `data`, with their choices; or else that part of the survey."""
        if data is not None:
            with collecting() as remarks:
                rows = self._saved._answers(frame_or_path(data, "data"))
            remarks.show()
            return rows
        if self._source is None:
            raise InputError(f"A loaded model has no rows. Give it some: {method}(data).")
        return getattr(self._source.data, usual)

    def indicators(
        self,
        *,
        data: pd.DataFrame | str | Path | None = None,
        weight: str | bool | None = None,
        wtp: Mapping[str, Sequence[Any]] | None = None,
        scenario: Mapping[str, Any] | None = None,
        attributes: Sequence[str] | None = None,
        memory: str | float | None = None,
        **questions: Any,
    ) -> Indicators:
        """Values of time, elasticities and a scenario's effects, on the test rows or on `data`.

        An argument that is left out comes from the survey. docs/methods/indicators.md defines each.

        Parameters
        ----------
        data : DataFrame or path, optional
            Any population, in the survey's layout. It needs no choices. A loaded model needs it.
        weight : str or False, optional
            The column of `data` that holds its weights, by default the survey's; or False if its
            rows count alike.
        wtp : dict, optional
            {name: (alternative, attribute, cost)}; a fourth entry multiplies the ratio, such as 60
            for times in minutes with no `units`. The attribute may be a level, as in
            "brand=birch". Failing that, every signed term is set against `money`.
        scenario : dict, optional
            {column or term: factor}; or {"add": amount}, {"set": value or level} or
            {"from": column} in place of a factor. Beside these, "where" picks some rows.
        attributes : list of str, optional
            The columns or terms to take elasticities in.
        memory : str or float, optional
            A budget such as "2GB". A large population runs in blocks that keep within it.
        **questions
            `segments`, `values`, `remove`, `new`, `shares`, `step`, and `refits`. Intervals of any
            model but the logits and UtilityKLR come from refitting it 20 times; `refits=0` goes
            without them, as a loaded model does.

        Returns
        -------
        Indicators
        """
        named = {"wtp": wtp, "scenario": scenario, "attributes": attributes}
        found, remarks = self._measure(named | questions, data, weight, memory)
        remarks.show()
        return found

    def _measure(
        self,
        questions: Mapping[str, Any],
        data: FrameOrFile | None = None,
        weight: str | bool | None = None,
        memory: str | float | None = None,
        response_curves: bool = True,
        topics: Collection[str] | None = None,
    ) -> tuple[Indicators, Remarks]:
        source, summary = self._source, self._saved.summary
        request = request_of(questions, self._saved.description)
        population = self._population(data, weight, request, "indicators")
        model, dataset, refit = population.model, population.data, None
        if source and summary:
            request = request.with_refits_for(type(model))
            refit = partial(refitted, source.data, summary.config, None)
        if request.refits and (
            refit is None or model.alternatives != self._saved.model.alternatives
        ):
            raise InputError(
                "refits needs the training rows, which a loaded model does not have; "
                "and the survey's own alternatives."
            )
        asked, answers = replace(Questions.of(request, dataset), topics=topics), self._saved.answers
        judging = lambda: self._with_ladder().ladder, answers.n_groups if answers else None
        limit = population.within(memory, len(asked.columns), len(asked.wtp))
        with collecting() as remarks, limit:
            found = measure(model, dataset, asked, self._seed, refit, *judging, response_curves)

        behaviour, doubts = found.behaviour, population.notes + remarks.warnings + found.warnings
        if data is not None:
            behaviour = behaviour.but(population=f"{len(dataset.test):,} given rows")
        about = self._summary if summary else _unscored(self._saved)
        people = pd.DataFrame(found.per_person, population.index, copy=False)
        del people["row"]
        keys = [f"behaviour.{name}" for name, value in questions.items() if value is not None]
        notices = notices_for(keys, unused_questions(request, type(model), dataset))
        record = about.but(behaviour=behaviour, warnings=doubts)
        return Indicators(record, people), Remarks(doubts, notices)

    def _with_ladder(self) -> SurveyModel:
        """It is fitted when it is first needed."""
        if self._source and self._saved.ladder is None:
            ladder = ladder_for(self._saved.model, self._source.data)
            self._saved = replace(self._saved, ladder=ladder)
        return self._saved

    def advise(
        self,
        max_coefficients: int | None = None,
        columns: Sequence[str] | None = None,
        *,
        memory: str | float | None = None,
    ) -> Advice[Self]:
        """Say what this logit is missing, and grow it. Only the training rows are used.

        Parameters
        ----------
        max_coefficients : int, optional
            Of the whole grown logit. By default 100, or 20 more than this one has if that is more.
        columns : list of str, optional
            The terms and columns that may be used. By default, all of the survey's.
        memory : str or float, optional
            A budget such as "2GB".

        Returns
        -------
        Advice
            With `missing`, `columns`, `table`, `model`, `plot` and `to_yaml`.
        """
        self._check_logit("advise")
        if self._source is None:
            raise InputError("advise needs the training rows, which a loaded model does not have.")
        limits = {"max_coefficients": max_coefficients, "columns": columns, "memory": memory}
        self._advice = advice = advice_for(self, self._source, limits, self._of)
        advice.model._advice = advice
        return advice

    def export(
        self, path: str | Path, to: str, *, data: pd.DataFrame | str | Path | None = None
    ) -> Path:
        """Write a logit with fixed tastes for another program. docs/guides/export.md has more.

        Parameters
        ----------
        path : path
            For Biogeme, a script such as model.py. The rows that it reads go beside it, as
            model_rows.csv. For ActivitySim, a folder.
        to : "biogeme" or "activitysim"
            The program.
        data : DataFrame or path, optional
            For Biogeme: the rows, with their choices. By default, the training rows.

        Returns
        -------
        Path
        """
        self._check_logit("export")
        target = Path(path).expanduser()
        if match("program to export to", to, ("biogeme", "activitysim")) == "activitysim":
            if data is not None:
                warn_ignored("data", "ActivitySim's files hold no rows")
            files = {target / name: text for name, text in activitysim_files(self._saved).items()}
        elif target.suffix != ".py":
            raise InputError(f"Biogeme runs a Python script, so {target} must end in .py.")
        else:
            rows = self._rows(data, "train", "export")
            beside = target.with_name(f"{target.stem}_rows.csv")
            script, table = biogeme_files(self._saved.model, rows, beside.name)
            files = {target: script, beside: table}
        Remarks(write_keeping(files)).show()
        return target

    def _check_logit(self, method: str) -> None:
        if not isinstance(self.estimator, ComposedLogit):
            raise InputError(
                f"{method} is for the logits, and this is {type(self.estimator).__name__}. "
                "survey.fit('grown_logit') gives a logit that comes near it."
            )

    def taste_curves(
        self, columns: Sequence[str] | None = None, *, data: pd.DataFrame | str | Path | None = None
    ) -> pd.DataFrame:
        """How each term's slope and each constant follow the person, in a logit or UtilityKLR.

        Parameters
        ----------
        columns : list of str, optional
            Those of the person. By default, all that the model has.
        data : DataFrame or path, optional
            The people to average over. By default, the test rows.

        Returns
        -------
        DataFrame
            For each `taste`, `alternative` and `column` that moves it: its `value` at each `x`,
            with `low` and `high`. A term's is its slope. A `constant` is the utility over the first
            alternative's, from the lowest `x`.
        """
        request = request_of({}, self._saved.description)
        population = self._population(data, None, request, "taste_curves")
        model, structure = population.model, population.data.structure
        if not isinstance(model, UtilityModel):
            raise InputError("Taste curves need a logit or utility_klr.")
        of_terms = {column for own in structure.terms.values() for column in own.values()}
        known = [
            str(c) for c in population.data.test.frame if c in model.encoder.sources - of_terms
        ]
        asked = [name for name in known if name not in model.unidentified]
        if columns is not None:
            asked = [match("column of the person", name, known) for name in listed(columns)]
        return taste_curves(model, population.data.test, structure, asked, self._seed)

    def plot_taste_curves(self, curves: pd.DataFrame | None = None) -> Figure:
        """Draw taste curves with their 95% bands, for the four columns that move them most.

        Parameters
        ----------
        curves : DataFrame, optional
            From `taste_curves`, or some of its rows. By default, all.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if (curves := self.taste_curves() if curves is None else curves).empty:
            raise InputError("No taste of this model follows a column of the person.")
        with style.applied():
            return taste_figure.figure_of(curves, self._saved.fitted_on)

    def plot_calibration(self) -> Figure:
        """Draw observed against predicted shares on the test rows, for up to 12 alternatives.

        Returns
        -------
        matplotlib.figure.Figure
        """
        with style.applied():
            return calibration.picture([self._summary], range(len(self._summary.precision))).figure

    def save(self, path: str | Path) -> Path:
        """Write a model.klr, which `klrbench.load` and `task=predict` open.

        Parameters
        ----------
        path : path
            The file to write.

        Returns
        -------
        Path
        """
        summary = self._saved.summary
        if summary and not isinstance(adapter_for(summary.config.model), Savable):
            raise InputError(
                f"{summary.model} cannot be saved: a model.klr holds a logit or a KLR model. Save "
                "its `estimator` in its own library's way."
            )
        target = Path(path).expanduser()
        if summary and exposes_rows(summary.config.model, self._saved.description):
            warn(
                f"The landmarks of {summary.model} may be rows of your survey, so share "
                f"{target.name} only as you would the survey."
            )
        write_atomically(
            target,
            archive.to_bytes(
                self._with_ladder() if isinstance(self._saved.model, UtilityModel) else self._saved
            ),
        )
        return target

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        if self._saved.summary is None:
            return f"<p>{escape(self.summary())}</p>"
        record = self._summary
        tables = [survey_facts.scores([record]), *survey_facts.coefficients(record)]
        remarks = [*console.findings(record), *console.remarks(record)]
        listed = "".join(f"<li>{escape(remark)}</li>" for remark in remarks)
        return "".join(table.html() for table in tables) + f"<ul>{listed}</ul>"


def load(path: str | Path) -> FittedModel:
    """The fitted model in a model.klr of this or any earlier release. No code in it can run.

    Parameters
    ----------
    path : path
        A file that `FittedModel.save` or the command line wrote.

    Returns
    -------
    FittedModel
        It answers all that needs no training rows.

    Examples
    --------
    >>> import klrbench
    >>> from klrbench.datasets.synthetic import generate
    >>> path = klrbench.Survey.named("synthetic", n_rows=500).fit("utility_klr").save("model.klr")
    >>> trips = generate(3, 12, seed=1).frame.set_axis(["a", "b", "c"])
    >>> list(klrbench.load(path).predict(trips).index)
    ['a', 'b', 'c']
    """
    saved = archive.load(Path(path).expanduser())
    if not isinstance(saved, SurveyModel):
        raise InputError(f"{path} is a bare estimator. Open it with klrbench.saved.load.")
    fitted = FittedModel()
    fitted._saved = saved
    return fitted


def _unscored(saved: SurveyModel) -> MeasuredFit:
    """What a file of an early format knows of its fit: enough to title a table or a plot."""
    name = type(saved.model.estimator).__name__
    return MeasuredFit.model_construct(dataset=saved.fitted_on, model=name)
