"""The paper's optimisers beside the fast solver, without and with alpha_I = 0."""

import numpy as np

from klrbench.api.display import paper, style
from klrbench.api.display.figures import Picture
from klrbench.api.display.tables import Table, beside, beside_columns
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.records.record import FitRecord
from klrbench.bench.report.section import Case, Section, cases_of
from klrbench.models.scoring import differences
from klrbench.models.summary import kept_iterations
from klrbench.support.arrays import Floats, grouped

_PAPER_METHODS = ("lbfgsb", "gd", "momentum", "adam")
_SMALLEST_GAP = 1e-3
_CONVERGED = 0.01
_CAPTIONS = {
    "Iterations": "The objective after each iteration. One of SGD's is a pass over all rows. The "
    "fast solver goes on below the axis, to the optimum.",
    "Seconds": "The objective against time, from the moment the landmarks are known. L-BFGS-B, GD "
    "and Momentum start later, since they first form the coordinates that they run in.",
}

Seeds = dict[str, list[FitRecord]]  # by optimiser


def draw(experiment: ExperimentRecord) -> Section:
    section, cases = Section(), cases_of(experiment.fits)
    section.blocks += [
        _picture("optimisers", cases, "Iterations"),
        _picture("optimisers_seconds", cases, "Seconds"),
    ]
    for case in cases:
        free, fixed = _free_and_fixed(case)
        section.blocks += [_table(case, own, own is fixed) for own in (free, fixed) if own]
        if case.is_papers and {*_PAPER_METHODS, "auto"} <= free.keys() & fixed.keys():
            _claims(section, case.dataset, free, fixed)
    return section


def _free_and_fixed(case: Case[FitRecord]) -> list[Seeds]:
    return [
        grouped(
            (cell for cell in case.cells if cell.config.model.options["fix_last"] is flag),
            lambda cell: cell.config.optimiser.name if cell.config.optimiser else "",
        )
        for flag in (False, True)
    ]


def _picture(name: str, cases: list[Case[FitRecord]], axis: str) -> Picture:
    figure, axes = style.panels(len(cases), 2, sharey=True, sharex="row")
    for row, case in zip(axes, cases, strict=True):
        for ax, seeds, note in zip(
            row, _free_and_fixed(case), ("", r", $\alpha_I = 0$"), strict=True
        ):
            for method, (run, *_) in seeds.items():
                assert run.history is not None
                optimum = min(_loss(own[0]) for own in seeds.values()) / run.n_train
                gap = np.maximum(np.array(run.history.objective) / optimum - 1, 1e-12)
                x = run.history.seconds if axis == "Seconds" else _iterations(run)
                ax.loglog(x[1:], gap[1:], markevery=[-1], **style.line_style(method))
            ax.set(title=style.literal(case.label) + note, xlabel=axis)
        row[0].set(ylabel="Objective / optimum − 1", ylim=(_SMALLEST_GAP, 4))
    style.legend(figure, 6)
    return Picture(name, _CAPTIONS[axis], figure)


def _iterations(run: FitRecord) -> Floats:
    """Count the iterations in a fit's history. A fit that took no step has only its start."""
    assert run.history is not None and isinstance(run.n_iter, int)
    return kept_iterations(run.n_iter)[: len(run.history.objective)].astype(float)


def _loss(run: FitRecord) -> float:
    assert isinstance(run.objective, float)
    return run.n_train * run.objective


def _loss_after(iterations: int, run: FitRecord) -> float:
    assert run.history is not None
    return run.n_train * float(np.interp(iterations, _iterations(run), run.history.objective))


def _common_budget(seeds: Seeds) -> int | None:
    """The iterations that each of the paper's optimisers was allowed."""
    settings = (seeds[method][0].config.optimiser for method in _PAPER_METHODS if method in seeds)
    return min((own.options["iterations"] for own in settings if own), default=None)


def _table(case: Case[FitRecord], seeds: Seeds, constrained: bool) -> Table:
    name, rows = "optimisers_last_fixed" if constrained else "optimisers", []
    for method, (run, *_) in seeds.items():
        theirs = paper.figures(case.dataset, name, method) if case.is_papers else {}
        rows.append(
            [
                style.model_label(method),
                *beside(_loss(run), theirs.get("loss")),
                *beside(run.gmpca, theirs.get("gmpca")),
                run.fit_seconds,
                theirs.get("seconds"),
                run.n_iter,
                run.stop_reason,
                *map(run.optimiser_settings.get, ("learning_rate", "decay")),
            ]
        )
    columns = {"Optimiser": ""} | beside_columns("Final loss", ",.2f") | beside_columns("GMPCA")
    columns |= {"Fit (s)": ",.1f", "Fit (s), paper": ",.1f", "Iterations": ",", "Stopped by": ""}
    columns |= {"Learning rate": ".2g", "Decay": "g"}
    caption = (
        f"{case.label}{', with α_I = 0' * constrained}: final loss (N × objective), at the first "
        "seed. The paper ran 5,000 iterations of GD, Momentum and Adam, and up to 10,000 of "
        "L-BFGS-B. SGD and the fast solver are not in the paper. Times leave out the grid search."
    )
    details = [
        "Final loss, difference",
        "GMPCA, difference",
        "Stopped by",
        "Learning rate",
        "Decay",
    ]
    return Table(f"{name}_{case.name}", caption, columns, rows, details)


def _claims(section: Section, dataset: str, free: Seeds, fixed: Seeds) -> None:
    """Check the claims by the paper's own L-BFGS-B where it can be, and not at our optimum."""
    budget = _common_budget(free)
    assert budget is not None
    loss = {method: _loss_after(budget, free[method][0]) for method in _PAPER_METHODS}
    margin = differences.margin_of_two_runs([_loss_after(budget, run) for run in free["lbfgsb"]])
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
        f"after {budget:,} iterations each: {listed}; {noise}",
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
    if theirs := paper.figures(dataset, "optimisers", "lbfgsb"):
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
