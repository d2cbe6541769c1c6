"""The paper's optimisers beside the fast solver, without and with alpha_I = 0."""

import numpy as np

from klrbench.report import paper, style
from klrbench.report.section import Picture, Section, by_survey
from klrbench.report.tables import Table, beside, beside_columns
from klrbench.schema.experiment import ExperimentRecord
from klrbench.schema.record import FitRecord

_PAPER_METHODS = ("lbfgsb", "gd", "momentum", "adam")
_SMALLEST_GAP = 1e-3

Runs = dict[str, FitRecord]  # by optimiser


def draw(experiment: ExperimentRecord) -> Section:
    section, surveys = Section(), by_survey(experiment.fits)
    figure, axes = style.panels(len(surveys), 2, sharey=True)
    tables = []
    for row, (dataset, cells) in zip(axes, surveys.items(), strict=True):
        free, fixed = (
            {
                c.config.optimiser.name: c
                for c in cells
                if c.config.optimiser and c.config.model.options["fix_last"] is flag
            }
            for flag in (False, True)
        )
        for ax, runs, constrained in zip(row, (free, fixed), (False, True), strict=True):
            for name, run in runs.items():
                assert run.history is not None
                gap = np.array(run.history.objective) / min(map(_objective, runs.values())) - 1
                look = style.line_style(name) | {"markevery": [-1]}
                ax.loglog(run.history.seconds, np.maximum(gap, 1e-12), **look)
            ax.set(
                title=style.data_label(dataset) + r", $\alpha_I = 0$" * constrained,
                xlabel="Seconds",
            )
            tables += [_table(dataset, runs, constrained)] if runs else []
        row[0].set(ylabel="Objective / optimum − 1", ylim=(_SMALLEST_GAP, 4))
        if {*_PAPER_METHODS, "auto"} <= free.keys() & fixed.keys():
            _claims(section, dataset, free, fixed)
    style.legend(figure, 6)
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
    name, rows = "optimisers" + "_last_fixed" * constrained, []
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
        f"{style.data_label(dataset)}{', with α_I = 0' * constrained}: final loss (N × objective). "
        "The paper ran 5,000 iterations of GD, Momentum and Adam, and up to 10,000 of L-BFGS-B. "
        "SGD and the fast solver are not in the paper. Times leave out the grid search. "
        f"{paper.caveat(dataset)}"
    )
    return Table(
        f"{name}_{dataset}", caption, columns | {"Learning rate": ".2g", "Decay": "g"}, rows
    )


def _claims(section: Section, dataset: str, free: Runs, fixed: Runs) -> None:
    ranked = sorted(_PAPER_METHODS, key=lambda method: _objective(free[method]))
    evidence = ", ".join(f"{style.model_label(m)} {_loss(free[m]):,.0f}" for m in ranked)
    holds = (ranked[0], ranked[-1]) == ("lbfgsb", "gd")
    section.claim(
        "Of the four optimisers, L-BFGS-B ends lowest and GD highest", dataset, holds, evidence
    )
    ours, constrained = free["auto"], fixed["auto"]
    evidence = f"optimum {_loss(constrained):,.0f} against {_loss(ours):,.0f}"
    section.claim("α_I = 0 raises the loss", dataset, _loss(constrained) > _loss(ours), evidence)
    evidence = f"at the optimum, {constrained.gmpca:.2f} against {ours.gmpca:.2f}"
    section.claim("α_I = 0 lowers test GMPCA", dataset, constrained.gmpca < ours.gmpca, evidence)
    if (theirs := paper.figures(dataset, "optimisers", "lbfgsb")) and not paper.caveat(dataset):
        excess = theirs["loss"] / _loss(ours) - 1
        evidence = (
            f"the paper's {theirs['loss']:,.0f} is {excess:+.1%} from our optimum (we allow 1% "
            "for landmarks)"
        )
        section.claim("The paper's L-BFGS-B run converged", dataset, abs(excess) < 0.01, evidence)
