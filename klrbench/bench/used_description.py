"""The description that a run on the user's own file used, to edit and pass back."""

from pathlib import Path

from klrbench.bench.execution.jobs import Job
from klrbench.survey.description import OWN_FILE, Description, implied
from klrbench.survey.description_file import description_text

_FIRST = ("path", "choice", "group", "alternatives", "availability", "keep", "derive", "features")


def description_file(job: Job, folder: Path) -> dict[str, bytes]:
    """Write the description with the features and alternatives that were detected spelled out."""
    survey, schema = job.data.description, job.data.schema
    if survey.loader != OWN_FILE or schema is None:
        return {}
    given = survey.stored()
    defaults = Description.defaults() | implied(given)
    options = {
        name: None if given.get(name) == defaults[name] else given.get(name)
        for name in dict.fromkeys([*_FIRST, *Description.user_options()])
    }
    options["features"] = list(schema.kinds)
    if not schema.by_position:
        options["alternatives"] = schema.alternatives
    text = description_text(options, folder).encode()
    # The user's own description is never replaced, and neither is it moved.
    path = folder / "survey.yaml"
    is_source = survey.spec and path.exists() and path.samefile(Path(survey.spec).expanduser())
    return {"survey.used.yaml" if is_source and path.read_bytes() != text else path.name: text}
