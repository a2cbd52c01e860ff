"""A first guess at a study's two groups, for `omegadiff inspect` to offer."""

import re
from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import pandas as pd

from omegadiff._settings.groups import GroupSettings
from omegadiff._study.columns import categories
from omegadiff._study.headings import BATCH, is_named_like_a_unit
from omegadiff._study.sample_selection import FEWEST_SAMPLES, select_samples

_CONTROL = re.compile(
    r"\b(control|ctrl|normal|healthy|mock|untreated|vehicle|wild|wt|no|non|not|never|baseline)\b",
    re.I,
)
# Columns that describe who a sample is from, or how well and when it was measured.
_NUISANCE = re.compile(
    r"sex|gender|race|ethnic|organism|outlier|quality|exclu|inclu|flag|filter|contamin|replicate"
    rf"|duplicate|librar|strand|consent|\b({BATCH}|age|dates|qc|pass(ed)?|fail(ed)?|keep|used?"
    r"|removed?)\b"
)
_DESIGN = re.compile(
    r"group|condition|status|disease|diagnos|treat|phenotype|genotype|class|\b(arm|state|case)\b"
)
_CELL_TYPE = re.compile(r"cell.?(type|class|label|ontology)|cluster|leiden|louvain|annot", re.I)
_HUMP = re.compile("(?-i:(?<=[a-z]{2})(?=[A-Z][a-z]))")  # between the words of NeverSmoker
_HEADING_GAP = re.compile(r"_|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")  # as in QCStatus
_MOST_UNEVEN = 9  # a label that under a tenth of the samples have marks exceptions, not a group
_MOST_TITLES = 5000  # more are cells' barcodes, which hold no words


class _Offer(NamedTuple):
    """The fields are in the order of their weight."""

    of_interest: bool
    signs: int  # of a design: a heading such as `status`, a label such as `control`, even sizes
    worth: float
    is_column: bool
    groups: dict[str, str]


def suggest_groups(samples: pd.DataFrame) -> dict[str, Any] | None:
    """The split that looks most like the design, and least like sex or a check of quality."""
    offers = []
    for column, values in samples.items():
        if is_named_like_a_unit(str(column)):
            continue
        counts = categories(values).value_counts(sort=False)
        largest = counts[counts >= FEWEST_SAMPLES].nlargest(2)
        if len(largest) == 2:
            offers.append(_offer({"column": str(column)}, dict(largest.items())))
    column = "title" if "title" in samples else "sample"
    if split := _dividing_words(list(samples.get("title", samples.index))[:_MOST_TITLES]):
        sizes, pattern = split
        in_titles = _offer({"column": column, "pattern": pattern}, sizes)
        if not any(offer.of_interest and offer.worth >= in_titles.worth for offer in offers):
            offers.append(in_titles)
    return {**max(offers, key=lambda offer: offer[:-1]).groups} if offers else None


def _offer(setting: dict[str, str], sizes: dict[Any, int]) -> _Offer:
    reference, case = sorted(sizes, key=lambda label: not _CONTROL.search(label))
    heading = _HEADING_GAP.sub(" ", setting["column"]).lower()
    is_even = max(sizes.values()) <= _MOST_UNEVEN * min(sizes.values())
    return _Offer(
        of_interest=not _NUISANCE.search(heading),
        signs=bool(_DESIGN.search(heading)) + bool(_CONTROL.search(reference)) + is_even,
        worth=_worth(*sizes.values()),
        is_column="pattern" not in setting,
        groups=setting | {"reference": reference, "case": case},
    )


def suggest_cell_type(samples: pd.DataFrame) -> tuple[str, str] | None:
    """A column that sorts cells into types, and its commonest type."""
    named = [str(name) for name in samples if _CELL_TYPE.search(str(name))]
    for name in sorted(named, key=lambda name: "type" not in name.casefold()):
        if (types := categories(samples[name])).nunique() > 1:
            return name, str(types.value_counts().index[0])
    return None


def suggest_pairs(samples: pd.DataFrame, groups: GroupSettings) -> str | None:
    """A column whose values each name one sample of a group, and mostly occur in both groups."""
    selection = select_samples(samples, groups)
    for column, values in samples.items():
        first, second = (values[group] for group in selection.groups)
        shared = len(set(first) & set(second))
        enough = max(FEWEST_SAMPLES, min(len(first), len(second)) / 2)
        if first.is_unique and second.is_unique and shared >= enough:
            return str(column)
    return None


def _worth(first: int, second: int) -> float:
    """Both many samples and even groups count, so 34 against 23 beats 65 against 6."""
    return first * second


def _dividing_words(titles: list[str]) -> tuple[dict[str, int], str] | None:
    """Two words that no title has both of, each with its count, and a pattern that finds them."""
    holding = defaultdict(set)
    for number, title in enumerate(titles):
        for word in re.findall("[a-z]+", _HUMP.sub(" ", title).lower()):
            holding[word].add(number)
    common = [word for word in holding if FEWEST_SAMPLES <= len(holding[word]) < len(titles)]
    common = sorted(common, key=lambda word: -len(holding[word]))[:100]
    splits = [[a, b] for a, b in combinations(common, 2) if not holding[a] & holding[b]]
    if not splits:
        return None

    def merit(words: list[str]) -> tuple[float, bool, int]:
        text = " ".join(words)
        return _worth(*(len(holding[w]) for w in words)), bool(_CONTROL.search(text)), len(text)

    words = max(splits, key=merit)
    pattern = "|".join(words)
    if any(sum(word in title.lower() for title in titles) > len(holding[word]) for word in words):
        pattern = f"(?:(?<![a-z])|{_HUMP.pattern})({pattern})(?:(?![a-z])|{_HUMP.pattern})"
    return {word: len(holding[word]) for word in words}, pattern
