"""What a run prints about one record."""

from math import isnan

from klrbench.report import paper
from klrbench.schema.indicators import Behaviour
from klrbench.schema.record import FitRecord, StudyRecord

_SHOWN_INDICATORS = 60


def one_line(record: FitRecord | StudyRecord, reused: bool) -> str:
    text = f"{record.model} on {record.dataset}"
    if isinstance(record, FitRecord):
        text += f": DCA {record.dca:.2f}, GMPCA {record.gmpca:.2f}, {record.fit_seconds:.2f} s"
    return text + " (already finished; force=true recomputes)" * reused


def remarks(record: FitRecord | StudyRecord) -> list[str]:
    lines = [f"Notice: {notice}" for notice in record.notices]
    return lines + [f"Warning: {warning}" for warning in record.warnings]


def summary(record: FitRecord | StudyRecord, reused: bool) -> str:
    details = _fit(record) if isinstance(record, FitRecord) else []
    return "\n".join([one_line(record, reused), *details, *remarks(record)])


def _fit(record: FitRecord) -> list[str]:
    lines = _scores(record)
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
    return lines + (_indicators(record.behaviour) if record.behaviour else [])


def _scores(record: FitRecord) -> list[str]:
    theirs = paper.figures(record.dataset, "models", record.model)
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
    lines = [f"  {'':{width}} {'here':>9}" + (f" {'paper':>9}" if theirs else "")]
    for name, ours, published in rows:
        lines.append(f"  {name:{width}} {ours:9.2f}" + (f" {published:9.2f}" if theirs else ""))
    return lines + [paper.NOT_COMPARABLE] * bool(theirs and paper.caveat(record.dataset))


def _indicators(behaviour: Behaviour) -> list[str]:
    kind = f"{behaviour.refits} refits" if behaviour.refits else "the model held fixed"
    lines = [f"On the test rows, with 95% intervals by household bootstrap ({kind}):"]
    rows = [row for row in behaviour.indicators if row[0] != "marginal effect"]
    for row in sorted(rows, key=lambda row: row[0] == "elasticity")[:_SHOWN_INDICATORS]:
        key, (value, low, high) = row[:3], row[3:]
        ends = "" if isnan(low) else f"  [{low:.4g}, {high:.4g}]"
        shown = "undefined" if isnan(value) else f"{value:.4g}"
        lines.append(f"  {', '.join(filter(None, key)):<56} {shown:>10}{ends}")
    return lines
