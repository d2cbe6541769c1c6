import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from klrbench.cli import main
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_tutorial_runs(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for block in re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        program, *arguments = shlex.split(block.replace("\\\n", ""))
        if program == "python":
            subprocess.run([sys.executable, *arguments], check=True)
        else:
            main(arguments)
    indicators = pd.read_csv("behaviour/indicators.csv").set_index("indicator")
    assert 5 < indicators.value["wtp p50"] < 20
    assert Path("behaviour/value_of_time.png").read_bytes().startswith(b"\x89PNG")
    assert len(pd.read_csv("scored/predictions.csv")) == 3000


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
