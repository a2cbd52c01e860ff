"""Finding the samples that carry a label, and those that nearly do."""

import re
from difflib import SequenceMatcher

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, suggestion, warn
from omegadiff._sources.files.text import tidy
from omegadiff._study.columns import plain

_SEVERAL = re.compile(r"\s*;\s*")
_WORD = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+|[+<>=\u2264\u2265]|(?<!\w)-|-(?!\w)")
_STAGE = re.compile(r"[ivx]+[a-d]?")


def carrying(
    values: "pd.Series[str]", labels: list[str], setting: str, rivals: tuple[str, ...] = ()
) -> "pd.Series[bool]":
    """Labels match whole values, or one of the several that a cell lists, as in `a; x`.

    `rivals` are the other groups' labels. Case and markup count only where they tell one apart.
    """
    present = {value: plain(value) for value in values.unique() if value}
    claimed = set(map(plain, rivals))
    chosen = []
    for label in map(tidy, labels):
        folded = plain(label)
        strict = any(tidy(r) != label and plain(r) == folded for r in rivals)
        found = [v for v in present if v == label or (not strict and present[v] == folded)]
        if len(found) > 1:
            warn(
                f"{setting}: {listing(found)} differ only in letter case or stray characters, and "
                "count as one label."
            )
        listing_it = [
            value
            for value in present
            if len(parts := _SEVERAL.split(value)) > 1
            and value not in found
            and present[value] not in claimed
            and (label in parts if strict else folded in map(plain, parts))
        ]
        if found and (extra := [value for value in listing_it if value not in labels]):
            warn(f"{setting}: samples labelled {listing(extra, 5)} count as {label!r} too.")
        found += listing_it
        if not found and not strict:  # 1 saved as 1.0
            found = [v for v in present if _as_number(v) == _as_number(label)]
        if not found:
            raise OmegadiffError(
                f"{setting}: no sample has {label!r} under {values.name!r}."
                f"{suggestion(label, present)} The labels are {counted(values)}."
            )
        chosen += found
    return values.isin(chosen)


def near_misses(
    values: "pd.Series[str]", matched: "pd.Series[bool]", labels: list[str]
) -> dict[str, str]:
    """The unmatched values that look like a slip for one of the labels, each with that label."""
    few = max(3, int(matched.sum()) // 10)
    slips = {}
    for value, times in values[~matched].value_counts(sort=False).items():
        for label in labels:
            own, other = _words(str(value)), _words(label)
            respaced = own and "".join(own) == "".join(other)
            with_a_note = times == 1 and other and own[: len(other)] == other
            if respaced or with_a_note or (times <= few and _misspelt(own, other)):
                slips[str(value)] = label
    return slips


def _words(label: str) -> list[str]:
    """Without the punctuation that means nothing. That of `ER-`, `<5` and `0.5` does."""
    return _WORD.findall(plain(label))


def _misspelt(first: list[str], second: list[str]) -> bool:
    """One word differs, by about a letter. `stage II` and `stage III` are no slip."""
    if len(first) != len(second):
        return False
    differing = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
    if len(differing) != 1:
        return False
    a, b = differing[0]
    spelt = (a + b).isalpha() and min(len(a), len(b)) >= 4 and not _STAGE.fullmatch(a)
    return spelt and abs(len(a) - len(b)) <= 1 and SequenceMatcher(None, a, b).ratio() >= 0.8


def captured(values: "pd.Series[str]", pattern: str) -> "pd.Series[str]":
    """What the pattern's first group matches in each value, or the whole match if it has none."""
    try:
        compiled = re.compile(pattern, re.IGNORECASE)
    except re.error as error:
        raise OmegadiffError(
            f"groups.pattern {pattern!r} is no regular expression: {error}."
        ) from None

    def capture(value: str) -> str:
        found = compiled.search(value)
        return tidy(next(filter(None, found.groups() or [found[0]]), "")) if found else ""

    result = values.map(capture)
    if not result.any():
        raise OmegadiffError(
            f"groups.pattern {pattern!r} matches nothing under {values.name!r}, which has "
            f"{listing(values.unique(), 5)}."
        )
    return result


def counted(values: "pd.Series[str]", most: int = 20) -> str:
    counts = (
        values[values != ""].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    )
    rest = f" and {len(counts) - most} more" if len(counts) > most else ""
    return (", ".join(f"{k!r} ({n})" for k, n in counts.head(most).items()) or "all empty") + rest


def _as_number(label: str) -> str:
    return re.sub(r"^0*(\d+)(?:[.,]0*)?$", r"\1", label)
