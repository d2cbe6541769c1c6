import json
import os
import signal
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from klrbench import NystromKLR
from klrbench.errors import InputError
from klrbench.scale import cluster, fit_on_cluster, fit_parquet
from tests import preloaded
from tests.helpers import TINY, choices, run, some_unavailable

X, y = choices(9000)
AVAILABLE, WEIGHT, LABELS = (
    some_unavailable(y, 3),
    np.random.default_rng(0).random(9000),
    np.array(["bus", "car", "walk"]),
)
FRAME = pd.DataFrame(10 * X + 50, columns=list("abcd"))


def model(**settings):
    return NystromKLR(40, l2=1e-5, tol=1e-11, random_state=0, **settings)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        preloaded.workers(),
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
        Client(local) as client,
    ):
        yield client


def check_parquet(tmp_path, **options):
    table = FRAME.assign(
        mode=LABELS[y], w=WEIGHT, **{f"has_{k}": AVAILABLE[:, i] for i, k in enumerate(LABELS)}
    )
    table[:5000].to_parquet(tmp_path / "1.parquet", row_group_size=1700)
    table[5000:].to_parquet(tmp_path / "2.parquet")
    columns = {"choice": "mode", "features": list("abcd"), "weight": "w"}
    flags = {name: f"has_{name}" for name in LABELS[::-1].tolist()}
    streamed = fit_parquet(model(memory="50MB"), tmp_path, availability=flags, **columns, **options)
    whole = make_pipeline(StandardScaler(), model())
    whole.fit(
        FRAME, LABELS[y], nystromklr__sample_weight=WEIGHT, nystromklr__availability=AVAILABLE
    )
    assert streamed[-1].streamed_
    assert streamed[-1].objective_ == pytest.approx(whole[-1].objective_, rel=1e-9)
    ours, expected = (m.predict_proba(FRAME, availability=AVAILABLE) for m in (streamed, whole))
    np.testing.assert_allclose(ours, expected, atol=1e-3)


@pytest.mark.filterwarnings("ignore:The memory budget")
def test_parquet_streams_to_the_same_optimum(tmp_path):
    check_parquet(tmp_path)


def test_workers_read_their_own_row_groups(tmp_path, client):
    check_parquet(tmp_path, client=client)


def test_a_missing_value_in_parquet_is_located():
    FRAME.assign(mode=y, b=FRAME.b.mask(FRAME.index == 4321)).to_parquet(
        "t.parquet", row_group_size=1000
    )
    with pytest.raises(InputError, match="column 'b', row 4322"):
        fit_parquet(model(), "t.parquet", choice="mode", features=list("abcd"))


def test_partitions_stay_on_two_workers_and_only_sums_return(client, monkeypatch):
    seen, original = [], cluster.ClusterData.loss_and_gradient

    def watched(self, coefficients):
        result = original(self, coefficients)
        homes = client.who_has(list(self.prepared.values()))
        seen.append(
            (
                result[1].shape,
                tuple(homes[f.key] and tuple(homes[f.key]) for f in self.prepared.values()),
            )
        )
        return result

    monkeypatch.setattr(cluster.ClusterData, "loss_and_gradient", watched)
    spread = fit_on_cluster(model(), client, X, y, WEIGHT, AVAILABLE)
    assert spread.objective_ == pytest.approx(
        model().fit(X, y, WEIGHT, AVAILABLE).objective_, rel=1e-9
    )
    ((shape, homes),) = set(seen)
    assert shape == (4, 48) and len(set(homes)) == 2


def test_partitions_stay_put_when_earlier_tasks_pile_up(client, monkeypatch):
    # As on a busy machine, where the scheduler hears late that a result is no longer needed.
    submitted, submit = [], client.submit
    monkeypatch.setattr(
        client, "submit", lambda *a, **k: submitted.append(submit(*a, **k)) or submitted[-1]
    )
    fit_on_cluster(model(), client, X, y)
    prepared = [future for future in submitted if "prepare" in future.key]
    (first,), (second,) = client.who_has(prepared).values()
    assert first != second


def test_cells_and_folds_spread_over_a_given_scheduler(client):
    def sweep(folder, *more):
        run(folder, "-m", *TINY, "seed=0,1", "tune=true", "tune.evals=2", *more)
        return [
            json.loads(path.read_text())["gmpca"]
            for path in sorted(Path(folder).glob("*/result.json"))
        ]

    assert sweep("spread", f"cluster={client.scheduler.address}") == pytest.approx(
        sweep("here"), rel=1e-9
    )


def test_the_fit_survives_a_killed_worker(client, monkeypatch):
    passes, original = [], cluster.ClusterData.loss_and_gradient
    before = set(client.run(os.getpid).values())

    def fatal(self, coefficients):
        passes.append(1)
        if len(passes) == 4:
            os.kill(min(before), signal.SIGKILL)
        return original(self, coefficients)

    monkeypatch.setattr(cluster.ClusterData, "loss_and_gradient", fatal)
    spread = fit_on_cluster(model(), client, X, y)
    assert len(passes) > 4 and spread.converged_
    assert spread.objective_ == pytest.approx(model().fit(X, y).objective_, rel=1e-9)
    client.wait_for_workers(2, timeout=60)
    assert min(before) not in client.run(os.getpid).values()


def test_one_override_starts_a_local_cluster():
    """Its workers start afresh, as a user's do."""
    with dask.config.set({"distributed.worker.multiprocessing-method": "spawn"}):
        spread = run("spread", *TINY, "cluster=local")
    assert spread["objective"] == pytest.approx(run("here", *TINY)["objective"], rel=1e-7)
