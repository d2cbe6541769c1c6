import pytest

from scripts import race
from scripts import settings_search as search
from scripts.measure import Apart
from scripts.peers import Problem, Setting
from tests.helpers import choices

NEWTON = race.SOLVERS["scikit-learn"][:2]


def newton(seconds_a_step, steps_needed):
    """A solver whose tolerances stop it after 4, 4, 8, 9, ... steps."""
    stops = dict(zip(search._TOLERANCES, (4, 4, 8, 9, 10, 11), strict=True))

    def attempt(setting):
        steps = min(stops[setting.tol], setting.max_iter)
        gap = 1e-7 if steps >= steps_needed else 1e-3
        return {"seconds": seconds_a_step[setting.solver] * steps, "gap": gap, "iterations": steps}

    return attempt


@pytest.mark.parametrize("steps_needed", [3, 4, 6, 8, 11])
@pytest.mark.parametrize("costs", [(1, 3), (3, 1), (1, 0.9)])
def test_the_peer_gets_its_quickest_solver_and_no_spare_step(costs, steps_needed):
    seconds_a_step = dict(zip(("newton-cg", "newton-cholesky"), costs, strict=True))
    tried = search.try_settings(newton(seconds_a_step, steps_needed), NEWTON)
    assert search.quickest(tried)["seconds"] == min(costs) * steps_needed


def test_a_peer_that_never_reaches_the_gap_is_not_timed():
    tried = search.try_settings(newton({"newton-cg": 1}, 99), NEWTON[:1])
    with pytest.raises(SystemExit, match="No setting"):
        search.quickest(tried)


@pytest.mark.parametrize("crosses_at", [0.4, 7.5, 19.25, 43.5])
def test_cyanure_gets_no_spare_epoch_and_its_crossing_lies_between_two(crosses_at):
    def attempt(setting):
        gap = search.GAP * 2.0 ** (crosses_at - setting.max_iter)
        return {"seconds": setting.max_iter, "gap": gap, "iterations": setting.max_iter}

    tried = search.try_settings(attempt, race.SOLVERS["Cyanure"][:1])
    best = search.quickest(tried)
    assert best["iterations"] == int(crosses_at) + 1
    assert search.crossing_share(best, tried) * best["seconds"] == pytest.approx(max(crosses_at, 1))


def test_every_contender_solves_the_same_problem():
    pytest.importorskip("cyanure", reason="Cyanure has no build for this platform")
    X, y = choices(500)
    problem = Problem(X, y, X[:20], 0.1, 1e-3)
    optimum = problem.our_fit(None)["objective"]
    with Apart() as process:
        for setting in (
            Setting("catalyst-miso", "float32", 0, 60),
            Setting("newton-cg", "float64", 1e-8, 50),
        ):
            found = process.call(problem.peer_fit, setting)
            assert found["objective"] == pytest.approx(optimum, rel=1e-6)
