"""Gene sets in rows, in columns and in long tables."""

from itertools import zip_longest

import pytest
from support.inputs import tabbed

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

SETS = {
    "WNT_SET": ["WNT1", "APC", "AXIN1", "MYC", "TCF7"],
    "P53_SET": ["TP53", "MDM2", "MYC"],
    "CYCLE_SET": ["CDK1", "CDK2", "TP53", "MYC"],
}
PAIRS = [[name, gene] for name, genes in SETS.items() for gene in genes]


def in_columns(description):
    rows = ([name, description, *genes] for name, genes in SETS.items())
    return list(zip_longest(*rows, fillvalue=""))


LAYOUTS = {
    "GMX": in_columns("na"),
    "GMX with prose": in_columns("made by hand"),
    "GMX with no descriptions": in_columns(""),
    "no header": PAIRS,
    "gene first": [pair[::-1] for pair in PAIRS],
    "clusterProfiler": [["term", "gene"], *PAIRS],
    "msigdbr": [["gs_cat", "gs_name", "gene_symbol"], *(["H", *pair] for pair in PAIRS)],
    "decoupler": [["source", "target", "weight"], *([*pair, 1.5] for pair in PAIRS)],
    "R's row names": [["term", "gene"], *([n + 1, *pair] for n, pair in enumerate(PAIRS))],
    "a list a term": [["pathway", "genes"], *([k, ";".join(v)] for k, v in SETS.items())],
}


def members(sets):
    return {each.name: [member.name for member in each.members] for each in sets}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("mark", "\t,")
def test_each_layout_gives_the_same_sets(local, layout, mark):
    path = local.write("sets.txt", tabbed(LAYOUTS[layout]).replace("\t", mark))
    assert members(local.gene_sets(gmt=path)) == SETS


@pytest.mark.parametrize("layout", ["no header", "clusterProfiler"])
def test_sets_given_as_a_list_of_genes_are_not_merged(local, layout):
    assert members(local.gene_sets(genes=local.write("sets.txt", tabbed(LAYOUTS[layout])))) == SETS
