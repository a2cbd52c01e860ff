"""Features that are no genes: summaries of the counting, false hits, and facts about the samples.

In a table with a row for each sample, one column of ages among logged values would otherwise make
them all look unlogged.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from omegadiff._errors import listing, warn
from omegadiff._sources.files.text import squashed
from omegadiff._sources.genes.identifiers import column_kind
from omegadiff._sources.tables.matrix import Matrix

SUMMARY = "a summary of the counting, not a gene"
METADATA = "metadata about the samples, not a gene"
DECOY = "a decoy of the protein search"
CONTAMINANT = "marked as a contaminant by the protein search"
CONTROL = "a control of the assay, not a gene"
BY_SITE = "identified only by a modified site"

# HTSeq (with and without its later underscores), DEXSeq, STAR and featureCounts. R adds an X.
_NAMES = re.compile(
    r"(?P<summary>X?__.*|(?:X?_)?(?i:no_feature|ambiguous(?:_readpair_position)?|too_low_aQual"
    r"|not_aligned|alignment_not_unique|N_(?:unmapped|multimapping|noFeature|ambiguous))"
    r"|X?_(?:empty|lowaqual|notaligned)|Assigned|Unassigned_\w+)"
    r"|(?P<decoy>REV__.*)|(?P<contaminant>(?:CON__|contam_).*)"
    # NanoString's and Olink's.
    r"|(?P<control>(?:POS|NEG)_[A-H](?: ?\([\d.]+\))?"
    r"|(?:Incubation|Extension|Amplification|Detection|Inc|Ext|Det) (?:control|Ctrl)(?: \d)?)"
)
_NAME_REASONS = {"summary": SUMMARY, "decoy": DECOY, "contaminant": CONTAMINANT, "control": CONTROL}
_FLAGS = {
    "reverse": DECOY,
    "decoy": DECOY,
    "potentialcontaminant": CONTAMINANT,
    "contaminant": CONTAMINANT,
    "onlyidentifiedbysite": BY_SITE,
}

CLINICAL = "a column about the samples, not a gene"
LARGEST_LOG = 50  # no instrument spans 2**50

_WORDS = re.compile(r"[A-Z]?[a-z]+\d*|[A-Z\d]+(?![a-z])|\d+")
_TERMS = {
    *("age", "sex", "gender", "bmi", "weight", "height", "smoking", "smoker", "diagnosis", "stage"),
    *("grade", "size", "status", "event", "survival", "os", "pfs", "dfs", "rfs", "dss", "outcome"),
    *("response", "score", "time", "day", "days", "week", "weeks", "month", "months", "year"),
    *("years", "visit", "timepoint", "group", "class", "label", "condition", "treatment", "dose"),
    *("cohort", "batch", "plate", "purity", "rin", "pmi", "replicate", "subject", "donor"),
    "patient",
}
_EDGE = 100  # columns at either end; further in, `rin` or `os` is a fly's gene
_MOST_WORDS = 4  # a longer heading may be a protein's full name
_MOST_IN_A_RUN = 10  # clinical numbers between two columns of text; a longer run is a panel


def flag_reason(heading: str) -> str | None:
    """What a `+` means in this column of MaxQuant's. Perseus puts `C:` before the heading."""
    return _FLAGS.get(squashed(heading.removeprefix("C:")))


def name_reason(name: str) -> str | None:
    found = _NAMES.fullmatch(name)
    return _NAME_REASONS[str(found.lastgroup)] if found else None


def without_non_genes(matrix: Matrix) -> Matrix:
    names = matrix.values.index.tolist()
    reasons = {at: name_reason(name) for at, name in enumerate(names) if _NAMES.fullmatch(name)}
    for heading, cells in matrix.row_notes.items():
        if column_kind(str(heading)) == "symbol":
            found = {at: name_reason(cell) for at, cell in enumerate(cells.fillna(""))}
            reasons |= {at: CONTROL for at, reason in found.items() if reason == CONTROL}
        elif reason := flag_reason(str(heading)):
            reasons = dict.fromkeys(np.flatnonzero(cells == "+").tolist(), reason) | reasons
    if not reasons:
        return matrix
    kept = np.ones(len(names), bool)
    kept[list(reasons)] = False
    left_out = matrix.features_left_out | Counter(map(str, reasons.values()))
    return replace(matrix.keeping(kept), features_left_out=left_out)


def without_clinical(matrix: Matrix, source: object, after_text: Collection[int] = ()) -> Matrix:
    """The features at `after_text` had a column of text before them, other than the first one."""
    names, values = matrix.values.index, matrix.values.to_numpy()
    named = np.zeros(len(names), bool)
    for end in (slice(_EDGE), slice(-_EDGE, None)):
        named[end] = list(map(_is_clinical, names[end]))
    apart = _beyond_text(len(names), after_text)
    middle = values[len(values) // 4 : 1 + 3 * len(values) // 4]
    middle = middle[:: 1 + len(middle) // 200]
    for inward in (range(len(names) // 4), range(len(names))[: -1 - len(names) // 4 : -1]):
        edge = takewhile(lambda at: named[at] or apart[at] or _unlike(values[at], middle), inward)
        apart[list(edge)] = True
    clinical = named | apart
    if not clinical.any() or 2 * clinical.sum() > len(names):
        return matrix
    if guessed := list(names[apart & ~named]):
        warn(
            f"In {source}, the columns {listing(guessed)} stand apart from the genes, and were "
            "taken to describe the samples. If they are genes, move them among the others."
        )
    text = {
        name: ["" if np.isnan(value) else f"{value:.15g}" for value in row]
        for name, row in zip(names[clinical], values[clinical], strict=True)
    }
    notes = pd.DataFrame(text, matrix.column_notes.index, dtype=object)
    return replace(
        matrix.keeping(~clinical),
        column_notes=pd.concat([matrix.column_notes, notes], axis=1),
        features_left_out=matrix.features_left_out | {CLINICAL: int(clinical.sum())},
        preparation=[
            *matrix.preparation,
            f"Columns that describe the samples were not taken as genes: {listing(text)}.",
        ],
    )


def _is_clinical(heading: str) -> bool:
    words = [word.casefold() for word in _WORDS.findall(heading)]
    is_short = 0 < len(words) <= _MOST_WORDS and not heading.startswith("Os")  # as rice's genes do
    return is_short and (words[0] in _TERMS or words[-1] in _TERMS - {"os"})


def _beyond_text(count: int, after_text: Collection[int]) -> NDArray[np.bool_]:
    """The short runs of numbers that columns of text part from the genes, at either end."""
    runs = np.split(np.arange(count), sorted(set(after_text) - {0}))
    apart = np.zeros(count, bool)
    if max(map(len, runs)) > _MOST_IN_A_RUN:
        for inward in (runs, runs[::-1]):
            for run in takewhile(lambda run: len(run) <= _MOST_IN_A_RUN, inward):
                apart[run] = True
    return apart


def _unlike(column: NDArray[np.float64], genes: NDArray[np.float64]) -> bool:
    """Whole numbers beside genes that all have fractions, or large ones beside logged genes."""
    known = column[np.isfinite(column)]
    if not known.any():
        return False
    if (known == np.rint(known)).all() and (genes % 1 > 0).any(axis=1).all():
        return True
    return bool(np.median(known) > LARGEST_LOG and not (genes > LARGEST_LOG / 2).any())
