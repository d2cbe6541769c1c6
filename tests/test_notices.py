import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from klrbench import Survey
from klrbench.errors import IgnoredOptionWarning
from klrbench.support.notices import Notice, collecting, ignoring, warn
from tests.helpers import survey_frame


def test_threads_keep_their_own_warnings_and_leave_pythons_hook_as_it_was():
    before, barrier = (warnings.showwarning, list(warnings.filters)), threading.Barrier(2)

    def work(name):
        with collecting() as remarks:
            barrier.wait()
            warn(f"ours from {name}")
            warnings.warn(f"a library's from {name}", stacklevel=1)
            warn("unused", IgnoredOptionWarning)
            barrier.wait()
        return remarks.warnings, remarks.notices

    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(work, "ab"))
    assert found == [([f"ours from {n}", f"a library's from {n}"], ["unused"]) for n in "ab"]
    assert (warnings.showwarning, warnings.filters) == before


def test_one_kind_can_be_dropped():
    with pytest.warns(UserWarning) as caught, ignoring(IgnoredOptionWarning):
        warn("dropped", IgnoredOptionWarning)
        warn("kept")
    assert [str(warning.message) for warning in caught] == ["kept"]


def test_a_notice_reaches_a_worker_whole():
    notice = pickle.loads(pickle.dumps(Notice("It is wrong.", "Set this.")))
    assert (notice, notice.cause, notice.cure) == (
        "It is wrong. Set this.",
        "It is wrong.",
        "Set this.",
    )


def test_a_warning_names_the_users_line():
    survey_frame(50).assign(year=2020).to_csv("trips.csv", index=False)
    Path("survey.yaml").write_text("{path: trips.csv, choice: mode, group: household}")
    with pytest.warns(UserWarning, match="year") as caught:
        Survey.from_yaml("survey.yaml")
    assert {warning.filename for warning in caught} == {__file__}
