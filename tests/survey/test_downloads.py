"""Against a server of our own, on loopback."""

import hashlib
import http.server
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from klrbench.errors import DataUnavailableError, DownloadError
from klrbench.survey.named import locate
from tests.helpers import run

FOLDERS = locate.folders()  # before a fixture hides them
CONTENT = b"a,b\n1,2\n"
SHA256 = {"sha256": hashlib.sha256(CONTENT).hexdigest()}


@pytest.fixture
def served(monkeypatch):
    """Answers with each of `script` in turn, and then with the file."""
    state = SimpleNamespace(script=[], requests=0)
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
            self.end_headers()
            self.wfile.write(CONTENT[:3] if step in ("stall", "cut") else CONTENT)
            if step == "stall":
                closing.wait()

    monkeypatch.setenv("KLRBENCH_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda _: None))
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


@pytest.mark.parametrize("script", [[503, 500, 429], ["silence", "stall"], ["cut"]])
def test_what_may_pass_is_tried_again(served, monkeypatch, script):
    monkeypatch.setattr(locate, "_STALL_SECONDS", 0.5 if "stall" in script else 10)
    served.script += script
    assert locate.obtain(served.source | SHA256, None).read_bytes() == CONTENT
    assert served.requests == len(script) + 1


@pytest.mark.parametrize(
    ("step", "cause"), [(200, "SHA256 hash"), (404, "404 Client Error"), ("cut", "IncompleteRead")]
)
def test_a_failed_download_says_why_and_replaces_nothing(served, step, cause):
    served.script += [step] * 9
    (earlier := locate.cache_folder() / "survey.csv").parent.mkdir()
    earlier.write_bytes(b"earlier")
    with pytest.raises(DownloadError, match=cause):
        locate.obtain(served.source | {"sha256": "0" * 64}, None)
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier"]


def test_offline_makes_no_request(served, monkeypatch):
    monkeypatch.setenv("KLRBENCH_OFFLINE", "1")
    with pytest.raises(DataUnavailableError, match="KLRBENCH_OFFLINE"):
        locate.obtain(served.source, None)
    assert not served.requests


def test_an_experiment_on_other_data_says_so_first_and_last(served, monkeypatch, capsys):
    served.script += [404] * 99
    fetch = locate._download
    monkeypatch.setattr(locate, "_download", lambda source: fetch(source | served.source))
    run("out", "experiment=spectrum", "profile=quick", "spectrum.rows=50")
    lines = capsys.readouterr().out.splitlines()
    plain = [k for k, line in enumerate(lines) if line.startswith("NOT THE PAPER'S DATA")]
    assert plain == [4, len(lines) - 1] and "are for swissmetro and synthetic" in lines[-1]


def test_a_checkouts_data_folder_is_searched_from_any_other():
    assert Path(__file__).resolve().parents[2] / "data" in FOLDERS
