"""What the families share in which a term's column enters its own alternative's utility alone."""

from dataclasses import replace

from klrbench.errors import IgnoredOptionWarning
from klrbench.models.adapter import Adapter
from klrbench.models.encoding import Encoder
from klrbench.models.settings import ModelConfig
from klrbench.models.training import Training
from klrbench.support.frozen import Values
from klrbench.support.notices import warn
from klrbench.survey.dataset import Dataset
from klrbench.survey.sample import Sample
from klrbench.survey.structure import NOBODY


class TakesTerms(Adapter):
    has_one_utility = True

    def training(self, sample: Sample, data: Dataset, model: ModelConfig) -> Training:
        """Leave out the markers of absent alternatives, which would move the others' utilities."""
        training = super().training(sample, with_terms(data), model).with_unchosen()
        training = training.with_levels_of(training.structure.terms)
        structure, features = training.structure, training.encoder.features
        owners = {c: a for columns in structure.terms.values() for a, c in columns.items()}
        unused = data.utilities.get(NOBODY, [])

        def is_kept(j: int) -> bool:
            owner = owners.get(features[j].source)
            if features[j].source in unused or (owner is not None and owner not in training.names):
                return False
            if owner is None or features[j].kind != "missing":
                return True
            return structure.labelled and not training.marks_only_absence(
                training.names.index(owner), j
            )

        kept = list(filter(is_kept, range(len(features))))
        return replace(
            training, encoder=Encoder([features[j] for j in kept]), X=training.X[:, kept]
        )


def described_terms(training: Training) -> Values:
    """The survey's terms, as an estimator's arguments."""
    structure = training.structure
    if not (terms := training.term_columns(list(structure.terms))):
        warn(
            "With no dataset.terms, no column is an alternative's own, and no sign is imposed.",
            IgnoredOptionWarning,
        )
    has_opt_out = structure.opt_out in training.names
    return {
        "terms": terms,
        "signs": {term: sign for term, sign in structure.signs.items() if term in terms},
        "money": structure.money if structure.money in terms else None,
        "labelled": structure.labelled,
        "opt_out": training.names.index(structure.opt_out or "") if has_opt_out else None,
        "status_quo": [i for i, name in enumerate(training.names) if name in structure.status_quo],
    }


def with_terms(data: Dataset) -> Dataset:
    """With `utilities` but no `terms`, each column that is an alternative's own is a free term."""
    if data.structure.terms:
        return data
    terms: dict[str, dict[str, str]] = {}
    for alternative, columns in data.utilities.items():
        for column in columns:
            terms.setdefault(column, {})[alternative] = column
    return replace(data, structure=replace(data.structure, terms=terms))
