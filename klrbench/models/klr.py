"""The kernel models."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from klrbench.checks import check_flag
from klrbench.choice.model import ChoiceModel
from klrbench.datasets.dataset import Dataset
from klrbench.datasets.sample import Sample
from klrbench.klr.kernels import Kernel
from klrbench.klr.kernels.choice import KERNELS
from klrbench.klr.solve.settings import DEFAULT_MAX_ITER, read_optimiser
from klrbench.models.adapter import Adapter, FoldFit, TakesContrasts, Uses, model_file
from klrbench.models.training import Training
from klrbench.resources import import_named
from klrbench.scale import fit_on_cluster
from klrbench.schema.cell import Cell, ModelConfig, Values
from klrbench.schema.record import Diagnostics

if TYPE_CHECKING:
    from distributed import Client

_HISTORY_POINTS = 80
_WARM_ENTRIES = 5_000_000  # kernel values; a smaller fit gains little from a start
_WARM_TOLERANCE = 1e-5  # from a good start, it moves a fold's loss by about 1e-4 at most
_SOLVER_REPORTS = ("objective", "converged", "stop_reason", "n_iter", "gamma", "l2", "history")


class KernelModel(Adapter):
    analytic = True
    writes = ("model.klr",)

    def reported(self, model: ChoiceModel, name: str) -> Any:
        value = super().reported(model, name)
        if name == "relevance":
            return dict(zip(model.encoder.names, value, strict=True))
        if name == "history":
            spaced = np.geomspace(1, len(value["seconds"]), _HISTORY_POINTS)
            shown = np.unique(spaced.round().astype(int)) - 1
            return {key: values[shown] for key, values in value.items()}
        return value

    def files(self, model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
        return model_file(model, data)


class Exact(KernelModel):
    uses = Uses(
        weights=True, availability=True, groups=False, terms=True, memory=True, optimiser=True
    )
    options: tuple[str, ...] = ("kernel", "gamma", "l2", "fix_last", "tol", "max_iter")
    options += ("attributes", "optimiser", "memory", "random_state")
    reports = _SOLVER_REPORTS
    spreads_rows = True

    def idle_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        return {"warm_start": "each cell is fitted once"}

    def outside_code(self, model: ModelConfig) -> list[str]:
        kernel = model.options.get("kernel", "rbf")
        return [kernel] if _is_dotted(kernel) else []

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        return super().arguments(cell, training, memory) | {"kernel": named_kernel(cell.model)}

    def fit(
        self, estimator: Any, training: Training, client: "Client | None" = None
    ) -> ChoiceModel:
        if client is None:
            return super().fit(estimator, training)
        fit_on_cluster(estimator, client, training.X, training.y, **self.fit_arguments(training))
        return self.model(estimator, training)

    def has_slopes(self, model: ChoiceModel) -> bool:
        """A user's kernel need not define its gradient."""
        return type(model.estimator.expansions_[0].kernel).gradient is not Kernel.gradient

    def diagnostics(self, model: ChoiceModel) -> Diagnostics:
        found, chosen = super().diagnostics(model), model.estimator.optimiser_settings_
        return found.but(optimiser_settings=chosen) if chosen else found

    def files(self, model: ChoiceModel, data: Dataset) -> dict[str, bytes]:
        if not isinstance(model.estimator.kernel, str):
            message = "There is no model.klr: a model file cannot hold your own kernel's code."
            warnings.warn(message, stacklevel=2)
            return {}
        return super().files(model, data)


class Nystrom(Exact):
    options = (*Exact.options, "n_landmarks", "landmarks", "warm_start")
    starts_warm = True

    def start_from(self, estimator: Any, start: Any) -> None:
        """Not where the fit is to stop short of the optimum, as the start would then decide it."""
        optimiser = read_optimiser(estimator.optimiser, estimator.max_iter, estimator.tol)
        if optimiser is None and estimator.tol is None and estimator.max_iter >= DEFAULT_MAX_ITER:
            estimator._guess, estimator.tol = start, _WARM_TOLERANCE

    def fit_fold(
        self, cell: Cell, estimator: Any, training: Training, validation: Sample
    ) -> FoldFit:
        model, searched = self.fit(estimator, training), cell.tune.space if cell.tune else {}
        # k-means works in the input space, so its landmarks suit every gamma and lambda.
        is_kmeans = isinstance(estimator.landmarks, str) and estimator.landmarks == "kmeans"
        vary = {"n_landmarks", "landmarks"} & set(searched)
        is_kept = is_kmeans and estimator.attributes is None and not vary
        reusable = {"landmarks": estimator.landmarks_} if is_kept else {}
        entries = len(training.X) * sum(len(part.centres) for part in estimator.expansions_)
        start = estimator.expansions_ if entries >= _WARM_ENTRIES else None
        return FoldFit(model, reusable=reusable, start=start)


class Adaptive(TakesContrasts, KernelModel):
    uses = Uses(weights=True, availability=True, groups=True, terms=False, memory=True)
    options: tuple[str, ...] = ("n_landmarks", "contrasts", "steps", "warps", "metric", "n_views")
    options += ("memory", "random_state")
    reports = (*_SOLVER_REPORTS, "relevance", "step_share")

    def arguments(self, cell: Cell, training: Training, memory: str | float | None) -> Values:
        arguments = super().arguments(cell, training, memory)
        check_flag("model.contrasts", contrasts := arguments.pop("contrasts", False))
        terms = training.term_columns(list(training.structure.terms))
        return arguments | {"terms": terms if contrasts else None}

    def unidentified(self, estimator: Any, training: Training) -> list[str]:
        """Its prior can switch a column off, which is no estimate of a zero effect."""
        features = zip(training.encoder.features, estimator.relevance_, strict=True)
        return [f.source for f, relevance in features if f.kind == "number" and not relevance]


def named_kernel(model: ModelConfig) -> str | Kernel:
    """`model.kernel` is a built-in kernel's name, or the dotted name of a class or an instance."""
    kernel = model.options.get("kernel", "rbf")
    if not _is_dotted(kernel):
        return kernel
    found = import_named("model.kernel", kernel)
    return found() if isinstance(found, type) else found


def _is_dotted(kernel: Any) -> bool:
    return isinstance(kernel, str) and kernel not in KERNELS and "." in kernel
