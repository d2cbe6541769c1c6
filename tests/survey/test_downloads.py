"""Against a server of our own, on loopback."""

import hashlib
import http.server
import socket
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from klrbench.errors import DataUnavailableError, DownloadError
from klrbench.survey.named import download, locate
from tests.helpers import run

FOLDERS = locate.folders()  # before a fixture hides them
CONTENT = b"a,b\n1,2\n"
SHA256 = {"sha256": hashlib.sha256(CONTENT).hexdigest()}


@pytest.fixture
def served(monkeypatch):
    """Answers with each of `script` in turn, and then with the file."""
    state = SimpleNamespace(script=[], requests=0, waits=[])
    closing = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            state.requests += 1
            step = state.script.pop(0) if state.script else 200
            if step == "silence":
                closing.wait()
                return
            self.send_response(step if isinstance(step, int) else 200)
            self.send_header("Content-Length", str(len(CONTENT)))
            if step == 429:
                self.send_header("Retry-After", "30")
            self.end_headers()
            self.wfile.write(CONTENT[:3] if step in ("stall", "cut") else CONTENT)
            if step == "stall":
                closing.wait()

    monkeypatch.setenv("KLRBENCH_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=state.waits.append))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        url = f"http://127.0.0.1:{server.server_port}/file"
        state.source = {"file": "survey.csv", "url": url}
        yield state
        closing.set()
        server.shutdown()


def test_downloads_are_checked_cached_and_repaired(served):
    source = served.source | SHA256
    assert locate.obtain(source, None).read_bytes() == CONTENT
    locate.obtain(source, None).write_bytes(b"truncated")
    assert served.requests == 1
    assert locate.obtain(source, None).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("script", "waits", "shown"),
    [
        ([503, 500, 429], [2, 4, 30], "HTTP 429 Too Many Requests. Trying again in 30 s"),
        (["silence", "stall"], [2, 4], "nothing arrived for 0.5 s. Trying again in 4 s"),
        (["cut"], [2], "the connection broke"),
    ],
)
def test_what_may_pass_is_tried_again(served, monkeypatch, capsys, script, waits, shown):
    monkeypatch.setattr(download, "_STALL_SECONDS", 0.5 if "stall" in script else 10)
    served.script += script
    assert locate.obtain(served.source | SHA256, None).read_bytes() == CONTENT
    assert served.waits == waits and shown in capsys.readouterr().err


@pytest.mark.parametrize(
    ("script", "requests", "cause"),
    [
        ([], 1, "checksum mismatch"),
        ([404], 1, "HTTP 404 Not Found"),
        ([503] * 9, 5, "HTTP 503 Service Unavailable, after 5 tries"),
    ],
)
def test_a_failed_download_says_why_and_leaves_nothing(served, script, requests, cause):
    served.script += script
    with pytest.raises(DownloadError, match=cause):
        locate.obtain(served.source | {"sha256": "0" * 64}, None)
    assert served.requests == requests and not list(locate.cache_folder().glob("*"))


def test_with_no_server_it_gives_up_at_once(served):
    with socket.socket() as deaf, pytest.raises(DownloadError, match="cannot be reached"):
        deaf.bind(("127.0.0.1", 0))  # ours, and not listening
        download.fetch(f"http://127.0.0.1:{deaf.getsockname()[1]}/file", "file")
    assert not served.waits


def test_offline_makes_no_request(served, monkeypatch):
    monkeypatch.setenv("KLRBENCH_OFFLINE", "1")
    with pytest.raises(DataUnavailableError, match="KLRBENCH_OFFLINE"):
        locate.obtain(served.source, None)
    assert not served.requests


def test_an_experiment_on_other_data_says_so_first_and_last(served, monkeypatch, capsys):
    served.script += [404] * 9
    fetch = download.fetch
    monkeypatch.setattr(download, "fetch", lambda url, name: fetch(served.source["url"], name))
    run("out", "experiment=spectrum", "profile=quick", "spectrum.rows=50")
    lines = capsys.readouterr().out.splitlines()
    plain = [k for k, line in enumerate(lines) if line.startswith("NOT THE PAPER'S DATA")]
    assert plain == [4, len(lines) - 1] and "are for swissmetro and synthetic" in lines[-1]


def test_a_checkouts_data_folder_is_searched_from_any_other():
    assert Path(__file__).resolve().parents[2] / "data" in FOLDERS
