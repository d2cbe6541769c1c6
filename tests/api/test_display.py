"""What the console, the plots and the page choose to show."""

import numpy as np
import pytest

from klrbench import Survey
from klrbench.api.display import console, figures
from tests.indicators.test_verdicts import TERMS, found, trips

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_the_console_counts_the_coefficients_that_it_leaves_out(monkeypatch):
    fit = Survey(trips(n=200), choice="mode", terms=TERMS).fit("mnl", generic=True)
    assert "more in coefficients.csv" not in fit.summary()
    monkeypatch.setattr(console, "_SHOWN_COEFFICIENTS", 1)
    assert "and 3 more in coefficients.csv" in fit.summary()


def test_one_models_long_tails_do_not_flatten_the_plot_and_a_variant_is_dashed():
    record, line = found(trips(n=200))._record, np.arange(2.0, 100, 2)
    runs = [
        record.but(variant=variant, behaviour=record.behaviour.but(wtp={"time": list(values)}))
        for variant, values in (("", line), ("", line), ("by alternative", 50 + 99 * (line - 50)))
    ]
    (ax,) = figures.wtp_picture("", runs).figure.axes
    assert ax.get_xlim() == pytest.approx((0 - 28.5, 95 + 28.5))
    assert [curve.get_linestyle() for curve in ax.lines[:3]] == ["-", "-", "-."]


def test_alternatives_that_share_a_curve_of_money_show_one():
    frame = trips(n=300)
    dear = next(iter(TERMS["cost"].values()))
    frame[dear] += 5
    survey = Survey(frame, choice="mode", terms=TERMS, money="cost")
    behaviour = survey.fit("mnl", generic=True).indicators()._record.behaviour
    first, *others = (curve for curve in behaviour.utility_curves if curve.term == "cost")
    for other in others:
        on_first = np.polyval(np.polyfit(first.x, first.utility, 1), other.x)
        np.testing.assert_allclose(other.utility, on_first, atol=1e-3)
    assert others
