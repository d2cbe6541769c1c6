"""The paper's figures and others', which live in results/paper_figures.yaml."""

from functools import cache
from typing import Any

import yaml

from klrbench.support.resources import shipped


@cache
def _figures() -> dict[str, Any]:
    return dict(yaml.safe_load((shipped("results") / "paper_figures.yaml").read_bytes()))


def figures(dataset: str, *path: str) -> dict[str, Any]:
    """What the paper reports under `path` for this data; empty if nothing."""
    found = _figures().get(dataset, {})
    for key in path:
        found = found.get(key, {})
    return dict(found)


def by_others(*path: str) -> dict[str, Any]:
    """What other authors published under `path`; empty if nothing."""
    return figures("by_others", *path)


def is_comparable(dataset: str) -> bool:
    # The paper's figures for NTS's memory are those of all its training rows.
    return bool(figures(dataset, "models")) or dataset == "nts_all_rows"
