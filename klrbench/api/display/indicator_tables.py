"""A run's behavioural indicators, as compact text tables."""

from math import isnan
from typing import Any

from klrbench.api.display.tables import SIGNIFICANT, Table
from klrbench.indicators.definitions import INDICATORS, shares, welfare, wtp
from klrbench.indicators.results import FIRM, MODEL_FIXED, OWN_ERROR, REFITS, Behaviour, Estimate
from klrbench.support.arrays import grouped

_SHOWN_ALTERNATIVES = 6
_SHOWN_ROWS = 25
_INTERVALS = {
    REFITS: "with 95% intervals from {refits} refits to resampled households",
    OWN_ERROR: "with 95% intervals that include the error of estimation",
    MODEL_FIXED: "without intervals, which need behaviour.refits",
}


def inset(columns: dict[str, str], rows: list[list[Any]]) -> list[str]:
    """A table's lines as they stand within a run's summary."""
    return Table("", "", columns, rows).lines("  ") if rows else []


def indicator_tables(found: Behaviour, in_sample: bool) -> list[str]:
    rows = found.population or ("the training rows" if in_sample else "the test rows")
    intervals = _INTERVALS[found.interval_kind].format(refits=found.refits)
    tables: dict[str, list[list[str]]] = {}
    new = [row.alternative for row in found.of(shares.change_in_share)][len(found.alternatives) :]
    names, sentences = found.alternatives[:_SHOWN_ALTERNATIVES] + new, []
    for indicator in INDICATORS:
        if indicator.printed is None:
            continue
        title, label, form = indicator.printed
        for attribute, same in grouped(found.of(indicator), lambda row: row.label).items():
            cells = {r.alternative: _with_margin(found, r, form, indicator.scale) for r in same}
            if same[0].alternative:
                line = [label.format(attribute), *(cells.get(name, "") for name in names)]
                tables.setdefault(title, []).append(line)
            else:
                unit = f" ({found.money})" if indicator.is_money and found.money else ""
                sentences.append(f"  {title}{unit}, {label.format(attribute)}: {cells['']}")
                if (
                    indicator is welfare.change_in_surplus
                    and (own := found.verdict_on(same[0].subject)).verdict
                ):
                    sentences[-1] += f", {own.verdict}." + f" {own.reason}" * (own.verdict != FIRM)
    lines = [f"On {rows}, {intervals}:"]
    for title, table in tables.items():
        lines += inset({title: ""} | dict.fromkeys(names, SIGNIFICANT), table[:_SHOWN_ROWS])
    lines += _willingness_to_pay(found) + sentences
    if found.recalibration:
        moved = ", ".join(f"{name} {shift:+.3f}" for name, shift in found.recalibration.items())
        lines.append(f"  The constants were moved to give behaviour.shares: {moved}")
    return lines


def _with_margin(found: Behaviour, row: Estimate, form: str, scale: float) -> str:
    if isnan(row.value):
        return "undefined"
    value = format(scale * row.value, form)
    margin = scale * max(row.high - row.value, row.value - row.low)
    if not found.has_intervals or isnan(margin):
        return value
    return f"{value} +-{margin:{form.lstrip('+').replace('4g', '3g')}}"


def _willingness_to_pay(found: Behaviour) -> list[str]:
    others = {
        "mean": (wtp.MEAN, ".4g"),
        "5%": (wtp.LOWEST, ".4g"),
        "95%": (wtp.HIGHEST, ".4g"),
        "wrong sign": (wtp.WRONG_IN_ATTRIBUTE, ".0%"),
        "of cost": (wtp.WRONG_IN_COST, ".0%"),
        "undefined": (wtp.UNDEFINED, ".0%"),
    }
    rows, reasons = [], []
    for median in found.of(wtp.willingness_to_pay, wtp.MEDIAN)[:_SHOWN_ROWS]:
        text = "undefined" if isnan(median.value) else f"{median.value:.4g}"
        if found.has_intervals and not isnan(median.low):  # it can be lopsided
            text += f" ({median.low:.4g} to {median.high:.4g})"
        values = [found.beside(median, statistic) for statistic, _ in others.values()]
        verdict = found.verdict_on(median.label)
        if verdict.verdict not in (FIRM, ""):
            reasons.append(f"  {median.label} is {verdict.verdict}. {verdict.reason}")
        rows.append([found.with_unit(median), text, verdict.verdict, *values])
    columns = {"Willingness to pay": "", "median": SIGNIFICANT, "verdict": SIGNIFICANT}
    columns |= {heading: form for heading, (_, form) in others.items()}
    return inset(columns, rows) + reasons + _ladder(found)


def _ladder(found: Behaviour) -> list[str]:
    values = {row.label for row in found.of(wtp.willingness_to_pay, wtp.MEDIAN)}
    having = [v for v in found.verdicts if v.ladder and v.value_of in values][:_SHOWN_ALTERNATIVES]
    rows: dict[str, list[Any]] = {}
    for k, verdict in enumerate(having):
        for step in verdict.ladder:
            fit = [step.specification, step.gmpca, "yes" if step.fits_well else "no"]
            rows.setdefault(step.specification, fit + [None] * len(having))[3 + k] = step.value
    title = f"training GMPCA (here {found.training_gmpca or 0:.2f})"
    columns = {"Other specifications": "", title: ".2f", "fits as well": SIGNIFICANT}
    return inset(columns | {verdict.value_of: ".4g" for verdict in having}, list(rows.values()))
