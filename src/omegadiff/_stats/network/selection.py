"""Choosing one row of the path."""

import numpy as np
import pandas as pd

from omegadiff._errors import warn
from omegadiff._stats.arrays import Integers
from omegadiff._stats.network.path import Path
from omegadiff._stats.network.segment import Stop

SELECTIONS = ("permutation", "bic", "aic", "cv")
_EDGES_PER_CHANCE = 10  # the network needs this many edges for each one expected by chance


def could_be_chosen(chance: Integers, max_edges: int) -> int:
    """How many penalties to try: those that `permutation` could choose, and the next.

    A path can end between those two. The first row is empty and is always allowed.
    """
    return max(int(np.sum(_EDGES_PER_CHANCE * chance <= max_edges)), 1) + 1


def choose(table: pd.DataFrame, path: Path, selection: str, loss: str) -> int:
    """The chosen row. Warns if it is the last, since a longer path might change the choice."""
    last = len(table) - 1
    if selection == "given":
        return last
    if selection == "permutation":
        beyond_chance = table.edges >= _EDGES_PER_CHANCE * table.chance
        row = int(np.flatnonzero(beyond_chance).max(initial=0))
    else:
        scores = table["cv" if selection == "cv" else f"{selection}_{loss}"].dropna()
        row, last = int(scores.argmin()) if len(scores) else 0, max(len(scores) - 1, 0)
    if row == last and table.penalty[0] > 0:  # equal groups have nothing to choose
        at_end = row == len(table) - 1
        cause = path.end if at_end else "that of a cross-validation fold ends there"
        remedies = ["raise max_edges"] if at_end and path.stop is Stop.FULL else []
        remedies += ['use selection="permutation"'] if selection != "permutation" else []
        remedy = ", or ".join([*remedies, "give a penalty"]).capitalize()
        warn(
            f"The penalty chosen by {selection} lies at the end of the path, so the network's size "
            f"({table.edges[row]} edges) is set by that end and not by the data. The path ends "
            f"because {cause}. {remedy}."
        )
    return row
