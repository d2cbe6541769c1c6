"""The paper's main tables: scores, precision and kernel memory; with intervals added."""

from dataclasses import replace
from statistics import fmean
from typing import Any

from klrbench.api.display import paper, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table, beside, beside_columns
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report import caveats, findings
from klrbench.bench.report.section import (
    Section,
    by_model,
    by_survey,
    intervals,
    mean,
    of_the_paper,
    paired,
    paired_columns,
)
from klrbench.bench.report.sections import adaptive, exact, signs
from klrbench.models.scoring import differences

Models = dict[tuple[str, str], list[FitRecord]]
_REFERENCES = ("xgboost", "tuned_xgboost", "adaptive_klr")  # the first that was run serves
_TIMING_NOISE = 0.25  # the share by which a rival's time may be off, since it is fitted once


def draw(experiment: ExperimentRecord) -> Section:
    section = Section()
    main = [cell for cell in experiment.fits if cell.section != "ablation"]
    surveys = {dataset: by_model(cells) for dataset, cells in by_survey(main).items()}
    section.findings = findings.of_comparison(experiment)
    section.main_table = _main_table(of_the_paper(surveys))
    section.opening = _overview(experiment, of_the_paper(surveys))
    section.blocks += signs.blocks(main)
    for dataset, models in surveys.items():
        section.blocks += [
            _scores(experiment, dataset, models),
            _paired(experiment, dataset, models),
        ]
        section.blocks.append(_precision(dataset, models))
        _claims(section, dataset, models)
    section.blocks += _memory(section, surveys) + adaptive.blocks(experiment)
    return section


def _in_paper(model: str, variant: str = "") -> bool:
    return not variant and bool(paper.figures("lpmc", "models", model))


def _label(model: str, variant: str) -> str:
    return style.model_label(model, variant) + ("" if _in_paper(model, variant) else " †")


def _theirs(dataset: str, model: str, variant: str) -> dict[str, Any]:
    return {} if variant else paper.figures(dataset, "models", model)


def _in_order(surveys: dict[str, Models]) -> list[tuple[str, str]]:
    """The paper's models, and then the others."""
    keys = dict.fromkeys(key for models in surveys.values() for key in models)
    return sorted(keys, key=lambda key: (not _in_paper(*key), style.model_order(key[0])))


def _main_table(surveys: dict[str, Models]) -> Table:
    columns, rows = {"Model": ""}, {key: list[Any]([_label(*key)]) for key in _in_order(surveys)}
    sizes = []
    for dataset, models in surveys.items():
        name, first = style.data_label(dataset), next(iter(models.values()))[0]
        sizes.append(f"{name} has {first.n_train:,} training and {first.n_test:,} test rows.")
        for score in ("dca", "gmpca"):
            columns |= {f"{name} {score.upper()}{part}": ".2f" for part in ("", ", paper")}
            for key, row in rows.items():
                row.append(mean(models[key], score) if key in models else None)
                row.append(_theirs(dataset, *key).get(score))
    caption = (
        "Test scores in percent, as means over seeds. DCA is the share of choices predicted "
        "correctly, and GMPCA the geometric mean probability of the chosen alternative. "
        f"{' '.join(sizes)} † Not in the paper."
    )
    return Table("comparison", caption, columns, list(rows.values()))


def _overview(experiment: ExperimentRecord, surveys: dict[str, Models]) -> Picture:
    """The intervals are paired, since the models share their test rows and most of their error."""
    order = _in_order(surveys)
    figure, axes = style.panels(1, len(surveys), 1.1 + 0.2 * len(order), sharey=True)
    for ax, (dataset, models) in zip(axes[0], surveys.items(), strict=True):
        reference = next((m for m in _REFERENCES if (m, "") in models), None)
        for key, runs in models.items():
            row, color = order.index(key), style.look(key[0]).color
            gap, interval, _ = paired(experiment, runs, reference or "")
            ax.plot(interval or [], [row, row] if interval else [], color=color)
            ax.plot((gap or 0.0) if reference else mean(runs, "gmpca"), row, "o", color=color, ms=4)
            theirs, base = _theirs(dataset, *key), _theirs(dataset, reference or "", "")
            if theirs and base:
                published = theirs["gmpca"] - base["gmpca"]
                ax.plot(published, row, "k|", ms=8, mew=1.2, label="the paper's difference")
        name = style.data_label(dataset).replace("_subsample", "\nsubsample")  # to fit its panel
        ax.set(title=style.literal(name), xlabel="Test GMPCA (%)")
        if reference:
            ax.axvline(0, color="#555555", lw=0.8)
            level = mean(models[reference, ""], "gmpca")
            ax.set_xlabel(f"GMPCA minus\n{style.model_label(reference)}'s {level:.2f}")
    axes[0, 0].set_yticks(range(len(order)), [style.literal(_label(*key)) for key in order])
    axes[0, 0].invert_yaxis()
    style.legend(figure)
    caption = (
        "Each model's test GMPCA minus that of one reference on the same rows, with 95% intervals "
        "over households and seeds. † Not in the paper."
    )
    return Picture("comparison", caption, figure)


def _scores(experiment: ExperimentRecord, dataset: str, models: Models) -> Table:
    rows = []
    for key, runs in models.items():
        theirs, row = _theirs(dataset, *key), [_label(*key), len(runs)]
        for score in ("dca", "gmpca"):
            row += [
                *beside(mean(runs, score), theirs.get(score)),
                getattr(intervals(experiment, runs[0]), score),
            ]
        rows.append(
            [*row, mean(runs, "fit_seconds"), theirs.get("fit_seconds"), *caveats.cells(runs)]
        )
    columns = {"Model": "", "Seeds": "d"}
    for heading in ("DCA", "GMPCA"):
        columns |= beside_columns(heading) | {f"{heading}, 95% interval": ".2f"}
    first = next(iter(models.values()))[0]
    counts = sorted({run.threads for runs in models.values() for run in runs})
    threads = "one thread" if counts == [1] else f"{' or '.join(map(str, counts))} threads"
    caption = (
        f"{style.data_label(dataset)}: test scores in percent, as means over seeds; "
        f"{first.n_train:,} training and {first.n_test:,} test rows. Our times are on "
        f"{threads} and leave out tuning. † Not in the paper."
    )
    columns |= {"Fit (s)": ",.1f", "Fit (s), paper": ",.1f"} | caveats.COLUMNS
    details = [
        "Seeds",
        "DCA, difference",
        "DCA, 95% interval",
        "GMPCA, difference",
        *caveats.COLUMNS,
    ]
    return Table(f"comparison_{dataset}", caption, columns, rows, details, caveats.EXPLANATION)


def _paired(experiment: ExperimentRecord, dataset: str, models: Models) -> Table:
    rows = []
    for key, runs in models.items():
        against = intervals(experiment, runs[0]).against.get("xgboost")
        dca = against and against.dca
        gmpca = [*paired(experiment, runs, "xgboost"), *paired(experiment, runs, "tuned_xgboost")]
        rows.append([_label(*key), *gmpca, None if key == ("xgboost", "") else dca])
    columns = {"Model": ""} | paired_columns("XGBoost") | paired_columns("our XGBoost search")
    columns["DCA minus XGBoost, 95% interval"] = "+.2f"
    caption = (
        f"{style.data_label(dataset)}: paired differences, with intervals over the test "
        "households and, for GMPCA, the seeds."
    )
    return Table(f"paired_{dataset}", caption, columns, rows)


def _precision(dataset: str, models: Models) -> Table:
    names = list(next(iter(models.values()))[0].precision)
    rows = []
    for key, runs in models.items():
        theirs = _theirs(dataset, *key).get("precision", [None] * len(names))
        ours = [fmean(run.precision[name] for run in runs) for name in names]
        rows.append(
            [_label(*key), *(v for pair in zip(ours, theirs, strict=True) for v in beside(*pair))]
        )
    columns = {"Model ": ""} | {k: v for name in names for k, v in beside_columns(name).items()}
    caption = (
        f"{style.data_label(dataset)}: precision by alternative; 0 where a model never "
        "predicts it. † Not in the paper."
    )
    details = [f"{name}, difference" for name in names]
    return Table(f"precision_{dataset}", caption, columns, rows, details)


def _memory(section: Section, surveys: dict[str, Models]) -> list[Table | Picture]:
    rows = []
    for dataset, models in surveys.items():
        for run in models.get(("kmeans_nystrom", ""), [])[:1]:
            n, theirs = run.n_train, paper.figures(dataset, "memory")
            count = min(n, run.config.C or n)
            ours = {
                "exact_gb": 8 * n * n / 2**30,
                "nystrom_gb": 8 * n * count / 2**30,
                "reduction": n / count,
            }
            rows.append(
                [
                    style.data_label(dataset),
                    n,
                    count,
                    *(v for k in ours for v in (ours[k], theirs.get(k))),
                ]
            )
            if theirs:
                section.claim_not_run(
                    exact.CLAIM,
                    dataset,
                    f"that is N / C by definition, {n / count:.1f} here; make exact measures "
                    "exact KLR's accuracy",
                )
    columns = {"Data": "", "N": ",", "C": ",", "Exact (GiB)": ".1f", "Exact, paper": ".0f"}
    columns |= {
        "Nyström (GiB)": ".2f",
        "Nyström, paper": ".1f",
        "Reduction": ".0f",
        "Reduction, paper": ".0f",
    }
    caption = (
        "Size of the training kernel matrix in float64. Our solver mostly stores float32, "
        "which halves it."
    )
    if "nts" in surveys:
        caption += " The paper's figures for NTS are those of all 161,502 training rows."
    return [Table("memory", caption, columns, rows)] if rows else []


def _claims(section: Section, dataset: str, models: Models) -> None:
    ten = {model: runs for (model, variant), runs in models.items() if _in_paper(model, variant)}
    klr = [model for model in ten if model.endswith("_nystrom")]
    if not klr or not {"mnl", "xgboost", "linear_svm"} <= ten.keys():
        return
    leads = {m: differences.difference(ten["xgboost"], ten[m]) for m in ten if m != "xgboost"}
    closest = min(leads, key=lambda model: leads[model].low)
    section.claim(
        "XGBoost is the best of the ten models",
        dataset,
        differences.all_hold([lead.exceeds() for lead in leads.values()]),
        f"its least sure lead in GMPCA, over {style.model_label(closest)}: {leads[closest].text()}",
    )
    leads = {model: differences.difference(ten[model], ten["mnl"]) for model in klr}
    closest = min(leads, key=lambda model: leads[model].low)
    section.claim(
        "Nyström KLR has a higher GMPCA than MNL",
        dataset,
        differences.all_hold([lead.exceeds() for lead in leads.values()]),
        f"the least sure lead, of {style.model_label(closest)}: {leads[closest].text()}",
    )
    quick = [model for model in klr if model != "dac_nystrom"] or klr
    slowest = max(quick, key=lambda model: mean(ten[model], "fit_seconds"))
    for rival in ("mnl", "linear_svm"):
        name, seconds = style.model_label(rival), mean(ten[rival], "fit_seconds")
        terms = [(1, ten[rival]), (-1, ten[slowest])]
        saved = differences.seed_contrast(terms, lambda run: run.fit_seconds)
        saved = replace(saved, margin=saved.margin + _TIMING_NOISE * seconds)
        section.claim(
            f"With our solvers, Nyström KLR (DAC aside) fits faster than {name}",
            dataset,
            saved.exceeds(),
            f"{mean(ten[slowest], 'fit_seconds'):.1f} s at most, against {seconds:.1f} s; neither "
            "solver is the paper's",
        )
