"""The paper's kernel models, and AdaptiveKLR."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from klrbench.core.contrasts import Contrasts
from klrbench.errors import InputError
from klrbench.klr.adaptive.estimator import AdaptiveKLR
from klrbench.klr.adaptive.warps import Embedding, Ramps
from klrbench.klr.exact import ExactKLR
from klrbench.klr.expansions import Expansion
from klrbench.klr.kernels import RBF, Kernel, Linear, Matern32, Matern52
from klrbench.klr.nystrom import NystromKLR
from klrbench.klr.solve.settings import DEFAULT_MAX_ITER, read_optimiser
from klrbench.models.adapter import Adapter, FoldFit
from klrbench.models.choice_model import ChoiceModel, SmoothModel
from klrbench.models.families.contrasts import TakesContrasts
from klrbench.models.settings import ModelConfig, SearchRequest
from klrbench.models.summary import kept_iterations
from klrbench.models.training import Training
from klrbench.scale import fit_on_cluster
from klrbench.support.checks import check_flag
from klrbench.support.frozen import Values
from klrbench.support.resources import import_named
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

if TYPE_CHECKING:
    from distributed import Client

_WARM_ENTRIES = 5_000_000  # kernel values; a smaller fit gains little from a start
_WARM_TOLERANCE = 1e-5  # from a good start, it moves a fold's loss by about 1e-4 at most


class KernelModel(Adapter):
    model_class: type[ChoiceModel] = SmoothModel
    reports: tuple[str, ...] = ("objective", "converged", "stop_reason", "n_iter", "gamma", "l2")

    def diagnostics(self, model: ChoiceModel) -> Values:
        history = model.estimator.history_
        shown = kept_iterations(len(history["seconds"]) - 1)
        return super().diagnostics(model) | {"history": {k: v[shown] for k, v in history.items()}}


class Exact(KernelModel):
    estimators: tuple[str, ...] = ("klrbench.klr.exact.ExactKLR",)
    saved_classes: tuple[type, ...] = (ExactKLR, Expansion, RBF, Matern32, Matern52, Linear)
    reports: tuple[str, ...] = (*KernelModel.reports, "duality_gap")

    def unused_options(self, model: ModelConfig, data: Dataset) -> dict[str, str]:
        return super().unused_options(model, data) | {
            "model.warm_start": "each cell is fitted once"
        }

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        return super().arguments(model, training) | {"kernel": named_kernel(model)}

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        return _as_model(estimator.fit(training.X, training.y, **training.fit_arguments), training)

    def diagnostics(self, model: ChoiceModel) -> Values:
        chosen = model.estimator.optimiser_settings_
        return super().diagnostics(model) | ({"optimiser_settings": chosen} if chosen else {})

    def fit_on_cluster(self, estimator: Any, training: Training, client: "Client") -> ChoiceModel:
        fit_on_cluster(estimator, client, training.X, training.y, **training.fit_arguments)
        return _as_model(estimator, training)

    def holds_rows(self, model: ModelConfig) -> bool:
        return True

    def outside_code(self, model: ModelConfig) -> list[str]:
        named = (model.options.get(option) for option in ("kernel", "landmarks"))
        return [str(path) for path in named if _is_dotted(path)]


class Nystrom(Exact):
    estimators = ("klrbench.NystromKLR", "klrbench.klr.nystrom.NystromKLR")
    saved_classes = (NystromKLR,)
    reports = KernelModel.reports

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        """`model.landmarks` is a built-in method's name, or the dotted name of a function."""
        arguments = super().arguments(model, training)
        if _is_dotted(path := arguments.get("landmarks")):
            arguments["landmarks"] = import_named("model.landmarks", str(path))
            if not callable(arguments["landmarks"]):
                raise InputError(f"model.landmarks={path} is not a function.")
        return arguments

    def holds_rows(self, model: ModelConfig) -> bool:
        return model.options.get("landmarks", "kmeans") != "kmeans"

    def start_from(self, estimator: Any, start: Any) -> None:
        """Start warm, unless the fit is to stop short of the optimum: the start would then decide
        it."""
        optimiser = read_optimiser(estimator.optimiser, estimator.max_iter, estimator.tol)
        if optimiser is None and estimator.tol is None and estimator.max_iter >= DEFAULT_MAX_ITER:
            estimator._guess, estimator.tol = start, _WARM_TOLERANCE

    def fit_fold(
        self, estimator: Any, training: Training, validation: Sample, search: SearchRequest
    ) -> FoldFit:
        model = self.fit(estimator, training)
        # k-means works in the input space, so its landmarks suit every gamma and lambda.
        is_kmeans = isinstance(estimator.landmarks, str) and estimator.landmarks == "kmeans"
        vary = {"n_landmarks", "landmarks"} & set(search.space)
        is_kept = is_kmeans and estimator.attributes is None and not vary
        reusable = {"landmarks": estimator.landmarks_} if is_kept else {}
        entries = len(training.X) * sum(len(part.centres) for part in estimator.expansions_)
        start = estimator.expansions_ if entries >= _WARM_ENTRIES else None
        return FoldFit(model, reusable=reusable, start=start)


class Adaptive(TakesContrasts, KernelModel):
    estimators = ("klrbench.AdaptiveKLR", "klrbench.klr.adaptive.estimator.AdaptiveKLR")
    saved_classes = (AdaptiveKLR, Embedding, Ramps, Contrasts)
    reports = (*KernelModel.reports, "step_share")

    @property
    def options(self) -> Collection[str]:
        return {*self.estimator.parameters, "contrasts"} - {"terms"}

    def arguments(self, model: ModelConfig, training: Training) -> Values:
        options = model.options
        check_flag("model.contrasts", contrasts := options.pop("contrasts", False))
        terms = training.term_columns(list(training.structure.terms))
        return options | {"terms": terms if contrasts else None}

    def fit(self, estimator: Any, training: Training) -> ChoiceModel:
        """Its prior can switch a column off, which is no estimate of a zero effect."""
        model = super().fit(estimator, training)
        features = zip(training.encoder.features, estimator.relevance_, strict=True)
        off = [f.source for f, relevance in features if f.kind == "number" and not relevance]
        return replace(model, unidentified=off)

    def diagnostics(self, model: ChoiceModel) -> Values:
        relevance = dict(zip(model.encoder.names, model.estimator.relevance_, strict=True))
        return super().diagnostics(model) | {"relevance": relevance}


def _as_model(estimator: Any, training: Training) -> ChoiceModel:
    """A user's kernel need not define its gradient. Its slopes are then finite differences."""
    has_gradient = type(estimator.expansions_[0].kernel).gradient is not Kernel.gradient
    return training.model(SmoothModel if has_gradient else ChoiceModel, estimator)


def named_kernel(model: ModelConfig) -> str | Kernel:
    """`model.kernel` is a built-in kernel's name, or the dotted name of a class or an instance."""
    kernel = model.options.get("kernel", "rbf")
    if not _is_dotted(kernel):
        return kernel
    found = import_named("model.kernel", kernel)
    return found() if isinstance(found, type) else found


def _is_dotted(name: Any) -> bool:
    return isinstance(name, str) and ("." in name or ":" in name)
