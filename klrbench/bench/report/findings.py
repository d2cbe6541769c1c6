"""What a report opens with: a few sentences, each computed from its records."""

from collections import Counter
from collections.abc import Sequence

from klrbench.api.display import paper, style
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import by_model, by_survey, mean, paired, sign_shares

GMPCA = (
    "GMPCA is the geometric mean of the probability that a model gives to the chosen alternative, "
    "in percent, on test rows. Higher is better. Brackets hold 95% intervals."
)
_VERDICTS = {
    "yes": "confirmed",
    "no": "contradicted",
    "inconclusive": "left open",
    "not comparable": "not comparable",
    "not run": "not run",
}


def of_comparison(experiment: ExperimentRecord) -> list[str]:
    found = []
    for dataset, cells in by_survey(experiment.fits).items():
        plain = {m: runs for (m, variant), runs in by_model(cells).items() if not variant}
        parts = [*_of_papers_klr(experiment, dataset, plain), *_of_ours(experiment, plain)]
        found += [f"{style.data_label(dataset)}: {' '.join(parts)}"] if parts else []
    return found


def of_claims(claims: list[list[str]]) -> list[str]:
    counts = Counter(claim[2] for claim in claims)
    listed = ", ".join(f"{counts[k]} {word}" for k, word in _VERDICTS.items() if counts[k])
    return [f"Of {len(claims)} checks of the paper's claims: {listed}."] if claims else []


def _of_papers_klr(
    experiment: ExperimentRecord, dataset: str, models: dict[str, list[FitRecord]]
) -> list[str]:
    if not (runs := models.get("kmeans_nystrom")):
        return []
    theirs = paper.figures(dataset, "models", "kmeans_nystrom")
    published = f" (the paper has {theirs['gmpca']:.2f})" if theirs else ""
    gaps = _gaps(experiment, runs, ("mnl", "xgboost"))
    return [f"The paper's Nyström KLR has a GMPCA of {mean(runs, 'gmpca'):.2f}{published}{gaps}."]


def _of_ours(experiment: ExperimentRecord, models: dict[str, list[FitRecord]]) -> list[str]:
    found = []
    boosting = "tuned_xgboost" if "tuned_xgboost" in models else "xgboost"
    for model, rival in (("adaptive_klr", boosting), ("utility_klr", "mnl")):
        if runs := models.get(model):
            text = f"{style.model_label(model)} has {mean(runs, 'gmpca'):.2f}"
            text += _gaps(experiment, runs, (rival,))
            if runs[0].right_signs is not None:
                right, wrong = sign_shares(runs)[:2]
                text += f"; {right:.0%} of its signs are right, and {wrong:.0%} wrong"
            found.append(f"{text}.")
    return found


def _gaps(experiment: ExperimentRecord, runs: list[FitRecord], rivals: Sequence[str]) -> str:
    gaps = []
    for rival in rivals:
        gap, interval, _ = paired(experiment, runs, rival)
        if gap is not None:
            ends = f" [{interval[0]:+.2f}, {interval[1]:+.2f}]" if interval else ""
            name = "tuned XGBoost" if rival == "tuned_xgboost" else style.model_label(rival)
            gaps.append(f"{gap:+.2f}{ends} against {name}")
    return f", which is {' and '.join(gaps)}" if gaps else ""
