import re
from pathlib import Path

import pandas as pd
import pytest

import klrbench
from klrbench import saved
from klrbench.api.display import indicator_tables
from klrbench.indicators import intervals
from klrbench.indicators.definitions import INDICATORS, base
from tests.helpers import ROOT, survey_frame

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "data/README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_python_page_runs():
    trips = survey_frame(600)
    exec(blocks("reference/python.md", "python")[0], {"trips": trips})
    assert len(saved.load("model.klr").predict(trips)) == 600 and Path("curves.png").exists()


def test_the_pages_on_forecasts_and_reports_run():
    trips = survey_frame(300)
    terms = {t: {m: f"{t}_{m}" for m in ("car", "pt")} for t in ("time", "cost")}
    survey = klrbench.Survey(trips, choice="mode", group="household", terms=terms, money="cost")
    names = {"klrbench": klrbench, "people": trips.assign(expansion=2)}
    names |= {"fit": survey.fit("mnl"), "logit": survey.fit("mnl", generic=True)}
    for block in blocks("guides/forecasts.md", "python") + blocks("guides/reporting.md", "python"):
        exec(block, names)
    assert set(names["after"][names["before"] != names["after"]]) == {"tram"}
    assert all(Path(name).exists() for name in ("demand.png", "models.tex", "models.xlsx"))


def test_the_api_reference_has_every_exported_name():
    listed = re.findall(r":: klrbench\.(\w+)$", (ROOT / "docs/reference/api.rst").read_text(), re.M)
    assert sorted(listed) == sorted(klrbench.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text()):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / target if target else page).read_text(), re.M
        )
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_contents_list_every_page():
    listed = re.findall(r"\]\((\w[^)]+)\)", (ROOT / "docs/README.md").read_text("utf-8"))
    pages = [page for page in (ROOT / "docs").glob("*/*") if page.suffix in (".md", ".rst")]
    assert sorted(listed) == sorted(page.relative_to(ROOT / "docs").as_posix() for page in pages)


def test_a_page_cites_each_committed_table_and_figure(committed_results):
    pages = [*PAGES, *committed_results.glob("*/README.md")]
    links = {
        (page.parent / target).resolve().parts[-2:]
        for page in pages
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    }
    shown = [
        p for p in committed_results.glob("*/**/*") if p.suffix in (".md", ".png", ".pdf", ".tex")
    ]
    shown += committed_results.glob("*/tables/*.csv")
    assert shown and [path for path in shown if path.parts[-2:] not in links] == []


def test_the_readme_repeats_the_committed_comparison(committed_results):
    table = pd.read_csv(committed_results / "standard/tables/comparison.csv", index_col=0)
    readme = PAGES[0].read_text("utf-8")
    published = table.dropna(subset="NTS GMPCA, paper")
    assert len(published) == 10
    for model, row in published.iterrows():
        pairs = (f"{row[key]:.2f} ({row[f'{key}, paper']:.2f})" for key in table.columns[::2])
        assert f"| {' | '.join([model, *pairs])} |" in readme


def test_the_readme_repeats_the_committed_arena(committed_results):
    table = pd.read_csv(committed_results / "arena/tables/arena_standings.csv", index_col=0)
    readme = PAGES[0].read_text("utf-8").replace("**", "").replace("−", "-")
    for model, row in table.iterrows():
        gap = f"{row['Worst gap to the best other']:+.2f} to {row['Best gap']:+.2f}"
        cells = [model, f"{row['Mean rank']:.1f}", gap, str(row["Wins"]), str(row["Losses"])]
        cells += [row["Wrong signs"], f"{row['With search (s)']:,.0f}"]
        assert f"| {' | '.join(cells)} |" in readme


def test_the_readme_repeats_the_committed_errors_in_the_value_of_time():
    lines = (ROOT / "results/values/errors.md").read_text("utf-8").splitlines()
    error = {(c[1], c[2]): c[4] for line in lines[4:] for c in [re.split(r" ?\| ?", line)]}
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    for truth, words in (
        ("All truths", "typically {} off, and the logit's {}"),
        ("Curved time", "curved time, that is {} against {}"),
        ("Withheld trip length", "withheld, {} against {}"),
    ):
        ours, logit = error[truth, "UtilityKLR (random tastes)"], error[truth, "MNL"]
        assert words.format(ours, logit) in readme


def test_the_recipe_for_an_indicator_reaches_the_table_and_the_console(monkeypatch):
    names = vars(base).copy()
    exec(blocks("reference/architecture.md", "python")[0], names)
    for module in (intervals, indicator_tables):
        monkeypatch.setattr(module, "INDICATORS", (*INDICATORS, names["first_choice"]))
    trips = survey_frame(200)
    fit = klrbench.Survey(trips, choice="mode", group="household", test_fraction=0).fit(
        "uniform_nystrom", n_landmarks=9
    )
    found = fit.indicators(attributes="age", refits=0)
    share = (fit.predict(trips).predicted == "pt").mean()
    row = found.table.set_index(["indicator", "alternative"]).loc["first choice", "pt"]
    assert (
        row.value == pytest.approx(share)
        and f"{100 * share:.1f}" in repr(found).split("Most likely")[1]
    )
