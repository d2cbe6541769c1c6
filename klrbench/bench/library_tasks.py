"""The command line's tasks that are a few calls of the library, with nothing cached."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from klrbench import saved
from klrbench.api.client.report import files_of
from klrbench.api.client.usual_models import usual_study
from klrbench.api.comparison import compare
from klrbench.api.display import style
from klrbench.api.display.indicator_files import indicator_files
from klrbench.api.fitted import FittedModel, load
from klrbench.api.population import request_of
from klrbench.api.source import Source
from klrbench.bench.options import config
from klrbench.bench.options.settings import CompareSettings, PredictSettings, Settings
from klrbench.bench.output import OutputFolder, make_folder
from klrbench.errors import InputError
from klrbench.indicators.questions import CHANGES
from klrbench.models.choice_model import DEFAULT_STEP
from klrbench.models.model_files import model_options
from klrbench.models.saved import archive
from klrbench.support import progress
from klrbench.support.files import csv_text, folder_name, set_aside
from klrbench.support.notices import Remarks, collecting
from klrbench.survey.description import QUESTIONS, Description
from klrbench.survey.files.reader import Format


def run(settings: Settings, overrides: list[str], output: Path | None) -> None:
    if settings.task == "predict":
        _predict(settings.predict, output or Path("outputs/predictions"))
    elif settings.task == "forecast":
        make_folder(output := output or Path("outputs/forecast"))
        model = _model_file(str(settings.forecast.model))
        _publish(forecast(settings, overrides, model), output, "forecast")
    elif settings.task == "compare":
        _compare(settings.compare, output or Path("outputs/comparison"))
    elif settings.task == "advise":
        _advise(
            settings,
            overrides,
            output or Path("outputs", folder_name(settings.dataset.name), "advice"),
        )
    else:
        _survey_report(
            settings, overrides, output or Path("outputs") / folder_name(settings.dataset.name)
        )


def forecast(
    settings: Settings, overrides: list[str], model: Path, survey: Description | None = None
) -> dict[str, bytes]:
    """The files of a forecast. Without a population, it is for the test rows of `survey`."""
    asked, questions = settings.forecast, _questions(settings, overrides)
    if survey is None and asked.path is None:
        raise InputError("A saved model has no rows. Name a population: forecast.path=trips.csv.")
    fit = load(model)
    fit._form, fit._source = _format(asked), Source(survey) if survey else None
    rows: dict[str, Any] = {"data": asked.path, "memory": settings.memory}
    rows["weight"] = False if str(asked.weight).lower() == "false" else asked.weight
    files: dict[str, bytes] = {}
    with collecting() as remarks:
        for price, levels in (asked.curve or {}).items():
            more: dict[str, Any] = {"shares": questions.get("shares")}
            curve = fit.demand_curve(price, **rows | more | {str(k): v for k, v in levels.items()})
            files["demand_curve.csv"] = csv_text(
                [curve.index.name, *curve], curve.itertuples()
            ).encode()
            files |= style.figure_files(fit.plot_demand_curve(curve), "demand_curve")
            progress.say(
                curve.filter(regex="(?<!_low)(?<!_high)$").to_string(float_format="{:.4g}".format)
            )
        found = fit.indicators(**rows, **questions)
        people = {"row": found.per_person.index.to_numpy()}
        people |= {str(name): values.to_numpy() for name, values in found.per_person.items()}
        for name, changes in _states(fit, questions).items():
            people[name] = fit.simulate(seed=settings.seed, **rows, **changes).to_numpy()
    files |= indicator_files(found._behaviour, people)
    progress.say(repr(found))
    for text in (*remarks.warnings, *remarks.notices):
        if text not in found.warnings:
            progress.say(f"Note: {text}")
    return files


def _states(fit: FittedModel, questions: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The columns of simulated choices, and the changes for each."""
    request = request_of(questions, fit._saved.description).stored()
    today, changes = {"shares": request.get("shares")}, {key: request.get(key) for key in CHANGES}
    return {"simulated": today} | (
        {"simulated in scenario": today | changes} if any(changes.values()) else {}
    )


def _compare(asked: CompareSettings, output: Path) -> None:
    if not asked.models:
        raise InputError(
            "task=compare needs 'compare.models={base:a/model.klr,nested:b/model.klr}'."
        )
    paths = (
        asked.models if isinstance(asked.models, dict) else {path: path for path in asked.models}
    )
    make_folder(output)
    with collecting() as remarks:
        found = compare({name: load(_model_file(p)) for name, p in paths.items()}, data=asked.path)
    progress.say(repr(found))
    for text in remarks.warnings:
        progress.say(f"Note: {text.replace('as data.', 'as compare.path.')}")
    files = {"comparison.tex": found.to_latex().encode(), "comparison.xlsx": found._workbook()}
    _publish(files, output, "compare")


def _advise(settings: Settings, overrides: list[str], output: Path) -> None:
    """With no model named, it starts from MNL with generic terms."""
    source = Source(settings.dataset)
    progress.say(source.data.describe())
    make_folder(output)
    named = [key.split(".") for key in config.keys(overrides) if key.partition(".")[0] == "model"]
    model = settings.model.stored() if named else model_options("mnl") | {"generic": True}
    options = {key[1]: model.get(key[1]) for key in named if key[1:]}
    with collecting() as remarks:
        fit = FittedModel._of(source, model, settings.seed, options=options)
        Remarks(fit.warnings, fit._summary.notices).show()
        advice = fit.advise(**settings.advise.stored(), memory=settings.memory)
    progress.say(repr(advice))
    for text in (*remarks.warnings, *remarks.notices):
        progress.say(f"Note: {text}")
    table = advice.table.assign(alternatives=advice.table.alternatives.map(", ".join))
    files = {
        "advice.csv": csv_text(["step", *table], table.itertuples()).encode(),
        "model.yaml": advice.to_yaml().encode(),
        "model.klr": archive.to_bytes(advice.model._with_ladder()),
    }
    _publish(files | style.figure_files(advice.plot(), "advice"), output, "advise")


def _survey_report(settings: Settings, overrides: list[str], output: Path) -> None:
    source = Source(settings.dataset)
    progress.say(source.data.describe())
    make_folder(output)
    damping = settings.model.options.get("cost_damping", "auto")
    asked = _questions(settings, overrides) | settings.survey_report.stored()
    page, book = files_of(usual_study(source, settings.seed, damping, asked))
    _publish({"survey_report.html": page, "survey_report.xlsx": book}, output, "survey_report")


def _predict(asked: PredictSettings, output: Path) -> None:
    if asked.model is None or asked.path is None:
        raise InputError(
            "task=predict needs predict.model (a model.klr) and predict.path (a file)."
        )
    model: object = saved.load(path := _model_file(asked.model))
    if not isinstance(model, saved.SurveyModel):
        raise InputError(f"{path} is a bare estimator. Open it with klrbench.saved.load.")
    with collecting():  # its notes are printed below
        scored = model.predict(asked.path, _format(asked))
    table = csv_text(list(scored), scored.itertuples(index=False)).encode()
    for note in scored.attrs["notes"]:
        progress.say(f"Note: {note}")
    progress.say(f"Scored {len(scored):,} choice situations with {path}: {model.about}.")
    _publish({"predictions.csv": table}, output, "predict")


def _questions(settings: Settings, overrides: list[str]) -> dict[str, Any]:
    """Collect the questions that the user asked. The library adds the survey's own."""
    keys = config.keys(overrides)

    def is_asked(name: str) -> bool:
        return any(f"{key}.".startswith(f"behaviour.{name}.") for key in keys)

    asked = {
        name: value for name, value in settings.behaviour.stored().items() if value is not None
    }
    if asked["step"] == DEFAULT_STEP and not is_asked("step"):
        del asked["step"]
    return {
        k: v for k, v in asked.items() if k not in QUESTIONS or is_asked(k) or "behaviour" in keys
    }


def _model_file(name: str | Path) -> Path:
    path = Path(name).expanduser()
    if not path.exists() and set_aside(path).is_file():
        raise InputError(
            f"The last run in {path.parent} saved no model. An earlier run's is at "
            f"{set_aside(path)}."
        )
    return path


def _format(asked: PredictSettings) -> Format:
    return Format(**{field.name: getattr(asked, field.name) for field in fields(Format)})


def _publish(files: Mapping[str, bytes], output: Path, kind: str) -> None:
    for note in OutputFolder(output, kind).publish(files):
        progress.say(note)
    progress.say(f"Wrote {', '.join(str(output / name) for name in files)}")
