from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from klrbench.errors import InputError
from klrbench.survey.named import nts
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


@pytest.fixture
def small_nts(monkeypatch):
    """The invented trips pass for the whole survey."""
    counts = raw_nts().mode_main.value_counts()[nts.ALTERNATIVES].tolist()
    monkeypatch.setattr(nts, "_CHOICES", counts)
    monkeypatch.setattr(nts, "check_identity", lambda *_: None)


@pytest.mark.parametrize(("yes", "no"), [("yes", "no"), ("TRUE", "FALSE"), ("1", "0")])
def test_the_raw_nts_file(yes, no, small_nts):
    raw = raw_nts(400, yes, no)
    raw.to_csv("raw.csv", index=False)
    data = dataset("dataset=nts", "dataset.path=raw.csv")
    rows, frame = raw.iloc[data.train.source_rows - 2], data.train.frame
    assert (len(data.train), len(data.test), frame.shape[1]) == (140, 120, 18)
    assert not set((data.train.source_rows - 2) // 2) & set((data.test.source_rows - 2) // 2)
    np.testing.assert_array_equal(
        frame.income_cat, rows.income.map({"less20": 2, "20to40": 3, "more40": 4})
    )
    np.testing.assert_array_equal(frame.male_cat, rows.male == yes)
    np.testing.assert_array_equal(frame.western, rows.ethnicity == "western")
    np.testing.assert_array_equal(np.array(data.alternatives)[data.train.chosen], rows.mode_main)


def coded_nts(raw):
    """As the download has it."""
    coded = pd.get_dummies(raw, columns=["male", "license", "weekend", "ethnicity"], dtype=int)
    return coded.assign(
        target=raw.mode_main.map({"bike": 0, "car": 1, "pt": 2, "walk": 3}),
        education=raw.education.map({"lower": 0, "middle": 1, "higher": 2}),
        income=raw.income.map({"less20": 0, "20to40": 1, "more40": 2}),
    ).drop(columns=["mode_main", "ethnicity_native", "male_no", "license_no", "weekend_no"])


def test_the_coded_and_the_raw_nts_are_one_survey(small_nts):
    raw = raw_nts().reset_index(drop=True)
    raw.to_csv("raw.csv", index=False)
    coded_nts(raw).to_parquet("coded.parquet")
    first, second = (
        dataset("dataset=nts", f"dataset.path={p}") for p in ("raw.csv", "coded.parquet")
    )
    assert first.digest == second.digest


def test_the_seed_picks_the_half_of_nts_and_never_the_test_rows(small_nts):
    raw_nts().to_csv("raw.csv", index=False)
    options = ("seed=0", "seed=1", "dataset.all_rows=true")
    one, other, whole = (dataset("dataset=nts", "dataset.path=raw.csv", o) for o in options)
    assert one.test.digest == other.test.digest == whole.test.digest
    rows = [set(data.train.source_rows) for data in (one, other, whole)]
    assert rows[0] != rows[1] and rows[0] | rows[1] < rows[2] and len(rows[2]) == 280


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda raw: raw.drop(columns=["wind", "male"]),
            "not the Dutch survey: it lacks wind, male",
        ),
        (lambda raw: coded_nts(raw).drop(columns="male_yes"), "it lacks male_yes"),
        (lambda raw: coded_nts(raw).assign(target=4), "'4' is not one of"),
        (lambda raw: raw.assign(income_cat=2), "Their test file is dataset=nts_sample"),
        (lambda raw: raw, "is not the whole Dutch survey"),
        (coded_nts, "it has 400 rows, and the survey 230,608"),
    ],
)
def test_another_file_is_not_taken_for_nts(change, message):
    change(raw_nts()).to_csv("other.csv", index=False)
    with pytest.raises(InputError, match=message):
        dataset("dataset=nts", "dataset.path=other.csv")


def test_a_cut_off_copy_of_nts_is_refused():
    Path("data").mkdir()
    Path("data/NTS_preprocessed.parquet.gzip").write_bytes(coded_nts(raw_nts()).to_parquet()[:-99])
    with pytest.raises(InputError, match="not a readable Parquet table"):
        dataset("dataset=nts")


def test_epfls_lpmc_file_is_explained():
    Path("lpmc.dat").write_text("travel_mode\thousehold_id\tdur_pt_int\n1\t1\t0\n")
    with pytest.raises(InputError, match="dataset=file"):
        dataset("dataset=lpmc", "dataset.path=lpmc.dat")


def test_only_an_unnamed_dataset_is_replaced(capsys):
    assert run("out", "C=10")["dataset"] == "swissmetro"
    assert "Using Swissmetro instead of LPMC" in capsys.readouterr().out
    with pytest.raises(SystemExit, match=r"Cannot find ltds\.csv\.gz.*put it in data/"):
        run("out", "dataset=lpmc")
