"""From features to genes, by a rule that never sees which group a sample is in."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from omegadiff._sources.genes.gene_info import PLACE, RENAMED
from omegadiff._sources.genes.identifiers import KINDS, SEPARATOR
from omegadiff._study.scale import Scaled

_RULES = {
    "highest_mean": (
        "Each gene is measured by its probe with the fewest missing values and then the highest "
        "mean over both groups together. A probe that several genes share is used only for a gene "
        "with none of its own, once, under all their names."
    ),
    "all": "Every probe is kept as a variable of its own, named by its gene and its id.",
}
NO_VALUES = "no values in these samples"
FEW_READS = "too few reads"
NO_GENE = "not assigned to a gene"
OTHER_PROBE = "another probe of the same gene was kept"


@dataclass(frozen=True)
class Genes:
    rows: list[int]
    names: list[str]
    lookup: dict[str, dict[str, list[str] | str]]
    left_out: Counter[str]
    rule: str  # in words; empty where every gene had a row of its own, as there was no choice


def choose_features(scaled: Scaled, genes: pd.DataFrame, rule: str) -> Genes:
    features = list(genes.index)
    ids: dict[str, list[list[str]]] = {
        kind: [cell.split(SEPARATOR) if cell else [] for cell in genes[kind]] for kind in KINDS
    }
    ids["feature"] = [[feature] for feature in features]
    measured = [
        s or e or n for s, e, n in zip(ids["symbol"], ids["entrez"], ids["ensembl"], strict=True)
    ]
    if not any(measured):
        measured = ids["feature"]
    finite = np.isfinite(scaled.values)
    known = finite.sum(axis=1)
    # Rounded, so that the order of the samples, and with it the groups, cannot break a tie.
    means = np.round(scaled.values.sum(axis=1, where=finite) / np.maximum(known, 1), 9)
    order = np.lexsort((features, -means, -known, [len(names) for names in measured])).tolist()
    reasons = {int(row): FEW_READS for row in np.flatnonzero(~scaled.expressed)}
    reasons = scaled.faults | reasons
    reasons |= {int(row): NO_VALUES for row in np.flatnonzero(known == 0)}
    stand_in: dict[int, int] = {}
    if rule == "highest_mean":
        stand_in = _one_for_each_gene(order, measured, reasons)
    rows = [row for row in range(len(features)) if row not in reasons]
    names = _column_names(rows, measured, features, rule)
    lookup: dict[str, dict[str, list[str] | str]] = {kind: {} for kind in ids}
    for kind, found in lookup.items():
        # A probe that was left out may carry an id of its gene that the chosen probe lacks.
        kept_instead = {} if kind == "feature" else stand_in
        columns = [(row, names.get(kept_instead.get(row, row))) for row in order]
        for row, column in sorted(columns, key=lambda pair: pair[1] is None):
            for name in ids[kind][row]:
                if name not in found:
                    found[name] = [column] if column else reasons[row]
                elif column and rule == "all":
                    found[name] = [*found[name], column]
    for fact in (RENAMED, PLACE):
        cells = genes[fact].tolist() if fact in genes else [""] * len(features)
        lookup[fact] = {column: cells[row] for row, column in names.items() if cells[row]}
    times = Counter(gene for row in measured for gene in row)
    one_to_one = max(times.values(), default=1) == 1 and max(map(len, measured)) == 1
    stated = "" if one_to_one else _RULES[rule]
    return Genes(rows, list(names.values()), lookup, Counter(reasons.values()), stated)


def _one_for_each_gene(
    order: list[int], measured: list[list[str]], reasons: dict[int, str]
) -> dict[int, int]:
    """Add the probes that are left out to `reasons`, and return the one kept in place of each."""
    chosen: dict[str, int] = {}
    stand_in = {}
    for row in order:
        if row in reasons:
            continue
        if not measured[row]:
            reasons[row] = NO_GENE
        elif lacking := [gene for gene in measured[row] if gene not in chosen]:
            chosen |= dict.fromkeys(lacking, row)
        else:
            reasons[row] = OTHER_PROBE
            if len(measured[row]) == 1:
                stand_in[row] = chosen[measured[row][0]]
    return stand_in


def _column_names(
    rows: list[int], measured: list[list[str]], features: list[str], rule: str
) -> dict[int, str]:
    labels = {row: "/".join(measured[row]) or features[row] or "unnamed" for row in rows}
    times = Counter(labels.values())
    return {
        row: f"{label} ({features[row]})"
        if label != features[row] and (rule == "all" or times[label] > 1)
        else label
        for row, label in labels.items()
    }
