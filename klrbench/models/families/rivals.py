"""The machine-learning baselines."""

from collections.abc import Collection, Mapping
from importlib.util import find_spec
from typing import Any

from klrbench.errors import InputError
from klrbench.models.adapter import Adapter, FoldFit
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.estimator_class import EstimatorClass
from klrbench.models.families.contrasts import TakesContrasts
from klrbench.models.families.terms import TakesTerms, described_terms
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.training import Training
from klrbench.support.frozen import Values
from klrbench.support.notices import warn_ignored
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

# The options of scikit-learn's network that only some of its solvers read.
_READ_BY_SOLVERS = {
    "learning_rate": ("sgd",),
    "power_t": ("sgd",),
    "momentum": ("sgd",),
    "nesterovs_momentum": ("sgd",),
    "beta_1": ("adam",),
    "beta_2": ("adam",),
    "epsilon": ("adam",),
    "max_fun": ("lbfgs",),
} | dict.fromkeys(
    ("learning_rate_init", "batch_size", "shuffle", "early_stopping", "n_iter_no_change"),
    ("sgd", "adam"),
)


def _aliases(**names: str) -> dict[str, str]:
    return {alias: usual for usual, others in names.items() for alias in others.split()}


class SVM(Adapter):
    estimators = ("klrbench.rivals.svm.PairwiseSVM",)

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        unused = super().unused_options(model, data)
        if model.options.get("n_landmarks") is None:
            unused["model.gamma"] = "without landmarks the SVM is linear"
        return unused


class ForestAdapter(Adapter):
    estimators = ("klrbench.rivals.trees.Forest",)

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        threads = {"model.n_jobs": "the forest takes as many threads as BLAS has"}
        return super().unused_options(model, data) | threads


class BoostingAdapter(TakesContrasts):
    estimators = ("klrbench.rivals.trees.Boosting",)
    reports = ("n_iter",)
    rounds_option = "n_estimators"
    library = "XGBoost"
    aliases: Mapping[str, str] = _aliases(
        learning_rate="eta",
        gamma="min_split_loss",
        reg_lambda="lambda",
        reg_alpha="alpha",
        n_estimators="num_boost_round num_round",
        random_state="seed",
        n_jobs="nthread",
    )

    @property
    def options(self) -> Collection[str] | None:
        """The library's core takes more options than its Python class lists."""
        return None

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        for name in sorted(model.options.keys() - self._listed_options()):
            warn_ignored(
                f"Unless {self.library}'s core knows it, model.{name}", "its class does not"
            )
        return model.options | {"terms": training.compared_columns}

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        if not search.stop_early:
            return FoldFit(self.fit(estimator, training))
        rounds = estimator.fit_until_best(training.rows, training.encoded(validation))
        return FoldFit(training.model(ChoiceModel, estimator), {self.rounds_option: rounds})

    def _listed_options(self) -> set[str]:
        return {*self.estimator.load().library_options(), "n_estimators", "contrasts"}


class OptionalBoosting(BoostingAdapter):
    """Boosted trees from a library that klrbench does not require."""

    def why_unusable(self, model: ModelConfig) -> str | None:
        if find_spec(module := self.library.lower()):
            return None
        return f"{module} is not installed. In the checkout, run pip install '.[arena]'."

    def outside_code(self, model: ModelConfig) -> list[str]:
        return [self.library.lower()]


class LightGBMAdapter(OptionalBoosting):
    estimators = ("klrbench.rivals.boosting.light_gbm.LightGBM",)
    library = "LightGBM"
    aliases = _aliases(
        learning_rate="eta shrinkage_rate",
        n_estimators="num_iterations num_iteration n_iter num_tree num_trees num_round num_rounds "
        "nrounds num_boost_round max_iter",
        num_leaves="num_leaf max_leaves max_leaf max_leaf_nodes",
        max_bin="max_bins",
        min_child_samples="min_data_in_leaf min_data_per_leaf min_data min_samples_leaf",
        subsample="bagging_fraction sub_row bagging",
        subsample_freq="bagging_freq",
        colsample_bytree="feature_fraction sub_feature",
        reg_alpha="lambda_l1 l1_regularization",
        reg_lambda="lambda_l2 lambda l2_regularization",
        extra_trees="extra_tree",
        random_state="seed random_seed",
    )


class SignedBoostingAdapter(TakesTerms, LightGBMAdapter):
    estimators = ("klrbench.rivals.boosting.signed.SignedBoosting",)

    def inapplicable_options(self, data: Dataset) -> dict[str, str]:
        return {}

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        of_any = Adapter.unused_options(self, model, data)
        return {key: of_any[key] for key in ("dataset.nests", "dataset.panel")} | {
            "model.by_alternative": "each alternative always has its own utility"
        }

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        if "contrasts" in model.options:
            raise InputError("signed_boosting takes no contrasts: they would undo its signs.")
        return super().arguments(model, training) | described_terms(training)


class CatBoostAdapter(OptionalBoosting):
    estimators = ("klrbench.rivals.boosting.cat_boost.CatBoost",)
    library = "CatBoost"
    aliases = _aliases(
        learning_rate="eta",
        n_estimators="iterations num_boost_round num_trees",
        depth="max_depth",
        border_count="max_bin",
        l2_leaf_reg="reg_lambda",
        rsm="colsample_bylevel",
        random_state="random_seed",
        loss_function="objective",
    )

    @property
    def options(self) -> Collection[str]:
        return self._listed_options()


class Network(Adapter):
    estimators: tuple[str, ...] = ("sklearn.neural_network.MLPClassifier",)
    reports: tuple[str, ...] = ("n_iter",)

    @property
    def options(self) -> Collection[str]:
        return EstimatorClass(Network.estimators[0]).parameters

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        solver = model.options.get("solver", "adam")
        return super().unused_options(model, data) | {
            f"model.{name}": f"the {solver} solver does not read it"
            for name, solvers in _READ_BY_SOLVERS.items()
            if solver not in solvers
        }


class WarpedNetwork(Network):
    estimators = ("klrbench.rivals.warped_mlp.WarpedMLP",)
    reports = ()
