"""What a run prints about one record."""

from klrbench.report import paper
from klrbench.runner.store import Record

_SHOWN_INDICATORS = 60


def one_line(record: Record, reused: bool) -> str:
    text = f"{record['model']} on {record['dataset']}"
    if "gmpca" in record:
        text += (
            f": DCA {record['dca']:.2f}, GMPCA {record['gmpca']:.2f}, {record['fit_seconds']:.2f} s"
        )
    return text + " (already finished; force=true recomputes)" * reused


def summary(record: Record, reused: bool) -> str:
    lines = [one_line(record, reused)]
    if "gmpca" in record:
        lines += _scores(record)
    if "objective" in record:
        lines.append(
            f"Objective {record['objective']:.8f} (N x objective "
            f"{record['n_train'] * record['objective']:,.2f}); "
            f"{record['stop_reason']} after {record['n_iter']} iterations."
        )
    if record.get("compile_seconds", 0) > 1:
        lines.append(
            f"Compiling the solver took {record['compile_seconds']:.1f} s more, once only."
        )
    if search := record["config"].get("search"):
        lines.append(
            f"Best of {search['budget']['evals']} trials: cross-validated cross-entropy "
            f"{search['cv_cross_entropy']:.5f}."
        )
    if "behaviour" in record:
        lines += _indicators(record["behaviour"])
    lines += [f"Warning: {warning}" for warning in record["warnings"]]
    return "\n".join(lines)


def _scores(record: Record) -> list[str]:
    theirs = paper.figures(record["dataset"], "models", record["model"])
    precisions = theirs.get("precision", [None] * len(record["precision"]))
    rows = [
        ("DCA (%)", record["dca"], theirs.get("dca")),
        ("GMPCA (%)", record["gmpca"], theirs.get("gmpca")),
    ]
    for (name, ours), published in zip(record["precision"].items(), precisions, strict=True):
        rows.append((f"precision, {name}", ours, published))
    rows.append(
        (f"fit (s), {record['threads']} threads", record["fit_seconds"], theirs.get("fit_seconds"))
    )
    width = max(len(row[0]) for row in rows)
    lines = [f"  {'':{width}} {'here':>9}" + (f" {'paper':>9}" if theirs else "")]
    for name, ours, published in rows:
        lines.append(f"  {name:{width}} {ours:9.2f}" + (f" {published:9.2f}" if theirs else ""))
    return lines + [paper.NOT_COMPARABLE] * bool(theirs and paper.caveat(record["dataset"]))


def _indicators(behaviour: Record) -> list[str]:
    kind = f"{behaviour['refits']} refits" if behaviour["refits"] else "the model held fixed"
    lines = [f"On the test rows, with 95% intervals by household bootstrap ({kind}):"]
    rows = [row for row in behaviour["indicators"] if row[0] != "marginal effect"]
    for *key, value, low, high in sorted(rows, key=lambda row: row[0] == "elasticity")[
        :_SHOWN_INDICATORS
    ]:
        ends = "" if low is None else f"  [{low:.4g}, {high:.4g}]"
        shown = "undefined" if value is None else f"{value:.4g}"
        lines.append(f"  {', '.join(filter(None, key)):<56} {shown:>10}{ends}")
    return lines
