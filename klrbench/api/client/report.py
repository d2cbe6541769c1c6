"""Asking fitted models a client's questions."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from klrbench.api.advice import Advice
from klrbench.api.client import rendering
from klrbench.api.client.labels import Labels
from klrbench.api.client.study import Entry, Study
from klrbench.api.comparison import checked_models
from klrbench.api.display import style, survey_facts
from klrbench.api.display.spreadsheet import is_ours
from klrbench.api.fitted import FittedModel
from klrbench.errors import InputError
from klrbench.indicators.questions import CHANGES
from klrbench.support import progress
from klrbench.support.files import write_together
from klrbench.support.notices import Remarks, cause_of
from klrbench.survey.dataset import Dataset
from klrbench.survey.named.catalogue import is_public

_FEW_TEST_CHOICES = 500
_OF_A_SCENARIO = ("shares", "welfare")
_NO_CHANGE: dict[str, Any] = {"scenario": {}}


def report(
    models: Mapping[str, FittedModel],
    path: str | Path,
    *,
    title: str | None = None,
    labels: Mapping[Any, Any] | None = None,
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    advice: Advice[FittedModel] | None = None,
    data: pd.DataFrame | str | Path | None = None,
    **questions: Any,
) -> Path:
    """Write a web page for a client, and a workbook with the same figures beside it.

    Nothing is fitted again, and neither file holds a row of the survey.

    Parameters
    ----------
    models : dict
        {name: FittedModel}, fresh or loaded.
    path : path
        The page, such as study.html. The workbook is then study.xlsx.
    title : str, optional
        Of the page.
    labels : dict, optional
        The client's words for columns, terms, alternatives and trade-offs; and for levels, as in
        {"purpose=1": "Commuting"}.
    scenarios : dict, optional
        {title: scenario}, each as in `FittedModel.indicators`.
    advice : Advice, optional
        By default, that which `advise` last gave on one of these models, or which grew one.
    data : DataFrame or path, optional
        The population to measure on. By default the test rows, which a loaded model does not have.
    **questions
        As for `FittedModel.indicators`, such as `segments`, `wtp`, `scenario` and `attributes`.

    Returns
    -------
    Path
        Of the page.

    Examples
    --------
    >>> import klrbench
    >>> fit = klrbench.Survey.named("synthetic", n_rows=1000).fit("mnl", generic=True)
    >>> klrbench.report({"Logit": fit}, "study.html", title="Commuters").name
    'study.html'
    """
    target, fits = page_path(path), checked_models(models, "report")
    questions = questions | {"data": data}
    write(study_of(fits, title, labels, scenarios, advice, questions), target)
    return target


def page_path(path: str | Path) -> Path:
    if (target := Path(path).expanduser()).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is a web page, so {target} must end in .html.")
    # A workbook of that name which is not ours may be the survey itself.
    if (beside := target.with_suffix(".xlsx")).exists() and not is_ours(beside):
        raise InputError(
            f"{beside} exists, and klrbench did not write it. Name the page otherwise."
        )
    return target


def files_of(study: Study) -> tuple[bytes, bytes]:
    return rendering.page(study).encode(), rendering.book(study)


def write(study: Study, target: Path) -> None:
    files = files_of(study)
    page_path(target)  # again, since the user may have saved a workbook there during the fits
    write_together(dict(zip((target, target.with_suffix(".xlsx")), files, strict=True)))


def study_of(
    fits: Mapping[str, FittedModel],
    title: str | None,
    labels: Mapping[Any, Any] | None,
    scenarios: Mapping[str, Mapping[str, Any]] | None,
    advice: Advice[FittedModel] | None,
    questions: Mapping[str, Any],
    held_out: Mapping[str, FittedModel] | None = None,
    only_scored: Collection[str] = (),
) -> Study:
    """`held_out` stand in for the scores of models that were fitted to every row."""
    first, questions = next(iter(fits.values())), dict(questions)
    data = next((fit._source.data for fit in fits.values() if fit._source), None)
    terms = (data.structure.terms if data else first._saved.description.terms) or {}
    words = Labels(labels, terms)
    rows = {name: questions.pop(name, None) for name in ("data", "weight", "memory")}
    asked = _scenarios(first, scenarios, {name: questions.pop(name, None) for name in CHANGES})
    entries, remarks, scored = {}, Remarks(), {**fits, **(held_out or {})}
    with progress.bar("Measuring", len(fits), leave=False, delay=1) as bar:
        for name, fit in fits.items():
            entries[name] = Entry(fit, scored[name]._summary.but(model=name), [], fit.warnings)
            if rows["data"] is None and fit._source is None:
                remarks.warnings.append(f"{name} has no rows to take values on. Give some as data.")
            elif name not in only_scored:
                each = [questions | changes for changes in asked.values() or [_NO_CHANGE]]
                remarks.notices += _measure(entries[name], each, rows)
            bar.update()
    remarks.show()
    words.check([*terms, *(name for entry in entries.values() for name in _names(entry))])
    answers = {fit._saved.answers and fit._saved.answers.test for fit in scored.values()}
    are_held_out = all(e.scores.gmpca_by_group and not e.scores.in_sample for e in entries.values())
    about = survey_facts.headline(data) if data else f"Fitted to {first._saved.fitted_on}."
    if rows["data"] is not None:
        about += (
            f" The figures are for a population of {next(iter(entries.values())).found.population}."
        )
    return Study(
        str(title or f"Choices in {style.data_label(first._summary.dataset)}"),
        about,
        entries,
        words,
        list(asked),
        bool(questions.get("attributes") or _is_own(first, "attributes")),
        advice or next((fit._advice for fit in [*fits.values()][::-1] if fit._advice), None),
        _of_the_survey(data, entries) if data else [],
        are_held_out and len(answers) == 1 and None not in answers,
    )


def _measure(entry: Entry, asked: list[dict[str, Any]], rows: Mapping[str, Any]) -> list[str]:
    """Add a run for each scenario, and give the notices. Only the first needs today's figures."""
    notices = []
    for questions in asked:
        topics = _OF_A_SCENARIO if entry.runs else None
        found, doubts = entry.fit._measure(questions, **rows, response_curves=False, topics=topics)
        entry.runs.append(found._record.but(model=entry.scores.model))
        entry.remarks.extend(doubts.warnings)
        notices += doubts.notices
    return notices


def _is_own(fit: FittedModel, question: str) -> bool:
    """Whether the user put this question in the description. A named survey's is a sample."""
    description, given = fit._saved.description, fit._source.given if fit._source else ()
    return bool(getattr(description, question)) and (
        question in given or not is_public(description)
    )


def _scenarios(
    fit: FittedModel, titled: Mapping[str, Mapping[str, Any]] | None, changes: Mapping[str, Any]
) -> dict[str, dict[str, Any]]:
    if not isinstance(titled := titled or {}, Mapping) or not all(
        isinstance(own, Mapping) and own for own in titled.values()
    ):
        raise InputError("scenarios must look like {'Dearer fares': {'fare': 1.1}}.")
    asked = {name: own for name, own in changes.items() if own}
    if changes["scenario"] is None and not (asked or titled) and _is_own(fit, "scenario"):
        return {"": {}}
    each = {str(title): {"scenario": own} for title, own in titled.items()}
    return ({"": {"scenario": {}} | asked} if asked else {}) | each


def _names(entry: Entry) -> list[str]:
    saved, names = entry.fit._saved, list(entry.fit.parameters or ())
    names += [*saved.model.alternatives, *saved.model.encoder.sources, *saved.schema.kinds]
    for levels in saved.model.encoder.levels.values():
        names += levels
    for row in (row for run in entry.runs if run.behaviour for row in run.behaviour.indicators):
        names += [row.attribute, row.alternative]
        names += [part.strip() for own in row.segment.split(" and ") for part in own.split("=")]
    return names


def _of_the_survey(data: Dataset, entries: Mapping[str, Entry]) -> list[str]:
    told = []
    if not data.structure.terms:
        told.append(
            "The survey's description gives no terms, so no column belongs to one alternative, no "
            "sign is held, and no value can be given."
        )
    if not data.grouped:
        told.append(
            "No household or respondent is named. If people answered more than once, the scores "
            "are too good and the intervals too narrow."
        )
    scores = next(iter(entries.values())).scores
    if not scores.in_sample and scores.n_test < _FEW_TEST_CHOICES:
        told.append(f"Only {scores.n_test:,} choices are held out, too few to rank models.")
    if data.in_sample and not scores.in_sample:
        told.append(
            f"The scores come from separate fits that held out {scores.n_test:,} choices. All "
            "other figures come from fits to every choice."
        )
    if keep := data.description.keep:
        told.append(f"Only rows with {keep} are used.")
    told += [cause_of(text).replace("dataset.keep", "That condition") for text in data.notes]
    return told + [
        f"{name} is computed as {rule}." for name, rule in (data.description.derive or {}).items()
    ]
