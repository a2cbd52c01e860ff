"""Probes to genes, and a pathway's members to the study's columns."""

import numpy as np
import pandas as pd
import pytest

from omegadiff._errors import OmegadiffError, OmegadiffWarning, caught_warnings
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.identifiers import undo_dates
from omegadiff._study.gene_matching import match_pathways, matching_sentences

GENES = {
    "symbol": ["A", "A", "A///B///C", "D", "A///D", "", "SEPTIN2", "dl", "Dl"],
    "entrez": ["1", "", "3///2///1", "4", "1///4", "", "5", "6", "7"],
    "ensembl": ["", "ENSG00000000001", *[""] * 7],
    "alias": ["", "", "", "OLD", *[""] * 5],
}


def limits(**settings):
    """Not validated, so that tiny pathways can stand in for real ones."""
    return PathwaySettings.model_construct(**{"min_genes": 3, **settings})


def match(study, *members, organism="", **settings):
    listed = tuple(m if isinstance(m, Member) else Member(m) for m in members)
    sets = [GeneSet("asked", "", listed, organism), GeneSet("all", "", None)]
    return match_pathways(study, sets, limits(**settings))[0]


def test_a_gene_takes_its_own_brightest_probe(prepare):
    study, every = prepare(genes=GENES), prepare(genes=GENES, probes="all")
    assert list(study.case) == ["A", "A/B/C", "D", "SEPTIN2", "dl", "Dl"]
    np.testing.assert_array_equal(study.case["A"], every.case["A (p1)"])
    assert study.record.features_left_out == {
        "another probe of the same gene was kept": 2,
        "not assigned to a gene": 1,
    }


@pytest.mark.filterwarnings("ignore:Only 0 of the 1 genes")
def test_a_complete_probe_beats_a_brighter_one(prepare):
    values = np.array([[1.5] * 12, [np.nan] + [9.5] * 11, [np.nan] * 12])
    study = prepare(values, {"symbol": ["A", "A", "B"]})
    assert set(study.case["A"]) == {1.5}
    assert match(study, "B", min_genes=1).dropped == {"B": "no values in these samples"}


@pytest.mark.parametrize("seed", range(5))
def test_the_choice_is_blind_to_the_groups(prepare, seed):
    rng = np.random.default_rng(seed)
    values, genes = rng.normal(5, 1, (40, 12)), {"symbol": [f"G{n % 8}" for n in range(40)]}
    labels = [list(rng.permutation(list("ab" * 6))) for _ in range(2)]
    studies = [prepare(values, genes, {"group": shuffled}) for shuffled in labels]
    first, second = (pd.concat([s.reference, s.case]).sort_index() for s in studies)
    pd.testing.assert_frame_equal(first, second)


@pytest.mark.parametrize(
    ("member", "column"),
    [
        ("a", "A"),
        ("1", "A"),
        ("ENSG00000000001.7", "A"),
        ("2", "A/B/C"),
        ("OLD", "D"),
        ("SEPT2", "SEPTIN2"),
        ("Dl", "Dl"),
        ("p3", "D"),
        (Member("A", ("4",)), "D"),
        (Member("NEW", ("99",), ("D",)), "D"),
    ],
)
def test_any_kind_of_id_finds_its_column(prepare, member, column):
    assert match(prepare(genes=GENES), member).used == [column]


def test_every_member_is_used_unmatched_or_dropped(prepare):
    pathway = match(prepare(genes=GENES), "A", "B", "C", "D", "DL", "Z")
    assert (pathway.used, pathway.unmatched, pathway.untestable) == (
        ["A", "A/B/C", "D"],
        ["Z"],
        None,
    )
    assert pathway.dropped["C"] == "measured by the same probe as B"
    assert set(pathway.dropped) == {"C", "DL"} and "equally well" in pathway.dropped["DL"]


def test_keeping_every_probe_uses_none_twice(prepare):
    used = match(prepare(genes=GENES, probes="all"), "A", "D").used
    assert sorted(used) == ["A (p0)", "A (p1)", "A/B/C (p2)", "A/D (p4)", "D (p3)"]


def test_entrez_ids_do_not_match_numbered_probes(prepare):
    study = prepare(features=["10", "20", "30"])
    assert match(study, "10", gmt="sets.gmt").unmatched == ["10"]
    assert match(study, "10", genes=["10"]).used == ["10"]


def test_a_pathway_out_of_range_says_why(prepare):
    sets = [GeneSet(n, "", tuple(map(Member, n.split()))) for n in ("A D dl", "A Z", "A B D dl")]
    matched = match_pathways(prepare(genes=GENES), sets, limits(max_genes=3))
    assert [p.untestable for p in matched] == [
        None,
        "Only 1 of its 2 genes can be used, under min_genes (3).",
        "It has 4 genes in the study, over max_genes (3).",
    ]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ((Member("WNT1"),), r"None of its 1 genes is in the study.*'p0'.*dataset\.annotation"),
        (None, r"Raise pathways\.max_genes"),
    ],
)
def test_nothing_testable_is_an_error(prepare, members, cause):
    with pytest.raises(OmegadiffError, match=cause):
        match_pathways(prepare(), [GeneSet("Wnt", "", members)], limits(max_genes=2))


def test_pathways_of_another_organism_are_flagged(prepare):
    study = prepare(genes=GENES, source={"organism": "Mus musculus"})
    with pytest.warns(
        OmegadiffWarning, match="of Mus musculus, and the pathways of 'Homo sapiens'"
    ):
        match(study, "A", organism="Homo sapiens")


def test_the_probe_rule_is_stated_only_where_it_did_something(prepare):
    assert "highest mean" in prepare(genes=GENES).record.probe_rule
    assert prepare(genes={"symbol": ["A", "B", "C"]}).record.probe_rule == ""


def test_listed_genes_that_the_study_lacks_get_a_warning(prepare):
    with pytest.warns(OmegadiffWarning, match="not in the study: 'p53'.*dataset.organism"):
        match(prepare(genes=GENES), "A", "D", "SEPTIN2", "p53", genes="mine.txt")


def losses(prepare, symbols, *sets):
    study = prepare(np.random.default_rng(0).normal(8, 1, (len(symbols), 12)), {"symbol": symbols})
    gene_sets = [GeneSet(f"set {n}", "", tuple(map(Member, s))) for n, s in enumerate(sets)]
    with caught_warnings() as messages:
        matched = match_pathways(study, gene_sets, limits())
    return " ".join(messages), " ".join(matching_sentences(matched))


KEPT = ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    ("own", "asked"),
    [
        (["AARS", "EPRS"], ["AARS1", "EPRS1"]),
        (["H1-2", "H4C3"], ["HIST1H1C", "HIST1H4C"]),
        (["Atp5a1", "Atp5h"], ["Atp5f1a", "Atp5pd"]),
    ],
)
def test_symbols_of_other_years_are_named_even_in_a_large_collection(prepare, own, asked):
    warning, _ = losses(prepare, KEPT + own, *[KEPT] * 40, KEPT + asked)
    assert "Only 4 of the 6 genes of 'set 40'" in warning and "dataset.organism" in warning
    assert f"is missing, and the study has {own[0]!r}" in warning


def test_a_loss_of_most_genes_is_a_warning_unless_it_is_one_of_a_collections_few(prepare):
    poor = [*KEPT, *"VWXYZ"]
    assert "Only 4 of the 9 genes of 'set 1'" in losses(prepare, KEPT, KEPT, poor)[0]
    whole = KEPT + [f"G{number}" for number in range(10_000)]
    assert "37 more of the pathways" in losses(prepare, whole, *[poor] * 40)[0]
    assert not losses(prepare, KEPT, *[poor] * 40)[0]
    assert losses(prepare, KEPT, poor[:-1]) == ("", "")
    warning, methods = losses(prepare, KEPT, *[KEPT] * 40, poor)
    assert not warning and methods.startswith("In 1 of the tested pathways, under half")


@pytest.mark.parametrize(
    ("names", "genes"),
    [
        (["TP53", "44806", "44625.0", "7157"], ["TP53", "SEPT2", "MARCH5", "7157"]),
        (["40422", "40423", "40424"], ["40422", "SEPT2", "SEPT3"]),  # the first may be SEPT10
        (["43343", "43344", "43345", "43346"], None),  # counted from 1904, from SEPT1
        (["44806", "7157"], None),
        ([str(number) for number in range(44700, 44900)], None),
    ],
)
def test_a_spreadsheets_day_numbers_are_undone_only_where_they_can_be_nothing_else(names, genes):
    with caught_warnings():
        assert undo_dates(names, "table") == (genes or names)
