"""Tables on one survey and its fits, for a notebook and for the survey's report."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from klrbench.api.display import style
from klrbench.api.display.figures import measured
from klrbench.api.display.tables import SIGNIFICANT, Table, cell_text
from klrbench.indicators.definitions import INDICATORS, shares, welfare, wtp
from klrbench.indicators.definitions.base import Indicator
from klrbench.indicators.results import Estimate, MeasuredFit
from klrbench.models.scoring import differences
from klrbench.models.scoring.differences import contest_verdict
from klrbench.support.arrays import grouped
from klrbench.survey.dataset import Dataset

_SIGNS = {-1: "negative", 1: "positive", None: "free"}


def headline(data: Dataset) -> str:
    parts = [data.train] if data.in_sample else [data.train, data.test]
    choices = sum(map(len, parts))
    households = len(np.unique(np.concatenate([part.groups for part in parts])))
    whose = f" by {households:,} households or respondents" if data.grouped else ""
    split = "All are fitted." if data.in_sample else f"{len(data.test):,} are held out for testing."
    return f"{style.data_label(data.label)}: {choices:,} choices{whose}. {split}"


def tables(data: Dataset) -> list[Table]:
    train, structure = data.train, data.structure
    weight, size = train.weight / train.weight.sum(), len(data.alternatives)
    chosen = np.bincount(train.chosen, minlength=size).tolist()
    observed = np.bincount(train.chosen, weight, size)
    rows = zip(data.alternatives, chosen, observed, weight @ train.available, strict=True)
    columns = {"Alternative": "", "Chosen": ",", "Share": ".1%", "Available": ".0%"}
    alternatives = Table("alternatives", "The training choices.", columns, list(map(list, rows)))

    signs = structure.all_signs
    terms: list[list[Any]] = [
        [
            f"{term} (money)" if term == structure.money else term,
            _SIGNS[signs.get(term)],
            ", ".join(f"{column} ({name})" for name, column in own.items()),
        ]
        for term, own in structure.terms.items()
    ]
    taken = {column for own in structure.terms.values() for column in own.values()}
    if others := [str(column) for column in train.frame if column not in taken]:
        terms.append(
            ["the person and the trip" if terms else "all features", None, ", ".join(others)]
        )
    headings = dict.fromkeys(("Describes", "Sign", "Columns"), "")
    return [alternatives, Table("columns", "The columns that the models use.", headings, terms)]


def scores(runs: Sequence[MeasuredFit], are_paired: bool = True) -> Table:
    """Tabulate the scores; and each model's lead over the first, if they share their rows."""
    first, rows = runs[0], []
    for run in runs:
        lead: list[Any] = [None] * 3
        if are_paired and run is not first:
            found = differences.difference([run], [first])
            lead = [found.value, found.interval, contest_verdict(found.exceeds(), [run, first])]
        label = style.model_label(run.model)
        rows.append(
            [
                label,
                run.gmpca,
                *lead,
                run.dca,
                run.calibration_error,
                run.right_signs,
                run.wrong_signs,
            ]
        )
    columns = {"Model": "", "GMPCA (%)": ".2f", f"Minus {style.model_label(first.model)}": "+.2f"}
    columns |= {"95% interval": "+.2f", "Verdict": "", "Choices predicted (%)": ".1f"}
    columns |= {"Calibration error (points)": ".1f", "Right signs": ".0%", "Wrong signs": ".0%"}
    kinds = {True: "training choices, so in-sample", False: "held-out choices"}
    which = ", or ".join(dict.fromkeys(f"{run.n_test:,} {kinds[run.in_sample]}" for run in runs))
    caption = (
        f"{style.data_label(first.dataset)}, on {which}. GMPCA is the geometric mean of the "
        "probability that a model gave to what was chosen; higher is better."
    )
    return Table("scores", caption, columns, rows)


def coefficients(run: MeasuredFit) -> list[Table]:
    if (logit := run.logit) is None:
        return []
    columns = {"Alternative": "", "Attribute": "", "Estimate": ".4g", "Standard error": ".3g"}
    caption = (
        f"{style.model_label(run.model)}'s coefficients, with {logit.error_type} standard errors. "
        f"On {logit.n_choices:,} choices, the log-likelihood is {run.log_likelihood:,.1f} and ρ² "
        f"{logit.rho_squared:.3f}."
    )
    rows = [list(coefficient[:6]) for coefficient in logit.coefficients]
    if logit.is_written:
        columns = {"Parameter": "", "Estimate": ".4g", "Standard error": ".3g"}
        rows = [[line.name, *line[2:6]] for line in logit.coefficients]
    return [Table("coefficients", caption, columns | {"t": ".2f", "p": ".3f"}, rows)]


def indicators(runs: Sequence[MeasuredFit]) -> dict[str, list[Table]]:
    """The indicators' tables, with the models side by side; by section. Amounts share one."""
    sections: dict[str, list[Table]] = {}
    amounts = []
    models = [style.model_label(run.model) for run in runs]
    today = {row.alternative: row.value for row in measured(runs[-1]).of(shares.market_share)}
    for indicator in INDICATORS:
        if indicator.tabled is None or not (lines := _side_by_side(runs, indicator)):
            continue
        section, heading, caption, form = indicator.tabled
        if indicator.is_money:
            amounts += [[caption, row.segment or None, *cells] for row, cells in lines]
            continue
        is_share = indicator is shares.change_in_share
        rows = [
            [
                row.attribute if heading else None,
                row.alternative,
                today.get(row.alternative, 0.0) if is_share else None,
                *cells,
            ]
            for row, cells in lines
        ]
        columns = {heading: "", "Share of": "", "Today": ".1%"} | dict.fromkeys(models, form)
        name = indicator.name.replace(" ", "_")
        sections.setdefault(section, []).append(Table(name, caption, columns, rows))
    if amounts:
        money = measured(runs[-1]).money or "the survey's money"
        columns = {"Amount": "", "Segment": ""} | dict.fromkeys(models, SIGNIFICANT)
        caption = (
            f"For the average trip, in {money}. The rule of a half takes demand to be a straight "
            "line, and is a check on the surplus."
        )
        sections["The scenario"].append(Table("amounts", caption, columns, amounts))
    return sections


def _side_by_side(
    runs: Sequence[MeasuredFit], indicator: Indicator
) -> list[tuple[Estimate, list[str | None]]]:
    """Give each of the indicator's rows, with every model's value and interval as text."""
    assert indicator.tabled is not None
    lines: dict[tuple[Any, ...], tuple[Estimate, list[str | None]]] = {}
    for k, run in enumerate(runs):
        for row in measured(run).of(indicator):
            parts = (
                cell_text(part, indicator.tabled.form)
                for part in _with_interval(run, row, indicator.scale)
            )
            is_judged = indicator is welfare.change_in_surplus
            text = " ".join([*parts, measured(run).verdict_on(row.subject).verdict * is_judged])
            lines.setdefault(row[:5], (row, [None] * len(runs)))[1][k] = text.strip()
    return list(lines.values())


def _with_interval(run: MeasuredFit, row: Estimate, scale: float = 1) -> list[Any]:
    if np.isnan(row.value):
        return ["undefined", None]
    interval = [scale * row.low, scale * row.high]
    return [scale * row.value, interval if measured(run).has_intervals else None]


def willingness_to_pay(runs: Sequence[MeasuredFit], in_full: bool = True) -> list[Table]:
    """Unless `in_full`, it has only everyone's medians and means."""
    rows, each = (
        [],
        [
            (run, row)
            for run in runs
            for row in measured(run).of(wtp.willingness_to_pay, wtp.MEDIAN)
        ],
    )
    for same in grouped(each, lambda pair: pair[1].label).values():
        for run, median in (pair for pair in same if in_full or not pair[1].segment):
            found = measured(run)
            beside, (_, verdict, reason, _) = (
                partial(found.beside, median),
                found.verdict_on(median.label),
            )
            spread = (
                None if median.segment else [beside(wtp.LOWER_QUARTILE), beside(wtp.UPPER_QUARTILE)]
            )
            means = (
                r for r in found.of(wtp.willingness_to_pay, wtp.MEAN) if r.label == median.label
            )
            rows.append(
                [
                    found.with_unit(median),
                    style.model_label(run.model),
                    verdict,  # before the value, so that a narrow screen cannot hide it
                    *_with_interval(run, median),
                    *next((_with_interval(run, row) for row in means), [None, None]),
                    spread,
                    *([beside(wtp.WRONG_SIGN), reason] if in_full else [None, None]),
                ]
            )
    columns = dict.fromkeys(("Value of", "Model", "Verdict"), "")
    columns |= dict.fromkeys(
        ("Median", "95% interval", "Mean", "Its interval", "Middle half of trips"), SIGNIFICANT
    )
    columns |= {"Wrong sign": ".0%", "Reason": ""}
    caption = (
        "What travellers would pay for less of an attribute, or for more of one that people like. "
        "The verdict is on the median. The middle half shows how much people differ."
    )
    return [Table("willingness_to_pay", caption, columns, rows)] if rows else []


def ladder(run: MeasuredFit) -> list[Table]:
    found = measured(run)
    rows = [
        [v.value_of, step.specification, step.gmpca, "yes" if step.fits_well else "no", step.value]
        for v in found.verdicts
        for step in v.ladder
    ]
    columns = {"Value of": "", "Specification": "", "Training GMPCA (%)": ".2f", "Fits as well": ""}
    caption = (
        "The same values under simpler and richer logits. They are a check, and not for quoting. "
        f"On the same rows, {style.model_label(run.model)} scores {found.training_gmpca or 0:.2f}."
    )
    return [Table("ladder", caption, columns | {"Median": SIGNIFICANT}, rows)] if rows else []
