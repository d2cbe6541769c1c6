"""The command line, `klrbench` or `python run.py`: a Hydra application."""

import gc
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import hydra
from filelock import FileLock
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from klrbench import saved
from klrbench.datasets.loading import forget_datasets, load_dataset
from klrbench.datasets.reader import Format
from klrbench.errors import DataUnavailableError, InputError
from klrbench.files import write_atomically, write_csv, write_json
from klrbench.report import console
from klrbench.runner import config, progress
from klrbench.runner.backends import open_backend
from klrbench.runner.execute import Job, describe_error, run_jobs
from klrbench.runner.store import Store

_SWEEP_FLAGS = ("-m", "--multirun")
_MAX_SWEEP = 10_000


def main(argv: Sequence[str] | None = None) -> None:
    if argv is None:
        gc.freeze()  # the imported modules are here to stay; scanning them costs about a second
    given = sys.argv[1:] if argv is None else argv
    sweep = any(argument in _SWEEP_FLAGS for argument in given)
    arguments = [config.normalised(argument, sweep) for argument in given]
    try:
        if any(a.startswith("-") and a not in _SWEEP_FLAGS for a in arguments):
            _hydra_flags(arguments)
            return
        overrides = [argument for argument in arguments if argument not in _SWEEP_FLAGS]
        forget_datasets()
        failed = _run(overrides, sweep)
    except KeyboardInterrupt:
        print("\nStopped. Finished work is kept: the same command resumes.", file=sys.stderr)
        raise SystemExit(130) from None
    except (InputError, OSError, MemoryError, HydraException, OmegaConfBaseException) as error:
        raise SystemExit(f"Error: {describe_error(error)}") from None
    if failed:
        listed = "".join(f"\n  {job.command}\n    {job.error}" for job in failed)
        raise SystemExit(f"Error: {len(failed)} of the cells failed:{listed}")


def _hydra_flags(arguments: list[str]) -> None:
    """--help, --cfg, --info and the like."""

    def refuse(_config: Any) -> None:
        raise SystemExit("Error: of Hydra's flags, only -m starts runs here. See --help.")

    sys.argv[1:] = arguments
    hydra.main(str(config.shipped("conf")), "config", version_base="1.3")(refuse)()


def _run(overrides: list[str], sweep: bool) -> list[Job]:
    parsed = config.parse(overrides)
    swept = [o.input_line for o in parsed if o.is_sweep_override()]
    if swept and not sweep:
        raise InputError(f"{swept[0]} has several values. Add -m to sweep, or write a list: [a,b].")
    values = {o.key_or_group: o.value() for o in parsed if not o.is_sweep_override()}
    output = values.get("output") or values.get("hydra.sweep.dir") or values.get("hydra.run.dir")
    output = None if output is None else Path(str(output)).expanduser()
    if values.get("task") == "predict":
        _predict(config.composed(overrides)["predict"], output or Path("outputs/predictions"))
        return []
    if values.get("task") == "report":
        _report(output or Path("results") / config.composed(overrides)["profile"]["name"])
        return []
    if values.get("experiment") is not None and not sweep:
        return _experiments(overrides, output)
    if any(o.key_or_group == "experiment" for o in parsed):
        raise InputError("Experiments cannot be swept. Run one, or experiment=all.")
    (runs,) = BasicSweeper.split_arguments(parsed, None) if sweep else ([overrides],)
    if len(runs) > _MAX_SWEEP:
        raise InputError(f"This sweep has {len(runs):,} cells; the limit is {_MAX_SWEEP:,}.")
    jobs = [Job.of(run) for run in runs]
    if not any(o.key_or_group.partition(".")[0] == "dataset" for o in parsed) and not _has_lpmc(
        jobs[0]
    ):
        jobs = [Job.of(["dataset=swissmetro", *run]) for run in runs]
    return _sweep(jobs, output or Path("outputs/sweep")) if sweep else _single(jobs[0], output)


def _has_lpmc(job: Job) -> bool:
    try:
        load_dataset(job.cell["dataset"])
    except DataUnavailableError as error:
        progress.say(f"{error}\nUsing Swissmetro instead of LPMC.")
        return False
    return True


def _single(job: Job, output: Path | None) -> list[Job]:
    progress.say(job.data.describe())
    output = output or Path("outputs") / job.data.name / job.cell["model"]["name"]
    output.mkdir(parents=True, exist_ok=True)
    with open_backend(job.config["n_jobs"], job.config["cluster"]) as backend:
        run_jobs([job], Store(output), backend)
    if job.outcome is None:
        raise InputError(job.error)
    written = _publish(job, output)
    progress.say(console.summary(job.outcome.record, job.reused))
    progress.say(f"Wrote to {output}: {', '.join(written)}")
    return []


def _sweep(jobs: list[Job], output: Path) -> list[Job]:
    output.mkdir(parents=True, exist_ok=True)
    with (
        open_backend(jobs[0].config["n_jobs"], jobs[0].config["cluster"]) as backend,
        progress.bar(f"Sweep of {len(jobs)} cells", len(jobs)) as bar,
    ):
        run_jobs(jobs, Store(output), backend, bar)
    columns, rows = ["dataset", "model", "dca", "gmpca", "fit_seconds"], []
    for number, job in enumerate(jobs):
        if job.outcome is not None:
            _publish(job, output / str(number))
            progress.say(
                f"#{number} {' '.join(job.overrides)}: "
                f"{console.one_line(job.outcome.record, job.reused)}"
            )
            rows.append([number, *map(job.outcome.record.get, columns), job.command])
    if rows:
        write_csv(output / "sweep.csv", ["folder", *columns, "command"], rows)
        progress.say(f"Wrote {output / 'sweep.csv'}, and a folder for each cell beside it.")
    return [job for job in jobs if job.error]


def _publish(job: Job, folder: Path) -> list[str]:
    """Copy a finished cell out of the cache, as one consistent set of files."""
    assert job.outcome is not None
    record, files = job.outcome.record, job.outcome.files
    written = [name for name in files if not name.endswith(".npy")]
    (folder / "cache").mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "cache" / "lock"):
        for name in written:
            write_atomically(folder / name, files[name])
        if job.search is not None:
            job.search.write(folder)
            written += ["trials.csv", "best.yaml"]
            if (store := job.config["tune"]["store"]) is not None:
                job.search.write_best(
                    config.stored_path(Path(store), record["dataset"], job.cell["model"])
                )
        if "behaviour" in record:
            from klrbench.report.behaviour import draw_single

            written += draw_single(record, folder)
        write_json(folder / "result.json", record)
    return ["result.json", *written]


def _experiments(overrides: list[str], output: Path | None) -> list[Job]:
    from klrbench.runner import experiments, plan

    settings = config.composed([o for o in overrides if re.match("(n_jobs|cluster)=", o)])
    config.check_run_options(settings)
    planned = plan.make_plan(overrides)
    for note in planned.notes:
        progress.say(note)
    neutral = r"(experiment|profile|profile\.full_nts|n_jobs|cluster|force|memory)="
    customised = not all(re.match(neutral, override) for override in overrides)
    output = output or experiments.default_output(planned, customised)
    with open_backend(settings["n_jobs"], settings["cluster"]) as backend:
        failed = experiments.run_experiments(planned, output, backend)
    _report(output)
    for note in planned.notes:
        progress.say(note)
    return failed


def _report(output: Path) -> None:
    from klrbench.report.build import build_report

    progress.say(f"Wrote {build_report(output)}, with tables/ and figures/ beside it.")


def _predict(settings: dict[str, Any], output: Path) -> None:
    model_path, path = settings.pop("model"), settings.pop("path")
    if model_path is None or path is None:
        raise InputError(
            "task=predict needs predict.model (a model.klr) and predict.path (a file)."
        )
    model: object = saved.load(Path(str(model_path)).expanduser())
    if not isinstance(model, saved.SurveyModel):
        raise InputError(f"{model_path} is a bare estimator. Open it with klrbench.saved.load.")
    scored = model.predict(str(path), Format(**settings))
    write_csv(output / "predictions.csv", list(scored), scored.itertuples(index=False))
    for note in scored.attrs["notes"]:
        progress.say(f"Note: {note}")
    progress.say(f"Scored {len(scored):,} choice situations. Wrote {output / 'predictions.csv'}")
