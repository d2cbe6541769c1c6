"""What a fitted model forecasts for a population. docs/guides/forecasts.md shows each."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from klrbench.api.display import demand_figure, style
from klrbench.api.population import Population, request_of
from klrbench.api.source import Source
from klrbench.errors import InputError, unknown
from klrbench.indicators import demand
from klrbench.indicators.questions import CHANGES, BehaviourRequest, Questions
from klrbench.indicators.recalibration import recalibrated
from klrbench.models import simulation
from klrbench.models.choice_model import ChoiceModel, SmoothModel, UtilityModel
from klrbench.models.saved.survey_model import FrameOrFile, SurveyModel
from klrbench.models.settings import Memory
from klrbench.support.frozen import Frozen, Seed, as_yaml_values, listed
from klrbench.support.notices import Remarks, collecting, warn
from klrbench.survey.files.reader import Format
from klrbench.survey.files.typed import frame_or_path
from klrbench.survey.sample import Sample

_STATE = (*CHANGES, "shares")
_MOST_LEVELS = 200


class _State(NamedTuple):
    """The model and the rows, in a scenario."""

    model: ChoiceModel
    sample: Sample
    population: Population


class _Seeded(Frozen):
    seed: Seed


class Forecasts:
    _saved: SurveyModel  # all that a model.klr holds
    _source: Source | None = None  # a loaded model has no rows
    _form: Format | None = None  # how the command line was told to read a population's file

    def predict(
        self, rows: pd.DataFrame | str | Path, *, history: pd.DataFrame | str | Path | None = None
    ) -> pd.DataFrame:
        """Score choice situations.

        Parameters
        ----------
        rows : DataFrame or path
            In the survey's layout, with its features and availability. They need no choice.
        history : DataFrame or path, optional
            The same people's earlier choices. A model with tastes of each person's own then
            forecasts with what these show.

        Returns
        -------
        DataFrame
            `P(<alternative>)` for each alternative, and `predicted`; on the index of `rows`, or
            by the file's row numbers.
        """
        rows = frame_or_path(rows, "The rows to score")
        with collecting() as remarks:
            scored = self._saved.predict(rows, history=history)
        remarks.show()
        return (
            scored.drop(columns="row")
            if isinstance(rows, pd.DataFrame)
            else scored.set_index("row")
        )

    def market_shares(
        self,
        data: pd.DataFrame | str | Path | None = None,
        *,
        weight: str | bool | None = None,
        memory: str | float | None = None,
        **changes: Any,
    ) -> pd.Series:
        """Give each alternative's share of a population. `indicators` adds intervals.

        Parameters
        ----------
        data, weight, memory : optional
            As in `indicators`.
        **changes
            `scenario`, `remove`, `new` and `shares`, as in `indicators`. By default, none.

        Returns
        -------
        Series
            By alternative; they add up to 1.
        """
        with self._state(data, weight, memory, changes, "market_shares") as (model, sample, _):
            shares = np.average(model.probabilities(sample), axis=0, weights=sample.weight)
        return pd.Series(shares, model.alternatives, name="share")

    def logsum(
        self,
        data: pd.DataFrame | str | Path | None = None,
        *,
        memory: str | float | None = None,
        **changes: Any,
    ) -> pd.Series:
        """Give each row's expected maximum utility, up to a constant: a measure of accessibility.

        Parameters
        ----------
        data, memory : optional
            As in `indicators`.
        **changes
            As in `market_shares`, with `weight` for meeting `shares`.

        Returns
        -------
        Series
            On the index of `data`. Where tastes differ, it is the mean over them.
        """
        with self._by_row(data, memory, changes, "logsum") as (model, sample, population):
            if not isinstance(model, SmoothModel):
                raise InputError("This model has no utilities, so it has no logsum.")
            if not (isinstance(model, UtilityModel) and model.measures_welfare):
                warn("Here a column may enter every utility, so the logsum measures no welfare.")
            return pd.Series(model.logsums(sample), population.index, name="logsum")

    def simulate(
        self,
        data: pd.DataFrame | str | Path | None = None,
        seed: int = 0,
        *,
        memory: str | float | None = None,
        **changes: Any,
    ) -> pd.Series:
        """A choice for each row, drawn from the model.

        One seed gives each row the same random numbers in every scenario, so two runs show who
        switches. In a panel, a person keeps one set of tastes.

        Parameters
        ----------
        data, memory : optional
            As in `indicators`.
        seed : int, default=0
            Of the draws.
        **changes
            As in `market_shares`, with `weight` for meeting `shares`.

        Returns
        -------
        Series
            Of the alternatives' names, on the index of `data`.
        """
        seed = _Seeded.parse(as_yaml_values({"seed": seed})).seed
        with self._by_row(data, memory, changes, "simulate") as (model, sample, population):
            chosen = simulation.simulate(model, sample, seed)
        names = np.array(model.alternatives, dtype=object)[chosen]
        if (labels := population.labels) is not None:
            rows = np.flatnonzero(chosen < labels.shape[1])
            names[rows] = labels[rows, chosen[rows]]
        return pd.Series(names, population.index, name="simulated")

    def demand_curve(
        self,
        price: str,
        *,
        add: Sequence[float] | None = None,
        multiply: Sequence[float] | None = None,
        set: Sequence[float] | None = None,
        where: str | None = None,
        data: pd.DataFrame | str | Path | None = None,
        weight: str | bool | None = None,
        shares: Mapping[str, float] | None = None,
        memory: str | float | None = None,
    ) -> pd.DataFrame:
        """Shares, revenue and surplus at several levels of a price.

        Parameters
        ----------
        price : str
            A numeric column, or a term.
        add, multiply, set : list of float, optional
            The levels. Give one of the three.
        where : str, optional
            A condition, such as "purpose == 'work'". Only these rows' price changes.
        data, weight, shares, memory : optional
            As in `indicators`.

        Returns
        -------
        DataFrame
            A row for each level, with `share(<alternative>)`; and for the average trip, the
            `revenue` from the whole price, the `surcharge` that the change alone raises, the change
            in `surplus`, and its `rule_of_a_half`. Each has a 95% band, as in `surplus_low` and
            `surplus_high`.
        """
        given = {"add": add, "multiply": multiply, "set": set}
        asked = {name: listed(as_yaml_values(v)) for name, v in given.items() if v is not None}
        if len(asked) != 1 or not 0 < len(next(iter(asked.values()))) <= _MOST_LEVELS:
            raise InputError(
                f"A demand curve needs one of add, multiply and set: 1 to {_MOST_LEVELS} levels."
            )
        ((operation, levels),) = asked.items()
        only = {} if where is None else {"where": where}
        requests = {
            level: request_of({"scenario": {price: {operation: level} | only}, "shares": shares})
            for level in levels
        }
        population = self._population(data, weight, requests[levels[0]], "demand_curve")
        model, rows = population.model, population.data
        with collecting() as remarks, population.within(memory):
            curve, doubts = demand.demand_curve(model, rows, requests, self._seed)
        Remarks(population.notes + remarks.warnings + doubts).show()
        label = {"add": f"added to {price}", "multiply": f"factor on {price}", "set": price}
        return curve.rename_axis(label[operation])

    def plot_demand_curve(self, curve: pd.DataFrame) -> Figure:
        """Shares, revenue and surplus against the price, with their bands.

        Parameters
        ----------
        curve : DataFrame
            From `demand_curve`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if not (isinstance(curve, pd.DataFrame) and len(curve.filter(like="share(").columns)):
            raise InputError("plot_demand_curve takes the table that demand_curve returns.")
        with style.applied():
            return demand_figure.picture(curve, self._saved.about).figure

    @property
    def _seed(self) -> int:
        return self._saved.summary.config.seed if self._saved.summary else 0

    def _population(
        self,
        rows: FrameOrFile | None,
        weight: str | bool | None,
        request: BehaviourRequest,
        method: str,
    ) -> Population:
        if rows is not None:
            return Population.given(self._saved, rows, weight, request.extra_columns, self._form)
        if self._source is None:
            raise InputError(f"A loaded model has no rows. Give it some: {method}(data=trips).")
        if weight is not None:
            raise InputError(
                "weight= names a column of data=. For the survey's, use Survey(weight=)."
            )
        return Population.of_test_rows(self._saved.model, self._source, request.extra_columns)

    def _by_row(
        self, rows: FrameOrFile | None, memory: Memory, changes: dict[str, Any], method: str
    ) -> AbstractContextManager[_State]:
        """A result for each row needs weights only to meet given `shares`."""
        is_unweighted = rows is not None and not changes.get("shares")
        weight = changes.pop("weight", False if is_unweighted else None)
        return self._state(rows, weight, memory, changes, method)

    @contextmanager
    def _state(
        self,
        rows: FrameOrFile | None,
        weight: str | bool | None,
        memory: str | float | None,
        changes: Mapping[str, Any],
        method: str,
    ) -> Iterator[_State]:
        if strange := [name for name in changes if name not in _STATE]:
            raise unknown(f"argument of {method}", strange[0], _STATE)
        population = self._population(rows, weight, request := request_of(changes), method)
        asked, sample = Questions.of_scenario(request, population.data), population.data.test
        scenario = asked.scenario
        scenario.check_estimated(population.model, sample)
        Remarks(population.notes + scenario.doubts(population.model, sample)).show()
        with population.within(memory):
            model = scenario.widened(recalibrated(population.model, sample, asked.shares))
            yield _State(model, scenario.applied(sample) if scenario else sample, population)
