"""Telling, without NCBI's table of names, that a study has genes under other symbols."""

import re

from omegadiff._errors import listing
from omegadiff._study.study import Study

MANY = 0.25  # of the genes; a smaller share under other symbols explains no loss
# Families that were renamed as a whole, and so can empty a pathway: the former and the current.
_FAMILIES = [
    (re.compile(former, re.IGNORECASE), re.compile(current, re.IGNORECASE))
    for former, current in (
        (r"[AC-EG-IK-NQ-TV-Y]ARS|EPRS", r"[A-Z]ARS1|EPRS1"),
        (r"HIST\dH[1-4]\w*", r"H1-\d|H(2[AB]|3|4)C\d+"),
        (r"ATP5([A-EG-LO]\d?|F1)", r"ATP5(F1[A-E]|M[C-K]\d?|P[B-O])"),
    )
]


def under_other_symbols(study: Study, missing: list[str]) -> dict[str, list[str]]:
    """The missing genes whose family the study spells the other way, each with those spellings."""
    found: dict[str, list[str]] = {}
    for former, current in _FAMILIES:
        for asked, other in ((current, former), (former, current)):
            if names := list(filter(asked.fullmatch, missing)):
                own = sorted(filter(other.fullmatch, study.lookup["symbol"]))
                found |= dict.fromkeys(names if own else [], own)
    return found


def why_missing(study: Study, missing: list[str]) -> str:
    cause = "They were not measured, or stand under other names."
    other = under_other_symbols(study, missing)
    if other and len(other) >= MANY * len(set(missing)):
        name, own = next(iter(other.items()))
        cause = (
            f"The study and the pathways use symbols of different years: {name!r} is missing, and "
            f"the study has {listing(own, 3)}."
        )
    return f"{cause} For a table of your own, setting dataset.organism matches former symbols too."
