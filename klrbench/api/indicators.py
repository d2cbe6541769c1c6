"""A fitted model's behavioural indicators, as DataFrames and figures."""

from html import escape

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from klrbench.errors import InputError
from klrbench.report import behaviour, indicator_tables, style, survey_facts
from klrbench.schema.indicators import MODEL_FIXED, Indicator
from klrbench.schema.record import FitRecord

_VALUES = ["value", "low", "high"]


class Indicators:
    """What `FittedModel.indicators` returns, in the survey's own units.

    `low` and `high` bound a 95% interval. With `refits=0`, a model that does not know its own
    error has none, and they are NaN.

    Parameters
    ----------
    record : FitRecord
        Of the fit and its indicators.
    per_person : DataFrame
        Each test row's probabilities, marginal effects, elasticities and willingness to pay. It
        has the index of the survey's frame, or the file's row numbers.

    Examples
    --------
    >>> from klrbench import Survey
    >>> fit = Survey.named("synthetic", n_rows=1000).fit("utility_klr")
    >>> found = fit.indicators(scenario={"cost_car": 1.2})
    >>> bool(found.market_shares.loc["car", "change"] < 0)
    True
    >>> list(found.elasticities.columns)
    ['value', 'low', 'high']
    """

    def __init__(self, record: FitRecord, per_person: pd.DataFrame) -> None:
        assert record.behaviour is not None
        self._record, self._behaviour = record, record.behaviour
        self.per_person = per_person

    @property
    def table(self) -> pd.DataFrame:
        """Every indicator, by `indicator`, `attribute` and `alternative`."""
        table = pd.DataFrame(self._behaviour.indicators, columns=Indicator._fields)
        if self._behaviour.interval_kind == MODEL_FIXED:  # they leave out the error of estimation
            table[["low", "high"]] = np.nan
        return table

    @property
    def willingness_to_pay(self) -> pd.DataFrame:
        """By trade-off, such as a value of time: its median over trips with `low` and `high`, its
        quartiles, and the share of trips with a wrong sign. Each segment has a row of its own."""
        table = self._of("wtp p50", "attribute").rename(columns={"value": "median"})
        for name in ("p25", "p75", "wrong sign"):
            table[name.replace(" ", "_")] = self._of(f"wtp {name}", "attribute")["value"]
        return table.rename_axis(None)

    @property
    def elasticities(self) -> pd.DataFrame:
        """Of each alternative's market share in each attribute."""
        return self._of("elasticity", "attribute", "alternative")

    @property
    def market_shares(self) -> pd.DataFrame:
        """By alternative: its `share`; and with a scenario, its `change` with an interval."""
        shares = self._of("market share", "alternative")[["value"]].set_axis(["share"], axis=1)
        change = self._of("change in market share", "alternative")
        return shares if change.empty else shares.join(change.rename(columns={"value": "change"}))

    @property
    def consumer_surplus(self) -> pd.Series | None:
        """Its change for the average trip in the scenario; from MNL and UtilityKLR with `money`."""
        found = self._of("change in consumer surplus", "attribute")
        return None if found.empty else found.iloc[0]

    @property
    def warnings(self) -> list[str]:
        """What should be known before quoting these."""
        return list(self._record.warnings)

    def plot_willingness_to_pay(self) -> Figure:
        """How each trade-off, such as a value of time, is distributed over the trips.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if not self._behaviour.wtp:
            raise InputError("There is no trade-off to plot. Give wtp=, or signs= and money=.")
        with style.applied():
            return behaviour.wtp_picture("", [self._record]).figure

    def plot_utility_curves(self) -> Figure:
        """Each term's utility against its value, with 95% bands. For MNL and UtilityKLR.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if not self._behaviour.utility_curves:
            raise InputError("Utility curves need a survey with terms, and mnl or utility_klr.")
        with style.applied():
            return behaviour.utility_pictures("", self._record)[0].figure

    def plot_response_curves(self) -> Figure:
        """Market shares as each attribute changes for everyone.

        Returns
        -------
        matplotlib.figure.Figure
        """
        with style.applied():
            return behaviour.response_picture("", self._record).figure

    def _of(self, indicator: str, *index: str) -> pd.DataFrame:
        table = self.table
        return table[table["indicator"] == indicator].set_index(list(index))[_VALUES]

    def __repr__(self) -> str:
        lines = indicator_tables.indicator_tables(self._behaviour, self._record.in_sample)
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        tables = "".join(table.html() for table in survey_facts.indicators([self._record]))
        return tables + "".join(f"<p>Warning: {escape(text)}</p>" for text in self.warnings)
