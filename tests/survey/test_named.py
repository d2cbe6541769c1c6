from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench.errors import DataUnavailableError, InputError
from tests.helpers import dataset, run


def raw_nts(n=400, yes="yes", no="no"):
    rng = np.random.default_rng(0)
    people = pd.DataFrame(
        {
            name: rng.random(n // 2).round(3)
            for name in ("age", "cars", "bicycles", "diversity", "green")
        }
        | {name: rng.choice([yes, no], n // 2) for name in ("male", "license")}
        | {"ethnicity": rng.choice(["native", "western", "nonwestern"], n // 2)}
        | {"education": rng.choice(["lower", "middle", "higher"], n // 2)}
        | {"income": rng.choice(["less20", "20to40", "more40"], n // 2)}
    )
    trips = {
        name: rng.random(n).round(3) for name in ("distance", "density", "temp", "precip", "wind")
    }
    modes = rng.choice(["walk", "bike", "pt", "car"], n)
    return people.loc[np.arange(n) // 2].assign(
        weekend=rng.choice([yes, no], n), mode_main=modes, **trips
    )


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("1", "0")])
def test_the_raw_nts_file(yes, no):
    raw = raw_nts(400, yes, no)
    raw.to_csv("raw.csv", index=False)
    data = dataset("dataset=nts", "dataset.path=raw.csv")
    rows, frame = raw.iloc[data.train.source_rows - 2], data.train.frame
    assert len(data.train) + len(data.test) == 200 and frame.shape[1] == 18
    assert abs(len(data.test) - 60) <= 2
    assert not set((data.train.source_rows - 2) // 2) & set((data.test.source_rows - 2) // 2)
    np.testing.assert_array_equal(
        frame.income_cat, rows.income.map({"less20": 2, "20to40": 3, "more40": 4})
    )
    np.testing.assert_array_equal(frame.male_cat, rows.male == yes)
    np.testing.assert_array_equal(frame.western, rows.ethnicity == "western")
    np.testing.assert_array_equal(np.array(data.alternatives)[data.train.chosen], rows.mode_main)


def test_the_authors_two_files_keep_their_split():
    raw_nts().to_csv("raw.csv", index=False)
    source = dataset("dataset=nts", "dataset.path=raw.csv")
    Path("data").mkdir()
    source.test.frame.assign(mode_main=source.test.chosen).to_csv(
        "data/nts_data_test.csv", index=False
    )
    with pytest.raises(DataUnavailableError, match=r"nts_data_train\.csv.*dataset=nts_sample"):
        dataset("dataset=nts")
    source.train.frame.assign(mode_main=source.train.chosen).to_csv(
        "data/nts_data_train.csv", index=False
    )
    pd.testing.assert_frame_equal(dataset("dataset=nts").test.frame, source.test.frame)


def test_epfls_lpmc_file_is_explained():
    Path("lpmc.dat").write_text("travel_mode\thousehold_id\tdur_pt_int\n1\t1\t0\n")
    with pytest.raises(InputError, match="dataset=file"):
        dataset("dataset=lpmc", "dataset.path=lpmc.dat")


def test_only_an_unnamed_dataset_is_replaced(capsys):
    assert run("out", "C=10")["dataset"] == "swissmetro"
    assert "Using Swissmetro instead of LPMC" in capsys.readouterr().out
    with pytest.raises(SystemExit, match=r"Cannot find ltds\.csv\.gz.*put it in data/"):
        run("out", "dataset=lpmc")
