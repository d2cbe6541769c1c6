"""The tables and sentences that a client's page and its workbook share."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from klrbench.api.client.study import Study
from klrbench.api.display import survey_facts
from klrbench.api.display.console import findings
from klrbench.api.display.figures import measured
from klrbench.api.display.tables import SIGNIFICANT, Table, significant
from klrbench.indicators.definitions import INDICATORS, elasticities, shares, welfare
from klrbench.indicators.definitions.base import Indicator
from klrbench.indicators.results import FIRM, Behaviour, Estimate
from klrbench.indicators.verdicts import NotFirm
from klrbench.support.arrays import grouped
from klrbench.support.notices import Notice, cause_of

_NAMES = ("Value of", "Attribute", "Share of", "Segment", "Alternative", "Formula", "Parameter")
_LIMITS = (
    "Intervals allow for the sample's error and for repeated answers. They do not allow for an "
    "attribute that stands in for something unmeasured, so an effect here is not proof of a cause."
)


class ChartLine(NamedTuple):
    """One segment's value. Its `places` are percentages of the chart's width."""

    segment: str
    value: str
    interval: str
    verdict: str
    places: tuple[float, float, float] | None  # of the low end, the value and the high end


class Chart(NamedTuple):
    name: str
    unit: str
    lines: list[ChartLine]
    zero: float
    ends: tuple[str, str]
    notes: list[str]


class ScenarioSection(NamedTuple):
    title: str
    told: list[str]
    tables: list[Table]


def charts(study: Study) -> Iterator[Chart]:
    entry, labels = study.entries[study.relied], study.labels
    for name, rows in grouped(entry.medians, lambda row: row.attribute).items():
        verdicts = [entry.found.verdict_on(row.label) for row in rows]
        values = [0.0, *(row.value for row in rows if math.isfinite(row.value))]
        reach = 2 * max(map(abs, values)) or 1.0  # a wider interval runs off the chart
        ends = [end for row in rows for end in row[-2:] if not math.isnan(end)]
        low, high = max(min([*values, *ends]), -reach), min(max([*values, *ends]), reach)

        def place(value: float, low: float = low, high: float = high) -> float:
            return round(100 * (min(max(value, low), high) - low) / (high - low or 1.0), 1)

        lines = [
            ChartLine(
                labels.name(row.segment) or "Everyone",
                "none" if math.isnan(row.value) else significant(row.value),
                interval(row) if entry.found.has_intervals else "no interval",
                verdict.verdict,
                _places(row, entry.found, place),
            )
            for row, verdict in zip(rows, verdicts, strict=True)
        ]
        doubts = [
            (line.segment, v.reason)
            for line, v in zip(lines, verdicts, strict=True)
            if v.verdict != FIRM
        ]
        notes = [
            f"{'; '.join(segment for segment, _ in own)}: {labels.prose(reason)}"
            for reason, own in grouped(doubts, lambda pair: pair[1]).items()
        ]
        notes = [*filter(None, [study.disagreement(rows[0])]), *notes]
        unit = labels.prose(unit_of(entry.found, name))
        yield Chart(
            labels.name(name), unit, lines, place(0), (significant(low), significant(high)), notes
        )


def _places(
    row: Estimate, found: Behaviour, place: Callable[[float], float]
) -> tuple[float, float, float] | None:
    if math.isnan(row.value):
        return None
    low, high = (
        end if found.has_intervals and not math.isnan(end) else row.value for end in row[-2:]
    )
    return place(low), place(row.value), place(high)


def unit_of(found: Behaviour, name: str) -> str:
    if unit := found.units.get(name):
        return unit
    attribute, cost, factor = found.tradeoffs[name]
    amount = f"{abs(factor):g} units" if abs(factor) != 1 else "unit"
    return f"units of {cost} for each {amount} of {attribute}"


def interval(row: Estimate, scale: float = 1, sign: str = "") -> str:
    low, high = (significant(scale * end, sign) for end in row[-2:])
    if math.isnan(row.low + row.high):
        return "no bounds" if math.isinf(row.low) else "no interval"
    if math.isinf(row.low) or math.isinf(row.high):
        return f"at most {high}" if math.isinf(row.low) else f"at least {low}"
    return f"{low} to {high}"


def scores(study: Study) -> Table:
    runs = [study.entries[study.relied].scores]
    runs += [entry.scores for name, entry in study.entries.items() if name != study.relied]
    return survey_facts.scores(runs, study.are_paired)


def values(study: Study, by_segment: bool) -> list[Table]:
    runs = [entry.runs[0] for entry in study.entries.values() if entry.medians]
    tables = survey_facts.willingness_to_pay(runs, by_segment)
    return [study.labels.table(table, _NAMES) for table in tables]


def scenarios(study: Study) -> Iterator[ScenarioSection]:
    having = [entry for entry in study.entries.values() if entry.runs]
    for k, title in enumerate(study.scenarios if having else ()):
        found = measured(study.entries[study.relied].runs[k])
        if not (changes := found.of(shares.change_in_share)):
            continue
        what = study.labels.name(changes[0].attribute)
        told = [f"The scenario is “{what}”, with all else as it was."]
        if moving := [row for row in changes if abs(row.value) > 0]:
            most = max(moving, key=lambda row: abs(row.value))
            told.append(
                f"In {study.relied}, the share of {study.labels.name(most.alternative)} changes by "
                f"{significant(100 * most.value, '+')} percentage points"
                + (f" ({interval(most, 100, '+')})." if found.has_intervals else ".")
            )
        for row in found.of(welfare.change_in_surplus)[:1]:
            _, verdict, reason, _ = found.verdict_on(row.subject)
            money = found.money or "in the survey's money"
            amount = f"changes by {significant(row.value, '+')} {money} ({interval(row, 1, '+')})"
            amount = "is undefined" if math.isnan(row.value) else amount
            told.append(f"The average trip's consumer surplus {amount}. That is {verdict}.")
            told += [study.labels.prose(reason)] * (verdict != FIRM)
        tables = survey_facts.indicators([entry.runs[k] for entry in having])["The scenario"]
        yield ScenarioSection(
            title or what, told, [study.labels.table(own, _NAMES) for own in tables]
        )


def elasticity_tables(study: Study) -> list[Table]:
    runs = [entry.runs[0] for entry in study.entries.values() if entry.runs]
    tables = (
        survey_facts.indicators(runs).get("Elasticities", [])
        if runs and study.has_elasticities
        else []
    )
    return [study.labels.table(table, _NAMES) for table in tables]


def effects(study: Study) -> Table:
    """List the scenarios' figures and any elasticities as numbers, for the workbook."""
    rows, of_scenario = [], [own for own in INDICATORS if own.tabled and own.topic != "responses"]
    for name, entry in study.entries.items():
        for title, run in zip(study.scenarios, entry.runs, strict=False):
            rows += [[title or None, name, *row] for row in _figures(measured(run), of_scenario)]
        if study.has_elasticities and entry.runs:
            rows += [[None, name, *row] for row in _figures(entry.found, [elasticities.elasticity])]
    columns = dict.fromkeys(
        ("Scenario", "Model", "Figure", "Attribute", "Alternative", "Segment"), ""
    )
    columns |= {"Value": SIGNIFICANT, "95% interval": SIGNIFICANT, "Unit": "", "Verdict": ""}
    return study.labels.table(Table("effects", "", columns, rows), _NAMES)


def _figures(found: Behaviour, indicators: list[Indicator]) -> Iterator[list[Any]]:
    for own in indicators:
        unit = found.money if own.is_money else "percentage points" * (own.scale != 1)
        for row in found.of(own):
            ends = [own.scale * end for end in row[-2:]] if found.has_intervals else None
            verdict = found.verdict_on(row.subject).verdict * (own is welfare.change_in_surplus)
            names = own.name, row.attribute, row.alternative or None, row.segment or None
            yield [*names, own.scale * row.value, ends, unit or None, verdict or None]


def formulas(study: Study, name: str) -> list[Table]:
    fit, run = study.entries[name].fit, study.entries[name].scores
    if (utility := fit.utility) is None:
        return []
    rows = [["every one" if label == "*" else label, text] for label, text in utility.items()]
    caption = "Each alternative's utility. The higher it is, the likelier that choice."
    tables = [Table("formulas", caption, {"Alternative": "", "Formula": ""}, rows)]
    tables += survey_facts.coefficients(fit._summary.but(model=run.model))
    return [study.labels.table(table, _NAMES) for table in tables]


def advice(study: Study) -> tuple[list[str], list[Table]]:
    if (found := study.advice) is None:
        return [], []
    label = study.labels.name
    return found._findings(label), [
        study.labels.table(replace(table, name="advice"), _NAMES) for table in found._shown(label)
    ]


def caveats(study: Study) -> list[str]:
    """Say each once, with the models that it concerns."""
    said = [
        (name, cause_of(text))
        for name, entry in study.entries.items()
        for text in (
            *entry.remarks,
            *(text for text in findings(entry.scores) if isinstance(text, Notice)),
        )
        if not isinstance(text, NotFirm)
    ]
    of_models = []
    for text, own in grouped(said, lambda pair: pair[1]).items():
        names = list(dict.fromkeys(name for name, _ in own))
        of_models.append(
            text if len(names) == len(study.entries) else f"{', '.join(names)}: {text}"
        )
    each = dict.fromkeys([*map(cause_of, study.remarks), *of_models, _LIMITS])
    return [study.labels.prose(text) for text in each]
