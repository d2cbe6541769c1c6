import shutil
from pathlib import Path

import pandas as pd
import yaml

from klrbench.survey.named import locate
from scripts import reproduce_time
from tests.helpers import ROOT


def test_the_stand_in_is_resampled_and_downloads_from_this_machine(monkeypatch):
    monkeypatch.setenv("KLRBENCH_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    pd.DataFrame({"distance": [1, 2, 3], "age": [10, 20, 30]}).to_csv("sample.csv", index=False)
    description = Path(shutil.copy(ROOT / "conf/dataset/nts.yaml", "."))
    with reproduce_time.served_stand_in(Path("sample.csv"), description):
        source = yaml.safe_load(description.read_text())["train"]
        assert source["url"].startswith("http://127.0.0.1:")
        rows = pd.read_csv(locate.obtain(source, None))
    assert len(rows) == 70_085 and (rows["age"] == 10 * rows["distance"]).all()
