"""The paper's optimisers beside the fast solver, without and with alpha_I = 0."""

import numpy as np

from klrbench.api.display import paper, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table, beside, beside_columns
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import Section, by_survey
from klrbench.models.scoring import differences
from klrbench.support.arrays import grouped

_PAPER_METHODS = ("lbfgsb", "gd", "momentum", "adam")
_SMALLEST_GAP = 1e-3
_CONVERGED = 0.01

Runs = dict[str, FitRecord]  # by optimiser
Seeds = dict[str, list[FitRecord]]


def draw(experiment: ExperimentRecord) -> Section:
    section, surveys = Section(), by_survey(experiment.fits)
    figure, axes = style.panels(len(surveys), 2, sharey=True)
    tables = []
    for row, (dataset, cells) in zip(axes, surveys.items(), strict=True):
        free, fixed = (
            grouped(
                (cell for cell in cells if cell.config.model.options["fix_last"] is flag),
                lambda cell: cell.config.optimiser.name if cell.config.optimiser else "",
            )
            for flag in (False, True)
        )
        for ax, seeds, constrained in zip(row, (free, fixed), (False, True), strict=True):
            runs = {name: own[0] for name, own in seeds.items()}
            for name, run in runs.items():
                assert run.history is not None
                gap = np.array(run.history.objective) / min(map(_objective, runs.values())) - 1
                look = style.line_style(name) | {"markevery": [-1]}
                ax.loglog(run.history.seconds, np.maximum(gap, 1e-12), **look)
            ax.set(
                title=style.data_label(dataset) + (r", $\alpha_I = 0$" if constrained else ""),
                xlabel="Seconds",
            )
            tables += [_table(dataset, runs, constrained)] if runs else []
        row[0].set(ylabel="Objective / optimum − 1", ylim=(_SMALLEST_GAP, 4))
        if {*_PAPER_METHODS, "auto"} <= free.keys() & fixed.keys():
            _claims(section, dataset, free, fixed)
    style.legend(figure, 6)
    style.title(figure, style.model_label(experiment.fits[0].model))
    caption = (
        "The objective against time, from the moment the landmarks are known. The fast solver goes "
        "on below the axis, to the optimum."
    )
    section.blocks += [Picture("optimisers", caption, figure), *tables]
    return section


def _objective(run: FitRecord) -> float:
    assert isinstance(run.objective, float)
    return run.objective


def _loss(run: FitRecord) -> float:
    return run.n_train * _objective(run)


def _table(dataset: str, runs: Runs, constrained: bool) -> Table:
    name, rows = "optimisers_last_fixed" if constrained else "optimisers", []
    for method, run in runs.items():
        theirs, chosen = paper.figures(dataset, name, method), run.optimiser_settings
        loss = beside(_loss(run), theirs.get("loss"))
        if paper.caveat(dataset):
            loss[2] = None  # a sum over other rows
        rows.append(
            [
                style.model_label(method),
                *loss,
                *beside(run.gmpca, theirs.get("gmpca")),
                run.fit_seconds,
                theirs.get("seconds"),
                run.n_iter,
                run.stop_reason,
                chosen.get("learning_rate"),
                chosen.get("decay"),
            ]
        )
    columns = {"Optimiser": ""} | beside_columns("Final loss", ",.2f") | beside_columns("GMPCA")
    columns |= {"Fit (s)": ",.1f", "Fit (s), paper": ",.1f", "Iterations": ",", "Stopped by": ""}
    caption = (
        f"{style.data_label(dataset)}{', with α_I = 0' * constrained}: final loss (N × objective), "
        "at the first seed. "
        "The paper ran 5,000 iterations of GD, Momentum and Adam, and up to 10,000 of L-BFGS-B. "
        "SGD and the fast solver are not in the paper. Times leave out the grid search. "
        f"{paper.caveat(dataset)}"
    )
    return Table(
        f"{name}_{dataset}", caption, columns | {"Learning rate": ".2g", "Decay": "g"}, rows
    )


def _claims(section: Section, dataset: str, free: Seeds, fixed: Seeds) -> None:
    """By the paper's own L-BFGS-B where it can be, and not at our optimum."""
    loss = {method: _loss(free[method][0]) for method in _PAPER_METHODS}
    margin = differences.margin_of_two_runs([_loss(run) for run in free["lbfgsb"]])
    gaps = [loss[m] - loss["lbfgsb"] for m in _PAPER_METHODS if m != "lbfgsb"]
    gaps += [loss["gd"] - loss[m] for m in _PAPER_METHODS if m != "gd"]
    listed = ", ".join(
        f"{style.model_label(m)} {loss[m]:,.0f}" for m in sorted(loss, key=loss.__getitem__)
    )
    noise = f"seeds move a gap by up to {margin:,.0f}" if np.isfinite(margin) else "one seed"
    section.claim(
        "Of the four optimisers, L-BFGS-B ends lowest and GD highest",
        dataset,
        differences.all_hold([differences.Difference(gap, margin).exceeds() for gap in gaps]),
        f"{listed}; {noise}",
    )
    rise = differences.seed_contrast([(1, fixed["lbfgsb"]), (-1, free["lbfgsb"])], _loss)
    optimum, constrained = _loss(free["auto"][0]), _loss(fixed["auto"][0])
    section.claim(
        "α_I = 0 raises the loss",
        dataset,
        rise.exceeds(),
        f"by L-BFGS-B, {rise.text('+,.0f')}; at the optimum, {constrained - optimum:+,.0f}",
    )
    falls = {m: differences.difference(free[m], fixed[m]) for m in (*_PAPER_METHODS, "auto")}
    others = ", ".join(f"{style.model_label(m)} {falls[m].value:+.2f}" for m in list(falls)[1:])
    section.claim(
        "α_I = 0 lowers test GMPCA",
        dataset,
        falls["lbfgsb"].exceeds(),
        f"the fall by L-BFGS-B, {falls['lbfgsb'].text()}; {others}",
    )
    if (theirs := paper.figures(dataset, "optimisers", "lbfgsb")) and not paper.caveat(dataset):
        # The paper's landmarks are another draw, which moves the loss as a seed does.
        excess = differences.Difference(theirs["loss"] - optimum, margin, "seeds")
        is_above = excess.exceeds(_CONVERGED * optimum)
        section.claim(
            "The paper's L-BFGS-B run converged",
            dataset,
            None if is_above is None else not is_above,
            f"its {theirs['loss']:,.0f} minus our optimum: {excess.text('+,.0f')} (we take under "
            f"{_CONVERGED:.0%} as none)",
        )
