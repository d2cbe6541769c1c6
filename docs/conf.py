"""Sphinx's settings for the manual, which `make docs` builds.

The site's source is the whole checkout, so that a link works there as it does in the repository.
The README is the front page, and docs/README.md gives the order of the sidebar.
"""

import posixpath
import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "klrbench"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["*.md", "data/README.md", "docs/**", "results/**"]
exclude_patterns = [".*", "outputs", "**/cache"]
html_theme = "furo"
html_math_renderer = "mathml"  # browsers draw it themselves, so the site needs no network
html_copy_source = html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_dmath_allow_space = myst_dmath_allow_digits = False

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # each docstring gives its types and shapes
napoleon_use_ivar = True
napoleon_use_rtype = False

_CONTENTS = "docs/README"


def _sidebar(contents: str) -> str:
    trees = []
    for section in contents.split("\n## ")[1:]:
        caption, links = section.split("\n", 1)
        pages = re.findall(r"\]\(([^)#]+)\.(?:md|rst)\)", links)
        entries = "\n".join(posixpath.normpath(f"docs/{page}") for page in pages)
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{entries}\n```\n")
    return "".join(trees)


def _complete(app: Any, name: str, source: list[str]) -> None:
    if name == root_doc:
        source[0] += _sidebar(Path(app.srcdir, f"{_CONTENTS}.md").read_text("utf-8"))
    elif name == _CONTENTS or name.startswith("results/"):  # reached by links and by search
        title = "" if source[0].startswith("# ") else f"# {name}\n\n"  # a table has none
        source[0] = f"---\norphan: true\n---\n{title}{source[0]}"


def _add_index(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def _write_mathml(writer: Any, formula: nodes.Element) -> None:
    display = "block" if isinstance(formula, nodes.math_block) else "inline"
    markup = convert(formula.astext(), display=display)
    # Without the padding, a tall formula gets a scroll bar.
    writer.body.append(markup.replace("<math ", '<math style="padding: 0.4em 0" ', 1))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.connect("source-read", _complete)
    app.connect("build-finished", _add_index)
