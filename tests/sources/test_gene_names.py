"""Matching pathways' genes to a study's: pathogens, mitochondria, and other organisms."""

import numpy as np
import pytest
from support import simulated_geo as sim
from support.inputs import prepared, tabbed

from omegadiff._errors import OmegadiffWarning
from omegadiff._sources import fetch_pathways
from omegadiff._sources.genes.gene_info import HUMAN, MOUSE, ORGANISMS, species

RAT = "Rattus norvegicus"
COLUMNS = ["#tax_id", "GeneID", "Symbol", "LocusTag", "Synonyms", "dbXrefs"]
COLUMNS += ["Symbol_from_nomenclature_authority"]
PLAIN = ["TP53", "MYC", "APC"]


@pytest.fixture
def serve_genes(mirror):
    """Each gene is its Entrez id, symbol, locus tag, synonyms, links and official symbol."""

    def serve(organism, genes):
        known = ORGANISMS[organism]
        rows = [[known.taxon, *gene, *"-" * (6 - len(gene))] for gene in genes]
        name = f"{known.folder}/{organism.replace(' ', '_')}.gene_info.gz"
        mirror.add(f"/gene/DATA/GENE_INFO/{name}", sim.packed(tabbed([COLUMNS, *rows])))

    return serve


def study_of(inputs, genes, **dataset):
    values = np.random.default_rng(0).normal(8, 1, (len(genes), 10)).round(3)
    rows = [["gene id", *range(10)], ["group", *"aaaaabbbbb"]]
    rows += [[gene, *row] for gene, row in zip(genes, values, strict=True)]
    data = inputs.dataset(file=inputs.write("table", tabbed(rows)), **dataset)
    return prepared(data, {}, {"column": "group", "reference": "a", "case": "b"})


def matched(inputs, study, members, id="", **pathways):
    path = inputs.write("sets.gmt", tabbed([["A set", id, *members]]))
    organism = species(study.record.source.get("organism", "")) or ""
    return inputs.match(study, organism, gmt=path, min_genes=3, **pathways)[0]


def test_a_pathogens_gene_never_becomes_a_human_one(online, serve_genes):
    former = {"SGTA": "Vpu", "PBRM1": "PB1", "ERVW-1": "env", "PNP": "NP", "NEF": "-"}
    genes = [(n + 1, name, "-", former.get(name, "-")) for n, name in enumerate([*PLAIN, *former])]
    serve_genes(HUMAN, genes)
    study = study_of(online, [*PLAIN, *former], organism="human")
    viral = ["vpu", "PB1", "env", "NP", "nef"]
    pathway = matched(online, study, PLAIN + viral, id="R-HSA-162906")
    assert pathway.used == PLAIN
    assert {pathway.why_unmatched(name) for name in viral} == {"a pathogen's gene"}


def test_a_guess_is_listed_and_never_silent(online, serve_genes):
    serve_genes(HUMAN, [(1, "TP53"), (2, "MYC"), (3, "APC"), (4, "WNT1", "-", "INT1")])
    study = study_of(online, [*PLAIN, "WNT1"], organism="human")
    with pytest.warns(OmegadiffWarning) as caught:
        pathway = matched(online, study, ["TP53", "2", "Apc", "INT1"])
    ways = ["symbol", "Entrez id", "other spelling", "former symbol"]
    assert list(map(pathway.matched_by, pathway.used)) == ways
    said = " ".join(str(each.message) for each in caught)
    assert "INT1 as WNT1" in said
    assert "Apc as APC" in said


@pytest.mark.parametrize("rows", [["4535", "4513", "4519"], ["ND1", "COX2", "CYTB"]])
def test_mitochondrial_genes_match_under_their_official_names(online, serve_genes, rows):
    official = ["MT-ND1", "MT-CO2", "MT-CYB"]
    genes = zip([4535, 4513, 4519], ["ND1", "COX2", "CYTB"], *["---"] * 3, official, strict=True)
    serve_genes(HUMAN, [*genes, (5743, "PTGS2", "-", "COX2", "-", "PTGS2")])
    assert matched(online, study_of(online, rows, organism="human"), official).used == official


def test_mitochondrial_genes_match_without_a_download(local):
    own = ["ND1", "COX2", "CYTB"]
    assert matched(local, study_of(local, own), ["MT-ND1", "MT-CO2", "MT-CYB"]).used == own
    assert matched(local, study_of(local, [*PLAIN, "COX2"]), [*PLAIN, "MT-CO2"]).used == PLAIN


@pytest.mark.parametrize(
    ("organism", "link", "symbols"),
    [
        ("Drosophila melanogaster", "FLYBASE:FBgn000000{}", ["dl", "Dl", "wg"]),
        ("Caenorhabditis elegans", "WormBase:WBGene0000000{}", ["daf-2", "daf-16", "age-1"]),
    ],
)
def test_flybase_and_wormbase_ids(online, serve_genes, organism, link, symbols):
    links = [link.format(number) for number in range(3)]
    serve_genes(organism, [(n + 1, symbols[n], "-", "-", links[n]) for n in range(3)])
    ids = [each.partition(":")[2] for each in links]
    for rows, members in ((ids, symbols), (symbols, ids)):
        assert matched(online, study_of(online, rows, organism=organism), members).used == symbols


def test_a_semicolon_can_be_part_of_a_symbol(online, serve_genes):
    symbols, tags = ["PIP1;2", "PIP1;3", "PIP2;1"], ["AT2G45960", "AT1G01620", "AT3G53420"]
    serve_genes("Arabidopsis thaliana", [(n + 1, symbols[n], tags[n]) for n in range(3)])
    for rows, members in ((symbols, symbols), (tags, symbols), (symbols, tags)):
        study = study_of(online, rows, organism="arabidopsis")
        assert matched(online, study, members).used == symbols


@pytest.mark.parametrize("organism", [MOUSE, RAT])
def test_human_sets_are_carried_over_by_orthologues(online, mirror, serve_genes, organism):
    own = ["Trp53", "Myc", "Apc", "Nat1"]  # Nat1 is spelt like a human gene that is not its own
    serve_genes(HUMAN, list(enumerate([*PLAIN, "NAT1"], 1)))
    serve_genes(organism, list(enumerate(own, 11)))
    pairs = [[9606, n, "Ortholog", ORGANISMS[organism].taxon, n + 10] for n in (1, 2, 3)]
    header = ["#tax_id", "GeneID", "relationship", "Other_tax_id", "Other_GeneID"]
    mirror.add("/gene/DATA/gene_orthologs.gz", sim.packed(tabbed([header, *pairs])))
    pathway = matched(online, study_of(online, own, organism=organism), [*PLAIN, "NAT1"])
    assert pathway.used == own[:3]
    assert (pathway.member_of("Trp53"), pathway.matched_by("Trp53")) == ("TP53", "orthologue")
    assert pathway.why_unmatched("NAT1") == "has no published orthologue"


def test_without_orthologues_spelling_is_used_with_a_warning(online, serve_genes):
    own = ["Myc", "Apc", "Wnt1"]
    serve_genes(MOUSE, list(enumerate(own, 11)))
    study = study_of(online, own, organism="mouse")
    with pytest.warns(OmegadiffWarning) as caught:
        assert matched(online, study, ["MYC", "APC", "WNT1"]).used == own
    assert "orthologues could not be used" in str(caught[0].message)
    assert "spelling alone" in str(caught[-1].message)


@pytest.mark.parametrize(
    ("collection", "path", "rows"),
    [
        (
            "hallmark",
            "/msigdb/2025.1.Mm/mh.all.v2025.1.Mm.symbols.gmt",
            [["HALLMARK_P53", "", "Trp53", "Myc", "Apc"]],
        ),
        (
            "wikipathways",
            "/wikipathways/wikipathways-20250110-gmt-Mus_musculus.gmt",
            [["p53%WikiPathways_20250110%WP1%Mus musculus", "", 11, 12, 13]],
        ),
        (
            "reactome",
            "/reactome/NCBI2Reactome_All_Levels.txt",
            [[n, "R-MMU-1", "", "p53", "IEA", MOUSE] for n in (11, 12, 13)]
            + [[1, "R-HSA-1", "", "p53", "TAS", HUMAN]],
        ),
    ],
)
def test_a_species_own_collection_comes_first(
    online, mirror, serve_genes, monkeypatch, collection, path, rows
):
    own = ["Trp53", "Myc", "Apc"]
    serve_genes(MOUSE, list(enumerate(own, 11)))
    mirror.add(path, tabbed(rows))
    monkeypatch.setattr(fetch_pathways, "_FEWEST_OWN", 1)
    (pathway,) = online.match(study_of(online, own), MOUSE, collection=collection, min_genes=3)
    assert pathway.used == own


def test_a_tiny_collection_gives_way_to_the_human_one(online, mirror):
    def serve(organism, count):
        rows = [[f"P{n}%WikiPathways_20250110%WP{n}%{organism}", "", 1, 2] for n in range(count)]
        name = f"wikipathways-20250110-gmt-{organism.replace(' ', '_')}.gmt"
        mirror.add(f"/wikipathways/{name}", tabbed(rows))

    def count(warning, **settings):
        with pytest.warns(OmegadiffWarning) as caught:  # NCBI's tables are missing too
            sets = online.gene_sets("Sus scrofa", collection="wikipathways", **settings)
        assert any(warning in str(each.message) for each in caught)
        return len(sets)

    serve("Sus scrofa", 2)
    assert count("only 2 pathways for Sus scrofa. Another collection") == 2
    serve(HUMAN, 9)
    assert count("only 2 pathways for Sus scrofa, so the human ones are used") == 9
    assert count("Entrez id alone", organism="pig") == 2
