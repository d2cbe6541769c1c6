"""What a run prints about one record."""

from itertools import groupby
from operator import itemgetter
from statistics import fmean

from klrbench.api.display import paper
from klrbench.api.display.indicator_tables import indicator_tables, inset
from klrbench.choice.results import LogitSummary
from klrbench.indicators.results import MeasuredFit
from klrbench.models.summary import MixtureSummary, Run
from klrbench.support.notices import Notice

_SHOWN_COEFFICIENTS = 80


def one_line(record: Run, reused: bool = False) -> str:
    text = f"{record.model} on {record.dataset}"
    if isinstance(record, MeasuredFit):
        text += f": DCA {record.dca:.2f}, GMPCA {record.gmpca:.2f}, {record.fit_seconds:.2f} s"
        if record.in_sample:
            text += " (in-sample)"
    return f"{text} (already finished; force=true recomputes)" if reused else text


def remarks(record: Run) -> list[str]:
    lines = [f"Notice: {notice}" for notice in record.notices]
    return lines + [f"Warning: {warning}" for warning in record.warnings]


def summary(record: Run, reused: bool = False) -> str:
    details = _fit(record) if isinstance(record, MeasuredFit) else []
    return "\n".join([one_line(record, reused), *details, *remarks(record)])


def _fit(record: MeasuredFit) -> list[str]:
    lines = (_logit(record, record.logit) if record.logit else []) + _scores(record)
    if isinstance(record.objective, float) and record.stop_reason:
        lines.append(
            f"Objective {record.objective:.8f} (N x objective "
            f"{record.n_train * record.objective:,.2f}); "
            f"{record.stop_reason} after {record.n_iter} iterations."
        )
    if record.duality_gap is not None:
        lines.append(f"Exact KLR's optimum is lower by at most {record.duality_gap:.2g} of that.")
    if record.right_signs is not None:
        right, wrong = record.right_signs, fmean(check.wrong for check in record.signs)
        lines.append(
            f"Right signs: {right:.1%}, over {len(record.signs)} signed columns. "
            f"Wrong: {wrong:.1%}. Flat: {abs(1 - right - wrong):.1%}."
        )
    lines += findings(record)
    if record.compile_seconds > 1:
        lines.append(f"Compiling the solver took {record.compile_seconds:.1f} s more, once only.")
    if (search := record.config.search) and search.cv_cross_entropy is not None:
        lines.append(
            f"Best of {search.budget.evals} trials: cross-validated cross-entropy "
            f"{search.cv_cross_entropy:.5f}."
        )
    return lines + (
        [*indicator_tables(record.behaviour, record.in_sample), "  indicators.csv has them all."]
        if record.behaviour
        else []
    )


def _logit(record: MeasuredFit, summary: LogitSummary) -> list[str]:
    kind = f"clustered by {summary.n_groups:,} groups" if summary.n_groups else "robust"
    rows = [
        [*((c.name, "") if summary.is_written else c[:2]), c.estimate, c.std_error, c.t, c.p]
        for c in summary.coefficients[:_SHOWN_COEFFICIENTS]
    ]
    columns = {"": "", " ": "", "estimate": ".6g", "std_error": ".3g", "t": ".2f", "p": ".3f"}
    lines = [f"Coefficients, with standard errors {kind}:", *inset(columns, rows)]
    if (more := len(summary.coefficients) - len(rows)) > 0:
        lines.append(f"  and {more} more in coefficients.csv")
    for alternative, pairs in groupby(
        sorted(summary.fixed_at_zero, key=itemgetter(0)), itemgetter(0)
    ):
        lines.append(f"  fixed at zero for {alternative}: {', '.join(name for _, name in pairs)}")
    return [
        *lines,
        f"On {summary.n_choices:,} choices, with {record.n_parameters} parameters: log-likelihood "
        f"{record.log_likelihood:.3f}, null {summary.null_log_likelihood:.3f}",
        f"  rho-squared {summary.rho_squared:.4f} (adjusted {summary.adjusted_rho_squared:.4f}), "
        f"AIC {summary.aic:.2f}, BIC {summary.bic:.2f}",
    ]


def findings(record: MeasuredFit) -> list[str]:
    """What the model settled for itself."""
    lines = _mixture(record.mixture) if record.mixture else []
    if (summary := record.utility) is None:
        return lines
    lines += [
        f"The nest {name} has a scale of {scale:.3f}."
        for name, scale in summary.nest_scales.items()
    ]
    if summary.cost_damping:
        lines.append(
            Notice(
                f"Cost is damped, at the power {summary.cost_damping:.2f}: in every alternative, "
                "money counts for less as more is spent.",
                "model.cost_damping=false keeps money linear.",
            )
        )
    return lines


def _mixture(summary: MixtureSummary) -> list[str]:
    if summary.shares:
        shares = ", ".join(f"{share:.1%}" for share in summary.shares)
        return [
            f"The classes hold {shares} of {summary.n_people:,} people. {summary.n_best} of "
            f"{summary.n_starts} starts reached this optimum."
        ]
    return [
        f"Tastes differ between {summary.n_people:,} people, each with {summary.n_draws:,} draws. "
        f"The log-likelihood has a simulation error of {summary.simulation_error:.2f}."
    ]


def _scores(record: MeasuredFit) -> list[str]:
    theirs = {} if record.in_sample else paper.figures(record.dataset, "models", record.model)
    precisions = theirs.get("precision", [None] * len(record.precision))
    rows = [
        ("DCA (%)", record.dca, theirs.get("dca")),
        ("GMPCA (%)", record.gmpca, theirs.get("gmpca")),
    ]
    if record.panel_gmpca is not None:
        rows.append(("GMPCA given earlier answers (%)", record.panel_gmpca, None))
    for (name, ours), published in zip(record.precision.items(), precisions, strict=True):
        rows.append((f"precision, {name}", ours, published))
    threads = "one thread" if record.threads == 1 else f"{record.threads} threads"
    rows.append((f"fit (s), {threads}", record.fit_seconds, theirs.get("fit_seconds")))
    columns = {"": "", "in-sample" if record.in_sample else "here": "9.2f", "paper": "9.2f"}
    return inset(columns, [list(row) for row in rows])
