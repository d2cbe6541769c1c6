"""The description that a run on the user's own file used, to edit and pass back."""

from pathlib import Path

from klrbench.datasets.survey.description import description_text
from klrbench.datasets.survey.spec import implied
from klrbench.runner import config
from klrbench.runner.composition import NOT_DESCRIBED
from klrbench.runner.execute import Job

_OWN_FILE = "klrbench.datasets.survey_file.load"
_FIRST = ("path", "choice", "group", "alternatives", "availability", "keep", "derive", "features")


def description_file(job: Job, folder: Path) -> dict[str, bytes]:
    """With the features and alternatives that were detected spelled out."""
    dataset = job.cell.dataset
    if dataset.loader != _OWN_FILE or job.data.reading is None:
        return {}
    schema, options = job.data.reading[1], dataset.stored()
    defaults = config.composed(["dataset=file"])["dataset"] | implied(options)
    options = {
        name: None if options.get(name) == defaults.get(name) else options.get(name)
        for name in dict.fromkeys([*_FIRST, *options])
        if name not in NOT_DESCRIBED
    }
    options["features"] = list(schema.kinds)
    if not schema.by_position:
        options["alternatives"] = schema.alternatives
    text = description_text(options, folder).encode()
    # The user's own description is never replaced, and neither is it moved.
    source, path = dataset.options.get("spec"), folder / "survey.yaml"
    is_source = source is not None and path.exists() and path.samefile(Path(source).expanduser())
    return {"survey.used.yaml" if is_source and path.read_bytes() != text else path.name: text}
