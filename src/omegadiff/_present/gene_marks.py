"""The marks beside a gene's name, in the figures and the report."""

from collections.abc import Mapping
from typing import Any

from omegadiff._results.types import Core

CLEAR_CHANGE = 1.0  # in log2: twofold
FULL_COLOR_CHANGE = 3.0
AGAINST = "(\N{EN DASH})"  # after a gene that runs against the rest of its core

LEGEND = {
    "↑↓": "Its level in {case} is at least twice, or at most half, that in {reference}",
    "†": "At the noise floor in one group: it may be switched off there, not rewired",
}


def direction(gene: Mapping[Any, Any]) -> str:
    """'up' or 'down' where a row of genes.tsv has a clear change of level, and otherwise ''."""
    change = gene["log2_fold_change"]
    return "up" if change >= CLEAR_CHANGE else "down" if change <= -CLEAR_CHANGE else ""


def marks(gene: Mapping[Any, Any]) -> str:
    return {"up": "↑", "down": "↓", "": ""}[direction(gene)] + "†" * bool(gene["at_floor"])


def told_group(core: Core) -> int:
    """The group whose signs are shown: the case, unless only the reference has a reversed gene."""
    return 1 if min(core.signs[1]) < 0 else 0


def running_against(core: Core) -> list[str]:
    signs = core.signs[told_group(core)]
    return [gene for gene, sign in zip(core.genes, signs, strict=True) if sign < 0]
