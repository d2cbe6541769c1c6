"""An estimator's setting takes effect, or is refused, or is named in a warning."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.metrics import accuracy_score, log_loss
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from klrbench import AdaptiveKLR, NystromKLR, choice_scorer, saved
from klrbench.core.classifier import UnmaskedScoringWarning
from klrbench.errors import IgnoredOptionWarning, InputError
from tests.helpers import choices, some_unavailable

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")

X, y = choices()
AVAILABLE, GROUPS = some_unavailable(y, 3), np.arange(300) // 5
WEIGHT = np.random.default_rng(0).uniform(0.2, 2, 300)


@pytest.mark.parametrize(
    "change",
    [{"n_landmarks": 25}, {"landmarks": "uniform"}, {"random_state": 1}, {"landmarks": X[:10]}],
    ids=lambda change: next(iter(change)),
)
def test_a_warm_start_follows_changed_landmark_settings(change):
    warm = NystromKLR(10, l2=1e-3, warm_start=True, random_state=0).fit(X, y)
    warm.set_params(**change).fit(X, y)
    cold = NystromKLR(10, l2=1e-3, random_state=0).set_params(**change).fit(X, y)
    np.testing.assert_array_equal(warm.predict_proba(X), cold.predict_proba(X))


def test_a_warm_start_keeps_its_landmarks_on_new_rows():
    model = NystromKLR(10, warm_start=True).fit(X, y)
    before = model.landmarks_
    np.testing.assert_array_equal(model.fit(X[:100], y[:100]).landmarks_, before)


def test_lbfgsb_stops_at_tol():
    loose, same, tight = (
        NystromKLR(20, random_state=0, **settings).fit(X, y).n_iter_
        for settings in (
            {"optimiser": "lbfgsb", "tol": 1e-2},
            {"optimiser": {"name": "lbfgsb", "tol": 1e-2}},
            {"optimiser": "lbfgsb"},
        )
    )
    assert loose == same < tight / 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"optimiser": {"name": "auto", "bogus": 1}}, "optimiser setting 'bogus'"),
        ({"optimiser": 3}, "must be a name"),
        ({"fix_last": "no"}, "true or false"),
    ],
)
def test_unknown_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        NystromKLR(10, **settings).fit(X, y)


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"optimiser": {"name": "auto", "iterations": 3}}, "optimiser.iterations"),
        ({"optimiser": {"name": "gd", "iterations": 3, "beta1": 0.5}}, "optimiser.beta1"),
        ({"optimiser": "gd", "max_iter": 3, "tol": 0.1}, "tol"),
        ({"optimiser": {"name": "lbfgsb", "tol": 0.2}, "tol": 0.1}, "tol"),
        ({"optimiser": {"name": "gd", "iterations": 3}, "max_iter": 5}, "max_iter"),
        ({"optimiser": "gd", "max_iter": 3, "warm_start": True}, "warm_start"),
        ({"landmarks": X[:4]}, "n_landmarks"),
        ({"attributes": {0: [0], 1: [1], 2: [2]}, "fix_last": True}, "attributes"),
    ],
)
def test_a_setting_without_effect_is_named(settings, name):
    with pytest.warns(IgnoredOptionWarning, match=f"^{name}") as caught:
        NystromKLR(10, **settings).fit(X, y)
    assert sum(warning.category is IgnoredOptionWarning for warning in caught) == 1


def test_frames_are_matched_by_name_or_refused():
    frame, labels = pd.DataFrame(X, columns=list("abcd")), np.array(["bus", "car", "walk"])[y]
    mask = pd.DataFrame(AVAILABLE, columns=["bus", "car", "walk"])
    plain = NystromKLR(landmarks=X[:9]).fit(frame, labels, availability=AVAILABLE)
    model = NystromKLR(landmarks=frame.iloc[:9, ::-1]).fit(frame, labels, None, mask.iloc[:, ::-1])
    saved.save(model, "model.klr")
    refitted = saved.load("model.klr").fit(frame, labels, availability=AVAILABLE)
    assert plain.objective_ == model.objective_ == refitted.objective_
    with pytest.raises(InputError, match="landmarks has the columns"):
        NystromKLR(landmarks=frame[:9].rename(columns={"a": "z"})).fit(frame, labels)
    with pytest.raises(InputError, match="availability has the columns"):
        model.predict(frame, mask.rename(columns={"bus": "train"}))


@pytest.mark.parametrize("method", ["predict", "predict_proba", "probability_gradient", "score"])
def test_a_model_fitted_with_a_mask_warns_when_used_without(method, recwarn):
    arguments = (X, y) if method == "score" else (X,)
    getattr(NystromKLR(10).fit(X, y, availability=np.ones((300, 3))), method)(*arguments)
    masked = getattr(NystromKLR(10).fit(X, y, availability=AVAILABLE), method)
    masked(*arguments, availability=AVAILABLE)
    assert not recwarn
    with pytest.warns(UnmaskedScoringWarning, match="choice_scorer"):
        masked(*arguments)


def by_hand(make, score):
    for train, test in GroupKFold(3).split(X, y, GROUPS):
        scaler = StandardScaler().fit(X[train])
        model = make(scaler.transform(X[train]), train)
        yield score(y[test], model.predict_proba(scaler.transform(X[test]), AVAILABLE[test]), test)


@pytest.mark.filterwarnings("error::klrbench.core.classifier.UnmaskedScoringWarning")
def test_cross_validation_routes_the_mask_the_groups_and_the_weights():
    def fit(scaled, rows):
        model = AdaptiveKLR(10, random_state=0)
        return model.fit(scaled, y[rows], WEIGHT[rows], AVAILABLE[rows], GROUPS[rows])

    expected = list(by_hand(fit, lambda y, p, rows: -log_loss(y, p, sample_weight=WEIGHT[rows])))
    given = {"availability": AVAILABLE, "groups": GROUPS, "sample_weight": WEIGHT}
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = make_pipeline(
            StandardScaler().set_fit_request(sample_weight=False),
            AdaptiveKLR(10, random_state=0).set_fit_request(sample_weight=True),
        )
        found = cross_val_score(
            pipeline, X, y, cv=GroupKFold(3), scoring=choice_scorer, params=given
        )
    np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.filterwarnings("error::klrbench.core.classifier.UnmaskedScoringWarning")
@pytest.mark.parametrize("scoring", [None, choice_scorer])
def test_a_grid_search_scores_with_the_mask(scoring):
    def fit(scaled, rows):
        return NystromKLR(10, l2=1e-2, random_state=0).fit(scaled, y[rows], None, AVAILABLE[rows])

    def score(y, p, _):
        return -log_loss(y, p) if scoring else accuracy_score(y, p.argmax(axis=1))

    pipeline = make_pipeline(StandardScaler(), NystromKLR(10, random_state=0))
    with sklearn.config_context(enable_metadata_routing=True):
        search = GridSearchCV(
            pipeline, {"nystromklr__l2": [1e-2]}, scoring=scoring, cv=GroupKFold(3)
        )
        search.fit(X, y, availability=AVAILABLE, groups=GROUPS)
    assert search.best_score_ == pytest.approx(np.mean(list(by_hand(fit, score))))


def test_the_scorer_floors_a_choice_that_the_model_never_saw():
    model = NystromKLR(10).fit(X, y)
    assert choice_scorer(model, X[:1], [7]) == pytest.approx(np.log(1e-15))
