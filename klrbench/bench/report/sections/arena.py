"""The arena's tables and figures."""

from statistics import fmean
from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report import caveats
from klrbench.bench.report.section import SIGN_COLUMNS, Section, mean, sign_shares
from klrbench.bench.report.standings import Standings, seconds_of
from klrbench.models.scoring.differences import contest_verdict, has_splits
from klrbench.support.arrays import ceiling_division, grouped

_REFERENCE, _HOLDER = "adaptive_klr", "utility_klr"  # of all models, and of those that hold signs
_PANELS_ACROSS = 3
_TIMES = (
    "Times are processor seconds for one split. A stored search's are from the run that stored it."
)
_INTERVALS = (
    "The 95% intervals allow for test households and for seeds or overlapping splits, but not for "
    "the number of comparisons. On a fixed split, such as LPMC's, each rival is searched once, so "
    "they leave out the luck of that search."
)
_CORRECTION = (
    "A win or a loss is a pairing on one survey that is significant at a false discovery rate of "
    "5%, over all of that model's pairings."
)
_APART = "These surveys did not shape AdaptiveKLR's design."


def draw(experiment: ExperimentRecord) -> Section:
    whole, section = Standings(experiment.fits), Section()
    # The surveys that shaped AdaptiveKLR come first, and then those that are reported apart.
    parts = [Standings(own) for own in grouped(whole.cells, lambda cell: cell.section).values()]
    if whole.everywhere:
        section.blocks.append(_standings(parts[0], "arena_standings"))
        section.blocks += [_standings(own, "arena_standings_apart", _APART) for own in parts[1:]]
        section.blocks.append(_accuracy_against_time(whole))
    section.blocks.append(_scores(whole))
    if len(whole.everywhere) > 1:
        ranked = list(whole.mean_ranks)
        reference = _REFERENCE if _REFERENCE in ranked else ranked[0]
        section.findings = _findings(parts[0], reference)
        for own in parts[1:]:
            surveys = " and ".join(map(style.data_label, own.runs))
            section.findings.append(f"{surveys}, apart: {' '.join(_findings(own, reference))}")
        section.opening = _paired_figure(whole, reference)
        section.blocks.append(_paired(parts, reference, "arena_paired"))
    holders = whole.among([m for m in whole.everywhere if whole.sign_shares(m)[1] == 0])
    if len(holders.everywhere) > 1:
        best = _HOLDER if _HOLDER in holders.everywhere else next(iter(holders.mean_ranks))
        found = " ".join(_findings(holders, best))
        section.findings.append(f"Among the models with no wrong sign, on all surveys: {found}")
        section.blocks.append(_paired([holders], best, "arena_holding_signs"))
    section.blocks.append(_details(whole))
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
        f"{losses}; {ties} are not significant after correction for their number.",
        f"Its GMPCA minus the best rival's is {' at worst, and at best '.join(ends)}.",
    ]


def _label(model: str) -> str:
    """Every model that can be is searched here, so no name need say so."""
    return style.model_label(model).removesuffix(", our search")


def _standings(standings: Standings, name: str, remark: str = "") -> Table:
    rows = []
    for model, rank in standings.mean_ranks.items():
        leads = standings.leads_over_best(model)
        worst = min(leads, key=leads.__getitem__, default=None)
        rows.append(
            [
                _label(model),
                rank,
                *standings.tally(model),
                *((leads[worst], style.data_label(worst)) if worst else (None, None)),
                max(leads.values(), default=None),
                *standings.sign_shares(model),
                fmean(mean(own[model], "calibration_error") for own in standings.runs.values()),
                *standings.seconds(model),
            ]
        )
    columns = {"Model": "", "Mean rank": ".2f", "Wins": "d", "Ties": "d", "Losses": "d"}
    columns |= {"Worst gap to the best other": "+.2f", "On": "", "Best gap": "+.2f"} | SIGN_COLUMNS
    columns |= {"Calibration error": ".2f", "Fit (s)": ",.1f", "With search (s)": ",.0f"}
    sentences = [
        f"Ranks by test GMPCA on {', '.join(map(style.data_label, standings.runs))}.",
        remark,
        _CORRECTION,
        "A response is flat where it is zero, as on a tree's step. The calibration error is the "
        "mean gap between predicted and observed shares, in points.",
        f"{_TIMES} They are summed over the surveys.",
    ]
    if unranked := [_label(m) for m in standings.models if m not in standings.everywhere]:
        sentences.append(f"Not ranked, since they failed somewhere: {', '.join(unranked)}.")
    return Table(name, " ".join(filter(None, sentences)), columns, rows)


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


def _paired(parts: list[Standings], reference: str, name: str) -> Table:
    rows = []
    for standings in parts:
        for (dataset, other), pairing in standings.pairings(reference).items():
            models, lead = standings.runs[dataset], pairing.lead
            verdict = contest_verdict(pairing.is_ahead, models[reference] + models[other])
            names = style.data_label(dataset), _label(other)
            rows.append([*names, lead.value, lead.interval, verdict, pairing.corrected_p])
    columns = {"Data": "", "Rival": "", "Difference": "+.2f", "95% interval": "+.2f", "Verdict": ""}
    caption = (
        f"{_label(reference)}'s test GMPCA minus each rival's. {_INTERVALS} The verdicts follow "
        "the p-values, which have Benjamini and Hochberg's correction."
    )
    return Table(name, caption, columns | {"Corrected p": ".3f"}, rows)


def _details(standings: Standings) -> Table:
    rows: list[list[Any]] = [
        [
            style.data_label(dataset),
            _label(model),
            mean(runs, "gmpca"),
            mean(runs, "dca"),
            *sign_shares(runs),
            mean(runs, "calibration_error"),
            *seconds_of(runs),
            runs[0].config.search and runs[0].config.search.budget.evals,
            *caveats.cells(runs),
        ]
        for dataset, models in standings.runs.items()
        for model, runs in models.items()
    ]
    columns = {"Data": "", "Model": "", "GMPCA": ".2f", "DCA": ".2f"} | SIGN_COLUMNS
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
