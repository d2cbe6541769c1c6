import errno
import itertools
import os
from pathlib import Path

import pytest

from klrbench import NystromKLR, saved
from klrbench.support import files
from tests.helpers import TINY, choices, run


def contents():
    found = (path for path in Path("out").rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in found}


def fill_at(monkeypatch, number):
    """The disk is full from this write on."""
    count = itertools.count(1)

    def sync(descriptor):
        if next(count) >= number:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(files.os, "fsync", sync)


def test_wherever_the_disk_fills_a_fit_leaves_the_earlier_run_whole(monkeypatch):
    run("out", *TINY)
    for number in itertools.count(1):
        before = {path: c for path, c in contents().items() if path.parent.name == "out"}
        fill_at(monkeypatch, number)
        try:
            run("out", *TINY, f"seed={number}")
            break
        except SystemExit as stop:
            assert "the disk is full" in str(stop) and "TRACEBACK" not in str(stop)
        after = contents()
        assert {path: after[path] for path in before} == before
        assert not [path for path in after if path.suffix == ".tmp"]
    assert number > 6  # the cache's three files, then the model, the result and the list


def test_a_report_is_replaced_whole_or_not_at_all(monkeypatch):
    run("out", "experiment=spectrum", "profile=quick", "dataset=synthetic", "spectrum.rows=50")
    record = Path("out/records/spectrum.json")
    record.write_text(record.read_text().replace('"quick"', '"other"'))
    before = contents()
    fill_at(monkeypatch, 5)
    with pytest.raises(SystemExit, match="the disk is full"):
        run("out", "task=report")
    assert contents() == before


def test_saving_a_model_is_still_an_os_error(monkeypatch):
    Path("model.klr").write_bytes(b"earlier")
    fill_at(monkeypatch, 1)
    with pytest.raises(OSError, match=r"model\.klr: the disk is full") as caught:
        saved.save(NystromKLR(5).fit(*choices(30)), "model.klr")
    assert caught.value.errno == errno.ENOSPC and Path("model.klr").read_bytes() == b"earlier"
