"""klrbench is imported inside the fixtures: the process that only hands out tests needs none."""

import gc
import io
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings
from PIL import Image

# The tests' logits are tiny, so compiling them well would cost more than it saves.
os.environ.setdefault("JAX_DISABLE_MOST_OPTIMIZATIONS", "1")
# With so many libraries loaded, looking for cycles after every 700 new objects is slow.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

_SURVEY_FILES = ("ltds.csv.gz", "nts_data_test.csv", "MTCwork.csv.gz", "chicago_mode.csv.gz")
_SURVEY_FILES += ("electricity.csv.gz", "train_data.csv.gz", "apollo_swissRouteChoiceData.csv")
_SURVEY_FILES += ("yogurt_raw.csv", "cars_us.csv", "NTS_preprocessed.parquet.gzip")


@pytest.fixture(scope="session")
def survey_folders():
    """Where the user's surveys are, before any test hides them."""
    from klrbench.survey.named import locate

    return [folder.resolve() for folder in locate.folders()]


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path, survey_folders):
    """No test sees the user's surveys or the network, or writes into the checkout."""
    from klrbench.survey.loading import forget_datasets
    from klrbench.survey.named import locate

    monkeypatch.setenv("KLRBENCH_OFFLINE", "1")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(locate, "cache_folder", lambda: tmp_path / "user_cache")
    monkeypatch.setattr(locate, "folders", lambda: [Path("data"), tmp_path / "user_cache"])
    forget_datasets()


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.fixture(autouse=True)
def unrendered_figures(request, monkeypatch):
    """Figures are built in every test, but laid out and rendered only in those marked `renders`."""
    if not request.node.get_closest_marker("renders"):
        blank = io.BytesIO()
        Image.new("RGB", (2, 2)).save(blank, "png")
        monkeypatch.setattr(
            "klrbench.api.display.style.figure_files",
            lambda _, stem: dict.fromkeys((f"{stem}.pdf", f"{stem}.png"), blank.getvalue()),
        )


@pytest.fixture(scope="session")
def committed_results(tmp_path_factory):
    """results/ as git's index holds it, since `make reproduce` writes over the working copy."""
    root, copy = Path(__file__).resolve().parents[1], tmp_path_factory.mktemp("committed")
    if not ((root / ".git").exists() and shutil.which("git")):
        pytest.skip("needs a git checkout, to tell the committed results from a later run's")
    names = subprocess.check_output(["git", "ls-files", "-z", "results"], cwd=root)
    command = ["git", "checkout-index", "-z", "--stdin", f"--prefix={copy.as_posix()}/"]
    subprocess.run(command, cwd=root, input=names, check=True)
    return copy / "results"


@pytest.fixture
def few_draws(monkeypatch):
    """For tests that look at no interval or verdict: those take most of the indicators' time."""
    from klrbench.models.choice_model import UtilityModel
    from klrbench.models.ladder.climb import _Climb

    draws = UtilityModel.draws
    monkeypatch.setattr(UtilityModel, "draws", lambda model: draws(model)[:3])
    monkeypatch.setattr(_Climb, "_with_other_errors", lambda *_: [])
    monkeypatch.setattr("klrbench.indicators.intervals._FIXED_MODEL_DRAWS", 3)


@pytest.fixture
def brief_learning(monkeypatch):
    """For tests that do not depend on how well the kernels' metric is learned."""
    monkeypatch.setattr("klrbench.klr.adaptive.views._ADAM_STEPS", (30, 30))


@pytest.fixture
def real_data(isolated, monkeypatch, survey_folders):
    for name in _SURVEY_FILES:
        if not any((folder / name).is_file() for folder in survey_folders):
            pytest.skip(f"needs {name}: put it in data/, or set KLRBENCH_DATA")
    monkeypatch.setattr("klrbench.survey.named.locate.folders", lambda: survey_folders)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no process is left waiting for one at the end.

    So do all that use `preloaded`, so that one process has them, and starts one server.
    """
    first = {"real_data", "released_formats", "manual", "workers", "scale", "store", "tuning"}
    items.sort(key=lambda item: item.path.stem.removeprefix("test_") not in first)


def pytest_collection_finish():
    gc.freeze()  # the modules are here to stay, so no later search for cycles need visit them
