"""The probabilities that ActivitySim itself gives to choosers.csv, from the files beside it."""

from pathlib import Path

import pandas as pd
import yaml
from activitysim.core import chunk, logit, simulate, workflow

if __name__ == "__main__":
    here = Path.cwd()
    settings = yaml.safe_load((here / "settings.yaml").read_text())
    state = workflow.State()
    state.initialize_filesystem(working_dir=here, configs_dir=here, data_dir=here, output_dir=here)
    state.default_settings()
    coefficients = simulate.read_model_coefficients(state.filesystem, settings)
    spec = simulate.read_model_spec(state.filesystem, settings["SPEC"])
    spec, choosers = (
        simulate.eval_coefficients(state, spec, coefficients, None),
        pd.read_csv("choosers.csv"),
    )
    with chunk.chunk_log(state, "export", base=True) as sizer:
        utilities = simulate.eval_utilities(state, spec, choosers, chunk_sizer=sizer)
    if "NESTS" in settings:
        nests = simulate.eval_nest_coefficients(settings["NESTS"], coefficients, "export")
        inside = simulate.compute_nested_exp_utilities(utilities, nests)
        inside = simulate.compute_nested_probabilities(state, inside, nests, "export")
        found = simulate.compute_base_probabilities(inside, nests, spec)
    else:
        found = logit.utils_to_probs(state, utilities)
    found.to_csv("probabilities.csv", index=False)
