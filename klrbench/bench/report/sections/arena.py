"""The arena's tables and figures."""

from statistics import fmean
from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report import caveats
from klrbench.bench.report.section import Section, mean
from klrbench.bench.report.standings import Standings, seconds_of
from klrbench.models.scoring.differences import contest_verdict, has_splits
from klrbench.support.arrays import ceiling_division

_REFERENCE = "adaptive_klr"
_PANELS_ACROSS = 3
_TIMES = (
    "Times are processor seconds for one split. A stored search's are from the run that stored it."
)
_INTERVALS = (
    "The 95% intervals allow for test households and for seeds or overlapping splits, but not for "
    "the number of comparisons."
)


def draw(experiment: ExperimentRecord) -> Section:
    standings, section = Standings(experiment.fits), Section()
    if standings.everywhere:
        section.blocks += [_standings(standings), _accuracy_against_time(standings)]
    section.blocks.append(_scores(standings))
    if len(standings.everywhere) > 1:
        ranked = list(standings.mean_ranks)
        reference = _REFERENCE if _REFERENCE in ranked else ranked[0]
        section.findings = _findings(standings, reference)
        section.opening = _paired_figure(standings, reference)
        section.blocks.append(_paired(standings, reference))
    section.blocks.append(_details(standings))
    return section


def _findings(standings: Standings, reference: str) -> list[str]:
    ranks = ", ".join(f"{_label(m)} {rank:.2f}" for m, rank in standings.mean_ranks.items())
    (wins, ties, losses), leads = standings.tally(reference), standings.leads_over_best(reference)
    worst, best = (pick(leads, key=leads.__getitem__) for pick in (min, max))
    ends = (
        f"{leads[name]:+.2f} on {style.data_label(name)}" for name in dict.fromkeys((worst, best))
    )
    return [
        f"Mean rank by GMPCA: {ranks}.",
        f"Against each rival on each survey, {_label(reference)} wins {wins} pairings and loses "
        f"{losses}; in {ties}, the interval does not tell them apart.",
        f"Its GMPCA minus the best rival's is {' at worst, and at best '.join(ends)}.",
    ]


def _label(model: str) -> str:
    """Every model that can be is searched here, so no name need say so."""
    return style.model_label(model).removesuffix(", our search")


def _right_signs(runs: list[FitRecord]) -> float | None:
    shares = [run.right_signs for run in runs if run.right_signs is not None]
    return fmean(shares) if shares else None


def _standings(standings: Standings) -> Table:
    rows = []
    for model, rank in standings.mean_ranks.items():
        by_survey = [models[model] for models in standings.runs.values()]
        signs = [share for share in map(_right_signs, by_survey) if share is not None]
        leads = standings.leads_over_best(model)
        worst = min(leads, key=leads.__getitem__, default=None)
        rows.append(
            [
                _label(model),
                rank,
                *standings.tally(model),
                *((leads[worst], style.data_label(worst)) if worst else (None, None)),
                fmean(signs) if signs else None,
                fmean(mean(runs, "calibration_error") for runs in by_survey),
                *standings.seconds(model),
            ]
        )
    columns = {"Model": "", "Mean rank": ".2f", "Wins": "d", "Ties": "d", "Losses": "d"}
    columns |= {"Worst gap to the best other": "+.2f", "On": "", "Right signs": ".1%"}
    columns |= {"Calibration error": ".2f", "Fit (s)": ",.1f", "With search (s)": ",.0f"}
    surveys = ", ".join(map(style.data_label, standings.runs))
    caption = (
        f"Ranks by test GMPCA on {surveys}. A win or a loss is a pairing on one survey "
        "whose 95% interval excludes zero. No response, as on a tree's flat step, is not a right "
        "sign. The calibration error is the mean gap between predicted "
        f"and observed shares, in points. {_TIMES} They are summed over the surveys."
    )
    if unranked := [_label(m) for m in standings.models if m not in standings.everywhere]:
        caption += f" Not ranked, since they failed somewhere: {', '.join(unranked)}."
    return Table("arena_standings", caption, columns, rows)


def _scores(standings: Standings) -> Table:
    rows = []
    for dataset, models in standings.runs.items():
        runs = next(iter(models.values()))
        rounds = f"{len(runs)} {'splits' if has_splits(runs) else 'seeds'}"
        scores = [standings.score(dataset, m) if m in models else None for m in standings.models]
        rows.append([style.data_label(dataset), runs[0].n_train, rounds, *scores])
    columns = {"Data ": "", "Training rows": ",", "Mean of": ""}
    columns |= dict.fromkeys(map(_label, standings.models), ".2f")
    return Table("arena_scores", "Test GMPCA, in percent.", columns, rows)


def _paired(standings: Standings, reference: str) -> Table:
    rows = []
    for dataset, models in standings.runs.items():
        for other in (model for model in models if model != reference):
            lead = standings.lead(dataset, reference, other)
            verdict = contest_verdict(lead, models[reference] + models[other])
            rows.append(
                [style.data_label(dataset), _label(other), lead.value, lead.interval, verdict]
            )
    columns = {"Data": "", "Rival": "", "Difference": "+.2f", "95% interval": "+.2f", "Verdict": ""}
    caption = f"{_label(reference)}'s test GMPCA minus each rival's. {_INTERVALS}"
    return Table("arena_paired", caption, columns, rows)


def _details(standings: Standings) -> Table:
    rows: list[list[Any]] = [
        [
            style.data_label(dataset),
            _label(model),
            mean(runs, "gmpca"),
            mean(runs, "dca"),
            _right_signs(runs),
            mean(runs, "calibration_error"),
            *seconds_of(runs),
            runs[0].config.search and runs[0].config.search.budget.evals,
            *caveats.cells(runs),
        ]
        for dataset, models in standings.runs.items()
        for model, runs in models.items()
    ]
    columns = {"Data": "", "Model": "", "GMPCA": ".2f", "DCA": ".2f", "Right signs": ".1%"}
    columns |= {"Calibration error": ".2f", "Fit (s)": ",.1f", "With search (s)": ",.0f"}
    caption = f"Means over splits or seeds. {_TIMES} {caveats.EXPLANATION}"
    return Table("arena_details", caption, columns | {"Trials": "d"} | caveats.COLUMNS, rows)


def _accuracy_against_time(standings: Standings) -> Picture:
    figure, axes = style.panels(1, 1, 3.3)
    ax = axes[0, 0]
    for model in standings.mean_ranks:
        (fit, total), height = standings.seconds(model), standings.mean_shortfall(model)
        look = style.line_style(model) | {"label": style.literal(_label(model)), "ms": 7}
        ax.plot([fit, total], [height, height], color=look["color"], lw=0.8, alpha=0.5)
        ax.plot(fit, height, ls="", mfc="white", **look | {"label": None})
        ax.plot(total, height, ls="", **look)
    names = list(map(style.data_label, standings.runs))
    ax.set(
        xscale="log",
        xlabel="Processor seconds, search included (hollow: the fit alone)",
        ylabel="Test GMPCA minus the best, in points",
        title=style.literal(names[0])
        if len(names) == 1
        else f"Mean over the arena's {len(names)} surveys",
    )
    style.legend(figure, 3)
    caption = f"Accuracy against total time, on {', '.join(names)}. Up and left is better. {_TIMES}"
    return Picture("arena_accuracy_and_time", caption, figure)


def _paired_figure(standings: Standings, reference: str) -> Picture:
    rivals = [model for model in standings.models if model != reference]
    across = min(_PANELS_ACROSS, len(standings.runs))
    down = ceiling_division(len(standings.runs), across)
    figure, axes = style.panels(down, across, 0.6 + 0.19 * len(rivals), sharey=True)
    for ax, (dataset, models) in zip(axes.flat, standings.runs.items(), strict=False):
        ax.axvline(0, color="#888888", lw=0.8)
        for row, rival in enumerate(rivals):
            if rival in models:
                lead, color = standings.lead(dataset, reference, rival), style.look(rival).color
                ax.plot(lead.interval or (lead.value, lead.value), [row, row], color=color)
                ax.plot(lead.value, row, "o", color=color, ms=4)
        ax.set_title(style.literal(style.data_label(dataset)))
    for ax in axes.flat[len(standings.runs) :]:
        ax.set_visible(False)
    axes[0, 0].set_yticks(range(len(rivals)), [style.literal(_label(rival)) for rival in rivals])
    axes[0, 0].set_ylim(len(rivals) - 0.5, -0.5)
    name = _label(reference)
    figure.supxlabel(style.literal(f"{name}'s test GMPCA minus the rival's, in points"), size=9)
    return Picture("arena_paired", f"Right of zero, {name} is ahead. {_INTERVALS}", figure)
