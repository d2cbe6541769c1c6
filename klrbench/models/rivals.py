"""The machine-learning baselines."""

from functools import cached_property
from typing import Any

from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.errors import warn_ignored
from klrbench.models.adapter import Adapter, FoldFit, TakesContrasts, Uses
from klrbench.models.training import Training
from klrbench.schema.cell import Cell, ModelConfig, Values

_WEIGHTS_ONLY = Uses(weights=True, availability=False, groups=False, terms=False)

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


class SVM(Adapter):
    uses = Uses(weights=True, availability=False, groups=True, terms=False)
    options = ("cost", "n_landmarks", "gamma", "one_vs_rest", "random_state")

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        is_linear = model.options.get("n_landmarks") is None
        return {"gamma": "without landmarks the SVM is linear"} if is_linear else {}


class Forest(Adapter):
    uses = _WEIGHTS_ONLY

    @cached_property
    def options(self) -> list[str]:  # type: ignore[override]
        return list(self.estimator_class().get_params())

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        return {"n_jobs": "the forest takes as many threads as BLAS has"}


class Boosting(TakesContrasts):
    uses = Uses(weights=True, availability=True, groups=True, terms=False)
    reports = ("n_iter",)
    takes_mask = True
    stops_early = "n_estimators"
    library = "XGBoost"

    @cached_property
    def options(self) -> list[str]:  # type: ignore[override]
        return [*self.estimator_class.library_options(), "n_estimators", "contrasts"]

    def check_options(self, model: ModelConfig) -> None:
        """The library's core takes more options than its Python class lists, so none is refused."""
        for name in sorted(model.options.keys() - set(self.options)):
            warn_ignored(
                f"Unless {self.library}'s core knows it, model.{name}", "its class does not"
            )

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        return super().arguments(cell, training, memory) | {"terms": training.compared_columns}

    def fit_fold(
        self, cell: Cell, estimator: Any, training: Training, validation: Sample
    ) -> FoldFit:
        if not (cell.tune and cell.tune.stop_early):
            return super().fit_fold(cell, estimator, training, validation)
        rounds = estimator.fit_until_best(training.rows, training.encoded(validation))
        return FoldFit(self.model(estimator, training), {"n_estimators": rounds})


class LightGBM(Boosting):
    library = "LightGBM"
    extra = "lightgbm"


class CatBoost(Boosting):
    library = "CatBoost"
    extra = "catboost"
    check_options = Adapter.check_options  # its class lists them all


class Network(Adapter):
    uses = _WEIGHTS_ONLY
    reports: tuple[str, ...] = ("n_iter",)

    @cached_property
    def options(self) -> list[str]:  # type: ignore[override]
        from sklearn.neural_network import MLPClassifier

        return list(MLPClassifier().get_params())

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        solver = model.options.get("solver", "adam")
        return {
            name: f"the {solver} solver does not read it"
            for name, solvers in _READ_BY_SOLVERS.items()
            if solver not in solvers
        }


class WarpedNetwork(Network):
    uses = Uses(weights=True, availability=True, groups=True, terms=False)
    reports = ()
    takes_mask = True
