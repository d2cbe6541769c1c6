"""The parts of a web page that needs no other file. All text given here is escaped."""

from collections.abc import Iterable
from html import escape
from pathlib import Path


def document(title: str, parts: Iterable[str]) -> str:
    """`parts` are HTML."""
    head = [
        "<!doctype html><html lang=en><meta charset=utf-8>",
        '<meta name=viewport content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>{Path(__file__).with_name('page.css').read_text()}</style>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])


def heading(anchor: str, text: str) -> str:
    return f"<h2 id={anchor}>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def note(text: str) -> str:
    return f"<p class=note>{escape(text)}</p>"


def bullets(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def folded(summary: str, html: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{html}</details>"
