"""Models side by side, and which test each pair gets."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import klrbench
from klrbench import Survey
from klrbench.errors import InputError
from tests.helpers import run
from tests.indicators.test_forecasts import DESCRIBED, trips

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TRIPS = trips(200, 0)
PLAIN = DESCRIBED | {
    "group": None,
    "trust": DESCRIBED["group"],
    "panel": False,
    "test_fraction": 0.3,
}
HOSTILE = "=SUM(A1) 50% & \\x"


def logit(rows=TRIPS, model="mnl", options=None, **described):
    options = {"generic": True} if options is None else options
    return Survey(rows, **PLAIN | described).fit(model, **options)


@pytest.fixture(scope="module")
def base():
    return logit()


def only_test(first, second):
    return klrbench.compare({"first": first, "second": second}).tests.iloc[0]


@pytest.mark.parametrize(
    ("larger", "freedom"),
    [
        ({"features": ["age", "zone"]}, 2),
        ({"options": {"reference": "rail"}, "alternatives": ["rail", "car", "bus"]}, 4),
        ({"nests": {"public": ["bus", "rail"]}}, 1),
    ],
)
@pytest.mark.usefixtures("few_draws")
def test_a_restriction_gets_a_likelihood_ratio(base, larger, freedom):
    other = logit(**larger)
    test, statistic = only_test(other, base), 2 * (other.log_likelihood - base.log_likelihood)
    assert (test.test, test.df, test.statistic) == (
        "likelihood ratio",
        freedom,
        pytest.approx(statistic),
    )
    assert test.p == pytest.approx(stats.chi2.sf(statistic, freedom))
    assert test.favours == ("first" if test.p < 0.05 else "neither")


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"features": ["zone", "w"]}, "Neither is a restriction"),
        ({"features": ["age", "zone"], "derive": {"age": "log(age)"}}, "Neither is a restriction"),
        ({"model": "mixed_logit", "options": {"n_draws": 64}}, "random tastes differ"),
        ({"model": "utility_klr", "options": {}}, "needs two logits"),
    ],
)
@pytest.mark.usefixtures("few_draws")
def test_other_pairs_get_a_paired_test_on_held_out_rows(base, other, reason):
    other = logit(**other)
    test, rows = only_test(base, other), base._source.data.test
    assert test.test == "paired held-out" and reason in test.note
    chosen = [
        np.log(
            fit._saved.model.probabilities(fit._source.data.test)[np.arange(len(rows)), rows.chosen]
        )
        for fit in (other, base)
    ]
    assert test.statistic == pytest.approx(100 * np.subtract(*np.exp(np.mean(chosen, axis=1))))
    assert stats.norm.isf(test.p / 2) == pytest.approx(
        abs(stats.ttest_rel(*chosen).statistic), rel=0.35, abs=0.1
    )


@pytest.mark.usefixtures("few_draws")
def test_repeating_every_answer_adds_no_evidence_once_they_are_grouped():
    def p(rows, **more):
        fits = (logit(rows, features=f, test_fraction=0, **more) for f in (["age"], ["age", "w"]))
        return only_test(*fits).p

    repeated = pd.concat([TRIPS.assign(trip=range(len(TRIPS)))] * 5)
    assert (
        p(repeated, group="trip") == pytest.approx(p(TRIPS), rel=0.2) and p(repeated) < p(TRIPS) / 2
    )


@pytest.mark.usefixtures("few_draws")
def test_fits_to_other_choices_get_no_test(base):
    with pytest.warns(UserWarning, match="fitted to different choices"):
        assert only_test(base, logit(features=["age", "zone"], seed=1)).test == "none"
    with pytest.raises(InputError, match="dict of fitted models"):
        klrbench.compare([base])


def test_the_table_and_its_exports(base):
    kernel = logit(model="utility_klr", options={})
    found = klrbench.compare({HOSTILE: base, "kernel": kernel})
    own, time = found.table[HOSTILE], base.coefficients.loc["generic", "time"]
    assert own[["generic: time", "generic: time, std. error"]].tolist() == [
        time.estimate,
        time.std_error,
    ]
    null = -np.log(base._source.data.train.available.sum(axis=1)).sum()
    assert found.table.kernel["ρ²"] == pytest.approx(1 - kernel.log_likelihood / null)
    assert own["BIC"] == pytest.approx(6 * np.log(840) - 2 * base.log_likelihood)
    assert np.isnan(found.table.kernel["AIC"]) and own["held-out GMPCA (%)"] == base.scores.gmpca
    value = base.indicators().willingness_to_pay.loc["car time"]
    assert (
        own.filter(like="car time (CHF an hour)").tolist()
        == value[["median", "low", "high", "verdict"]].tolist()
    )

    book = openpyxl.load_workbook(found.to_excel("models.xlsx"))
    assert (book["Models"]["B1"].value, book["Models"]["B2"].value) == (
        HOSTILE,
        pytest.approx(time.estimate),
    )
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    latex = found.to_latex()
    assert (
        r"50\% \& \textbackslash{}x" in latex
        and latex.isascii()
        and f"({time.std_error:.3g})" in latex
    )


@pytest.mark.usefixtures("few_draws")
def test_saved_models_are_compared_on_the_command_line(base, capsys):
    base.save("a.klr"), logit(options={}).save("b.klr"), TRIPS.to_csv("trips.csv", index=False)
    run(
        "out",
        "task=compare",
        "compare.models={generic:a.klr,specific:b.klr}",
        "compare.path=trips.csv",
    )
    assert "generic is a restriction of specific" in " ".join(capsys.readouterr().out.split())
    table = pd.read_excel("out/comparison.xlsx", index_col=0).generic
    b = base.coefficients.estimate["generic"]
    assert table["value of bus time (CHF an hour)"] == pytest.approx(60 * b["time"] / b["cost"])
