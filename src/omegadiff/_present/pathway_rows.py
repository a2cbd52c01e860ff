"""The rows of the report's table of pathways.

A browser takes seconds to read 10,000 rows of HTML, so the later ones are sent as plain data.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from omegadiff._analysis.verdicts import Row, Verdicts
from omegadiff._names import shortened
from omegadiff._present import words

_ROWS_IN_HTML = 300


class TableRow(NamedTuple):
    pathway: str
    id: str
    note: str
    result: str
    rank: int
    """Of the result: the best is 0."""
    badge: str
    numbers: list[str]
    strong: list[int]
    """The places, in `numbers`, of the q-values that pass."""


def rows_in_html(rows: list[Row], detailed: set[str]) -> int:
    """Enough for every pathway that has a link."""
    linked = [place for place, row in enumerate(rows, 1) if row["folder"] in detailed]
    return max([_ROWS_IN_HTML, *linked])


def table_row(row: Row, verdicts: Verdicts, compared: bool) -> TableRow:
    qvalues = [row["q_specific"]] * compared + [row["q_value"]]
    found = row["found"]
    same = row["represented_by"] and f"Same change as {row['represented_by']}"
    return TableRow(
        pathway=row["pathway"],
        id=shortened(str(row["id"]), 80) if row["id"] != row["pathway"] else "",
        note=row["note"] or same,
        result=row["result"],
        rank=[row["stands_out"], row["differs"], row["tested"], True].index(True),
        badge=badge(row, verdicts),
        numbers=[
            words.whole(row["genes"]),
            words.effect(row["effect"]),
            *(words.probability(value, verdicts.alpha) for value in qvalues),
            words.signed(row["core_case"] - row["core_reference"] if found else math.nan),
            words.percent(row["recurs"] if found else math.nan),
        ],
        strong=[place for place, value in enumerate(qvalues, 2) if value <= verdicts.alpha],
    )


def rows_by_gene(rows: list[Row], genes_by_pathway: dict[str, list[str]]) -> str:
    """For the search: a line for each gene, with its name, a tab, and the steps between its rows.

    Steps are small numbers, so a large collection takes about three characters for each member.
    """
    places: dict[str, dict[int, None]] = {}
    for place, row in enumerate(rows):
        for gene in genes_by_pathway.get(row["pathway"], []):
            places.setdefault(" ".join(gene.lower().split()), {})[place] = None
    return "\n".join(
        f"{gene}\t{' '.join(str(b - a) for a, b in pairwise([0, *own]))}"
        for gene, own in places.items()
    )


def badge(row: Row, verdicts: Verdicts) -> str:
    """The style of a pathway's result. Where every set of genes differs, that is played down."""
    if row["stands_out"]:
        return "stands-out"
    if row["differs"]:
        return "also" if verdicts.across_the_board else "differs"
    return "" if row["tested"] else "untested"
