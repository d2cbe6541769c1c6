"""The text of --help."""

import textwrap

from klrbench.bench.options import config

_WIDTH, _INDENT = 100, 20
_EXAMPLES = """\
klrbench: Nyström kernel logistic regression for discrete choice. Set options as name=value.

  klrbench model=kmeans_nystrom C=500                       fit one model
  klrbench -m C=100,500 seed=0,1                            fit every combination
  klrbench experiment=paper n_jobs=-1                       the paper's tables and figures
  klrbench experiment=comparison model=mine.yaml            your model beside the committed ones
  klrbench dataset=file dataset.path=trips.csv dataset.choice=mode dataset.group=household
"""
_TASKS = (
    "fit (the default); behaviour: values of time and elasticities; predict or forecast with a "
    "saved model; compare saved models; advise: what a logit misses; survey_report: a client's "
    "page; report: redraw an experiment; gap, imbalance, spectrum, theory: studies of KLR"
)


def usage() -> str:
    def choices(group: str) -> str:
        return ", ".join(config.options(group))

    options = {
        "dataset=": f"the survey, lpmc by default: {choices('dataset')}",
        "dataset.<name>=": "describes your file: path, choice, group, terms and more; or spec, a "
        "YAML file that holds these",
        "model=": f"kmeans_nystrom by default: {choices('model')}; or a YAML file of your own",
        "model.<name>=": "a hyperparameter, such as model.gamma=0.05; model.kernel and "
        "model.landmarks also take an import path",
        "C=": "the number of landmarks",
        "seed=": "the seed of everything random, the split included",
        "hyperparameters=": "published (the default), default, tuned, or the path of a best.yaml",
        "tune=true": "search the hyperparameters first, with tune.evals trials on tune.folds folds",
        "optimiser=": f"for the paper's KLR, where auto is the fast solver: {choices('optimiser')}",
        "task=": _TASKS,
        "experiment=": f"paper, studies, all (both), or one of: {choices('experiment')}",
        "profile=": f"the budgets of an experiment, standard by default: {choices('profile')}",
        "output=": "the folder to write to; finished work there is reused unless force=true",
        "save_rows=true": "write model.klr even if its landmarks may be rows of your survey",
        "n_jobs=": "processes for cells or folds; -1 is one for each core",
        "cluster=": "local, or the address of a Dask scheduler",
        "memory=": "a budget, such as 2GB",
        "-m": "sweep over lists, range() or glob(), and write sweep.csv",
        "--config-dir DIR": "add your own files in DIR/dataset and DIR/model",
        "--cfg job": "print every option with its value, and run nothing",
    }
    lines = (
        textwrap.fill(
            text, _WIDTH, initial_indent=f"  {name}".ljust(_INDENT), subsequent_indent=" " * _INDENT
        )
        for name, text in options.items()
    )
    return "\n".join([_EXAMPLES, *lines, "", "docs/reference/command-line.md has the rest."])
