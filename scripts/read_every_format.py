"""Read one survey in each file format, and fit it. CI runs this at the lowest declared versions."""

import gzip
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import klrbench

SAMPLES = Path(__file__).resolve().parents[1] / "tests/fixtures/cases/spss-stata-xls"


def main(folder: Path) -> None:
    trips = pd.read_stata(SAMPLES / "trips.dta")
    trips.to_csv(folder / "trips.csv", index=False)
    trips.to_excel(folder / "trips.xlsx", index=False)
    trips.to_parquet(folder / "trips.parquet")
    (folder / "trips.gz").write_bytes(gzip.compress((folder / "trips.csv").read_bytes()))
    scores = {}
    for path in [*sorted(folder.iterdir()), *sorted(SAMPLES.iterdir())]:
        survey = klrbench.Survey(
            path, choice="mode", features=list(trips.filter(like="time")), test_fraction=0
        )
        scores[path.name] = survey.fit("mnl").scores["gmpca"]
    np.testing.assert_allclose(list(scores.values()), scores["trips.csv"])
    fit = survey.fit("utility_klr")
    pd.testing.assert_frame_equal(
        klrbench.load(fit.save(folder / "model.klr")).predict(path), fit.predict(path)
    )
    print(f"Read {', '.join(scores)}.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
