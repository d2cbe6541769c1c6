"""A fitted model's behavioural indicators, as DataFrames and figures."""

from functools import partial
from html import escape
from itertools import chain

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from klrbench.api.display import figures, indicator_tables, style, survey_facts
from klrbench.errors import InputError
from klrbench.indicators.definitions import elasticities, shares, welfare, wtp
from klrbench.indicators.definitions.base import Indicator
from klrbench.indicators.results import STORED_COLUMNS, Estimate, MeasuredFit, Step

_VALUES = ["value", "low", "high"]


class Indicators:
    """What `FittedModel.indicators` returns, in the survey's own units.

    `low` and `high` bound a 95% interval. With `refits=0`, a model that does not know its own
    error has none, and they are NaN.

    Parameters
    ----------
    record : MeasuredFit
        Of the fit and its indicators.
    per_person : DataFrame
        Each row's probabilities, marginal effects, elasticities and willingness to pay. It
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

    def __init__(self, record: MeasuredFit, per_person: pd.DataFrame) -> None:
        assert record.behaviour is not None
        self._record, self._behaviour = record, record.behaviour
        self.per_person = per_person

    @property
    def table(self) -> pd.DataFrame:
        """This lists every indicator, by `indicator`, `attribute` and `alternative`."""
        return self._frame(self._behaviour.indicators)

    @property
    def willingness_to_pay(self) -> pd.DataFrame:
        """Each trade-off, such as a value of time, has its median over trips with `low` and `high`,
        its quartiles, the share of trips with a wrong sign, its `mean` with `mean_low` and
        `mean_high`, its `unit`, and a `verdict` with its `reason`. Quote only what is `firm`. Each
        segment and each latent class has a row of its own."""
        of = partial(self._of, wtp.willingness_to_pay, "attribute")
        table = of(statistic=wtp.MEDIAN).rename(columns={"value": "median"})
        table["p25"] = of(statistic=wtp.LOWER_QUARTILE)["value"]
        table["p75"] = of(statistic=wtp.UPPER_QUARTILE)["value"]
        table["wrong_sign"] = of(statistic=wtp.WRONG_SIGN)["value"]
        table[["mean", "mean_low", "mean_high"]] = of(statistic=wtp.MEAN)
        medians = self._behaviour.of(wtp.willingness_to_pay, wtp.MEDIAN)
        table["unit"] = [self._behaviour.units.get(row.attribute, "") for row in medians]
        verdicts = [self._behaviour.verdict_on(str(label)) for label in table.index]
        table["verdict"], table["reason"] = (
            [v.verdict for v in verdicts],
            [v.reason for v in verdicts],
        )
        return table.rename_axis(None)

    @property
    def ladder(self) -> pd.DataFrame:
        """Each trade-off's median under simpler and richer specifications, each with its `gmpca`
        on the training rows, and whether it `fits_well` beside the others and this model."""
        found, rows = self._behaviour, []
        for median in found.of(wtp.willingness_to_pay, wtp.MEDIAN):
            if steps := found.verdict_on(median.label).ladder:
                rows.append(
                    [median.label, "this model", found.training_gmpca, True, median.value, np.nan]
                )
                rows += [[median.label, *step] for step in steps]
        return pd.DataFrame(rows, columns=["value_of", *Step._fields]).set_index(
            ["value_of", "specification"]
        )

    @property
    def elasticities(self) -> pd.DataFrame:
        """The elasticity of each alternative's market share in each attribute."""
        return self._of(elasticities.elasticity, "attribute", "alternative")

    @property
    def market_shares(self) -> pd.DataFrame:
        """Each alternative's `share`; and with a scenario, its `change` with an interval."""
        now = self._of(shares.market_share, "alternative")[["value"]].set_axis(["share"], axis=1)
        change = self._of(shares.change_in_share, "alternative")
        if change.empty:
            return now
        now = now.reindex(change.index, fill_value=0.0)  # a new alternative had none
        return now.join(change.rename(columns={"value": "change"}))

    @property
    def consumer_surplus(self) -> pd.Series | None:
        """A utility model with `money` gives the change in the average trip's surplus."""
        found = self._of(welfare.change_in_surplus, "attribute")
        return None if found.empty else found.iloc[0]

    @property
    def gains(self) -> pd.DataFrame:
        """For "all" trips and for each segment, it has the change in `surplus` of the average trip,
        with `low` and `high`, the `rule_of_a_half`, their `unit`, and a `verdict` with its
        `reason`."""
        found = self._behaviour
        segments = [row.segment or "all" for row in found.of(welfare.change_in_surplus)]
        table = self._of(welfare.change_in_surplus, "attribute").rename(
            columns={"value": "surplus"}
        )
        table["rule_of_a_half"] = self._of(welfare.rule_of_a_half, "attribute")["value"]
        verdicts = [found.verdict_on(row.subject) for row in found.of(welfare.change_in_surplus)]
        judged = {"verdict": [v.verdict for v in verdicts], "reason": [v.reason for v in verdicts]}
        return table.assign(unit=found.money, **judged).set_axis(pd.Index(segments, name="segment"))

    @property
    def curves(self) -> pd.DataFrame:
        """What `plot_utility_curves` draws: by `term`, `alternative` and `column`, the `utility` at
        each `x`, from its lowest value and as a mean over people, with `low` and `high`."""
        rows = [
            (own.term, own.alternative, own.column, *point, own.unit or "")
            for own in self._behaviour.utility_curves
            for point in zip(own.x, own.utility, own.low, own.high, strict=True)
        ]
        return pd.DataFrame(
            rows, columns=["term", "alternative", "column", "x", "utility", "low", "high", "unit"]
        )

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
            return figures.wtp_picture("", [self._record]).figure

    def plot_utility_curves(self) -> Figure:
        """Draw each term's utility against its value, with 95% bands, for a logit or UtilityKLR.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if not self._behaviour.utility_curves:
            raise InputError("Utility curves need a survey with terms, and a logit or utility_klr.")
        with style.applied():
            return figures.utility_pictures("", self._record)[0].figure

    def plot_response_curves(self) -> Figure:
        """Market shares as each attribute changes for everyone.

        Returns
        -------
        matplotlib.figure.Figure
        """
        with style.applied():
            return figures.response_picture("", self._record).figure

    def _of(self, indicator: Indicator, *index: str, statistic: str = "") -> pd.DataFrame:
        return self._frame(self._behaviour.of(indicator, statistic)).set_index(list(index))[_VALUES]

    def _frame(self, rows: list[Estimate]) -> pd.DataFrame:
        table = pd.DataFrame([row.stored() for row in rows], columns=STORED_COLUMNS)
        table = table.astype(dict.fromkeys(_VALUES, float))
        return table if self._behaviour.has_intervals else table.assign(low=np.nan, high=np.nan)

    def __repr__(self) -> str:
        lines = indicator_tables.indicator_tables(self._behaviour, self._record.in_sample)
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        sections = survey_facts.indicators([self._record]).values()
        values = (
            *survey_facts.willingness_to_pay([self._record]),
            *survey_facts.ladder(self._record),
        )
        tables = "".join(table.html() for table in chain(values, *sections))
        for change in self._behaviour.of(shares.change_in_share)[:1]:
            tables = f"<p>The scenario is “{escape(change.attribute)}”.</p>{tables}"
        return tables + "".join(f"<p>Warning: {escape(text)}</p>" for text in self.warnings)
