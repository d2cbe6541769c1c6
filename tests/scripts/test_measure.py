import pytest

from scripts import measure


@pytest.mark.parametrize(
    ("stolen", "rounds", "kept"),
    [([0.01, 0], 1, 1), ([0.3, 0.04, 0], 2, 2), ([0.3, 0.1, 0.2, 0], 3, 2)],
)
def test_a_disturbed_round_is_repeated_and_the_calmest_counts(monkeypatch, stolen, rounds, kept):
    done = []
    monkeypatch.setattr(measure.psutil, "cpu_count", lambda: 2)
    monkeypatch.setattr(measure, "perf_counter", lambda: 10 * len(done))
    monkeypatch.setattr(measure, "_stolen_seconds", lambda: 20 * sum(stolen[: len(done)]))

    def one_round():
        done.append(None)
        return len(done)

    assert measure.undisturbed(one_round) == kept and len(done) == rounds
