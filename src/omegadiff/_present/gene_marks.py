"""The marks beside a gene's name in the figures."""

from collections.abc import Mapping
from typing import Any

CLEAR_CHANGE = 1.0  # in log2: twofold
FULL_COLOR_CHANGE = 3.0
AGAINST = "(\N{EN DASH})"  # after a gene that runs against the rest of its core


def direction(gene: Mapping[Any, Any]) -> str:
    """'up' or 'down' where a row of genes.tsv has a clear change of level, and otherwise ''."""
    change = gene["log2_fold_change"]
    return "up" if change >= CLEAR_CHANGE else "down" if change <= -CLEAR_CHANGE else ""


def marks(gene: Mapping[Any, Any]) -> str:
    return {"up": "↑", "down": "↓", "": ""}[direction(gene)] + "†" * bool(gene["at_floor"])
