"""Make the scores in results/ the ones that later runs are compared with."""

from pathlib import Path

from klrbench.bench.report.agreement import SCORES_FILE, scores_text
from klrbench.bench.report.build import read_experiments
from klrbench.support.files import write_atomically

RESULTS = Path(__file__).resolve().parents[1] / "results"


def text(results: Path) -> str:
    folders = [results / name for name in ("standard", "arena", "panels")]
    return scores_text(record for folder in folders for record in read_experiments(folder))


if __name__ == "__main__":
    write_atomically(RESULTS / SCORES_FILE, text(RESULTS))
