import base64
import json
import os
import re
import shutil
import subprocess
from html import unescape
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from openpyxl import load_workbook

import klrbench
from klrbench import Survey
from klrbench.api.client.labels import Labels
from klrbench.api.client.study import Entry, Study
from klrbench.api.display.tables import significant
from klrbench.errors import InputError
from klrbench.indicators.results import Behaviour, Estimate, MeasuredFit, Verdict
from klrbench.models.families.logit import LogitAdapter
from tests.helpers import run, survey_frame
from tests.indicators import test_forecasts
from tests.logit import planted

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
HOSTILE = "<script>$x^$ 車 & co</script>"


def tags_of(page):
    found, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, _: found.add(tag)
    parser.feed(page)
    return found


def test_users_text_stays_text_and_scores_are_held_out_even_if_all_rows_are_fitted(monkeypatch):
    monkeypatch.setattr(
        LogitAdapter, "why_unusable", lambda *_: "It is not here."
    )  # the tutorial has it
    trips = survey_frame(500).replace({"mode": {"car": HOSTILE}})
    cost = f"cost {HOSTILE}"
    survey = Survey(
        trips.rename(columns={"cost_car": cost}),
        choice="mode",
        terms={HOSTILE: {HOSTILE: "time_car"}, "cost": {HOSTILE: cost}},
        signs={HOSTILE: -1},
        money="cost",
        test_fraction=0,
        keep="time_pt > 0.3",
        name=HOSTILE,
        trust="household",
    )
    page = survey.report("page.html", title=HOSTILE, scenario={cost: 1.1}).read_text("utf-8")
    text, kept = unescape(page), int((trips.time_pt > 0.3).sum())
    assert "script" not in tags_of(page) and f"scenario is “{cost} x 1.1”" in text
    assert not re.search(r"(src|href)=(?!\"data:|#)", page)
    drawings = [base64.b64decode(code) for code in re.findall(r"base64,([^\"]+)", page)]
    labels = [node.text for svg in drawings for node in ElementTree.fromstring(svg).iter()]
    assert HOSTILE in labels and b"<script" not in b"".join(drawings)
    assert f"leaves {kept} of 500 rows" in text and "Only rows with time_pt > 0.3" in text
    assert f"on {round(0.3 * kept)} held-out choices" in text
    assert "MNL is left out" in text and "No household or respondent is named" in text


def test_a_survey_without_terms_is_told_what_it_lacks(monkeypatch):
    monkeypatch.setattr(LogitAdapter, "why_unusable", lambda *_: "It is not here.")
    survey = Survey(survey_frame(300), choice="mode", group="household", features=["cost_car"])
    page = survey.report("page.html").read_text(encoding="utf-8")
    assert "gives no terms" in page and "id=values" not in page and "id=scenario" not in page


def test_a_client_sees_no_options_and_no_exponents():
    trips = survey_frame(300).assign(respondent_id=range(300))
    survey = Survey(trips, choice="mode", group="household")
    assert "dataset.features" in survey.notes[0]
    page = klrbench.report({"a": survey.fit("mnl")}, "page.html").read_text("utf-8")
    assert "Not used as features: respondent_id" in page and "dataset.features" not in page
    values = (123456.7, 101.2, 9.876, -0.001234, 0.0)
    assert list(map(significant, values)) == ["123,457", "101", "9.88", "-0.00123", "0.00"]


UNASKED = "attributes:null,wtp:{},scenario:{},remove:null,shares:null,segments:null,refits:null"


@pytest.mark.parametrize(
    "given, step",
    [((), None), (("behaviour.step=0.1",), 0.1), ((f"behaviour={{{UNASKED},step:0.3}}",), 0.3)],
)
def test_a_users_step_reaches_the_report_however_it_is_written(monkeypatch, given, step):
    asked = {}
    monkeypatch.setattr("klrbench.bench.library_tasks.usual_study", lambda *a: asked.update(a[-1]))
    monkeypatch.setattr("klrbench.bench.library_tasks.files_of", lambda _: (b"", b""))
    run("page", "task=survey_report", "dataset=synthetic", *given)
    assert asked.get("step") == step


def browse(*arguments):
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += (
        "disable-component-update disable-sync allow-file-access-from-files user-data-dir=profile"
    )
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [BROWSER, *(f"--{flag}" for flag in flags.split()), *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome on the PATH")
@pytest.mark.usefixtures("brief_learning")
def test_on_a_phone_the_page_opens_with_the_value_its_unit_and_its_verdict():
    asked = {"wtp": {"car time": ["car", "time", "cost"]}, "scenario": {"cost_car": 1.2}}
    survey = Survey(
        test_forecasts.trips(120, 0), **test_forecasts.DESCRIBED | asked | {"test_fraction": 0.3}
    )
    page = survey.report("page.html")
    Path("phone.html").write_text(
        """<iframe src=page.html style="width: 360px; height: 740px; border: 0" onload="
        const page = this.contentDocument, root = page.documentElement;
        const card = page.querySelector('.chart');
        document.body.textContent = JSON.stringify({
            overflow: root.scrollWidth - root.clientWidth,
            bottom: card.querySelector('.line').getBoundingClientRect().bottom,
            title: card.querySelector('h3').innerText,
            line: [...card.querySelector('.line').querySelectorAll('span')].map(s => s.innerText),
            told: page.querySelector('#values + p').innerText,
            drawn: [...page.images].map(image => image.naturalWidth > 0),
        })"></iframe>"""
    )
    seen = json.loads(
        re.search(r"{.*}", browse("--dump-dom", Path("phone.html").resolve().as_uri()))[0]
    )
    assert seen["overflow"] == 0 and seen["bottom"] < 740 and all(seen["drawn"])
    assert seen["title"] == "Value of car time CHF an hour"
    values = pd.read_excel("page.xlsx", "Values").set_index("Model")
    assert list(values.index) == ["MNL", "Mixed logit", "UtilityKLR"]
    ours = survey.fit("mixed_logit").indicators().willingness_to_pay.loc["car time"]
    assert values.Median["Mixed logit"] == pytest.approx(ours["median"])
    row = values.loc[re.search(r"value in (.*), with", seen["told"])[1]]
    figures = [significant(row[c]) for c in ("Median", "95% interval, low", "95% interval, high")]
    assert seen["line"] == ["Everyone", "{} {} to {}".format(*figures), row.Verdict]
    browse("--print-to-pdf=page.pdf", page.resolve().as_uri())
    assert 2 <= Path("page.pdf").read_bytes().count(b"/Type /Page\n") <= 8


def study_with(*entries):
    def entry(value, verdict):
        found = Behaviour.model_construct(
            indicators=[Estimate("wtp", "time", "car", "p50", "", *value)],
            verdicts=[Verdict("time", verdict, "", [])],
        )
        return Entry(None, None, [MeasuredFit.model_construct(behaviour=found)], [])

    named = {name: entry(*own) for name, own in zip("AB", entries, strict=True)}
    return Study("", "", named, None, [], False, None, [], False)


@pytest.mark.parametrize(
    ("other", "verdict", "told"),
    [
        ((28, 20, 35), "firm", "B gives 2.00 times this value. Quote the firm ones together"),
        ((28, 20, 35), "weak", "It is not firm there"),
        ((-5, -9, -1), "weak", "B gives the other sign"),
        ((17, 16.5, 17.5), "firm", ""),
        ((10.5, 5, 20), "firm", ""),
    ],
)
def test_a_sentence_says_where_the_models_disagree(other, verdict, told):
    study = study_with(((14, 10, 16), "firm"), (other, verdict))
    sentence = study.disagreement(study.entries["A"].medians[0])
    assert told in sentence and bool(told) == bool(sentence)


def test_the_model_with_more_firm_figures_is_the_one_to_rely_on():
    study = study_with(((14, 10, 16), "sensitive"), ((20, 15, 25), "firm"))
    assert next(study.reasons()).startswith("Rely on B.")
    assert "does not settle" in next(study_with(*[((14, 10, 16), "weak")] * 2).reasons())


def test_labels_replace_names_and_leave_words_and_numbers():
    given = {
        "1": "Route one",
        "a": "Alpha",
        "tc1": "Fare",
        "PURPOSE": {1: "Commuting"},
        "GA": "Pass",
    }
    labels = Labels(given | {"time": "Travel time"}, {"time": {"1": "tt1"}})
    assert labels.name("1") == "Route one" and labels.name("tc1 x 1.1") == "Fare x 1.1"
    assert labels.name("PURPOSE = 1 and GA = 1") == "Commuting and Pass = 1"
    assert labels.name("PURPOSE = 12") == "PURPOSE = 12"
    formula = "b_tc1 * tc1 * (PURPOSE == '1') + tt1 + tc10"
    assert labels.name(formula) == "b_tc1 * Fare * (Commuting) + Travel time (Route one) + tc10"
    assert labels.prose("In time, tc1 is a 1 for GA.") == "In time, Fare is a 1 for Pass."


@pytest.mark.usefixtures("brief_learning")
def test_a_modellers_own_models_make_the_page_and_its_workbook(tmp_path, monkeypatch):
    frame = planted.trips(planted.by_income, 1500)
    survey = planted.survey(frame, test_fraction=0.3)
    base = survey.fit("logit", **planted.LINEAR)
    grown = base.advise().model
    models = {"Base": klrbench.load(base.save(tmp_path / "base.klr")), "=Grown": grown}
    asked = {"data": frame, "segments": "purpose", "scenario": {"cost_car": 1.2}}
    found = grown.indicators(**asked)
    faster = grown.indicators(**asked | {"scenario": {"time_bus": 0.8}}).gains
    monkeypatch.setattr(klrbench.FittedModel, "_of", None)  # so that nothing can be fitted
    labels = {"cost_car": "=Fuel & tolls", "purpose=work": "Commuting", "car": "Driving"}
    with pytest.warns(UserWarning, match="The label of incme has no effect"):
        path = klrbench.report(
            models,
            tmp_path / "page.html",
            title="Corridor",
            labels=labels | {"incme": "Income"},
            scenarios={"Faster buses": {"time_bus": 0.8}},
            **asked,
        )
    text = unescape(path.read_text("utf-8"))
    assert re.findall(r"<h[12][^>]*>(.*?)<", text) == [
        "Corridor",
        "What people would pay",
        "Which model to rely on",
        "Scenario: =Fuel & tolls x 1.2",
        "Scenario: Faster buses",
        "The formulas",
        "What a search for gaps found",
        "Before you rely on it",
    ]
    assert "Commuting" in text and "cost_car" not in text and "purpose = work" not in text
    assert "cost / max(income" in text and "Show all" not in text
    sheets = pd.read_excel(path.with_suffix(".xlsx"), None)
    values = sheets["Values"].query("Model == '=Grown'")
    assert values.Median.tolist() == pytest.approx(found.willingness_to_pay["median"].tolist())
    gains = sheets["Scenarios"].query(
        "Model == '=Grown' and Figure == 'change in consumer surplus'"
    )
    assert gains.Value[gains.Scenario.isna()].tolist() == pytest.approx(
        found.gains.surplus.tolist()
    )
    second = gains[gains.Scenario == "Faster buses"]
    assert second.Value.tolist() == pytest.approx(faster.surplus.tolist())
    assert second.Verdict.tolist() == faster.verdict.tolist()
    cells = [c for sheet in load_workbook(path.with_suffix(".xlsx")) for row in sheet for c in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert not {cell.value for cell in cells} & set(frame.time_car[frame.time_car % 1 > 0])


def test_only_the_scenario_that_was_asked_for_is_shown():
    named = Survey.named("synthetic", n_rows=400)
    own = planted.survey(planted.trips(n=300), scenario={"cost_car": 2})
    pages = [
        klrbench.report({"a": survey.fit("mnl", generic=True)}, "page.html").read_text("utf-8")
        for survey in (named, own)
    ]
    assert ["id=scenario" in page for page in pages] == [False, True]


def test_a_loaded_model_needs_no_rows_and_a_users_workbook_is_never_replaced():
    fit = klrbench.load(planted.survey(planted.trips(n=300)).fit("mnl").save("model.klr"))
    with pytest.warns(UserWarning, match="no rows to take values on"):
        assert "id=formulas" in klrbench.report({"a": fit}, "page.html").read_text("utf-8")
    pd.DataFrame({"mode": ["car"]}).to_excel("trips.xlsx")
    with pytest.raises(InputError, match="klrbench did not write it"):
        klrbench.report({"a": fit}, "trips.html")
    assert (
        pd.read_excel("trips.xlsx")["mode"].tolist() == ["car"] and not Path("trips.html").exists()
    )


def test_a_workbook_that_is_saved_while_the_page_is_made_is_not_replaced(monkeypatch):
    def saving_meanwhile(*_):
        pd.DataFrame({"mode": ["car"]}).to_excel("trips.xlsx")
        return b"page", b"book"

    fit = klrbench.load(planted.survey(planted.trips(n=300)).fit("mnl").save("model.klr"))
    monkeypatch.setattr("klrbench.api.client.report.files_of", saving_meanwhile)
    with pytest.warns(UserWarning), pytest.raises(InputError, match="did not write it"):
        klrbench.report({"a": fit}, "trips.html")
    assert pd.read_excel("trips.xlsx")["mode"].tolist() == ["car"]
