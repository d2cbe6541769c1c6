import bz2
import gzip
import io
import lzma
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from klrbench.errors import InputError
from klrbench.survey import limits
from klrbench.survey.files.reader import read_table
from klrbench.survey.loading import forget_datasets
from tests.helpers import dataset, survey_frame

FRAME = survey_frame(120)
CSV = FRAME.to_csv(index=False)


def load(content, *overrides):
    name, content = content if isinstance(content, tuple) else ("trips", content)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    forget_datasets()
    return dataset(
        "dataset=file",
        f"dataset.path={name}",
        "dataset.choice=mode",
        "dataset.group=household",
        *overrides,
    )


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def zipped(buffer):
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("trips.csv", CSV)


def with_cell(column, row, text):
    frame = FRAME.astype(str)
    frame.loc[row, column] = text
    return frame.to_csv(index=False)


VARIANTS = {
    "bom": CSV.encode("utf-8-sig"),
    "utf-16": FRAME.to_csv(index=False, sep="\t").encode("utf-16"),
    "code page": CSV.encode("cp1252"),
    "old mac": CSV.replace("\n", "\r"),
    "decimal commas": FRAME.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "separator hint": "sep=|\n" + FRAME.to_csv(index=False, sep="|"),
    "aligned columns": FRAME.to_string(index=False),
    "title": "Trips by mode, 2024\nmode\n\n" + CSV,
    "empty rows": CSV.replace("\n", "\n,,,\n\n"),
    "spaces": CSV.replace(",", " , "),
    "trailing delimiters": CSV.replace("\n", ",\n"),
    "label case": CSV.replace("work", "Work", 5).replace(",walk", ",WALK", 2),
    "typed labels": CSV.replace(",pt", ",pt.", 3).replace(",car\n", ",\uff43ar\n", 3),
    "constant column": FRAME.assign(remarks="checked").to_csv(index=False),
    "index column": FRAME.to_csv(),
    "identifiers": FRAME.assign(
        TripID=7,
        n=range(120),
        ref=[f"r{i}x" for i in range(120)],
        day=["2024-01-02", "2024-01-03"] * 60,
    ).to_csv(index=False),
    "gzip": ("t.csv.gz", gzip.compress(CSV.encode())),
    "bzip2": ("t.csv.bz2", bz2.compress(CSV.encode())),
    "xz": ("t.xz", lzma.compress(CSV.encode())),
    "zip": ("t.zip", written(zipped)),
    "parquet": ("t.parquet", written(FRAME.to_parquet)),
    "xlsx": ("T.XLSX", written(lambda to: FRAME.to_excel(to, index=False, startrow=2, startcol=1))),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_as_people_save_it_reads_as_the_clean_one(name):
    assert load(VARIANTS[name]).digest == load(CSV).digest


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("label", ["É", "vélo électrique à côté", "¿qué?", "£"])
def test_short_accented_labels_are_read_as_they_were_written(label, encoding):
    Path("labels.csv").write_text("a,b\n" + f"{label},1\n" * 300, encoding)
    assert read_table(Path("labels.csv"), ["a"]).column("a").text()[0] == label


def test_the_clean_file_gives_its_own_values():
    data = load(CSV.upper())
    rows = data.train.source_rows - 2
    np.testing.assert_array_equal(data.train.frame["COST_CAR"], FRAME.cost_car[rows])
    np.testing.assert_array_equal(
        np.char.lower(data.alternatives)[data.train.chosen], FRAME["mode"][rows]
    )


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    values=st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=8),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_grouped_numbers_round_trip(values, marks):
    cells = [f"{value:,.2f}".translate(str.maketrans(",.", marks)) for value in values]
    Path("numbers").write_text("a;b\n" + "".join(f"{cell};1\n" for cell in cells))
    assert read_table(Path("numbers"), ["a"]).column("a").numbers().tolist() == [
        float(f"{v:.2f}") for v in values
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_cell("age", 4, "old"), "column 'age', row 6: 'old' is not a number"),
        (with_cell("age", 4, "inf"), "column 'age', row 6"),
        (with_cell("age", 4, "1e999"), "row 6: '1e999' is too large"),
        (with_cell("age", 4, "41,5"), "column 'age', row 6"),
        (with_cell("age", 9, ""), "column 'age', row 11: '' is a missing value"),
        (with_cell("mode", 0, "NA"), "column 'mode', row 2"),
        (FRAME.assign(cost_car="£3.50").to_csv(index=False), "number with a unit"),
        (CSV + "total,5\n", "row 122: 2 cells"),
        (CSV.replace("school", "school,bus", 1), "cells under a header of 12"),
        (CSV.replace("school", '"school', 1), "quote"),
        (CSV.replace("age", "income", 1), "two columns named 'income'"),
        (CSV.replace("mode", "mood", 1), "Did you mean 'mood'"),
        ("mode;household;km\n" + "a;1;1.234\nb;2;2.500\n" * 5, "decimal or a thousand"),
        (CSV.replace("café", "ќ学校").encode("gb18030") + b"\x81", "Set dataset.encoding"),
        (CSV.encode("utf-16-be"), "Set dataset.encoding"),
        (VARIANTS["xlsx"][1], "give it that kind's extension"),
        ("", "is empty"),
        (CSV.split("\n")[0], "no rows"),
        (bytes(range(256)), "is not text"),
        *(((VARIANTS[k][0], VARIANTS[k][1][:-30]), "damaged") for k in ("gzip", "xlsx", "parquet")),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "file",
)
def test_errors_name_the_place(content, message):
    with pytest.raises(InputError, match=message):
        load(content)


@pytest.mark.parametrize("limit", ["bytes", "rows", "columns", "alternatives", "levels"])
def test_limits_are_enforced(limit, monkeypatch):
    content = VARIANTS["gzip"]
    monkeypatch.setitem(limits.LIMITS, limit, len(content[1]) + 1 if limit == "bytes" else 2)
    with pytest.raises(InputError, match=f"{limit} or more; the limit is"):
        load(content)


def test_what_is_left_out_is_said():
    described = load(VARIANTS["identifiers"]).describe()
    assert all(
        text in described
        for text in ("TripID (named as", "n (a row number)", "ref (text", "day (dates")
    )


def test_missing_codes_are_refused_dropped_or_imputed_as_asked():
    content = with_cell("age", 4, "-1.0")
    with pytest.raises(InputError, match="row 6"):
        load(content, "dataset.missing=[-1]")
    dropped = load(content, "dataset.missing={age:-1}", "dataset.on_missing=drop")
    assert (
        len(dropped.train) + len(dropped.test) == 119 and "Dropped 1 of 120" in dropped.describe()
    )
    kept = load(content, "dataset.missing=-1", "dataset.on_missing=impute")
    assert pd.concat([kept.train.frame, kept.test.frame]).age.isna().sum() == 1
