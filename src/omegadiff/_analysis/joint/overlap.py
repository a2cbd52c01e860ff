"""Refusing cohorts that share samples, which would confirm their own findings."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.joint.shared_genes import translation
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.locations import DATA_IN_MEMORY
from omegadiff._stats.joint import shared_samples

# Names that an archive gives to one sample, or in TCGA to one patient, the world over.
_ACCESSION = re.compile(
    r"(?<![A-Z0-9])(GSM\d{3,}|[SED]R[RXS]\d{6,}|SAM[NED][A-Z]?\d{6,}|TCGA[-._]\w{2}[-._]\w{4})",
    re.IGNORECASE,
)
# Every sample is compared with every other, so very large studies are compared in part.
_MOST_SAMPLES, _MOST_GENES = 4000, 2000


def refuse_shared_samples(name: str, parts: list[Extracted]) -> None:
    for first, second in combinations(parts, 2):
        if reason := _shared(first, second):
            raise OmegadiffError(
                f"combine {name!r}: the cohorts {first.name!r} and {second.name!r} {reason}. "
                "Samples in both would count twice, and seem to replicate themselves. Leave them "
                "out of one cohort with groups.where, or do not combine these two."
            )


def _shared(first: Extracted, second: Extracted) -> str | None:
    """What shows that the two share samples, if anything does."""
    tables = [first.study.values, second.study.values]
    names = tables[0].index.intersection(tables[1].index)
    if _source(first) == _source(second) != DATA_IN_MEMORY:
        if len(names):
            return f"share {_some(names, 'sample')}"
        if donors := _shared_donors(first, second):
            return donors
    if accessions := sorted(_accessions(tables[0].index) & _accessions(tables[1].index)):
        return f"share {_some(pd.Index(accessions), 'accession')}"

    columns = translation(first, second)
    genes = tables[0][list(columns)].std().nlargest(_MOST_GENES).index
    tables = [tables[0][genes], tables[1][[columns[gene] for gene in genes]]]
    some = [table.iloc[:: -(-len(table) // _MOST_SAMPLES)] for table in tables]
    values = [table.to_numpy(float) for table in some]
    if found := shared_samples.identical(*values) or shared_samples.alike(*values):
        one, other = some[0].index[found[0][0]], some[1].index[found[0][1]]
        return (
            f"have the same values for {len(found):,} of their samples, such as {one!r} in the "
            f"first and {other!r} in the second"
        )
    if len(names):
        centred = map(_within_groups, (first, second), tables)
        kept = (table.loc[names[:_MOST_SAMPLES]].to_numpy(float) for table in centred)
        if shared_samples.rows_correspond(*kept):
            return f"share {_some(names, 'sample name')}, and those samples' values are alike"
        warn(
            f"The cohorts {first.name!r} and {second.name!r} share {_some(names, 'sample name')}. "
            "Their values are not alike, so they were taken to be different samples. If they are "
            "from the same patients, the combined p-values are too small."
        )
    return None


def _some(names: pd.Index, noun: str) -> str:
    counted = f"1 {noun}" if len(names) == 1 else f"{len(names):,} {noun}s"
    return f"{counted} ({listing(names, 3)})"


def _source(part: Extracted) -> str:
    dataset = part.settings.dataset
    if dataset.file != DATA_IN_MEMORY and (path := dataset.local_files().get("file")):
        return str(Path(path).resolve())
    return dataset.file or str(dataset.geo).upper()


def _shared_donors(first: Extracted, second: Extracted) -> str | None:
    """Within one study, the columns that either cohort names as its pairs or units."""
    sheets = [part.study.samples.rename(columns=str.casefold) for part in (first, second)]
    groups = [part.settings.groups for part in (first, second)]
    for column in filter(None, (name for g in groups for name in (g.pairs, g.units, g.merge))):
        if all(column.casefold() in sheet for sheet in sheets):
            one, other = (set(sheet[column.casefold()].dropna()) for sheet in sheets)
            if shared := sorted((one & other) - {""}):
                return (
                    f"share {_some(pd.Index(shared), 'value')} of the column {column!r}. If those "
                    "are different donors, give them different names in the sample sheet"
                )
    return None


def _accessions(names: pd.Index) -> set[str]:
    found = (match for name in names for match in _ACCESSION.findall(str(name)))
    return {re.sub("[._]", "-", accession).upper() for accession in found}


def _within_groups(part: Extracted, table: pd.DataFrame) -> pd.DataFrame:
    """Less each group's mean, or two samples would be alike for being of the same group."""
    groups = np.searchsorted(np.cumsum(part.study.contrast.sizes), range(len(table)), "right")
    return table - table.groupby(groups).transform("mean")
