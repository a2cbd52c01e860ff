"""The columns of each table, in the file's order, with their types and meanings.

Neighbours that share a meaning share an entry. `make settings` writes the manual's tables from
these, so a meaning is Markdown, with links as they are from docs/.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from omegadiff._stats.pathway_tests import TESTS

Columns = dict[str, tuple[str, str]]  # names, separated by spaces: their type and their meaning
TEXT, COUNT, NUMBER, FLAG = "object", "Int64", "float64", "bool"

PATHWAYS: Columns = {
    "pathway": (TEXT, "Its name"),
    "genes n_reference n_case": (COUNT, "The numbers of genes and samples used"),
    "p_value q_value": (NUMBER, "Does the wiring differ?"),
    " ".join(test.column for test in TESTS.values()): (
        NUMBER,
        "The p-values of [the default test](methods.md#does-the-pathway-differ) and of published "
        "ones, which are [unreliable on real data](calibration.md#the-published-tests)",
    ),
    "resamples": (COUNT, "The number of draws. `p_value` is never under 1 / (`resamples` + 1)"),
    "best_s0": (COUNT, "The number of pairs that gave the most evidence"),
    "best_p": (NUMBER, "The order of the norm over those pairs"),
    "edges significant_edges": (COUNT, "† Edges in the estimated network, and significant pairs"),
    "id": (TEXT, "The source's id"),
    "folder": (TEXT, "† Its folder under `pathways/`"),
    "note": (TEXT, "Why it could not be tested"),
    "effect": (NUMBER, "[How much](pathways.md#how-much) the correlations differ"),
    "specific_effect": (NUMBER, "The effect as it is compared with random sets"),
    "p_specific q_specific": (NUMBER, "Does it [stand out](pathways.md#does-it-stand-out)?"),
    "significant_genes": (COUNT, "† The number of significant genes"),
    "represented_by": (TEXT, "A better-ranked pathway with the same change"),
    "core change": (
        TEXT,
        "† [The core's](pathways.md#the-core) genes, and what they do in the case group",
    ),
    "core_reference core_case": (NUMBER, "† Their mean correlation in each group"),
    "level_change": (NUMBER, "The mean log2 fold change of the pathway's genes"),
    "recurs": (NUMBER, "† The share of subsamples in which the finding comes back"),
    "specific_score": (NUMBER, "How far `specific_effect` lies above that of random sets"),
    "recurs_counts": (TEXT, "† Whether `recurs` counts `stands out` or `differs`"),
    "differs stands_out": (FLAG, "Whether `q_value`, and `q_specific`, is at most `test.alpha`"),
    "modules": (TEXT, "The changed [modules](modules.md) that it overlaps beyond chance"),
}

MODULES: Columns = {
    "module name": (TEXT, "M1, M2 and so on, and [its name](modules.md#names)"),
    "genes": (COUNT, "Its size"),
    "hubs": (TEXT, "Its most central genes"),
    "r_reference r_case": (NUMBER, "Its genes' mean correlation"),
    "change": (TEXT, "`tighter` or `looser` in the case group, or as the trait rises"),
    "change_low change_high": (NUMBER, "A 95% interval for `r_case` minus `r_reference`"),
    "p_value q_value": (NUMBER, "The test of that change"),
    "changed": (FLAG, "Whether `q_value` is at most `test.alpha`"),
    "shared_ratio own_ratio": (
        NUMBER,
        "Case over reference: the spread that its genes share, and their own",
    ),
    "level_change": (NUMBER, "Its genes' median log2 fold change"),
    "holds": (
        "boolean",
        "Whether half the change stays, and passes, on ranks and adjusted for `follows`",
    ),
    "follows": (TEXT, "A column of the sample sheet that its score goes with, within the groups"),
    "named_by": (TEXT, "`gene set`, `chromosome` or `hubs`"),
    "resamples": (COUNT, "The number of draws"),
    "why": (
        TEXT,
        "[One sentence](modules.md#is-it-more-than-differential-expression) on why",
    ),
}

MODULE_GENES: Columns = {
    "module gene": (TEXT, "The module and the gene, the most central first"),
    "r_reference r_case": (NUMBER, "Its correlation with the mean of the module's other genes"),
}

PATHWAY_GENES: Columns = {
    "pathway gene": (TEXT, "The pathway and the gene"),
    "status reason": (TEXT, "Whether the gene is `used`, `unmatched` or `dropped`, and why"),
    "member matched_by": (
        TEXT,
        "The pathway's own name for it, and [how it was matched](genes.md#how-genes-are-matched)",
    ),
    "share": (NUMBER, "Its share of `effect`. Where the pathway does not differ, this is noise"),
}

GENES: Columns = {
    "gene": (TEXT, "Its name"),
    "edges": (COUNT, "The number of its rows in `edges.tsv`"),
    "degree": (COUNT, "The number of its edges in the estimated network"),
    "significant_edges": (COUNT, "The number of its significant pairs"),
    "rewiring": (NUMBER, "The root mean square of its pairs' scores"),
    "strength": (NUMBER, "The sum of its edges' \\|`delta`\\|"),
    "q_value": (NUMBER, "The gene's own test. A published `edges.method` has none"),
    "significant": (FLAG, "Whether it passes at `edges.fdr`"),
    "log2_fold_change": (NUMBER, "Its change of mean level"),
    "at_floor": (TEXT, "`reference` or `case`, if it is at the noise floor in only that group"),
    "core": (FLAG, "Whether it is in the core"),
    "core_sign": (COUNT, "-1 if it runs against the core's other genes, 1 if not, 0 outside it"),
}

EDGES: Columns = {
    "gene_a gene_b": (TEXT, "The pair, in no particular order"),
    "delta": (NUMBER, "[The network's](network.md) estimate of the change"),
    "w q_value": (NUMBER, "The edge test: the change in standard errors, and its q-value"),
    "partial_reference partial_case": (NUMBER, "Its partial correlation in each group"),
    "significant": (FLAG, "Whether the edge test passes at `edges.fdr`"),
    "in_network": (FLAG, "Whether `delta` is other than 0"),
    "stability": (NUMBER, "The share of subsamples whose network has the edge"),
    "correlation_reference correlation_case": (NUMBER, "Its correlations, after any covariates"),
    "change": (TEXT, "[How its correlation changes](outputs.md#signs-and-colours)"),
    "direct": (FLAG, "Whether it passes [a separate test](methods.md#direct-pairs)"),
}

_LINK: Columns = {
    "correlation_reference correlation_case": (NUMBER, "Their correlations, after any covariates"),
    "change": (TEXT, "[What the link does](pairs.md#words) in the case group"),
    "q_value": (NUMBER, "It has changed if this is at most `edges.fdr`"),
}
_KNOWN_AND_SCORE: Columns = {
    "known": ("boolean", "Whether `interactions` lists it; empty without that setting"),
    "score": (NUMBER, "The change of Fisher's z, in standard errors"),
}

PAIRS: Columns = {
    "gene_a gene_b": (TEXT, "The pair, in no particular order"),
    **_LINK,
    "direct": (FLAG, "Whether it changes [with the other genes allowed for](pairs.md#direct)"),
    **_KNOWN_AND_SCORE,
}

PARTNERS: Columns = {
    "gene": (TEXT, "The partner"),
    **_LINK,
    "module": (TEXT, "The partner's module"),
    **_KNOWN_AND_SCORE,
}

PARTNER_SUMMARY: Columns = {
    "gene": (TEXT, "A gene of `partners`"),
    "p_value": (NUMBER, "Do its correlations change, taken together? Not adjusted"),
    "tested changed": (COUNT, "The number of other genes, and of those that pass"),
    "tighter looser reversed": (COUNT, "Of those: gained or stronger, lost or weaker, reversed"),
    "tighter_in looser_in reversed_in": (TEXT, "The modules and gene sets that they fall in"),
    "at_floor": (TEXT, "`reference` or `case`, if it may be switched off in that group"),
    "note": (TEXT, "Why it could not be tested"),
}

WOULD_IT_HOLD: Columns = {
    "variant column": (
        TEXT,
        "[What was changed](pathways.md#would-it-hold): nothing (`measured`), `outliers`, "
        "`factors`, `subsamples`, or a named `column`",
    ),
    "samples": (COUNT, "The number of samples"),
    "r_reference r_case": (NUMBER, "The core's uncorrected mean correlation in each group"),
    "p_value": (NUMBER, "The pathway's. A clear case gets only 99 draws, so 0.01 may mean less"),
    "recurs": (NUMBER, "As in `pathways.tsv`"),
    "outcome": (
        TEXT,
        "`holds`, `core fades`, `no longer differs`, both of the last two, or `not tried`. For "
        "subsamples it is a count",
    ),
}

PATH: Columns = {
    "penalty": (NUMBER, "A [penalty](network.md#choosing-the-penalty)"),
    "edges": (COUNT, "Its number of edges"),
    "selected": (FLAG, "Whether it was chosen"),
    "certificate": (NUMBER, "How far the solution is from being optimal. It is never over 10⁻⁷"),
    "aic_<loss> bic_<loss> cv": (NUMBER, "The criteria for choosing it, for each `network.loss`"),
    "chance": (NUMBER, "The number of edges expected by chance"),
}

# Those of comparisons.tsv that each part's own results give.
COMPARISONS: Columns = {
    "pathway analysis by reference case": (TEXT, "A pathway, and a cohort or comparison"),
    "genes": (COUNT, "The number of genes that were tested"),
    "n_reference n_case": ("int64", "The numbers of samples"),
    "p_value q_value effect p_specific q_specific": (NUMBER, "As in its own pathways.tsv"),
    "resamples": (COUNT, "The draws that were made"),
    "id note": (TEXT, "The pathway's id, and why it was not tested"),
    "differs stands_out": (FLAG, "Its verdicts there"),
}

CONFIRMATIONS: Columns = {
    "found_in finding tested_in": (TEXT, "A cohort, its finding, and another cohort"),
    "genes": (COUNT, "How many it measured, counting a named gene"),
    "r_reference r_case": (NUMBER, "Their mean correlation there; for partners, with the gene"),
    "p_value q_value": (NUMBER, "One-sided, adjusted over the table"),
    "confirmed": (FLAG, "Whether it passes"),
    "outcome": (TEXT, "As above"),
    "q_opposed change_low change_high": (NUMBER, "The other tail; the change's 95% interval"),
    "kind name change": (TEXT, "`module`, `partners` or `core`; its name; its direction"),
    "genes_found": (COUNT, "Its whole size"),
    "r_reference_found r_case_found": (NUMBER, "Where it was found, flattered by the search"),
    "lead": (FLAG, "A core that was unclear in its own cohort"),
    "same_as": (TEXT, "Another cohort's finding with mostly these genes"),
    "measured inverse": (TEXT, "The genes tested; those that count with a minus"),
}


def types_of(columns: Columns) -> dict[str, Any]:
    return {name: kind for names, (kind, _) in columns.items() for name in names.split()}


def table_of(rows: Iterable[Any] | pd.DataFrame, columns: Columns) -> pd.DataFrame:
    """A row is a tuple in the columns' order, or a dict, which may leave some of them empty."""
    types = types_of(columns)
    return pd.DataFrame(rows, columns=list(types)).astype(types)
