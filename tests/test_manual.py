import re

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError

from scripts import manual
from tests.helpers import ROOT

NUMBER = r"-?\d[\d,]*\.?\d*"
PAGE = """# A page

```yaml
# tolls.yaml
toll: 2
```

```python
import warnings

import matplotlib.pyplot as plt

warnings.warn("Mind the gap.")
print(open("tolls.yaml").read())
6 * 7
```

```text
stale
```

```python
plt.plot([1, 2]);
```

![A line](pictures/line.png)

```sh
exit 1
```
"""


@pytest.fixture(autouse=True)
def this_checkout(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(NUMBER, text)]


@pytest.mark.manual
@pytest.mark.parametrize("page", manual.pages(), ids=lambda page: page.name)
def test_a_page_runs_and_prints_what_it_shows(page, request):
    if page != manual.NOTEBOOK.with_suffix(".md"):  # its survey comes with Biogeme
        request.getfixturevalue("real_data")
    for place, cell in manual.run(page.read_text("utf-8")):
        if place["picture"]:
            assert any("image/png" in output.get("data", ()) for output in cell.outputs)
        if place["printed"] is not None:
            shown, now = place["printed"], manual.printed(cell)
            assert re.sub(NUMBER, "", now).split() == re.sub(NUMBER, "", shown).split()
            if place["language"] == "python":  # commands print their times too
                assert numbers(now) == pytest.approx(numbers(shown), rel=0.1, abs=0.11)


def test_the_notebook_is_its_page_with_outputs():
    page = manual.NOTEBOOK.with_suffix(".md").read_text("utf-8")
    cells = nbformat.read(manual.NOTEBOOK, 4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    examples = list(manual.examples(page))
    assert [cell.source for cell in code] == [example.cell.source for example in examples]
    assert all(cell.source in page for cell in cells if cell.cell_type == "markdown")
    for cell, example in zip(code, examples, strict=True):
        assert (example.place["printed"] or "").endswith(manual.printed(cell)) or (
            cell.source.startswith("%%writefile")
        )
    assert sum("image/png" in o.get("data", ()) for cell in code for o in cell.outputs) == 2


def test_outputs_and_pictures_are_filled_in(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    files = manual.with_outputs(page, manual.run(PAGE))
    assert files[page] == PAGE.replace("stale", "UserWarning: Mind the gap.\ntoll: 2\n\n42")
    assert files[tmp_path / "pictures/line.png"].startswith(b"\x89PNG")


def test_a_failing_example_fails_its_page():
    with pytest.raises(CellExecutionError):
        manual.run(PAGE + "\n```text\n```\n")  # the shell block now shows output, so it runs
