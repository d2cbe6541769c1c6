"""Reaching a Dask cluster, and making sure that every part of it runs our code."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from distributed import Client, LocalCluster

from klrbench import versions
from klrbench.errors import InputError

WAIT_SECONDS = 600  # for a worker; a batch queue may take a while to start one
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2


class ClusterLostError(InputError):
    """No worker is left, or the scheduler has gone."""


@dataclass
class _Known:
    wait_seconds: float = WAIT_SECONDS
    checked: set[str] = field(default_factory=set)  # addresses
    empty_since: float | None = None


_KNOWN: "WeakKeyDictionary[Client, _Known]" = WeakKeyDictionary()


@contextmanager
def connect(address: str, n_workers: int, wait_seconds: float = WAIT_SECONDS) -> Iterator[Client]:
    """`address` is "local", for single-threaded workers on this machine, or a scheduler's."""
    if address == "local":
        with (
            LocalCluster(
                n_workers=n_workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            ) as cluster,
            Client(cluster) as client,
        ):
            _KNOWN[client] = _Known(wait_seconds)
            yield client
        return
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Give its address, such as tcp://host:8786, "
            "or use cluster=local."
        ) from error
    with client:
        _KNOWN[client] = _Known(wait_seconds)
        workers(client)
        yield client


def workers(client: Client) -> dict[str, int]:
    """Give each checked worker's threads, by address. If there is none, it waits for one."""
    known = _KNOWN.setdefault(client, _Known())
    while not (found := present_workers(client)):
        if known.empty_since is None:
            known.empty_since = time.monotonic()
            print(f"Waiting up to {known.wait_seconds:g} s for a worker.", file=sys.stderr)
        if time.monotonic() - known.empty_since > known.wait_seconds:
            raise ClusterLostError(
                f"The cluster had no worker for {known.wait_seconds:g} s. Start some, or wait "
                "longer with cluster_wait=."
            )
        time.sleep(_POLL_SECONDS)
    known.empty_since = None
    return found


def present_workers(client: Client) -> dict[str, int]:
    """List the workers without waiting. Whoever has joined since the last call is checked first."""
    known = _KNOWN.setdefault(client, _Known())
    try:
        if (scheduler := client.scheduler.address) not in known.checked:
            _compare(f"The scheduler at {scheduler}", client.run_on_scheduler(_probe()), False)
            known.checked.add(scheduler)
        threads = client.nthreads()
        if new := [address for address in threads if address not in known.checked]:
            for address, found in client.run(_probe(), workers=new, on_error="ignore").items():
                _compare(f"The worker at {address}", found, True)
                known.checked.add(address)
    except (OSError, AttributeError, RuntimeError) as error:  # as Dask closes the client
        raise ClusterLostError("The connection to the Dask scheduler was lost.") from error
    return {address: threads[address] for address in sorted(threads) if address in known.checked}


def _probe() -> Callable[[], Any]:
    """A local function, which is sent as code, and so also runs where klrbench is missing."""

    def report() -> Any:
        from importlib import import_module

        try:
            theirs = import_module("klrbench.versions")
        except Exception as error:
            return f"{type(error).__name__}: {error}"
        return {"klrbench's code": theirs.SOURCE_DIGEST} | theirs.libraries()

    return report


def _compare(who: str, theirs: dict[str, str] | str, computes: bool) -> None:
    cure = "Install the same klrbench and libraries there, and restart it."
    if isinstance(theirs, str):
        raise InputError(f"{who} has no klrbench, or an older one ({theirs}). {cure}")
    ours = {"klrbench's code": versions.SOURCE_DIGEST} | (versions.libraries() if computes else {})
    if differing := [name for name in ours if theirs.get(name) != ours[name]]:
        listed = "; ".join(f"{k} is {theirs.get(k, 'missing')}, not {ours[k]}" for k in differing)
        raise InputError(f"{who} would not compute what this process does: {listed}. {cure}")
