"""One large synthetic fit in a process of its own, so that its peak memory is its alone.

python -m scripts.large_fit ROWS LANDMARKS [--budget 2GB] [--parquet FILE] [--alternatives I]
"""

import argparse
import json
from pathlib import Path
from time import perf_counter

import numpy as np

from klrbench import NystromKLR
from klrbench.datasets.synthetic import generate

COLUMNS = 18
_CHUNK_ROWS = 100_000


def write_parquet(path: Path, n_rows: int) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def chunk(start: int) -> pa.Table:
        sample = generate(min(_CHUNK_ROWS, n_rows - start), COLUMNS, [0, start])
        return pa.Table.from_pandas(sample.frame.assign(choice=sample.chosen))

    with pq.ParquetWriter(path, chunk(0).schema) as writer:
        for start in range(0, n_rows, _CHUNK_ROWS):
            writer.write_table(chunk(start))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int)
    parser.add_argument("landmarks", type=int)
    parser.add_argument("--budget")
    parser.add_argument("--parquet", type=Path)
    parser.add_argument("--alternatives", type=int)
    options = parser.parse_args()
    model = NystromKLR(options.landmarks, gamma=0.054, memory=options.budget, random_state=0)
    if options.parquet:
        from klrbench.scale import fit_parquet

        features = list(generate(20, COLUMNS, 0).frame)
        started = perf_counter()
        fit_parquet(model, options.parquet, choice="choice", features=features)
    else:
        sample = generate(options.rows, COLUMNS, 0)
        X, y = sample.frame.to_numpy(), sample.chosen
        X = (X - X.mean(axis=0)) / X.std(axis=0)
        if options.alternatives:
            rng = np.random.default_rng(0)
            utility = 2 * np.tanh(X @ rng.normal(0, 0.3, (COLUMNS, options.alternatives)))
            y = (utility + rng.gumbel(size=utility.shape)).argmax(axis=1)
        del sample
        started = perf_counter()
        model.fit(X, y)
    result = {"seconds": perf_counter() - started, "iterations": model.n_iter_}
    print(json.dumps(result | {"converged": model.converged_, "streamed": model.streamed_}))


if __name__ == "__main__":
    main()
