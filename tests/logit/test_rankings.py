"""Ranked choices, against the same rankings cut into choices by hand."""

import numpy as np
import pandas as pd
import pytest

import klrbench
from klrbench import Survey
from klrbench.errors import InputError

LONG = {"case": "case", "alternative": "item", "group": "person", "test_fraction": 0}
LONG |= {"signs": {"price": -1}}
WRITTEN = {"utility": {"*": "b * price", "b": "asc"}, "parameters": ["b", "asc"]}


def rankings():
    """Of four items. Half of the cases rank only their best two."""
    rng, case = np.random.default_rng(0), np.arange(1200) // 4
    frame = pd.DataFrame({"case": case, "person": case // 3, "item": [*"abcd"] * 300})
    frame["price"], taste = rng.uniform(0, 3, 1200), rng.choice([-0.4, -2.5], 100)[frame.person]
    rank = (taste * frame.price + rng.gumbel(size=1200)).groupby(case).rank(ascending=False)
    return frame.assign(rank=rank.where((rank <= 2) | (case % 2 == 0)))


def by_hand(frame):
    stages = [
        frame[~(frame["rank"] < k) & ((k <= 2) | (frame.case % 2 == 0))].assign(
            case=lambda rows, k=k: 10 * rows.case + k,
            rank=lambda rows, k=k: 1 * (rows["rank"] == k),
        )
        for k in (1, 2, 3)
    ]
    return pd.concat(stages).sort_values("case", kind="stable")


@pytest.mark.parametrize(
    ("model", "options", "allowed"),
    [
        ("logit", WRITTEN, 1e-6),
        ("mnl", {"generic": True}, 1e-6),
        ("latent_class", {"constants": False}, 1e-2),
        ("mixed_logit", {"random": {"price": "normal"}}, 0.3),
        ("utility_klr", {"random_tastes": False}, 0.5),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has no effect")
def test_a_ranking_is_a_series_of_choices_among_what_is_left(model, options, allowed):
    ranked = Survey(rankings(), choice="rank", ranked=True, panel=True, **LONG).fit(
        model, **options
    )
    cut = Survey(by_hand(rankings()), choice="rank", panel=True, **LONG).fit(model, **options)
    assert ranked.log_likelihood == pytest.approx(cut.log_likelihood, abs=allowed)
    loaded = klrbench.load(ranked.save("model.klr"))
    assert loaded.score(rankings()).log_likelihood == pytest.approx(cut.log_likelihood, abs=0.6)
    rho = klrbench.compare({"ranked": ranked}).table.loc["ρ²", "ranked"]
    assert rho == pytest.approx(1 + ranked.log_likelihood / (150 * np.log(24 * 12)))
    if ranked.coefficients is not None:
        np.testing.assert_allclose(ranked.coefficients.std_error, cut.coefficients.std_error, 0.03)


@pytest.mark.parametrize(
    ("ranks", "message"),
    [
        ([1, 1, 2, 3], "Ties"),
        ([0, 1, 2, 3], "is no rank"),
        ([1, np.nan, np.nan, 4], "a worst choice"),
    ],
)
def test_what_is_no_ranking_is_refused(ranks, message):
    frame = rankings()
    frame.loc[:3, "rank"] = ranks
    with pytest.raises(InputError, match=message):
        Survey(frame, choice="rank", ranked=True, **LONG)


@pytest.mark.parametrize("model", ["mnl", "utility_klr"])
def test_a_ranking_in_nests_is_refused(model):
    survey = Survey(rankings(), choice="rank", ranked=True, nests={"pair": ["a", "b"]}, **LONG)
    with pytest.raises(InputError, match="only in a logit without nests"):
        survey.fit(model)
