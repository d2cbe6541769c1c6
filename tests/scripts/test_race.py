import pytest

from scripts import race


def newton(seconds_a_step, steps_needed):
    """A solver whose tolerances stop it after 4, 4, 8, 9, ... steps."""
    stops = dict(zip(race._TOLERANCES, (4, 4, 8, 9, 10, 11), strict=True))

    def attempt(setting):
        steps = min(stops[setting.tol], setting.max_iter)
        gap = 1e-7 if steps >= steps_needed else 1e-3
        return {"seconds": seconds_a_step[setting.solver] * steps, "gap": gap, "iterations": steps}

    return attempt


@pytest.mark.parametrize("steps_needed", [3, 4, 6, 8, 11])
@pytest.mark.parametrize("costs", [(1, 3), (3, 1), (1, 0.9)])
def test_the_peer_gets_its_quickest_solver_and_no_spare_step(costs, steps_needed):
    seconds_a_step = dict(zip(("newton-cg", "newton-cholesky"), costs, strict=True))
    tried = race.try_settings(newton(seconds_a_step, steps_needed), race.SOLVERS[:2])
    assert race.quickest(tried)["seconds"] == min(costs) * steps_needed


def test_a_peer_that_never_reaches_the_gap_is_not_timed():
    tried = race.try_settings(newton({"newton-cg": 1}, 99), race.SOLVERS[:1])
    with pytest.raises(SystemExit, match="No setting"):
        race.quickest(tried)
