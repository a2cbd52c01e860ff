"""Naming, for each pathway, the better one that carries the same change."""

from dataclasses import replace

import numpy as np

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Tested
from omegadiff._results.types import Background
from omegadiff._stats.background.near_copies import gene_weights, representatives


def with_representatives(
    extracted: Extracted, records: list[Tested], background: Background | None
) -> list[Tested]:
    """A pathway with no sign of a change has none to share, and takes no part."""
    test = extracted.settings.test
    changed = [
        r for r in records if r.outcomes and r.outcome(test.calibration).pvalue <= test.alpha
    ]
    changed.sort(key=lambda record: record.priority)
    place = {gene: number for number, gene in enumerate(extracted.study.values.columns)}
    members, weights = [], []
    for record in changed:
        genes, effect = record.kept(extracted.listed[record.index].used), record.effect or 0.0
        band = None if background is None else background.band
        usual = 0.0 if band is None else np.interp(len(genes), band["genes"], band["median"])
        members.append(np.array([place[gene] for gene in genes]))
        by_gene = np.array(record.shares) * len(genes) * max(effect, 0)
        weights.append(gene_weights(by_gene, effect - float(usual)))
    names = {
        record.index: extracted.listed[changed[best].index].name
        for record, best in zip(changed, representatives(members, weights), strict=True)
        if best >= 0
    }
    return [replace(record, represented_by=names.get(record.index)) for record in records]
