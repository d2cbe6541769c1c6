"""Every option, with every model: it takes effect, or is refused, or is named in a notice."""

import json
import re
import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from klrbench.bench.execution.jobs import Job
from klrbench.bench.options import config
from klrbench.bench.options.overrides import normalised
from klrbench.models.registry import adapter_for
from klrbench.survey import loading
from tests.helpers import WRITTEN, run, survey_frame

MODELS = set(config.options("model"))
NYSTROM = {name for name in MODELS if name.endswith("_nystrom")}
PAPERS_KLR = NYSTROM | {"exact_klr"}
CONTRASTING = {"tuned_xgboost", "lightgbm", "catboost", "adaptive_klr"}
KERNEL = PAPERS_KLR | {"adaptive_klr"}
MIXTURES = {"mixed_logit", "latent_class"}
UTILITY = MIXTURES | {"mnl", "utility_klr", "grown_logit"}
OF_TERMS = UTILITY | {"signed_boosting"}
EXACT_SLOPES = KERNEL | UTILITY | {"logit"}

SURVEY = "dataset=file dataset.path=trips.csv dataset.choice=mode dataset.seed=0"
CONTRASTS = "+model.presets.default.contrasts=true"
SMALL = {
    **dict.fromkeys((*NYSTROM, "adaptive_klr", "svm"), "model.n_landmarks=20"),
    "logit": " ".join(WRITTEN),
    "mixed_logit": "model.n_draws=64",
    "latent_class": "model.n_starts=1 model.max_iter=20",
    "rf": "model.n_estimators=5 model.min_samples_leaf=2 model.min_samples_split=2",
    "xgboost": "model.n_estimators=10 model.gamma=0 model.min_child_weight=1",
    "tuned_xgboost": "model.n_estimators=10 hyperparameters=best.yaml",
    "lightgbm": f"model.n_estimators=10 model.min_child_samples=5 {CONTRASTS}",
    "signed_boosting": "model.n_estimators=10 model.min_child_samples=5",
    "catboost": f"model.n_estimators=10 {CONTRASTS}",
    "tuned_mlp": "model.max_iter=30 hyperparameters=best_mlp.yaml",
    "mlp": "model.solver=sgd model.max_iter=30",
    "warped_mlp": "model.solver=sgd model.max_iter=30",
}
OWN_COLUMNS = "dataset.utilities={car:[time_car],pt:[time_pt]}"
TERMS = "dataset.terms={time:{car:time_car,pt:time_pt}}"
BEHAVIOUR = "task=behaviour behaviour.refits=0 dataset.attributes=[time_car]"
SEARCH = "tune=true tune.evals=1 tune.folds=2 C=5"
MASK = "dataset.availability={car:has_car}"
TEMPORAL = "dataset.time=household"

# The override, what it is added to, and the models whose result it changes. All others must name
# it in a notice, or refuse it.
BY_MODEL = [
    ("C=5", "", NYSTROM | {"adaptive_klr", "svm"}),  # too many for utility_klr, on so few rows
    ("optimiser=gd", "", PAPERS_KLR),
    (OWN_COLUMNS, "", OF_TERMS),
    (
        "++model.by_alternative=true",
        OWN_COLUMNS + " ++model.by_alternative=false",
        PAPERS_KLR | MIXTURES | {"mnl"},
    ),
    (TERMS, "", OF_TERMS | CONTRASTING),
    ("dataset.nests={slow:[walk,bike]}", TERMS, UTILITY | {"logit"}),
    (
        "dataset.signs={time:1}",
        TERMS,
        {"utility_klr", "mixed_logit", "signed_boosting", "grown_logit"},
    ),
    ("dataset.panel=true", f"{TERMS} dataset.group=household", MIXTURES | {"utility_klr"}),
    ("dataset.money=time", TERMS, MODELS),
    ("dataset.weight=w", "", MODELS),
    (MASK, "", MODELS),
    ("+model.availability_columns=false", MASK, {"rf", "mlp", "tuned_mlp", "svm", "linear_svm"}),
    ("memory=1kB", "force=true", set()),
    ("+model.bogus=1", "", set()),
    ("behaviour.step=1", BEHAVIOUR, MODELS - EXACT_SLOPES),
]
# Each of a model's own options, with a value that must change its result.
KLR = "kernel=matern32 gamma=3 l2=1 fix_last=true tol=0.1 max_iter=1 standardise=false"
TREES = """tree_method=exact learning_rate=0.5 max_depth=1 gamma=3 min_child_weight=9
max_delta_step=0.1 subsample=0.5 colsample_bytree=0.3 colsample_bylevel=0.3 reg_alpha=2
reg_lambda=20 n_estimators=3"""
LEAVES = """learning_rate=0.5 num_leaves=2 max_bin=4 min_child_samples=20 subsample=0.5
subsample_freq=0 colsample_bytree=0.3 reg_alpha=2 reg_lambda=20 extra_trees=true n_estimators=3"""
NETWORK = """activation=relu learning_rate=invscaling max_iter=2 tol=10 alpha=0.1
hidden_layer_sizes=3 solver=adam learning_rate_init=0.2 batch_size=16"""
OWN = {
    **dict.fromkeys(NYSTROM, f"{KLR} n_landmarks=5 landmarks=[[0,0,1,1,0,0]]"),
    "xgboost": TREES,
    "tuned_xgboost": f"{TREES} max_bin=4",
    **dict.fromkeys(("lightgbm", "signed_boosting"), LEAVES),
    "catboost": """learning_rate=0.5 depth=1 border_count=2 l2_leaf_reg=50 random_strength=20
    rsm=0.3 n_estimators=3""",
    "tuned_mlp": f"{NETWORK} standardise=false",
    "exact_klr": KLR,
    "adaptive_klr": "n_landmarks=5 warps=none metric=isotropic n_views=1 steps=false",
    "utility_klr": "n_landmarks=1 random_tastes=true",
    "mnl": "max_iter=1 constants=false",
    "logit": """utility={car:asc+b*time_car} parameters={asc:0,b:{fixed:1}} scale=1+cars max_iter=1
    nests={fast:[car,pt]} random={b:normal} classes=2""",
    "grown_logit": "nests={fast:[bike,pt]}",
    "mixed_logit": "constants=false random={constants:normal}",
    "latent_class": "max_iter=1 constants=false classes=1 membership=[cars] n_starts=9",
    "linear_svm": "one_vs_rest=true cost=0.01 standardise=false",
    "svm": "one_vs_rest=true cost=0.01 gamma=3 n_landmarks=5 standardise=false",
    "rf": """n_estimators=2 max_features=1 max_depth=1 min_samples_leaf=20 min_samples_split=50
    criterion=gini""",
    "mlp": f"{NETWORK} standardise=false",
    "warped_mlp": NETWORK,
}
# With the default model: the override, and what it is added to.
EFFECTIVE = [
    ("seed=1", "C=5"),
    ("task=spectrum", ""),
    ("tune=true", "tune.evals=1 C=5"),
    *((o, SEARCH) for o in ("tune.evals=2", "tune.folds=3", "tune.seed=1", "tune.store=kept")),
    ("tune.max_rows=60", SEARCH),
    ("model.space.gamma={uniform:[5,6]}", SEARCH),
    ("tune.only=l2", SEARCH),
    ("model.n_iter_no_change=1", f"model=tuned_mlp {SMALL['tuned_mlp']} model.tol=10"),
    ("tune.random_trials=1", f"{SEARCH} tune.evals=6"),
    ("+model.start={gamma:0.5,l2:0.001}", SEARCH),
    *(
        ("model.contrasts=false", f"model={m} {SMALL.get(m, '')} {TERMS}")
        for m in sorted(CONTRASTING)
    ),
    ("model.presets.default.l2=1", ""),
    ("dataset.preset=lpmc", ""),
    ("hyperparameters=default", "dataset.preset=lpmc"),
    ("profile=quick", "optimiser=lbfgsb model.l2=1e-6"),
    ("model.tol=0.1", "optimiser=lbfgsb"),
    ("optimiser.tol=0.1", "optimiser=lbfgsb"),
    *(
        (f"optimiser.{o}", "optimiser=adam optimiser.iterations=4 optimiser.decay=0.1")
        for o in [
            "iterations=2",
            "learning_rate=0.001",
            "decay=1",
            "schedule=step",
            "beta1=0.1",
            "beta2=0.1",
            "epsilon=1",
        ]
    ),
    ("optimiser.step_every=1", "optimiser=gd optimiser.schedule=step optimiser.decay=0.1"),
    ("optimiser.batch_size=9", "optimiser=sgd"),
    *(
        (o, BEHAVIOUR)
        for section in ("behaviour", "dataset")
        for o in (
            f"{section}.attributes=[time_pt]",
            f"{section}.wtp={{v:[car,time_car,time_pt]}}",
            f"{section}.scenario={{time_car:2}}",
        )
    ),
    ("behaviour.refits=2", BEHAVIOUR),
    ("behaviour.new={tram:{like:pt}}", f"{BEHAVIOUR} model=mnl {TERMS}"),
    (
        "dataset.units={time:minute,cars:EUR}",
        f"{BEHAVIOUR} {TERMS} behaviour.wtp={{v:[car,time,cars]}}",
    ),
    (
        "behaviour.values=true",
        "task=behaviour behaviour.refits=0 dataset.money=cost dataset.signs={time:-1} "
        "dataset.terms={time:{car:time_car,pt:time_pt},cost:{car:cars}}",
    ),
    ("behaviour.remove=bike", BEHAVIOUR),
    ("behaviour.shares={walk:25,bike:25,pt:25,car:25}", BEHAVIOUR),
    ("behaviour.segments=w", f"{BEHAVIOUR} behaviour.wtp={{v:[car,time_car,time_pt]}}"),
    ("spectrum.rows=20", "task=spectrum"),
    ("imbalance.seeds=5", "task=imbalance imbalance.seeds=4"),
    *((f"theory.{o}", "task=theory theory.rows=30") for o in ("rows=20", "landmarks=5", "l2=1")),
    *(
        (f"dataset.{o}", "")
        for o in [
            "path=other.csv",
            "choice=has_car",
            "trust=[household]",
            "features=[time_car]",
            "seed=1",
            "exclude=[cars]",
            "categorical=[cars]",
            "alternatives=[walk,pt,car,bike]",
            "test_fraction=0.5",
            "test_path=other.csv",
            "max_rows=50",
            "noise_columns=1",
            "time=household",
            "recode={mode:{bike:walk}}",
            "recode={cars:{2:1}}",
            "recode={purpose:{school:work}}",
        ]
    ),
    ("dataset.missing={cars:[2]}", "dataset.on_missing=drop"),
    ("dataset.on_missing=impute", "dataset.missing={cars:[2]} dataset.on_missing=drop"),
    ("dataset.group=household", "dataset.trust=[household]"),
    (
        "dataset.base_levels={purpose:work}",
        f"model=xgboost {SMALL['xgboost']} model.colsample_bytree=0.3",
    ),
    ("dataset.keep=age>30", ""),
    ("dataset.opt_out=pt", f"model=mnl {TERMS}"),
    ("dataset.derive={cars:'cars>0'}", ""),
    (
        "model.monotone_constraints_method=basic",
        f"model=signed_boosting {SMALL['signed_boosting']} {TERMS} dataset.signs={{time:-1}}",
    ),
    ("model.generic=true", f"model=mnl {TERMS}"),
    *((f"model.{o}", f"model=mixed_logit {TERMS}") for o in ("n_draws=64", "max_iter=1")),
    ("model.correlated=true", "model=mixed_logit model.random={constants:normal}"),
    *(
        (f"model.{option}", f"model=logit {SMALL['logit']} model.{context}")
        for option, context in [
            ("correlated=true", "random={asc:normal,b:normal}"),
            ("n_draws=64", "random={b:normal}"),
            ("membership=[cars]", "classes=2"),
            ("n_starts=1", "classes=2"),
        ]
    ),
    *(
        (f"model.{option}", f"model=grown_logit {SMALL['logit']}")
        for option in OWN["logit"].split()
        if not option.startswith(("nests", "max_iter"))
    ),
    ("model.max_iter=1", f"model=grown_logit {SMALL['logit']} model.random={{b:normal}}"),
    ("dataset.test_from=10", TEMPORAL),
    ("dataset.split=grouped", TEMPORAL),
]
IDLE = [
    *(
        (o, "")
        for o in ["tune.evals=2", "tune.folds=3", "tune.seed=1", "tune.store=kept", "profile=quick"]
    ),
    *(
        (o, "")
        for o in [
            "behaviour.refits=3",
            "imbalance.seeds=1",
            "spectrum.rows=20",
            "theory.rows=20",
            "profile.evals=3",
        ]
    ),
    *(
        (f"{task}.{o}=x", "")
        for task in ["predict", "forecast"]
        for o in ["model", "path", "encoding", "delimiter", "decimal", "sheet"]
    ),
    *((o, "") for o in ["forecast.weight=w", "forecast.curve={cars:{add:[1]}}"]),
    *((o, "") for o in ["compare.models=[a]", "compare.path=a"]),
    *((o, "") for o in ["advise.max_coefficients=5", "advise.columns=[cars]"]),
    *((o, "") for o in ["survey_report.title=a", "survey_report.labels={cars:Cars}"]),
    *(
        (o, "")
        for o in [
            "+bogus=1",
            "+tune.bogus=1",
            "+dataset.bogus=1",
            "cluster_wait=5",
            "save_rows=true",
        ]
    ),
    *(
        (f"dataset.{o}", "")
        for o in ["sheet=a", "test_from=3", "case=household", "scenario={cars:2}"]
    ),
    *((f"tune.{o}=true", "") for o in ["prune", "widen", "reuse"]),
    *((f"arena.{o}", "") for o in ["surveys=mtc", "entrants=mnl", "add=rf", "splits=2"]),
    ("tune.random_trials=5", SEARCH),
    ("model.contrasts=false", "model=adaptive_klr"),
    ("hyperparameters=published", ""),
    ("model.space.gamma={uniform:[5,6]}", ""),
    ("model.space.gamma={uniform:[5,6]}", f"{SEARCH} model.gamma=1"),
    ("model.n_landmarks=9", "C=5"),
    ("behaviour.segments=w", BEHAVIOUR),
    ("behaviour.values=true", f"{BEHAVIOUR} behaviour.wtp={{v:[car,time_car,time_pt]}}"),
    ("model.cost_damping=true", "model=utility_klr"),
    ("hydra.run.dir=elsewhere", ""),
    ("model.gamma=3", "model.kernel=linear"),
    ("model.tol=0.1", "optimiser=gd"),
    ("model.max_iter=3", "optimiser=gd"),
    ("optimiser.step_every=1", "optimiser=gd"),
    ("tune=true", "model=adaptive_klr"),
    ("hyperparameters=tuned", "model=adaptive_klr"),
    ("model.batch_size=16", "model=mlp"),
    ("+model.gamma=3", "model=linear_svm"),
    ("model.l2=1", "task=spectrum"),
    ("C=5", "task=spectrum"),
    ("dataset.scenario={cars:2}", f"{BEHAVIOUR} behaviour.scenario={{cars:3}}"),
    ("dataset.test_fraction=0.5", "dataset.test_path=other.csv"),
    ("dataset.test_fraction=0.5", f"{TEMPORAL} dataset.test_from=10"),
    ("dataset.split=temporal", f"{TEMPORAL} dataset.test_path=other.csv"),
    ("dataset.recode={purpose:{gym:work}}", ""),
    ("dataset.recode={w:{1:2}}", ""),
    ("dataset.derive={unused:'2*w'}", ""),
]
REFUSED = [
    "dataset.layout=long",
    "dataset.ranked=true",
    "dataset.opt_out=tram",
    "dataset.labelled=false",
    "dataset.spec=nowhere.yaml",
    "dataset.alternative=purpose",
    "dataset.recode={fule:{ev:petrol}}",
    "dataset.encoding=utf-16",
    "dataset.delimiter=semicolon",
    "dataset.decimal=comma",
    "dataset.loader=klrbench.nowhere",
    "model.estimator=klrbench.Nowhere",
    "model.kernel=klrbench.Nowhere",
]
# Names that only label a result, and options of where and how fast a run goes: other tests do them.
ELSEWHERE = {"dataset.name", "model.name", "optimiser.name", "experiment", "output", "force"}
ELSEWHERE |= {
    "n_jobs",
    "cluster",
    "model.always_tuned",
    "model.reference",
    "model.generic",
    "model.engine",
    "model.cost_damping",
    "model.known_wtp",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("options")
    for seed, name in enumerate(("trips.csv", "other.csv")):
        frame = survey_frame(160, seed)
        frame.assign(
            household=frame.household + 100 * seed,
            w=1 + np.arange(160) % 7,
            has_car=(frame.cars > 0) | (frame["mode"] == "car"),
        ).to_csv(folder / name, index=False)
    budget = {"evals": 1, "folds": 2, "seconds": 1}
    best = {"format": 1, "model": "tuned_xgboost", "budget": budget}
    best["values"] = {"subsample": 0.9, "contrasts": True}
    best |= {"cv_cross_entropy": 1, "training_hash": ""}
    (folder / "best.yaml").write_text(json.dumps(best))
    values = {"hidden_layer_sizes": 9, "activation": "tanh", "alpha": 1, "learning_rate_init": 0.01}
    (folder / "best_mlp.yaml").write_text(
        json.dumps(best | {"model": "tuned_mlp", "values": values})
    )
    return folder


def run_line(*parts):
    """Gives all that the line computed and its notices, or None and the error."""
    features = "dataset.features=[time_car,time_pt,cars,purpose]"
    latest = {o.lstrip("+").split("=")[0]: o for o in " ".join([SURVEY, features, *parts]).split()}
    try:
        record = run("out", *latest.values())
    except SystemExit as refusal:
        return None, [str(refusal)]
    computed = [
        record.get(key)
        for key in ("gmpca", "precision", "behaviour", "imbalance", "spectrum", "theory")
    ]
    if record["config"]["dataset"]["money"]:  # every model's slopes in it are checked
        assert [check[0] for check in record["signs"]][:2] == ["time_car", "time_pt"]
        computed.append(record["signs"])
    searched = record["config"].get("search", {})
    computed += [searched.get("cv_cross_entropy"), searched.get("budget", {}).get("evals")]
    computed.append(Path("kept").exists())
    shutil.rmtree("kept", ignore_errors=True)
    return json.dumps(computed), record["notices"]


# Many options are set against the same line and the same survey, and no file changes here.
_run_once, _read_once = cache(run_line), cache(loading._load.__wrapped__)


@pytest.fixture
def outcome(folder, monkeypatch, brief_learning, few_draws):
    """As `run_line`, in the folder of the surveys."""
    monkeypatch.chdir(folder)
    monkeypatch.setattr("klrbench.bench.report.sections.behaviour.draw_single", lambda record: {})
    monkeypatch.setattr("klrbench.cli.forget_datasets", lambda: None)
    monkeypatch.setattr(loading, "_load", _read_once)
    return _run_once


def names(option, notices):
    last = option.lstrip("+").split("=")[0].split(".")[-1]
    return [notice for notice in notices if re.search(rf"\b{last}\b", notice)]


def check(outcome, option, context, takes_effect):
    before, _ = outcome(context)
    after, notices = outcome(context, option)
    assert before is not None, (context, _)
    if takes_effect:
        assert after not in (None, before), (option, notices)
        assert not [n for n in notices if n.startswith(f"{option.split('=')[0]} has no effect")]
    else:
        assert after in (None, before) and names(option, notices), (option, notices)
    return after


@pytest.mark.parametrize("model", sorted(MODELS))
def test_every_option_of_every_model(outcome, model):
    base = f"model={model} {SMALL.get(model, '')}"
    for option, context, changed in BY_MODEL:
        check(outcome, option, f"{base} {context}", model in changed)
    for option in OWN[model].split():
        check(outcome, f"model.{option}", base, True)


@pytest.mark.parametrize(("option", "context"), EFFECTIVE)
def test_an_option_takes_effect(outcome, option, context):
    check(outcome, option, context, True)


@pytest.mark.parametrize(("option", "context"), IDLE)
def test_an_option_without_effect_is_named_and_the_command_still_works(outcome, option, context):
    assert check(outcome, option, context, False) is not None


@pytest.mark.parametrize("option", REFUSED)
def test_an_option_is_refused(outcome, option):
    result, (message,) = outcome(option)
    assert result is None and "TRACEBACK" not in message


def test_the_tables_cover_every_option():
    tried = [row[0] for row in (*BY_MODEL, *EFFECTIVE, *IDLE)] + REFUSED
    tried += ["model.max_coefficients", "model.columns"]  # test_advice.py has enough rows for them
    tried = {normalised(o, False).lstrip("+").split("=")[0] for o in tried} | ELSEWHERE
    for model in MODELS:
        # Trees, MNL and the warps give the same predictions in any units.
        own = {f"model.{o.split('=')[0]}" for o in OWN[model].split()} | {"model.standardise"}
        for optimiser in config.options("optimiser") if model == "exact_klr" else ["auto"]:
            composed = config.composed(["dataset=file", f"model={model}", f"optimiser={optimiser}"])
            keys = {key for key, value in composed.items() if not isinstance(value, dict)}
            for section in composed.keys() - keys - {"profile"}:
                keys |= {f"{section}.{name}" for name in composed[section]}
            assert keys - tried - own <= {"model.presets", "model.space"}, model


@pytest.mark.parametrize("model", sorted(MODELS))
@pytest.mark.usefixtures("outcome")
def test_each_adapter_reports_and_writes_what_it_declares(model):
    holds_rows = model in PAPERS_KLR - {"kmeans_nystrom"}
    run_line(f"model={model} {SMALL.get(model, '')}", "save_rows=true" * holds_rows)
    record = json.loads(Path("out/result.json").read_text())
    adapter = adapter_for(Job.of([f"model={model}", *WRITTEN * (model == "logit")]).cell.model)
    written = {"model.klr"} if model in EXACT_SLOPES else set()
    written |= (
        {"coefficients.csv"} if model in MIXTURES | {"mnl", "logit", "grown_logit"} else set()
    )
    assert set(record["files"]) == {"probabilities.npy", *written}
    assert set(adapter.reports) <= record.keys() and not record["notices"][1:]
