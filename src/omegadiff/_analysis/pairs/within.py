"""The pairs of a pathway's or a module's genes."""

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.pairs.known import known_among, known_share
from omegadiff._analysis.pairs.links import link_table, strongest_first
from omegadiff._results.columns import PAIRS, table_of
from omegadiff._results.pairs import Pairs
from omegadiff._stats.arrays import Floats, square, upper
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.scores import pooled_draws
from omegadiff._stats.pairs.changes import Changes
from omegadiff._stats.pairs.within import changed_pairs

MOST_PAIRS_SHOWN = 30  # three pages of a table; the files have the rest


def describe_pairs(
    extracted: Extracted, groups: Groups, changes: Changes, direct_q_values: Floats
) -> Pairs:
    genes, fdr = list(groups.genes), extracted.settings.edges.fdr
    flags, share = None, None
    if (known := known_among(extracted, genes)) is not None:
        linked = np.zeros((len(genes), len(genes)))
        linked[tuple(known.T)] = 1
        flags = upper(linked + linked.T) > 0
        changed = square(changes.q_values, len(genes)) + np.eye(len(genes)) <= fdr
        share = known_share(changed, known, len(flags), extracted.settings)
    return Pairs(
        genes=genes,
        values=(groups.y.astype(np.float32), groups.x.astype(np.float32)),
        correlations=(changes.r_y, changes.r_x),
        scores=changes.scores,
        q_values=changes.q_values,
        fdr=fdr,
        draws=changes.draws,
        direct=direct_q_values <= fdr,
        known=flags,
        known_share=share,
    )


def pairs_of(extracted: Extracted, genes: list[str], threads: int) -> Pairs:
    """For genes whose pairs the analysis has not tested."""
    from omegadiff._stats.edge_tests.direct import direct_q_values  # loads Numba

    groups, settings = extracted.groups(genes), extracted.settings
    resamples, seed = settings.test.resamples, settings.seed
    direct = direct_q_values(groups, pooled_draws(resamples), seed, threads)
    return describe_pairs(extracted, groups, changed_pairs(groups, resamples, seed), direct)


def pair_table(pairs: Pairs) -> pd.DataFrame:
    """Every pair."""
    table = link_table(pairs.correlations, pairs.scores, pairs.q_values, pairs.known)
    first, second = np.array(pairs.genes, object)[np.array(np.triu_indices(len(pairs.genes), 1))]
    table = table.assign(gene_a=first, gene_b=second, direct=pairs.direct)
    return strongest_first(table_of(table, PAIRS))


def changed_table(pairs: Pairs) -> pd.DataFrame:
    """pairs.tsv."""
    table = pair_table(pairs)
    return table[table["q_value"] <= pairs.fdr]


def shown_pairs(pairs: Pairs) -> pd.DataFrame:
    """The changed pairs that a page has room for: the direct ones, and then the strongest."""
    table = changed_table(pairs).sort_values("direct", ascending=False, kind="stable")
    return table.head(MOST_PAIRS_SHOWN).reset_index(drop=True)
