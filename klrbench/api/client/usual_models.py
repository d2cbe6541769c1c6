"""The models that a survey's page has if the modeller brings none."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from klrbench.api.client.labels import Labels
from klrbench.api.client.report import study_of
from klrbench.api.client.study import Study
from klrbench.api.display import style
from klrbench.api.fitted import FittedModel
from klrbench.api.population import request_of
from klrbench.api.source import Source
from klrbench.errors import InputError
from klrbench.indicators.questions import Questions
from klrbench.models.model_files import model_options
from klrbench.models.registry import why_unusable
from klrbench.models.settings import ModelFile
from klrbench.support import progress

_MODELS = ("mnl", "mixed_logit", "utility_klr", "adaptive_klr")  # the last is only scored
_TEST_FRACTION = 0.3


def usual_study(
    source: Source, seed: int, cost_damping: bool | str, questions: Mapping[str, Any]
) -> Study:
    """Scores always come from held-out households, even if the figures use all rows."""
    data, questions = source.data, dict(questions)
    title, labels, scenarios = (questions.pop(k, None) for k in ("title", "labels", "scenarios"))
    request = request_of(questions, source.description)
    Questions.of(request, source.with_columns(request.extra_columns))  # refused now, if it will be
    Labels(labels, {})
    split = source.but(test_fraction=_TEST_FRACTION, test_path=None) if data.in_sample else source
    fits, scored, remarks = dict[str, FittedModel](), dict[str, FittedModel](), []
    for model, name in zip(_MODELS, map(style.model_label, _MODELS), strict=True):
        if model == "mixed_logit" and not (data.structure.panel and data.structure.terms):
            continue
        progress.say(f"Fitting {name}")
        # MNL gets the better of its two specifications, on folds of the training rows.
        options = {"cost_damping": cost_damping} if model == "utility_klr" else {}
        fit = partial(FittedModel._of, model=model, seed=seed, tune=model == "mnl", options=options)
        try:
            if reason := why_unusable(ModelFile.parse(model_options(model))):
                raise InputError(reason)
            tested = fit(split)
            fits[name] = tested if split is source or model == _MODELS[-1] else fit(source)
            scored[name] = tested
        except InputError as error:
            if model not in _MODELS[:2]:  # these can be refused for too many coefficients
                raise
            remarks.append(f"{name} is left out. {error}")
    study = study_of(
        fits, title, labels, scenarios, None, questions, scored, [style.model_label(_MODELS[-1])]
    )
    for text in (
        *remarks,
        *(f"{n}: {own}" for n, e in study.entries.items() for own in dict.fromkeys(e.remarks)),
    ):
        progress.say(text)
    return replace(study, remarks=[*study.remarks, *remarks])
