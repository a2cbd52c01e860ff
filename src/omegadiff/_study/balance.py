"""Noticing a batch, or sex, that is spread unevenly over the groups and is not allowed for."""

import numpy as np
import pandas as pd

from omegadiff._errors import listing, warn
from omegadiff._study.columns import categories
from omegadiff._study.covariates import SAMPLES_A_BATCH, adjusted_ranks
from omegadiff._study.headings import BATCH, SEX, is_named
from omegadiff._study.study import Contrast, Study

_LEAST_SHARE = 0.1  # of the label's variance, as when one group has no men and the other a fifth
_CHANCE = 0.05
_APART = 6  # standard deviations between the sexes; any one hump cut in two gives up to 3.5
# The genes of Y that most tissues express: people's by symbol and id, then mice's.
_Y_GENES = {
    *("RPS4Y1", "DDX3Y", "EIF1AY", "KDM5D", "JARID1D", "UTY", "USP9Y", "ZFY", "TXLNGY", "PRKY"),
    *("ENSG00000129824", "ENSG00000067048", "ENSG00000198692", "ENSG00000012817"),
    *("6192", "8653", "9086", "8284"),
    *("Ddx3y", "Eif2s3y", "Kdm5d", "Uty", "ENSMUSG00000069045", "ENSMUSG00000069049"),
}


def y_genes(study: Study) -> list[str]:
    found = [
        study.lookup[kind].get(name)
        for kind in ("symbol", "ensembl", "entrez")
        for name in _Y_GENES
    ]
    return sorted({columns[0] for columns in found if isinstance(columns, list)})


def warn_of_imbalance(study: Study) -> None:
    contrast, sheet = study.contrast, study.samples
    trait = contrast.trait
    asked = trait.values if trait else pd.Series(np.repeat([0.0, 1.0], contrast.sizes), sheet.index)
    name = trait.name if trait else study.record.label_column
    is_about_sex = any(is_named(text, SEX) for text in (name, *contrast.labels))
    recorded = {
        f"The column {heading!r}": categories(cells)
        for heading, cells in sheet.items()
        if is_named(str(heading), BATCH if is_about_sex else f"{BATCH}|{SEX}")
        and heading not in (name, *contrast.adjusted_for)
    }
    has_sex = any(is_named(str(c.name), SEX) and c.count() for c in recorded.values())
    if not (is_about_sex or has_sex or study.record.cells):
        recorded |= _sex_from_genes(study.as_measured[y_genes(study)])
    for what, column in recorded.items():
        known = pd.concat([asked, column, contrast.units], axis=1, ignore_index=True).dropna()
        if contrast.units is not None:  # a donor's samples count once
            known = known.drop_duplicates()
        if not _is_uneven(known[0], known[1], contrast.adjusted_for):
            continue
        if not trait and known[0].groupby(known[1]).nunique().max() == 1:
            remedy = "It tells each sample's group, so only further samples can separate the two."
        elif column.name is None:
            remedy = "Give the sample sheet a column sex, and add it to the covariates."
        else:
            remedy = f"Add factor({column.name}) to the covariates."
        warn(
            f"{what} is spread unevenly and is no covariate: {_most_uneven(column, contrast)}. "
            f"That can pass for wiring, even in values that were corrected for it. {remedy}"
        )


def _is_uneven(
    asked: "pd.Series[float]", column: "pd.Series[str]", covariates: pd.DataFrame
) -> bool:
    """Whether the column tells much of the label or trait that the covariates do not."""
    levels, count = column.nunique(), len(column)
    if not 2 <= levels <= count / SAMPLES_A_BATCH or asked.nunique() < 2:
        return False
    before = adjusted_ranks(asked, covariates).var()
    after = adjusted_ranks(asked, pd.concat([covariates, column.rename("")], axis=1)).var()
    share = (before - after) / asked.rank().var()
    by_chance = (levels - 1) / (count - 1) * (1 - share)
    if share - by_chance < _LEAST_SHARE:
        return False
    from scipy.special import chdtrc  # slow to import, and seldom needed

    return bool(chdtrc(levels - 1, (count - 1) * (1 - after / before)) <= _CHANCE)


def _most_uneven(column: "pd.Series[str]", contrast: Contrast) -> str:
    sides = contrast.split(column)
    first, second = (side.value_counts(normalize=True).sort_index() for side in sides)
    level = second.sub(first, fill_value=0).idxmax()
    counts = " and ".join(
        f"{(side == level).sum():,} of {len(side):,} in {label!r}"
        for side, label in zip(sides, contrast.labels, strict=True)
    )
    if column.name is None or is_named(str(column.name), SEX):  # nobody's sex is put on a page
        return f"{level!r} is {counts}"
    return f"{level!r} ({listing(column.index[column == level], 2)}) is {counts}"


def _sex_from_genes(y_values: pd.DataFrame) -> "dict[str, pd.Series[str]]":
    """By what to call it; empty unless the Y genes part the samples into two clear kinds."""
    level = y_values.mean(axis=1).dropna()
    high = level > (level.min() + level.max()) / 2
    within = (level - level.groupby(high).transform("mean")).std()
    if not level[high].mean() - level[~high].mean() > _APART * within:
        return {}
    sex = high.map({True: "male", False: "female"}).reindex(y_values.index)
    return {f"The samples' sex, as the Y genes {listing(y_values.columns, 3)} show it,": sex}
