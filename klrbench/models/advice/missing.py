"""How much a logit leaves unexplained: what a kernel gains on it, on held-out training folds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import log_softmax

from klrbench.choice.errors.contract import ABSENT
from klrbench.core.draws import NORMAL_95
from klrbench.logit.growth.sizing import folds_of
from klrbench.models.choice_model import ChoiceModel
from klrbench.models.families.terms import with_terms
from klrbench.models.fitting import fitted_to
from klrbench.models.model_files import model_options
from klrbench.models.settings import FitSettings, Memory, ModelFile
from klrbench.support.arrays import Floats
from klrbench.support.notices import collecting
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample

_OFFSET = "the logit's log probability"
_LEAST_LOG = -20.0
_SHUFFLED_ROWS = 5000  # over all folds


class Missing(NamedTuple):
    """A kernel's gain in points of GMPCA, with a 95% interval over groups."""

    gain: float
    low: float
    high: float
    carriers: dict[str, float]  # each column's share of it, if it is above zero; the largest first


class _Fold(NamedTuple):
    logit: ChoiceModel
    kernel: ChoiceModel
    data: Dataset

    def logs(self, sample: Sample) -> tuple[Floats, Floats]:
        """Give the logit's log probabilities, and what the kernel adds to them."""
        ours = _logs(self.logit, sample)
        return ours, _logs(self.kernel, _with_offset(sample, ours, self.data)) - ours


def missing(data: Dataset, logit: FitSettings, columns: list[str], memory: Memory) -> Missing:
    """The kernel is UtilityKLR on these terms and columns, with the logit as one more term."""
    train, terms = replace(data.train, derivation=None), with_terms(data).structure.terms
    sources = {c: list(terms[c].values()) if c in terms else [c] for c in columns}
    sources = {name: own for name, own in sources.items() if set(own) <= set(train.frame)}
    kernel_data, rng = _for_kernel(data, sources), np.random.default_rng(logit.seed)
    kernel = ModelFile.parse(model_options("utility_klr") | {"random_tastes": False})
    settings = FitSettings(model=kernel.filled(kernel.presets["default"]), seed=logit.seed)
    folds, scored, losses = folds_of(train.groups, logit.seed), [], np.zeros(len(sources))
    for held in folds:
        with collecting():  # their warnings would speak of a fold
            ours = fitted_to(seen := train[~held], data, logit)
            seen = _with_offset(seen, _logs(ours, seen), kernel_data)
            fold = _Fold(ours, fitted_to(seen, kernel_data, settings, memory), kernel_data)
        unseen = train[held].stages()[0]
        base, added = fold.logs(unseen)
        each = [_of_choice(unseen, base), _of_choice(unseen, base + added), unseen.weight]
        scored.append(
            [np.bincount(np.unique(unseen.groups, return_inverse=True)[1], own) for own in each]
        )
        some = unseen[rng.permutation(len(unseen))[: _SHUFFLED_ROWS // len(folds)]]
        losses += _losses(fold, some, list(sources.values()), rng)
    before, after, weight = np.hstack(scored)
    lead, gmpca = (after - before).sum() / weight.sum(), 100 * np.exp(before.sum() / weight.sum())
    error = np.linalg.norm(after - before - lead * weight) / weight.sum()
    gain, low, high = (gmpca * np.expm1(lead + NORMAL_95 * error * np.array([0, -1, 1]))).tolist()
    shares = pd.Series(losses, list(sources)).loc[lambda own: (own > 0) & (low > 0)]
    return Missing(gain, low, high, (shares / shares.sum()).sort_values(ascending=False).to_dict())


def _for_kernel(data: Dataset, sources: dict[str, list[str]]) -> Dataset:
    structure = with_terms(data).structure
    terms = {term: own for term, own in structure.terms.items() if term in sources}
    terms[_OFFSET] = {a: f"{_OFFSET} of {a}" for a in data.alternatives if a != structure.opt_out}
    signs = {term: sign for term, sign in structure.all_signs.items() if term in terms}
    structure = replace(structure, terms=terms, signs=signs | {_OFFSET: 1}, money=None, nests={})
    kept = data.train[:1].frame[list(dict.fromkeys(c for own in sources.values() for c in own))]
    return replace(
        data, structure=structure, utilities={}, train=replace(data.train[:1], frame=kept)
    )


def _with_offset(sample: Sample, logs: Floats, data: Dataset) -> Sample:
    if opt_out := data.structure.opt_out:
        logs = logs - logs[:, [data.alternatives.index(opt_out)]]
    offsets = {
        c: logs[:, data.alternatives.index(a)] for a, c in data.structure.terms[_OFFSET].items()
    }
    return replace(sample, frame=sample.frame[list(data.train.frame)].assign(**offsets))


def _logs(model: ChoiceModel, sample: Sample) -> Floats:
    return np.log(np.maximum(model.probabilities(sample), np.exp(_LEAST_LOG)))


def _of_choice(sample: Sample, utility: Floats) -> Floats:
    logs = log_softmax(np.where(sample.available, utility, ABSENT), axis=1)
    return logs[np.arange(len(sample)), sample.chosen] * sample.weight


def _losses(
    fold: _Fold, sample: Sample, sources: list[list[str]], rng: np.random.Generator
) -> Floats:
    """Shuffle each column in the kernel's correction alone, among rows with the same offer."""
    offers = np.unique(sample.available, axis=0, return_inverse=True)[1].ravel()
    donors = np.empty(len(sample), int)
    donors[np.argsort(offers, kind="stable")] = np.lexsort([rng.random(len(sample)), offers])
    (base, added), shuffled = fold.logs(sample), sample[donors].frame
    moved = (
        replace(sample, frame=sample.frame.assign(**{c: shuffled[c] for c in own}))
        for own in sources
    )
    scores = [_of_choice(sample, base + fold.logs(own)[1]).sum() for own in moved]
    return _of_choice(sample, base + added).sum() - np.array(scores)
