"""Run the manual's examples, and write what they print and draw into its pages.

    python -m scripts.manual [page.md ...]

A page is run if it shows output: a `text` block straight after a block of code. It runs as a
notebook, in an empty folder. Every `python` block is a cell, and a picture straight after one is
its figure. An `sh` block is run only if its output follows. A `yaml` block that opens with
`# <name>.yaml` is saved under that name.
"""

import argparse
import base64
import os
import re
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from klrbench.support.files import write_atomically

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOK = ROOT / "docs/tutorials/value-of-time.ipynb"  # made from the page beside it

_SURVEYS = Path(os.environ.get("KLRBENCH_DATA", ROOT / "data")).resolve()
_BLOCK = re.compile(
    r"^```(?P<language>python|sh|yaml)\n(?P<code>.*?)^```\n"
    r"(?:\n```text\n(?P<printed>.*?)^```\n)?"
    r"(?:\n!\[[^\]]*\]\((?P<picture>[^)]*pictures/[^)]+)\)\n)?",
    re.DOTALL | re.MULTILINE,
)
_WARNING = re.compile(r": (\w*Warning: .*)")
_KERNEL = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}


class Example(NamedTuple):
    place: re.Match[str]
    cell: NotebookNode


def pages() -> list[Path]:
    """List the pages that show output."""
    everything = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    return [page for page in everything if "```text\n" in page.read_text("utf-8")]


def examples(text: str) -> Iterator[Example]:
    for place in _BLOCK.finditer(text):
        language, code = place["language"], place["code"].rstrip()
        if language == "python":
            yield Example(place, new_code_cell(code))
        elif language == "sh" and place["printed"] is not None:
            yield Example(place, new_code_cell(f"%%bash\n{code}"))
        elif language == "yaml" and (named := re.match(r"# (\S+\.yaml)\n", code)):
            yield Example(place, new_code_cell(f"%%writefile {named[1]}\n{code[named.end() :]}"))


def run(text: str) -> list[Example]:
    """The page's examples, with their outputs. One that fails raises its error."""
    found = list(examples(text))
    programs = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": programs, "KLRBENCH_DATA": str(_SURVEYS)}
    notebook = new_notebook(cells=[example.cell for example in found], metadata=_KERNEL)
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
        client.execute(cwd=folder, env=environment)
    return [Example(old.place, cell) for old, cell in zip(found, notebook.cells, strict=True)]


def printed(cell: NotebookNode) -> str:
    """What a user sees, less progress bars and the places of warnings."""
    parts = []
    # The two streams arrive in no fixed order, so warnings always go first.
    for output in sorted(cell.outputs, key=lambda output: output.get("name") != "stderr"):
        if output.get("name") == "stderr":
            parts += [textwrap.fill(warning, 80) for warning in _WARNING.findall(output.text)]
        elif output.get("name") == "stdout":
            parts.append(output.text)
        elif "image/png" not in output.data:
            parts.append(output.data["text/plain"])
    return "".join(f"{line.rstrip()}\n" for part in parts for line in part.splitlines())


def with_outputs(page: Path, ran: list[Example]) -> dict[Path, str | bytes]:
    """The page with its outputs filled in, and its pictures."""
    text = page.read_text("utf-8")
    files: dict[Path, str | bytes] = {}
    for place, cell in reversed(ran):
        if place["printed"] is not None:
            text = text[: place.start("printed")] + printed(cell) + text[place.end("printed") :]
        if place["picture"]:
            (figure,) = (
                o.data["image/png"] for o in cell.outputs if "image/png" in o.get("data", ())
            )
            files[page.parent / place["picture"]] = base64.b64decode(figure)
    return files | {page: text}


def as_notebook(text: str, ran: list[Example]) -> NotebookNode:
    """The page's prose and Python, with Jupyter's own tables. Shell commands stay as prose."""
    cells, done = [], 0
    for place, cell in ran:
        if place["language"] != "sh":
            outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            cells.append(new_markdown_cell(text[done : place.start()].strip()))
            cells.append(NotebookNode(cell | {"outputs": outputs}))
            done = place.end()
    cells = [cell for cell in [*cells, new_markdown_cell(text[done:].strip())] if cell.source]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # random ones would change with every run
    return new_notebook(cells=cells, metadata=_KERNEL)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path)
    for page in parser.parse_args().pages or pages():
        ran = run(page.read_text("utf-8"))
        for path, content in with_outputs(page, ran).items():
            write_atomically(path, content)
        if page.resolve() == NOTEBOOK.with_suffix(".md"):
            text = page.read_text("utf-8")
            places = (example.place for example in examples(text))
            moved = [Example(place, old.cell) for place, old in zip(places, ran, strict=True)]
            write_atomically(NOTEBOOK, nbformat.writes(as_notebook(text, moved)) + "\n")
        print(f"Wrote {page}")


if __name__ == "__main__":
    main()
