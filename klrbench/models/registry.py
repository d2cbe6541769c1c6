"""Which adapter serves which `estimator:` of conf/model."""

from functools import cache

from klrbench.models import klr, logit, rivals, utility
from klrbench.models.adapter import Adapter
from klrbench.models.general import General
from klrbench.schema.cell import ModelConfig

_ADAPTERS: dict[str, type[Adapter]] = {
    "klrbench.NystromKLR": klr.Nystrom,
    "klrbench.klr.nystrom.NystromKLR": klr.Nystrom,
    "klrbench.klr.exact.ExactKLR": klr.Exact,
    "klrbench.AdaptiveKLR": klr.Adaptive,
    "klrbench.klr.adaptive.estimator.AdaptiveKLR": klr.Adaptive,
    "klrbench.UtilityKLR": utility.Utility,
    "klrbench.baselines.mnl.MNL": logit.Logit,
    "klrbench.baselines.svm.PairwiseSVM": rivals.SVM,
    "klrbench.baselines.trees.Forest": rivals.Forest,
    "klrbench.baselines.trees.Boosting": rivals.Boosting,
    "klrbench.baselines.boosting.light_gbm.LightGBM": rivals.LightGBM,
    "klrbench.baselines.boosting.cat_boost.CatBoost": rivals.CatBoost,
    "klrbench.baselines.warped_mlp.WarpedMLP": rivals.WarpedNetwork,
    "sklearn.neural_network.MLPClassifier": rivals.Network,
}


def adapter_for(model: ModelConfig) -> Adapter:
    path = model.estimator.replace(":", ".")
    return _known(path) if path in _ADAPTERS else General(model.estimator)


@cache
def _known(path: str) -> Adapter:
    return _ADAPTERS[path](path)
