"""What a run prints about one record."""

from itertools import groupby
from math import isnan
from operator import itemgetter

from klrbench.report import paper
from klrbench.schema.indicators import Behaviour
from klrbench.schema.logit import LogitSummary
from klrbench.schema.record import FitRecord, StudyRecord

_SHOWN_INDICATORS = 60
_SHOWN_COEFFICIENTS = 80


def one_line(record: FitRecord | StudyRecord, reused: bool) -> str:
    text = f"{record.model} on {record.dataset}"
    if isinstance(record, FitRecord):
        text += f": DCA {record.dca:.2f}, GMPCA {record.gmpca:.2f}, {record.fit_seconds:.2f} s"
        text += " (in-sample)" * record.in_sample
    return text + " (already finished; force=true recomputes)" * reused


def remarks(record: FitRecord | StudyRecord) -> list[str]:
    lines = [f"Notice: {notice}" for notice in record.notices]
    return lines + [f"Warning: {warning}" for warning in record.warnings]


def summary(record: FitRecord | StudyRecord, reused: bool) -> str:
    details = _fit(record) if isinstance(record, FitRecord) else []
    return "\n".join([one_line(record, reused), *details, *remarks(record)])


def _fit(record: FitRecord) -> list[str]:
    lines = (_logit(record, record.logit) if record.logit else []) + _scores(record)
    if isinstance(record.objective, float) and record.stop_reason:
        lines.append(
            f"Objective {record.objective:.8f} (N x objective "
            f"{record.n_train * record.objective:,.2f}); "
            f"{record.stop_reason} after {record.n_iter} iterations."
        )
    if record.compile_seconds > 1:
        lines.append(f"Compiling the solver took {record.compile_seconds:.1f} s more, once only.")
    if (search := record.config.search) and search.cv_cross_entropy is not None:
        lines.append(
            f"Best of {search.budget.evals} trials: cross-validated cross-entropy "
            f"{search.cv_cross_entropy:.5f}."
        )
    return lines + (_indicators(record.behaviour, record.in_sample) if record.behaviour else [])


def _logit(record: FitRecord, summary: LogitSummary) -> list[str]:
    kind = f"clustered by {summary.n_groups:,} groups" if summary.n_groups else "robust"
    rows = [
        [c.alternative, c.attribute, f"{c.estimate:.6g}"]
        + [
            "" if isnan(c.std_error) else text
            for text in (f"{c.std_error:.3g}", f"{c.t:.2f}", f"{c.p:.3f}")
        ]
        for c in summary.coefficients[:_SHOWN_COEFFICIENTS]
    ]
    lines = [f"Coefficients, with standard errors {kind}:"]
    lines += aligned(["", "", "estimate", "std_error", "t", "p"], rows, text_columns=2)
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


def aligned(header: list[str], rows: list[list[str]], text_columns: int = 1) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    sides = ["<"] * text_columns + [">"] * (len(header) - text_columns)
    return [
        "  " + "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in (header, *rows)
    ]


def _scores(record: FitRecord) -> list[str]:
    theirs = {} if record.in_sample else paper.figures(record.dataset, "models", record.model)
    precisions = theirs.get("precision", [None] * len(record.precision))
    rows = [
        ("DCA (%)", record.dca, theirs.get("dca")),
        ("GMPCA (%)", record.gmpca, theirs.get("gmpca")),
    ]
    for (name, ours), published in zip(record.precision.items(), precisions, strict=True):
        rows.append((f"precision, {name}", ours, published))
    rows.append(
        (f"fit (s), {record.threads} threads", record.fit_seconds, theirs.get("fit_seconds"))
    )
    width = max(len(row[0]) for row in rows)
    lines = [
        f"  {'':{width}} {'in-sample' if record.in_sample else 'here':>9}"
        + (f" {'paper':>9}" if theirs else "")
    ]
    for name, ours, published in rows:
        lines.append(f"  {name:{width}} {ours:9.2f}" + (f" {published:9.2f}" if theirs else ""))
    return lines + [paper.NOT_COMPARABLE] * bool(theirs and paper.caveat(record.dataset))


def _indicators(behaviour: Behaviour, in_sample: bool) -> list[str]:
    kind = f"{behaviour.refits} refits" if behaviour.refits else "the model held fixed"
    lines = [
        f"On the {'training' if in_sample else 'test'} rows, with 95% intervals by household "
        f"bootstrap ({kind}):"
    ]
    rows = [row for row in behaviour.indicators if row[0] != "marginal effect"]
    for row in sorted(rows, key=lambda row: row[0] == "elasticity")[:_SHOWN_INDICATORS]:
        key, (value, low, high) = row[:3], row[3:]
        ends = "" if isnan(low) else f"  [{low:.4g}, {high:.4g}]"
        shown = "undefined" if isnan(value) else f"{value:.4g}"
        lines.append(f"  {', '.join(filter(None, key)):<56} {shown:>10}{ends}")
    return lines
