"""Models of repeated answers, scored with and without each new person's earlier answers."""

from collections import Counter
from typing import Any

from klrbench.api.display import style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report import caveats
from klrbench.bench.report.section import Section, by_model
from klrbench.bench.report.standings import Standings, seconds_of
from klrbench.support.arrays import ceiling_division

_ALONE, _GIVEN = "each answer alone", "given earlier answers"
_PANELS_ACROSS = 3
_SCORES = (
    "Scores are test GMPCA, on people that no model has seen. Given earlier answers, each answer "
    "is predicted from that person's earlier ones, which changes nothing where tastes are fixed."
)
_TIMES = "Times are processor seconds for one split."

Scorings = dict[str, Standings]  # by how the answers are scored


def draw(experiment: ExperimentRecord) -> Section:
    # Standings know a model by its name alone, so each variant goes by its label.
    entrants = {style.model_label(*key): key for key in by_model(experiment.fits)}
    named = [
        run.but(model=style.model_label(*key), variant="")
        for key, runs in by_model(experiment.fits).items()
        for run in runs
    ]
    scorings = {_ALONE: Standings(named), _GIVEN: Standings(list(map(_given_earlier, named)))}
    section = Section([_scores(scorings)], opening=_figure(scorings, entrants))
    if scorings[_ALONE].everywhere:
        section.blocks.insert(0, _standings(scorings))
        for name, standings in scorings.items():
            ranks = ", ".join(f"{model} {rank:.2f}" for model, rank in standings.mean_ranks.items())
            section.findings.append(f"Mean rank, {name}: {ranks}.")
    return section


def _given_earlier(run: FitRecord) -> FitRecord:
    if run.panel_gmpca is None:
        return run
    return run.but(gmpca=run.panel_gmpca, gmpca_by_group=run.panel_gmpca_by_group)


def _standings(scorings: Scorings) -> Table:
    rows = []
    for model in scorings[_GIVEN].mean_ranks:
        row: list[Any] = [model]
        for standings in scorings.values():
            gaps = standings.leads_over_best(model).values()
            row += [standings.mean_ranks[model], (min(gaps), max(gaps)) if gaps else None]
        rows.append([*row, *scorings[_GIVEN].seconds(model)])
    columns = {"Model": ""}
    for name in scorings:
        columns |= {f"Mean rank, {name}": ".2f", f"Range of gaps, {name}": "+.2f"}
    columns |= {"Fit (s)": ",.1f", "With search (s)": ",.0f"}
    caption = (
        f"On {', '.join(map(style.data_label, scorings[_ALONE].runs))}. {_SCORES} A gap is a "
        f"model's score minus the best other's on one survey. {_TIMES} They are summed over the "
        "surveys."
    )
    if unranked := [m for m in scorings[_ALONE].models if m not in scorings[_ALONE].everywhere]:
        caption += f" Not ranked, since they failed somewhere: {', '.join(unranked)}."
    return Table("panels_standings", caption, columns, rows)


def _scores(scorings: Scorings) -> Table:
    rows = []
    for dataset, models in scorings[_ALONE].runs.items():
        for model, runs in models.items():
            row: list[Any] = [style.data_label(dataset), model]
            for standings in scorings.values():
                best = max(models, key=lambda other: standings.score(dataset, other))
                behind = None if model == best else standings.lead(dataset, model, best).interval
                row += [standings.score(dataset, model), behind]
            rows.append([*row, _classes(runs), *seconds_of(runs), *caveats.cells(runs)])
    columns = {"Data": "", "Model": ""}
    for name in scorings:
        columns |= {f"GMPCA, {name}": ".2f", f"Minus the best, {name}": "+.2f"}
    columns |= {"Classes": "", "Fit (s)": ",.1f", "With search (s)": ",.0f"}
    caption = (
        f"Means over splits. {_SCORES} The 95% intervals allow for test people and overlapping "
        f"splits, but not for the number of comparisons. {_TIMES} {caveats.EXPLANATION}"
    )
    return Table("panels_scores", caption, columns | caveats.COLUMNS, rows)


def _classes(runs: list[FitRecord]) -> str | None:
    """The numbers that the splits chose."""
    counts = Counter(len(run.mixture.shares) for run in runs if run.mixture and run.mixture.shares)
    return ", ".join(f"{size} (×{times})" for size, times in sorted(counts.items())) or None


def _figure(scorings: Scorings, entrants: dict[str, tuple[str, str]]) -> Picture:
    surveys = scorings[_ALONE].runs
    across = min(_PANELS_ACROSS, len(surveys))
    down = ceiling_division(len(surveys), across)
    figure, axes = style.panels(down, across, 0.6 + 0.2 * len(entrants), sharey=True)
    for ax, (dataset, models) in zip(axes.flat, surveys.items(), strict=False):
        for row, (label, (model, _)) in enumerate(entrants.items()):
            if label in models:
                alone, given = (standings.score(dataset, label) for standings in scorings.values())
                color = style.look(model).color
                ax.plot([alone, given], [row, row], color=color, lw=0.8)
                ax.plot(given, row, "o", color=color, ms=4)
                ax.plot(alone, row, "o", color=color, ms=5, mfc="white")
        ax.set_title(style.literal(style.data_label(dataset)))
    for ax in axes.flat[len(surveys) :]:
        ax.set_visible(False)
    axes[0, 0].set_yticks(range(len(entrants)), map(style.literal, entrants))
    axes[0, 0].set_ylim(len(entrants) - 0.5, -0.5)
    figure.supxlabel(f"Test GMPCA (%). Hollow: {_ALONE}. Filled: {_GIVEN}.", size=9)
    return Picture("panels", _SCORES, figure)
