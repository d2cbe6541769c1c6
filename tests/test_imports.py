"""Slow libraries are imported only by the work that needs them. One fresh interpreter shows it."""

import ast
import json
import os
import re
import subprocess
import sys

import pytest

from tests.helpers import ROOT

PROGRAM = """
import json, os, sys

def slow():
    return sorted({"hydra", "biogeme", "xgboost", "matplotlib"} & set(sys.modules))

import klrbench
seen = {"after import": slow()}

fit = klrbench.Survey.named("synthetic", n_rows=300).fit("kmeans_nystrom", n_landmarks=9)
fit.indicators(refits=0)
seen |= {"after a study": slow(), "files": os.listdir()}

from tests.helpers import dataset
data = dataset("dataset=swissmetro")
shared = set(data.train.groups) & set(data.test.groups)
rows = len(data.train) + len(data.test)
seen |= {"after swissmetro": slow(), "rows": rows, "shared": len(shared)}
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "KLRBENCH_OFFLINE": "1"}
    empty = tmp_path_factory.mktemp("imports")
    line = [sys.executable, "-c", PROGRAM]
    return json.loads(subprocess.check_output(line, cwd=empty, env=environment))


def test_importing_the_package_stays_light(seen):
    assert seen["after import"] == []


def test_a_study_needs_no_hydra_and_writes_nothing(seen):
    assert "hydra" not in seen["after a study"] and seen["files"] == []


def test_swissmetro_is_read_without_importing_biogeme(seen):
    assert (seen["rows"], seen["shared"]) == (10_719, 0)
    assert "biogeme" not in seen["after swissmetro"]


def test_prose_does_not_make_results_stale_and_code_always_does():
    from klrbench.versions import without_prose

    one = b'"""A."""\n\ndef f():\n    """B\n\n    c."""\n    # d\n    return "  # x", 1  # e\n'
    other = b'"""Z."""\r\ndef f():\r\n    return "  # x", 1\r\n'
    assert without_prose(one) == without_prose(other) != without_prose(one.replace(b"1", b"2"))
    for path in (ROOT / "klrbench").rglob("*.py"):
        tree = ast.parse(source := path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value = ast.Constant(None)
        words = set(re.findall(r"[A-Za-z_]{4,}", ast.unparse(tree).replace("\\n", " "))) - {"None"}
        assert words <= set(
            re.findall(r"[A-Za-z_]{4,}", without_prose(source).decode().replace("\\n", " "))
        ), path
