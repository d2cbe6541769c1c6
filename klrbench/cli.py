"""The command line, `klrbench` or `python run.py`: a Hydra application."""

import gc
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hydra
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from klrbench.api.display import console
from klrbench.bench.execution import tasks
from klrbench.bench.execution.backends import open_backend
from klrbench.bench.execution.jobs import Job, describe_error, run_jobs
from klrbench.bench.execution.store import Store
from klrbench.bench.options import config, unused
from klrbench.bench.options.command import Command, is_query
from klrbench.bench.options.overrides import normalised
from klrbench.bench.options.settings import WORKER_OPTIONS, Settings
from klrbench.bench.options.usage import usage
from klrbench.bench.output import OutputFolder, make_folder
from klrbench.bench.records.cell import NOT_CELLS
from klrbench.bench.used_description import description_file
from klrbench.errors import DataUnavailableError, InputError
from klrbench.support import interrupts, progress
from klrbench.support.files import csv_text, folder_name, json_text
from klrbench.support.notices import no_effect
from klrbench.support.resources import shipped
from klrbench.survey.loading import forget_datasets, load_dataset

_FOR_WHOLE_SWEEP = (*WORKER_OPTIONS, "output")
# An experiment with no other overrides writes to results/.
_NEUTRAL = (*WORKER_OPTIONS, "experiment", "profile", "profile.full_nts", "force", "memory")


def main(argv: Sequence[str] | None = None) -> None:
    if argv is None:
        gc.freeze()  # the imported modules are here to stay; scanning them costs about a second
        interrupts.enforce("\nStopped. Finished work is kept: the same command resumes.")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack some of the survey's letters
            stream.reconfigure(errors="backslashreplace")
    given = sys.argv[1:] if argv is None else argv
    try:
        if {"--help", "-h"} & set(given):
            print(usage())
            return
        if is_query(given):
            _ask_hydra([normalised(argument, False) for argument in given])
            return
        command = Command.read(given)
        forget_datasets()
        with config.using_folders(command.folders):
            failed = _run(command)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    except (InputError, OSError, MemoryError, HydraException, OmegaConfBaseException) as error:
        raise SystemExit(f"Error: {describe_error(error)}") from None
    if failed:
        listed = "".join(f"\n  {job.command}\n    {job.error}" for job in failed)
        raise SystemExit(f"Error: {len(failed)} of the cells failed:{listed}")


def _ask_hydra(arguments: list[str]) -> None:
    """Let Hydra answer --cfg, --info and the like."""

    def refuse(_config: Any) -> None:
        raise SystemExit("Error: Hydra did not take this as a query. See --help.")

    sys.argv[1:] = arguments
    hydra.main(str(shipped("conf")), "config", version_base="1.3")(refuse)()


def _run(command: Command) -> list[Job]:
    overrides, sweep, parsed = command.overrides, command.sweep, config.parse(command.overrides)
    swept = [o for o in parsed if o.is_sweep]
    if swept and not sweep:
        raise InputError(
            f"{swept[0].line} has several values. Add -m to sweep, or write a list: [a,b]."
        )
    values, output = {o.key: o.value for o in parsed if not o.is_sweep}, command.output()
    if values.get("task") in NOT_CELLS:
        if swept:
            raise InputError(f"task={values['task']} cannot be swept.")
        _other_task(overrides, output)
        return []
    if values.get("experiment") is not None and not sweep:
        return _experiments(overrides, output)
    if any(o.key == "experiment" for o in parsed):
        raise InputError("Experiments cannot be swept. Run one, or experiment=all.")
    runs = command.runs()
    jobs = [Job.of(run) for run in runs]
    if any(job.cell.task in NOT_CELLS for job in jobs):
        raise InputError(f"These tasks cannot be swept: {', '.join(NOT_CELLS)}.")
    names_data = any(o.key.partition(".")[0] == "dataset" for o in parsed)
    if not names_data and not _has_lpmc(jobs[0]):
        jobs = [Job.of(["dataset=swissmetro", *run]) for run in runs]
    for key in (o.key for o in swept if o.key in _FOR_WHOLE_SWEEP):
        for job in jobs:
            job.notices.append(no_effect(f"Sweeping {key}", "one value serves the whole sweep"))
    if sweep:
        return _sweep(jobs, [o.key for o in swept], output or Path("outputs/sweep"))
    return _single(jobs[0], output)


def _has_lpmc(job: Job) -> bool:
    try:
        load_dataset(job.cell.dataset)
    except DataUnavailableError as error:
        progress.say(f"{error}\nUsing Swissmetro instead of LPMC.")
        return False
    return True


def _single(job: Job, output: Path | None) -> list[Job]:
    output = output or Path("outputs", *map(folder_name, (job.data.name, job.cell.model.name)))
    files = _computed(job, output)
    _publish([job], files, output)
    progress.say(f"Wrote to {output}: {', '.join(reversed(files))}")
    return []


def _computed(job: Job, output: Path) -> dict[str, bytes]:
    """Run one cell, and print its summary. Returns its files."""
    progress.say(job.data.describe())
    make_folder(output)
    with open_backend(job.settings) as backend:
        run_jobs([job], Store(output), backend)
    if job.outcome is None:
        raise InputError(job.error)
    progress.say(console.summary(job.outcome.record, job.reused))
    return _files(job, output)


def _sweep(jobs: list[Job], swept: list[str], output: Path) -> list[Job]:
    make_folder(output)
    with (
        open_backend(jobs[0].settings) as backend,
        progress.bar(f"Sweep of {len(jobs)} cells", len(jobs)) as bar,
    ):
        run_jobs(jobs, Store(output), backend, bar)
    columns, rows = ["dataset", "model", "dca", "gmpca", "fit_seconds"], []
    swept = [key for key in swept if key not in columns]
    files: dict[str, bytes] = {}
    for number, job in enumerate(jobs):
        if job.outcome is not None:
            record = job.outcome.record
            own = _files(job, output / str(number))
            files |= {f"{number}/{name}": content for name, content in own.items()}
            line = f"#{number} {' '.join(job.overrides)}: {console.one_line(record, job.reused)}"
            progress.say("\n  ".join([line, *console.remarks(record)]))
            values = {o.key: o.value for o in config.parse(job.overrides)}
            scores = map(record.stored().get, columns)
            rows.append([number, *scores, job.command, record.in_sample, *map(values.get, swept)])
    if rows:
        header = ["folder", *columns, "command", "in_sample", *swept]
        files["sweep.csv"] = csv_text(header, rows).encode()
        _publish(jobs, files, output)
        progress.say(f"Wrote {output / 'sweep.csv'}, and a folder for each cell beside it.")
    return [job for job in jobs if job.error]


def _files(job: Job, folder: Path) -> dict[str, bytes]:
    """What a finished cell leaves in its folder, with result.json last."""
    assert job.outcome is not None
    record = job.outcome.record
    files = {name: c for name, c in job.outcome.files.items() if not name.endswith(".npy")}
    files |= description_file(job, folder)
    if job.search is not None:
        files |= job.search.files()
    if job.cell.behaviour:
        from klrbench.bench.report.sections.behaviour import draw_single

        files |= draw_single(record)
    return files | {"result.json": json_text(record.stored()).encode()}


def _publish(jobs: list[Job], files: dict[str, bytes], output: Path) -> None:
    named = [(job.settings.hyperparameters, job.cell.dataset.spec) for job in jobs]
    inputs = [Path(str(path)).expanduser() for paths in named for path in paths if path]
    for note in OutputFolder(output).publish(files, inputs):
        progress.say(note)


def _experiments(overrides: list[str], output: Path | None) -> list[Job]:
    from klrbench.bench.experiments import plan, running
    from klrbench.bench.report import agreement
    from klrbench.bench.report.build import Report

    settings = config.settings_of([o for o in overrides if o.partition("=")[0] in WORKER_OPTIONS])
    planned = plan.make_plan(overrides)
    for note in planned.notes:
        progress.say(note)
    customised = any(o.partition("=")[0] not in _NEUTRAL for o in overrides)
    output = running.output_folder(planned, output, customised)
    if any((output / "records").glob("*.json")):
        progress.say(f"This run updates the report in {output}. output= names another folder.")
    with open_backend(settings) as backend:
        ran = running.run_experiments(planned, report := Report(output), backend)
    first = planned.experiments[0].cells[0][1]
    if not first.error and (description := description_file(first, output)):
        OutputFolder(output, "description").publish(description)
    compared = agreement.compare(ran.cells)
    for line in [*report.write(compared, ran.notes), *ran.notes, compared.text(), *planned.notes]:
        progress.say(line)
    return ran.failed


def _other_task(overrides: list[str], output: Path | None) -> None:
    from klrbench.bench import library_tasks

    settings = config.settings_of(overrides)
    if settings.task == "forecast" and settings.forecast.model is None:
        _fit_and_forecast(settings, overrides, output or Path("outputs/forecast"))
        return
    for notice in unused.for_task(overrides, settings.task):
        progress.say(f"Notice: {notice}")
    if settings.task == "report":
        from klrbench.bench.report.build import Report

        progress.say("\n".join(Report(output or Path("results") / settings.profile.name).write()))
    else:
        library_tasks.run(settings, overrides, output)


def _fit_and_forecast(settings: Settings, overrides: list[str], output: Path) -> None:
    from klrbench.bench import library_tasks

    keys = zip(overrides, config.keys(overrides), strict=True)
    job = Job.of(
        [o for o, key in keys if key.partition(".")[0] not in ("task", "forecast", "behaviour")]
    )
    if reason := tasks.why_unsaved(job.cell):
        raise InputError(f"task=forecast needs a model that is saved. {reason}")
    files = _computed(job, output)
    assert job.outcome is not None
    model = Store(output).folder / job.outcome.record.key / "model.klr"
    files = library_tasks.forecast(settings, overrides, model, job.cell.dataset) | files
    _publish([job], files, output)
    progress.say(f"Wrote to {output}: {', '.join(reversed(files))}")
