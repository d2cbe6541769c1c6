"""One large synthetic fit in a process of its own, so that its peak memory is its alone."""

import argparse
import json
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from klrbench import NystromKLR
from klrbench.support.arrays import Floats, Ints
from klrbench.survey.named.synthetic import generate

_COLUMNS = 18
_GAMMA, _L2 = 0.054, 1e-6  # the paper's, for NTS
_CHUNK_ROWS = 100_000


def write_parquet(path: Path, n_rows: int) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def chunk(start: int) -> pa.Table:
        sample = generate(min(_CHUNK_ROWS, n_rows - start), _COLUMNS, [0, start])
        return pa.Table.from_pandas(sample.frame.assign(choice=sample.chosen))

    with pq.ParquetWriter(path, chunk(0).schema) as writer:
        for start in range(0, n_rows, _CHUNK_ROWS):
            writer.write_table(chunk(start))


def _arrays(n_rows: int, alternatives: int | None) -> tuple[Floats, Ints]:
    sample = generate(n_rows, _COLUMNS, 0)
    X, y = np.ascontiguousarray(sample.frame), sample.chosen
    del sample
    X -= X.mean(axis=0)
    X /= X.std(axis=0)
    if alternatives:
        rng = np.random.default_rng(0)
        utility = 2 * np.tanh(X @ rng.normal(0, 0.3, (_COLUMNS, alternatives)))
        y = (utility + rng.gumbel(size=utility.shape)).argmax(axis=1)
    return X, y


def _ours(options: argparse.Namespace) -> dict[str, Any]:
    model = NystromKLR(options.count, gamma=_GAMMA, l2=_L2, memory=options.budget, random_state=0)
    if options.parquet:
        from klrbench.scale import fit_parquet

        features = list(generate(20, _COLUMNS, 0).frame)
        started = perf_counter()
        fit_parquet(model, options.parquet, choice="choice", features=features)
    else:
        X, y = _arrays(options.rows, options.alternatives)
        started = perf_counter()
        model.fit(X, y)
    seconds = perf_counter() - started
    if options.landmarks:
        np.save(options.landmarks, model.landmarks_)
    result = {"seconds": seconds, "iterations": model.n_iter_, "objective": model.objective_}
    return result | {"converged": model.converged_, "streamed": model.streamed_}


def _peer(options: argparse.Namespace) -> dict[str, Any]:
    from scripts.peers import Problem, Setting

    X, y = _arrays(options.rows, options.alternatives)
    problem = Problem(X, y, np.load(options.landmarks), _GAMMA, _L2)
    return problem.peer_fit(Setting(*options.peer))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int)
    parser.add_argument("count", type=int, help="of landmarks")
    parser.add_argument("--budget")
    parser.add_argument("--parquet", type=Path, help="stream the rows from this file")
    parser.add_argument("--alternatives", type=int)
    parser.add_argument("--landmarks", type=Path, help="we write them here; the peer reads them")
    parser.add_argument("--peer", type=json.loads, help="fit scikit-learn with this setting")
    options = parser.parse_args()
    print(json.dumps(_peer(options) if options.peer else _ours(options)))


if __name__ == "__main__":
    main()
