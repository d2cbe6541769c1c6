"""Tables on one survey and its fits, for a notebook and for the survey's report."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from klrbench.datasets.dataset import Dataset
from klrbench.report import estimates, style
from klrbench.report.section import contest_verdict
from klrbench.report.tables import SIGNIFICANT, Table
from klrbench.schema.indicators import MODEL_FIXED, Indicator
from klrbench.schema.record import FitRecord

_SIGNS = {-1: "negative", 1: "positive", None: "free"}


def headline(data: Dataset) -> str:
    parts = [data.train] if data.in_sample else [data.train, data.test]
    choices = sum(map(len, parts))
    households = len(np.unique(np.concatenate([part.groups for part in parts])))
    whose = f" by {households:,} households or respondents" if data.grouped else ""
    split = "All are fitted." if data.in_sample else f"{len(data.test):,} are held out for testing."
    return f"{style.data_label(data.name)}: {choices:,} choices{whose}. {split}"


def tables(data: Dataset) -> list[Table]:
    train, structure = data.train, data.structure
    weight, size = train.weight / train.weight.sum(), len(data.alternatives)
    chosen = np.bincount(train.chosen, minlength=size).tolist()
    shares = np.bincount(train.chosen, weight, size)
    rows = zip(data.alternatives, chosen, shares, weight @ train.available, strict=True)
    columns = {"Alternative": "", "Chosen": ",", "Share": ".1%", "Available": ".0%"}
    alternatives = Table("alternatives", "The training choices.", columns, list(map(list, rows)))

    signs = structure.signs | ({structure.money: -1} if structure.money else {})
    terms: list[list[Any]] = [
        [
            term + " (money)" * (term == structure.money),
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


def scores(runs: Sequence[FitRecord]) -> Table:
    """With each model's lead over the first."""
    first, rows = runs[0], []
    for run in runs:
        lead: list[Any] = [None] * 3
        if run is not first:
            found = estimates.difference([run], [first])
            lead = [found.value, found.interval, contest_verdict(found, [run, first])]
        label = style.model_label(run.model)
        rows.append([label, run.gmpca, *lead, run.dca, run.calibration_error, run.right_signs])
    columns = {"Model": "", "GMPCA (%)": ".2f", f"Minus {style.model_label(first.model)}": "+.2f"}
    columns |= {"95% interval": "+.2f", "Verdict": "", "Choices predicted (%)": ".1f"}
    columns |= {"Calibration error (points)": ".1f", "Right signs": ".0%"}
    which = "training choices, so in-sample" if first.in_sample else "held-out choices"
    caption = (
        f"{style.data_label(first.dataset)}, on {first.n_test:,} {which}. GMPCA is the geometric "
        "mean of the probability that a model gave to what was chosen; higher is better."
    )
    return Table("scores", caption, columns, rows)


def coefficients(run: FitRecord) -> list[Table]:
    if (logit := run.logit) is None:
        return []
    columns = {"Alternative": "", "Attribute": "", "Estimate": ".4g", "Standard error": ".3g"}
    caption = (
        f"MNL's coefficients, with {logit.error_type} standard errors. On {logit.n_choices:,} "
        f"choices, the log-likelihood is {run.log_likelihood:,.1f} and ρ² {logit.rho_squared:.3f}."
    )
    rows = [list(coefficient[:6]) for coefficient in logit.coefficients]
    return [Table("coefficients", caption, columns | {"t": ".2f", "p": ".3f"}, rows)]


def indicators(runs: Sequence[FitRecord]) -> list[Table]:
    return [*willingness_to_pay(runs), *elasticities(runs), *scenario(runs)]


def willingness_to_pay(runs: Sequence[FitRecord]) -> list[Table]:
    rows = []
    for median in found(runs[0], "wtp p50"):
        for run in runs:
            of = {row.indicator: row for row in found(run) if row.attribute == median.attribute}
            spread = [of[k].value for k in ("wtp p25", "wtp p75") if k in of] or None
            wrong = of["wtp wrong sign"].value if "wtp wrong sign" in of else None
            about = median.attribute, style.model_label(run.model)
            rows.append([*about, *_with_interval(run, of["wtp p50"]), spread, wrong])
    columns = {"Value of": "", "Model": "", "Median": SIGNIFICANT, "95% interval": SIGNIFICANT}
    columns |= {"Middle half of trips": SIGNIFICANT, "Wrong sign": ".0%"}
    caption = (
        "What the median traveller would pay for less of an attribute, or for more of one that "
        "people like. The interval is the median's; the middle half shows how much people differ."
    )
    return [Table("willingness_to_pay", caption, columns, rows)] if rows else []


def elasticities(runs: Sequence[FitRecord]) -> list[Table]:
    caption = "By how many percent an alternative's share changes when an attribute rises by 1%."
    headings = {"Attribute": "", "Share of": ""}
    return _side_by_side(runs, "elasticity", caption, headings, "+.2f")


def scenario(runs: Sequence[FitRecord]) -> list[Table]:
    headings = {"Scenario": "", "Share of": ""}
    shares = "The change in each market share, in percentage points."
    surplus = "The change in consumer surplus for the average trip, in the survey's money."
    return [
        *_side_by_side(runs, "change in market share", shares, headings, "+.2f", scale=100),
        *_side_by_side(runs, "change in consumer surplus", surplus, headings, f"+{SIGNIFICANT}"),
    ]


def found(run: FitRecord, indicator: str | None = None) -> list[Indicator]:
    rows = run.behaviour.indicators if run.behaviour else []
    return [row for row in rows if indicator in (None, row.indicator)]


def _side_by_side(
    runs: Sequence[FitRecord],
    indicator: str,
    caption: str,
    headings: dict[str, str],
    form: str,
    scale: float = 1,
) -> list[Table]:
    runs = [run for run in runs if found(run, indicator)]
    columns, rows = dict(headings), []
    for label in (style.model_label(run.model) for run in runs):
        columns |= {label: form, f"95% interval ({label})": form}
    for same in zip(*(found(run, indicator) for run in runs), strict=True):
        pairs = zip(runs, same, strict=True)
        values = [value for run, row in pairs for value in _with_interval(run, row, scale)]
        rows.append([same[0].attribute, same[0].alternative or None, *values])
    return [Table(indicator.replace(" ", "_"), caption, columns, rows)] if rows else []


def _with_interval(run: FitRecord, row: Indicator, scale: float = 1) -> list[Any]:
    assert run.behaviour is not None
    if np.isnan(row.value):
        return ["undefined", None]
    has_interval = run.behaviour.interval_kind != MODEL_FIXED
    return [scale * row.value, [scale * row.low, scale * row.high] if has_interval else None]
