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

import pytest

from klrbench import Survey
from klrbench.api.display import survey_page, takeaway
from klrbench.api.display.tables import significant
from klrbench.indicators.results import Behaviour, Estimate, MeasuredFit, Verdict
from klrbench.models.families.logit import Logit
from tests.helpers import run, survey_frame
from tests.indicators import test_forecasts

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
    monkeypatch.setattr(Logit, "why_unusable", lambda *_: "It is not here.")  # the tutorial has it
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
    page = survey.report("page.html").read_text(encoding="utf-8")
    text, kept = unescape(page), int((trips.time_pt > 0.3).sum())
    assert "script" not in tags_of(page) and f"scenario “{cost} x 1.1”" in text
    assert not re.search(r"(src|href)=(?!\"data:|#)", page)
    drawings = [base64.b64decode(code) for code in re.findall(r"base64,([^\"]+)", page)]
    labels = [node.text for svg in drawings for node in ElementTree.fromstring(svg).iter()]
    assert HOSTILE in labels and b"<script" not in b"".join(drawings)
    assert f"leaves {kept} of 500 rows" in text and "Only rows with time_pt > 0.3" in text
    assert f"on {round(0.3 * kept)} held-out choices" in text
    assert "MNL is left out" in text and "No household or respondent is named" in text


def test_a_survey_without_terms_is_told_what_it_lacks(monkeypatch):
    monkeypatch.setattr(Logit, "why_unusable", lambda *_: "It is not here.")
    survey = Survey(survey_frame(300), choice="mode", group="household", features=["cost_car"])
    page = survey.report("page.html").read_text(encoding="utf-8")
    assert "gives no terms" in page and "id=elasticities" in page and "id=values" not in page


def test_a_client_sees_no_options_and_no_exponents():
    trips = survey_frame(300).assign(respondent_id=range(300))
    survey = Survey(trips, choice="mode", group="household")
    assert "dataset.features" in survey.notes[0]
    page = "".join(survey_page._reading(survey._source.data))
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
    monkeypatch.setattr(
        "klrbench.bench.library_tasks.survey_report", lambda *a: asked.update(a[-1]) or ""
    )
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
def test_on_a_phone_the_page_opens_with_each_models_value_unit_and_verdict():
    asked = {"wtp": {"car time": ["car", "time", "cost"]}, "scenario": {"cost_car": 1.2}}
    survey = Survey(
        test_forecasts.trips(120, 0), **test_forecasts.DESCRIBED | asked | {"test_fraction": 0.3}
    )
    page = survey.report("page.html")
    Path("phone.html").write_text(
        """<iframe src=page.html style="width: 360px; height: 740px; border: 0" onload="
        const page = this.contentDocument, root = page.documentElement;
        const card = page.querySelector('.card');
        document.body.textContent = JSON.stringify({
            overflow: root.scrollWidth - root.clientWidth,
            bottom: page.querySelector('.sides').getBoundingClientRect().bottom,
            title: card.querySelector('h3').innerText,
            sides: [...card.querySelectorAll('.sides div')].map(d => d.innerText.split('\\n')),
            drawn: [...page.images].map(image => image.naturalWidth > 0),
        })"></iframe>"""
    )
    seen = json.loads(
        re.search(r"{.*}", browse("--dump-dom", Path("phone.html").resolve().as_uri()))[0]
    )
    assert seen["overflow"] == 0 and seen["bottom"] < 740 and set(seen["drawn"]) == {True}
    assert seen["title"] == "Value of car time CHF an hour"
    assert [side[0] for side in seen["sides"]] == ["MNL", "Mixed logit", "UtilityKLR"]
    row = survey.fit("mixed_logit").indicators().willingness_to_pay.loc["car time"]
    ends = f"{significant(row.low)} to {significant(row.high)}"
    assert seen["sides"][1][1:] == [significant(row["median"]), ends, row.verdict]
    browse("--print-to-pdf=page.pdf", page.resolve().as_uri())
    assert 2 <= Path("page.pdf").read_bytes().count(b"/Type /Page\n") <= 8


@pytest.mark.parametrize(
    ("logit", "verdicts", "told"),
    [
        ((27, 20, 35), "firm firm", "0.52 times that of MNL. The value depends on the model"),
        ((27, 20, 35), "weak firm", "Only that of UtilityKLR is firm"),
        ((-5, -9, -1), "weak weak", "of the other sign than that of MNL. None is firm"),
        ((17, 16.5, 17.5), "firm firm", ""),
        ((10.5, 5, 20), "firm firm", ""),
    ],
)
def test_a_sentence_says_where_the_models_disagree(logit, verdicts, told):
    def run_of(model, value, verdict):
        found = Behaviour.model_construct(
            indicators=[Estimate("wtp", "time", "car", "p50", "", *value)],
            verdicts=[Verdict("time", verdict, "", [])],
        )
        return MeasuredFit.model_construct(model=model, behaviour=found)

    runs = list(map(run_of, ("mnl", "utility_klr"), (logit, (14, 10, 16)), verdicts.split()))
    sentence = takeaway.disagreement(runs, "time")
    assert told in sentence and bool(told) == bool(sentence)
