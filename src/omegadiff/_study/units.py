"""Noticing units: donors, animals or families whose samples are taken as independent.

A column may say so, or the samples' names, or only their values.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._study.columns import categories
from omegadiff._study.counts import Values
from omegadiff._study.covariates import residuals
from omegadiff._study.headings import BATCH, DONORS, is_named, is_named_like_a_unit
from omegadiff._study.study import Study

_JUDGED_GENES = 2000
_MOST_COMPARED = 3000  # samples; the table of their distances grows as the square
_FEWEST_NAMED = 3  # units, where a heading says that they are
_FEWEST_UNNAMED = 6  # fewer are kinds of sample
_ALIKE = 0.25  # the mean correlation within units; real studies' other columns gave up to 0.22
_BEYOND_CHANCE = 4  # standard errors; every column and every part of the names is tried
# Ratios of squared distances, and the share of samples that must show them. Among unrelated people
# in 25 real studies, no sample was under 0.35, and three quarters were always over 0.74.
_STEPS = ((0.25, 0), (0.7, 0.25))
_CHANCE = 0.01
_DONOR_IN_NAME = re.compile(
    rf"(TCGA[-._]\w\w[-._][^\W_]{{4}}|GTEX[-._][^\W_]+|^.*?(?<![a-z])(?:{DONORS})[-._ #]?\d+)", re.I
)
_WORD = re.compile(r"\d+|[^\W\d_]+")
_MOST_WORDS = 8  # of a name's start or end, that are tried as its donor


def unit_like_columns(samples: pd.DataFrame) -> list[str]:
    """The columns whose headings say that they tie samples together, the fewest units first."""
    named = {str(k): categories(v) for k, v in samples.items() if is_named_like_a_unit(str(k))}
    tying = [name for name, units in named.items() if _ties(units, _FEWEST_NAMED)]
    return sorted(tying, key=lambda name: named[name].nunique())


def warn_of_related_samples(
    study: Study, group_of: "pd.Series[int]", declared: "pd.Series[str]"
) -> None:
    """`declared` has each sample's unit, or else its name. Of cells, only the headings tell."""
    sheet, cells = study.samples, study.record.cells
    products, genes = (None, 0) if cells else _sample_products(study, group_of)
    candidates = [categories(sheet[name]) for name in unit_like_columns(sheet)]
    if not cells:
        candidates += _unnamed_units(sheet, products, declared)
    for units in candidates:
        if (declared.groupby(units).nunique() > 1).any():
            _warn_of_units(units.dropna(), group_of)
            return
    close = [] if products is None else _close_sets(products, genes, group_of)
    if sets := [names for names in close if declared[list(names)].nunique() > 1]:
        named = "; ".join(listing(names, 3) for names in sets[:3])
        warn(
            f"{len(set().union(*sets)):,} samples look related, as they are far more alike than "
            f"the rest, such as {named}. If they are replicates, or of one donor, p-values are too "
            "small: name the column that ties them under groups.merge or groups.units. If they "
            "are a batch or a tissue, name it under covariates."
        )


def _ties(units: "pd.Series[str]", fewest: int) -> bool:
    return fewest <= units.nunique() < units.count()


def _warn_of_units(units: "pd.Series[str]", group_of: "pd.Series[int]") -> None:
    """`units` has no name if the samples' names gave it. Its values may be people's: quote none."""
    group_of, column = group_of[units.index], units.name or "donor"
    tied = units[units.duplicated(keep=False)]
    repeats_in_group = pd.concat([units, group_of], axis=1).duplicated().any()
    if repeats_in_group or 2 * len(tied) < len(units):  # pairs would leave all the others out
        advice = (
            f"If they share a donor or animal, add units: {column} to groups (groups.units); for "
            f"technical replicates, merge: {column}."
        )
    else:
        advice = f"If they are paired, add pairs: {column} to groups."
    sign = f"share {tied.nunique():,} values of {units.name!r}"
    if units.name is None:
        counts = " and ".join(map(str, units.groupby(group_of).nunique()))
        sign = f"look related (their names or titles show {counts} units)"
        advice = f"Give the sample sheet a column {column} that ties them. {advice}"
    elif not is_named_like_a_unit(str(column)):
        advice += " If it is a batch or a tissue, name it under covariates."
    warn(
        f"{len(tied):,} samples {sign}, such as {listing(tied.index[tied == tied.iloc[0]], 3)}. "
        f"They were taken as independent, which can give false findings. {advice}"
    )


def _unnamed_units(
    sheet: pd.DataFrame, products: Values | None, declared: "pd.Series[str]"
) -> "list[pd.Series[str]]":
    """Donors that the names spell out, then columns and parts of names that join alike samples."""
    names = [sheet.index.to_series().astype(str), *([sheet["title"]] if "title" in sheet else [])]
    spelt = [own.str.extract(_DONOR_IN_NAME)[0].rename(None) for own in names]
    spelt = [units for units in spelt if _ties(units, _FEWEST_NAMED)]
    if products is None:
        return spelt
    lengths = np.sqrt(np.maximum(np.diag(products), 1e-300))
    correlations = products / np.outer(lengths, lengths)
    own_unit = pd.factorize(declared)[0]
    apart = np.triu(own_unit[:, None] != own_unit)  # each pair once, if not known to be related
    spread = correlations[apart].std() if apart.any() else 0

    def are_alike(units: "pd.Series[str]") -> bool:
        codes = pd.factorize(units)[0]
        within = correlations[apart & (codes[:, None] == codes) & (codes >= 0)]
        if not within.size:
            return False
        return bool(within.mean() >= max(_ALIKE, _BEYOND_CHANCE * spread / len(within) ** 0.5))

    others = [
        categories(cells)
        for name, cells in sheet.items()
        if not is_named(str(name), BATCH) and _ties(cells, _FEWEST_UNNAMED)
    ]
    others += [part for own in names for part in _parts_of_names(own)]
    alike = [units for units in others if _ties(units, _FEWEST_UNNAMED) and are_alike(units)]
    return spelt + sorted(alike, key=lambda units: (units.name is None, units.nunique()))


def _parts_of_names(names: "pd.Series[str]") -> "Iterator[pd.Series[str]]":
    """The names' first word, their first two words and so on, and the same from their ends."""
    words = [list(_WORD.finditer(name)) for name in names]
    for count in range(1, min(max(map(len, words)), _MOST_WORDS + 1)):
        for part in (slice(count), slice(-count, None)):
            spans = [own[part] for own in words]
            cut = [s[0].string[s[0].start() : s[-1].end()] if s else None for s in spans]
            yield pd.Series(cut, names.index, object)


def _sample_products(study: Study, group_of: "pd.Series[int]") -> tuple[Values | None, int]:
    """The samples' inner products, beyond their groups and covariates, and over how many genes.

    The most variable genes are used, each standardized. None if the samples are too many.
    """
    if len(study.values) > _MOST_COMPARED:
        return None, 0
    table = study.values[study.values.var().dropna().nlargest(_JUDGED_GENES).index]
    known = pd.concat([group_of.astype(str).to_frame(""), study.contrast.adjusted_for], axis=1)
    values = residuals((table - table.mean()).fillna(0).to_numpy(), known)
    spread = values.std(axis=0)
    values = values[:, spread > 1e-9] / spread[spread > 1e-9]
    return values @ values.T if values.size else None, values.shape[1]


def _close_sets(products: Values, genes: int, group_of: "pd.Series[int]") -> list[tuple[str, ...]]:
    """Each sample with its nearest, where a wide step in distance parts those from all others."""
    lengths = np.diag(products)
    distances = np.maximum(lengths[:, None] + lengths - 2 * products, 1e-9)
    steps: dict[tuple[str, ...], list[float]] = {}
    for group in group_of.unique():
        members = np.flatnonzero(group_of == group)
        for row in distances[np.ix_(members, members)]:
            nearest = np.argsort(row)[: len(members) // 3 + 2]  # itself first; more are a subtype
            ratios = row[nearest[1:-1]] / row[nearest[2:]]
            close = np.sort(members[nearest[: ratios.argmin() + 2]])
            steps.setdefault(tuple(map(str, group_of.index[close])), []).append(ratios.min())
    found: list[tuple[str, ...]] = []
    for step, share in _STEPS:
        # Among few genes, some samples lie close by chance.
        step = min(step, (_CHANCE / (1 if share else len(products))) ** (6 / genes))
        agreeing = {names: sum(ratio < step for ratio in own) for names, own in steps.items()}
        sets = [names for names, number in agreeing.items() if number >= 2]
        if sum(map(agreeing.__getitem__, sets)) > share * len(products):
            found = sets
    return found
