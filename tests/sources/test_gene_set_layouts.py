"""Gene sets in rows, in columns and in long tables."""

from itertools import accumulate, product, zip_longest

import pytest
from support.inputs import tabbed

from omegadiff import OmegadiffError
from omegadiff._errors import caught_warnings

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


@pytest.mark.parametrize(("name", "description"), [("markers", "curated"), ("WNT_SET", "genes")])
def test_a_name_or_description_like_a_heading_makes_no_table(local, name, description):
    sets = dict(zip([name, "P53_SET", "CYCLE_SET"], SETS.values(), strict=True))
    rows = [[name, description, *genes] for name, genes in sets.items()]
    assert members(local.gene_sets(gmt=local.write("sets.txt", tabbed(rows)))) == sets


def drawn_sets(names, sizes):
    ends = list(accumulate(sizes, initial=0))
    return {name: [f"G{n}" for n in range(*ends[at : at + 2])] for at, name in enumerate(names)}


NAMES = [["linked", "quiet"], ["linked", "quiet", "loud"], ["SET1", "SET2", "SET3"], list(SETS)]
SIZES = [(8, 8, 8), (9, 7, 3), (3, 7, 9)]


@pytest.mark.parametrize("file", ["sets.gmt", "sets.txt"])
@pytest.mark.parametrize("description", ["", "na", "own", "made by hand"])
def test_a_nameless_row_never_turns_rows_into_columns(local, file, description):
    for names, sizes, place, strays in product(NAMES, SIZES, (0, 1, 3), (2, 12)):
        sets = drawn_sets(names, sizes)
        rows = [[name, description, *genes] for name, genes in sets.items()]
        rows.insert(place, ["", "", *(f"G{30 + n}" for n in range(strays))])
        try:
            with caught_warnings() as raised:
                assert members(local.gene_sets(gmt=local.write(file, tabbed(rows)))) == sets
        except OmegadiffError as error:
            assert description and file == "sets.txt" and "End its name in .gmt" in str(error)
        else:
            assert len(raised) == 1 and "no name, which were not used: 'G30', 'G31'" in raised[0]


@pytest.mark.parametrize("second", [[], [""], ["na"]])
def test_columns_under_plain_words_stay_columns(local, second):
    for names, sizes in [*product(NAMES[1::2], SIZES), (NAMES[2], SIZES[2])]:
        sets = drawn_sets(names, sizes)
        rows = zip_longest(*([name, *second, *genes] for name, genes in sets.items()), fillvalue="")
        with caught_warnings() as raised:
            assert members(local.gene_sets(gmt=local.write("sets.txt", tabbed(rows)))) == sets
        assert len(raised) == (not second)


def test_one_oddly_spelt_gene_does_not_make_its_row_the_descriptions(local):
    sets = SETS | {"P53_SET": ["C1orf112", "MDM2", "MYC"]}
    rows = zip_longest(*([name, *genes] for name, genes in sets.items()), fillvalue="")
    with pytest.warns(UserWarning, match="was read as genes"):
        assert members(local.gene_sets(gmt=local.write("sets.txt", tabbed(rows)))) == sets
