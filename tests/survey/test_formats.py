"""SPSS, Stata, old Excel, tar and Parquet as other tools write them."""

import tarfile
from pathlib import Path

import numpy as np
import pyreadstat
import pytest

from klrbench import NystromKLR, saved
from klrbench.errors import InputError
from klrbench.scale import fit_parquet
from tests.helpers import FILE, FIXTURES, case, dataset, run, survey_frame

MODE = ("dataset.choice=mode", "dataset.group=hh")


def test_spss_stata_and_xls_hold_the_same_survey():
    spss, stata, xls = (
        dataset(*case("spss-stata-xls", f"trips.{k}"), *MODE) for k in ("sav", "dta", "xls")
    )
    assert spss.alternatives == stata.alternatives == ["car", "bus", "rail"]
    assert spss.train.digest == stata.train.digest == xls.train.digest and len(xls.train) == 141


@pytest.mark.parametrize("program", ["sav", "dta"])
def test_value_labels_and_missing_codes(program):
    frame = survey_frame()[["household", "age", "income", "mode", "purpose"]]
    modes, purposes = ["walk", "bike", "pt", "car"], ["work", "café", "school"]
    coded = frame.assign(
        mode=frame["mode"].map(modes.index), purpose=frame.purpose.map(purposes.index)
    )
    coded.loc[:4, "age"] = 999.0
    labels = {
        "mode": dict(enumerate(modes)),
        "purpose": dict(enumerate(purposes)),
        "age": {999: "refused"},
    }
    if program == "sav":
        coded.loc[:2, "income"] = -9
        pyreadstat.write_sav(
            coded, "trips.sav", variable_value_labels=labels, missing_ranges={"income": [-9]}
        )
    else:
        coded["income"] = coded.income.astype(object).mask(coded.index < 3, "a")
        pyreadstat.write_dta(
            coded, "trips.dta", variable_value_labels=labels, missing_user_values={"income": ["a"]}
        )
    given = (
        *FILE,
        f"dataset.path=trips.{program}",
        "dataset.on_missing=impute",
        "dataset.test_fraction=0",
    )
    with pytest.raises(InputError, match="'999' looks like a code"):
        dataset(*given)
    data = dataset(*given, "dataset.trust=age")
    assert (
        data.alternatives == modes and data.train.frame.purpose.tolist() == frame.purpose.tolist()
    )
    assert data.train.frame.income.isna().sum() == 3 and "999 (refused)" in data.describe()
    more = ("dataset.missing={age:[refused]}", "dataset.recode={mode:{bike:walk}}")
    data = dataset(*given, *more, "dataset.keep=purpose != 'school' and purpose >= 0")
    assert data.alternatives == ["walk", "pt", "car"] and data.train.frame.age.max() < 100
    assert len(data.train) == (frame.purpose != "school").sum()
    run("out", *given, "C=10", "dataset.missing={age:[999]}")
    by_code, by_label = map(saved.load("out/model.klr").predict, (f"trips.{program}", frame))
    np.testing.assert_allclose(by_code.filter(like="P(")[5:], by_label.filter(like="P(")[5:])


@pytest.mark.parametrize("name", ["trips.sav", "trips.dta", "trips.xls"])
def test_a_damaged_file_is_refused_by_its_kind(name):
    Path(name).write_bytes((FIXTURES / "cases/spss-stata-xls" / name).read_bytes()[:700])
    with pytest.raises(InputError, match=r"not a readable (SPSS|Stata|xlsx or xls)"):
        dataset(*FILE, f"dataset.path={name}")


def test_a_tar_of_one_table():
    assert len(dataset(*case("tar-in-gz", "trips.csv.gz"), *MODE).train) == 210
    survey_frame().to_csv("one.csv")
    with tarfile.open("trips.csv", "w") as archive:
        for name in ("a/one.csv", "a/._one.csv", "two.csv"):
            archive.add("one.csv", name)
    with pytest.raises(InputError, match=r"archive of one file.*two.csv"):
        dataset(*FILE)


def test_a_partitioned_folder_with_hidden_files_and_an_unused_list_column():
    frame = survey_frame().assign(legs=[[1, 2]] * 400, blob=b"\xff", wave=np.arange(400) % 2)
    frame.to_parquet("trips", partition_cols=["mode", "wave"])
    Path("trips/mode=car/wave=0/._x.parquet").write_bytes(b"junk")
    Path("trips/_SUCCESS").touch()
    columns = ["time_car", "wave"]
    streamed, whole = (
        fit_parquet(NystromKLR(landmarks=np.eye(2)), path, choice="mode", features=columns)[-1]
        for path in ("trips", frame.to_parquet("one.parquet") or "one.parquet")
    )
    assert streamed.objective_ == pytest.approx(whole.objective_, rel=1e-9)
    data = dataset(*FILE, "dataset.path=trips")
    assert len(data.train) + len(data.test) == 400 and "Not read: legs" in data.describe()
    with pytest.raises(InputError, match="'legs' holds list"):
        dataset(*FILE, "dataset.path=one.parquet", "dataset.features=[legs]")
