"""A table, as CSV, Markdown, LaTeX and HTML. Text stays text in each."""

import html
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from klrbench.support.files import csv_text

_LATEX = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "α": r"$\alpha$",
    "γ": r"$\gamma$",
    "λ": r"$\lambda$",
    "σ": r"$\sigma$",
    "ρ": r"$\rho$",
    "²": r"$^2$",
    "×": r"$\times$",
    "†": r"$\dagger$",
    "−": "$-$",
}
_HEADING_WIDTH, _LONGEST_LINE = 7, 45
SIGNIFICANT = "3 digits"  # a format for amounts of unknown size


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    columns: dict[str, str]  # heading -> format of its numbers; "" for text
    rows: list[list[Any]]  # None and NaN are blanks; a pair is an interval
    # A journal's page has no room for these columns, or for the remark that follows the caption.
    details: Sequence[str] = ()
    remark: str = ""

    @property
    def _full_caption(self) -> str:
        return f"{self.caption} {self.remark}".strip()

    def _filled(self) -> tuple[list[str], list[str], list[list[str]]]:
        """Headings, formats and formatted rows, without the columns that are blank throughout."""
        kept = [
            j for j in range(len(self.columns)) if any(not _is_blank(row[j]) for row in self.rows)
        ]
        headings, formats = (
            [list(part)[j] for j in kept] for part in (self.columns, self.columns.values())
        )
        body = [
            [cell_text(row[j], form) for j, form in zip(kept, formats, strict=True)]
            for row in self.rows
        ]
        return headings, formats, body

    def frame(self) -> pd.DataFrame:
        """Give the numbers unrounded, with each end of an interval in a column of its own."""
        columns: dict[str, list[Any]] = {}
        for j, heading in enumerate(self.columns):
            cells = [row[j] for row in self.rows]
            if any(isinstance(cell, list | tuple) for cell in cells):
                for k, end in enumerate(("low", "high")):
                    columns[f"{heading}, {end}"] = [cell and cell[k] for cell in cells]
            elif not all(map(_is_blank, cells)):
                columns[heading] = cells
        return pd.DataFrame(columns)

    def files(self) -> dict[str, bytes]:
        headings, formats, body = self._filled()
        plain = (
            [
                re.sub(r"(?<=\d),(?=\d{3})", "", c) if f else c
                for c, f in zip(row, formats, strict=True)
            ]
            for row in body
        )
        texts = {"csv": csv_text(headings, plain), "md": self.markdown(), "tex": self.latex()}
        return {f"{self.name}.{kind}": text.encode() for kind, text in texts.items()}

    def markdown(self) -> str:
        def escape(text: str) -> str:
            text = html.escape(text, quote=False).replace("](", r"]\(")
            return re.sub(r"([|*`]|\\(?!\()|(?<![a-zα0-9])_|_(?![a-zA-Z0-9]))", r"\\\1", text)

        headings, formats, body = self._filled()
        rule = ["---:" if form else "---" for form in formats]
        rows = [map(escape, headings), rule, *(map(escape, row) for row in body)]
        return f"{escape(self._full_caption)}\n\n" + "".join(
            f"| {' | '.join(row)} |\n" for row in rows
        )

    def text(self) -> str:
        """The caption and the aligned columns, for a console."""
        return "\n".join([textwrap.fill(self._full_caption, 100), *self.lines()])

    def lines(self, indent: str = "") -> list[str]:
        headings, formats, body = self._filled()
        widths = [max(map(len, column)) for column in zip(headings, *body, strict=True)]
        forms = [f"{'>' if form else '<'}{w}" for form, w in zip(formats, widths, strict=True)]
        return [indent + "  ".join(map(format, row, forms)).rstrip() for row in (headings, *body)]

    def latex(self) -> str:
        def escape(text: str) -> str:
            escaped = "".join(_LATEX.get(character, character) for character in text)
            escaped = escaped.replace(r"$\alpha$\_I", r"$\alpha_I$")
            return re.sub(r"(?<![\w-])-(?=\d)", "$-$", escaped)  # a minus sign, not a hyphen

        def stacked(heading: str, form: str) -> str:
            """Put a heading on several lines, or the headings would shrink the table until it
            cannot be read."""
            parts = textwrap.wrap(heading, _HEADING_WIDTH, break_long_words=False)
            return rf"\shortstack[{'r' if form else 'l'}]{{" + r"\\".join(map(escape, parts)) + "}"

        blanked = [
            [
                None if heading in self.details else v
                for heading, v in zip(self.columns, row, strict=True)
            ]
            for row in self.rows
        ]
        headings, formats, body = replace(self, rows=blanked)._filled()
        widths = (max(map(len, column)) for column in zip(*body, strict=True))
        kinds = (
            "r" if form else r"p{0.4\textwidth}" if width > _LONGEST_LINE else "l"
            for form, width in zip(formats, widths, strict=True)
        )
        cells = [map(stacked, headings, formats), *(map(escape, row) for row in body)]
        head, *rows = (" & ".join(row) + r" \\" for row in cells)
        lines = [
            r"% Needs the packages booktabs and adjustbox.",
            r"\begin{table}\centering",
            rf"\caption{{{escape(self.caption)}}}",
            rf"\label{{tab:{re.sub(r'[^A-Za-z0-9_]', '-', self.name)}}}",
            r"\begin{adjustbox}{max width=\textwidth, max totalheight=0.85\textheight}",
            rf"\begin{{tabular}}{{{''.join(kinds)}}}",
            *(r"\toprule", head, r"\midrule", *rows, r"\bottomrule"),
            *(r"\end{tabular}", r"\end{adjustbox}", r"\end{table}"),
        ]
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        headings, formats, body = self._filled()

        def row(tag: str, cells: list[str]) -> str:
            pairs = zip(cells, formats, strict=True)
            return "<tr>" + "".join(
                f"<{tag}{' class=n' * bool(f)}>{html.escape(c)}</{tag}>" for c, f in pairs
            )

        rows = "\n".join(row("td", cells) for cells in body)
        return (
            f"<p class=caption>{html.escape(self._full_caption)}</p>\n<div class=scroll><table>"
            f"<thead>{row('th', headings)}</thead>\n<tbody>{rows}</tbody></table></div>"
        )


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def cell_text(value: Any, form: str) -> str:
    if isinstance(value, list | tuple):
        return (
            ""
            if any(map(_is_blank, value))
            else f"[{', '.join(cell_text(end, form) for end in value)}]"
        )
    if _is_blank(value):
        return ""
    if isinstance(value, str):
        return value
    if form.endswith(SIGNIFICANT):
        return significant(value, form.removesuffix(SIGNIFICANT))
    # "z" keeps a tiny negative number from showing as -0.00.
    return format(value, re.sub(r"^\+?", r"\g<0>z", form) if isinstance(value, float) else form)


def significant(value: float, sign: str = "") -> str:
    """Three digits or more, and no exponent: money may be in pounds or in rupiah."""
    size = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return format(float(value), f"{sign}z,.{max(0, 2 - size)}f")


def beside(ours: float | None, theirs: float | None) -> list[float | None]:
    """Our value, the paper's, and the difference."""
    return [ours, theirs, None if ours is None or theirs is None else ours - theirs]


def beside_columns(heading: str, form: str = ".2f") -> dict[str, str]:
    return {heading: form, f"{heading}, paper": form, f"{heading}, difference": f"+{form}"}
