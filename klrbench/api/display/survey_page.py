"""The one-page report on a user's survey."""

import base64
import io
import warnings
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import matplotlib as mpl
import numpy as np

from klrbench.api.display import calibration, figures, style, survey_facts
from klrbench.api.display.console import findings
from klrbench.api.display.figures import Picture, measured
from klrbench.api.display.page import bullets, document, folded, heading, note, paragraph
from klrbench.api.display.tables import Table, significant
from klrbench.indicators.definitions import shares, wtp
from klrbench.indicators.results import MeasuredFit
from klrbench.models.scoring import differences
from klrbench.support.arrays import grouped
from klrbench.support.notices import cause_of
from klrbench.survey.dataset import Dataset
from klrbench.versions import __version__

Runs = Sequence[MeasuredFit]

_PANEL_INCHES = (3.6, 3.0)
_MOST_PANELS = 12
_FOLDED_ROWS = 30
_SUMMARISED_VALUES = 3
_FEW_TEST_CHOICES = 500
_VERBS = {
    True: "does better than",
    False: "does worse than",
    None: "is not significantly different from",
}
_MODELS = (
    "MNL is the linear logit, the usual model. UtilityKLR lets each attribute's effect bend and "
    "differ between people, and keeps the signs that were declared. AdaptiveKLR has no such "
    "limits: it shows how well these choices can be predicted, and is not used for any value below."
)
_SPECIFICATIONS = {
    True: " MNL has one coefficient for each term, which did better on folds of the training "
    "choices than one for each alternative.",
    False: " MNL has a coefficient for each alternative, which did better on folds of the training "
    "choices than one for each term.",
}
_NO_TERMS = (
    "The survey's description gives no terms, so no column belongs to one alternative and no sign "
    "is imposed. There are no utility curves, and the effects below deserve little trust. Add "
    "terms, signs and money to it."
)
_LIMITS = (
    "Intervals allow for the sample's error and for repeated answers. They do not allow for a "
    "wrong model, nor for an attribute that stands in for something unmeasured, so an effect here "
    "is not proof of a cause."
)


def page(data: Dataset, split: Dataset, compared: Runs, valued: Runs, remarks: list[str]) -> str:
    """`compared` were fitted to `split`; `valued` to `data`, and they hold the indicators."""
    with style.applied():
        sections = {
            ("found", "What was found"): [bullets(_summary(compared, valued))],
            ("warnings", "Before you rely on it"): _cautions(data, split, valued, remarks),
            ("read", "What was read"): _reading(data),
            ("accuracy", "How well each model predicts"): _accuracy(compared),
            ("curves", "Utility curves"): _curves(valued),
            ("values", "Values of time and of other attributes"): _values(valued),
        }
    for section, tables in sorted(survey_facts.indicators(valued).items()):
        sections[section.split()[-1].lower(), section] = _tables(tables)
    sections["logit", "The logit's coefficients"] = _tables(survey_facts.coefficients(valued[0]))
    title = f"Choice models of {style.data_label(data.label)}"
    filled = {key: parts for key, parts in sections.items() if parts}
    links = "".join(f"<a href=#{anchor}>{escape(text)}</a> " for anchor, text in filled)
    body = [part for key, parts in filled.items() for part in (heading(*key), *parts)]
    footer = f"Made by klrbench {__version__}, with seed {valued[0].config.seed}."
    opening = [f"<h1>{escape(title)}</h1>", paragraph(survey_facts.headline(data))]
    return document(title, [*opening, f"<nav>{links}</nav>", *body, f"<footer>{footer}</footer>"])


def _summary(compared: Runs, valued: Runs) -> list[str]:
    first, sentences = compared[0], []
    for run in compared[1:]:
        lead = differences.difference([run], [first])
        sentences.append(
            f"On held-out choices, {style.model_label(run.model)} {_VERBS[lead.exceeds()]} "
            f"{style.model_label(first.model)}. The chosen alternative typically gets a "
            f"probability of {run.gmpca:.1f}%, against {first.gmpca:.1f}%."
        )
    ours, label = valued[-1], style.model_label(valued[-1].model)
    medians = [r for r in measured(ours).of(wtp.willingness_to_pay, wtp.MEDIAN) if not r.segment]
    for row in medians[:_SUMMARISED_VALUES]:
        if not np.isnan(row.value):
            ending = f" It is {measured(ours).verdict_on(row.label).verdict}."
            ending += f" {measured(ours).verdict_on(row.label).reason}"
            for run in valued[:-1]:
                (theirs,) = (r for r in measured(run).indicators if r[:5] == row[:5])
                verdict = measured(run).verdict_on(row.label).verdict
                if not np.isnan(theirs.value):
                    name, value = style.model_label(run.model), significant(theirs.value)
                    ending += f" {name} gives {value}, which is {verdict}."
            sentences.append(
                f"{label} puts the median value of {row.attribute} at {significant(row.value)} "
                f"(95% interval {significant(row.low)} to {significant(row.high)}), "
                f"{_unit(ours, row.attribute)}.{ending}"
            )
    changes = [r for r in measured(ours).of(shares.change_in_share) if abs(r.value) > 0]
    if changes:
        row = max(changes, key=lambda row: abs(row.value))
        sentences.append(
            f"In the scenario “{row.attribute}”, {label} moves the share of {row.alternative} by "
            f"{100 * row.value:+.1f} points ({100 * row.low:+.1f} to {100 * row.high:+.1f})."
        )
    return sentences


def _unit(run: MeasuredFit, name: str) -> str:
    attribute, cost, factor = measured(run).tradeoffs[name]
    amount = f"{abs(factor):g} units" if abs(factor) != 1 else "unit"
    return f"in units of {cost} for each {amount} of {attribute}"


def _cautions(data: Dataset, split: Dataset, valued: Runs, remarks: list[str]) -> list[str]:
    cautions = [] if data.structure.terms else [_NO_TERMS]
    if not data.grouped:
        cautions.append(
            "No household or respondent is named. If people answered more than once, the scores "
            "are too good and the intervals too narrow."
        )
    if len(split.test) < _FEW_TEST_CHOICES:
        cautions.append(f"Only {len(split.test):,} choices are held out, too few to rank models.")
    if data.in_sample:
        cautions.append(
            f"The scores come from separate fits that held out {len(split.test):,} choices. All "
            "other figures come from fits to every choice."
        )
    for run in valued:
        cautions += [f"{style.model_label(run.model)}: {cause_of(text)}" for text in findings(run)]
    return [*(note(cause_of(text)) for text in (*cautions, *remarks)), paragraph(_LIMITS)]


def _reading(data: Dataset) -> list[str]:
    told = [cause_of(text).replace("dataset.keep", "That condition") for text in data.notes]
    told = told or ["No row was dropped, and no column was left out unasked."]
    keep, derive = data.description.keep, data.description.derive or {}
    if keep:
        told.insert(0, f"Only rows with {keep} are used.")
    told += [f"{name} is computed as {rule}." for name, rule in derive.items()]
    return [bullets([*told, *data.notices]), *_tables(survey_facts.tables(data))]


def _accuracy(runs: Runs) -> list[str]:
    count = min(len(runs[0].precision), _MOST_PANELS)
    pictures = [calibration.picture(runs, [i]) for i in range(count)]
    generic = runs[0].config.model.options.get("generic")
    chosen = "" if generic is None else _SPECIFICATIONS[bool(generic)]
    return [paragraph(_MODELS + chosen), survey_facts.scores(runs).html(), *_panels(pictures)]


def _curves(runs: Runs) -> list[str]:
    run, pictures = runs[-1], []
    assert run.behaviour is not None
    by_term = grouped(run.behaviour.utility_curves, lambda curve: curve.term)
    for curves in list(by_term.values())[:_MOST_PANELS]:
        one_term = run.but(behaviour=run.behaviour.but(utility_curves=curves))
        pictures += figures.utility_pictures("", one_term)
    return _panels(pictures)


def _values(runs: Runs) -> list[str]:
    names = list(measured(runs[0]).tradeoffs)
    pictures = [figures.wtp_picture("", list(runs), [name]) for name in names[:_MOST_PANELS]]
    units = [f"{name}: {_unit(runs[0], name)}." for name in names]
    tables = _tables(survey_facts.willingness_to_pay(runs))
    return [*tables, bullets(units), *_panels(pictures)] if names else []


def _tables(tables: Iterable[Table]) -> list[str]:
    return [
        table.html()
        if len(table.rows) <= _FOLDED_ROWS
        else folded(f"Show all {len(table.rows):,} rows", table.html())
        for table in tables
    ]


def _panels(pictures: Sequence[Picture]) -> list[str]:
    """Each on its own, so that a narrow screen stacks them and does not shrink them."""
    if not pictures:
        return []
    images = []
    for picture in pictures:
        content = io.BytesIO()
        picture.figure.set_size_inches(*_PANEL_INCHES)
        # The browser draws the text, so that any script shows.
        settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "klrbench"}
        with mpl.rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            picture.figure.savefig(content, format="svg", metadata={"Date": None})
        source = base64.b64encode(content.getvalue()).decode()
        alt = escape(picture.figure.axes[0].get_title() or picture.figure.axes[0].get_xlabel())
        images.append(f'<img alt="{alt}" src="data:image/svg+xml;base64,{source}">')
    caption = f"<figcaption>{escape(pictures[0].caption)}</figcaption>"
    return [f"<figure><div class=panels>{''.join(images)}</div>{caption}</figure>"]
