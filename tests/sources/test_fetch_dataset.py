"""From an accession to values, samples and genes, over loopback."""

import numpy as np
import pytest
from support import simulated_geo as sim
from support.loopback import geo_path, status, web_page

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._files import write_json
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.download.manifest import _is_served, can_be_completed

IDS, VALUES = ["1", "2", "3"], np.arange(9.0).reshape(3, 3)
MATRIX = sim.packed(sim.series_matrix("GSE1", IDS, VALUES))
PLATFORM = sim.platform_soft("GPL1", {"ID": IDS, "Gene symbol": ["A", "B /// C", "---"]})
SAMPLE = sim.sample_soft("GSM1001", "GPL1", IDS, VALUES[:, 0])
FAMILY = sim.packed(sim.family_soft("GSE1", [PLATFORM], [SAMPLE]))
COUNTS = sim.packed("GeneID\tGSM1003\tGSM1001\tGSM9\n7157\t3\t1\t9\n4609\t30\t10\t90\n")
NAMES = sim.gene_info(
    [
        ("7157", "TP53", "P53|SHARED", "ENSG00000141510"),
        ("4609", "MYC", "SHARED|TP53", "ENSG00000136997"),
    ]
)


def sequenced(organism="Homo sapiens"):
    attributes = [("library_strategy", ["RNA-Seq"] * 3)]
    return sim.packed(sim.series_matrix("GSE1", [], np.empty((0, 3)), attributes, "GPL1", organism))


@pytest.mark.parametrize(
    ("name", "content"),
    [("GPL1.annot.gz", sim.packed(PLATFORM)), ("GPL1", PLATFORM), ("GSE1_family.soft.gz", FAMILY)],
)
def test_annotation_comes_from_wherever_it_is(online, mirror, name, content):
    mirror.add_geo("GSE1_series_matrix.txt.gz", MATRIX)
    mirror.add_geo(name, content)
    mirror.add_geo("Homo_sapiens.gene_info.gz", NAMES)
    if "family" in name:
        mirror.fail(geo_path("GPL1"), *[web_page()] * 9)
    data = online.dataset(geo=" gse1")
    np.testing.assert_array_equal(data.expression, VALUES)
    assert list(data.genes["symbol"]) == ["A", "B///C", ""]
    mirror.requests.clear()
    online.fetch(geo="GSE1")
    assert not mirror.requests


def test_gene_assignment(online, mirror):
    cells = ["NM_1 // A // a // 1p // 11 /// ENST2 // A // a // 1p // 11", "---"]
    cells.append("NM_2 // B // b, c // 2q // 22 /// NM_3 // C // c // --- // ---")
    mirror.add_geo("GSE1_series_matrix.txt.gz", MATRIX)
    mirror.add_geo("GPL1", sim.platform_soft("GPL1", {"ID": IDS, "gene_assignment": cells}))
    genes = online.dataset(geo="GSE1").genes
    assert (list(genes["symbol"]), list(genes["entrez"])) == (["A", "", "B///C"], ["11", "", "22"])


def test_numbered_probes_without_genes_are_never_entrez_ids(online, mirror):
    mirror.add_geo("GSE1_series_matrix.txt.gz", MATRIX)
    mirror.add_geo("GPL1", sim.platform_soft("GPL1", {"ID": IDS, "GB_ACC": ["U1", "U2", "U3"]}))
    with pytest.warns(OmegadiffWarning, match="no column of genes"):
        assert not any(online.dataset(geo="GSE1").genes["entrez"])


def test_annotation_out_of_reach_stops_an_accession_but_not_a_file(online, mirror):
    mirror.add_geo("GSE1_series_matrix.txt.gz", MATRIX)
    mirror.fail(geo_path("GPL1"), *[web_page()] * 9)
    with pytest.raises(OmegadiffError, match=r"web page.*GPL1\.soft"):
        online.fetch(geo="GSE1")
    with pytest.warns(OmegadiffWarning, match=r"until dataset\.annotation is set"):
        assert online.dataset(file=online.write("mine", MATRIX)).expression.shape == (3, 3)


def test_a_series_without_a_matrix_is_read_from_its_family(online, mirror):
    mirror.add_geo("GSE1_family.soft.gz", FAMILY)
    assert list(online.dataset(geo="GSE1").genes["symbol"]) == ["A", "B///C", ""]


def test_a_series_on_several_platforms(online, mirror):
    for number in (1, 2):
        matrix = sim.series_matrix("GSE1", IDS, VALUES * number, platform=f"GPL{number}")
        mirror.add_geo(f"GSE1-GPL{number}_series_matrix.txt.gz", sim.packed(matrix))
    np.testing.assert_array_equal(
        online.dataset(geo="GSE1", platform="GPL2").expression, 2 * VALUES
    )
    with pytest.raises(OmegadiffError, match=r"several platforms.*GPL1, GPL2"):
        online.fetch(geo="GSE1")
    with pytest.raises(OmegadiffError, match=r"no samples on GPL3.*GPL1, GPL2"):
        online.fetch(geo="GSE1", platform="GPL3")


def test_a_series_that_does_not_exist(online):
    with pytest.raises(OmegadiffError, match="no public record GSE404"):
        online.fetch(geo="GSE404")


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("Homo_sapiens.gene_info.gz", NAMES),
        ("Human.GRCh38.p13.annot.tsv.gz", "GeneID\tSymbol\n4609\tMYC\n7157\tTP53\n"),
    ],
)
def test_sequencing_uses_ncbis_counts(online, mirror, name, table):
    mirror.add_geo("GSE1_series_matrix.txt.gz", sequenced())
    mirror.add_geo("GSE1_raw_counts_GRCh38.p13_NCBI.tsv.gz", COUNTS)
    mirror.add_geo(name, sim.packed(table))
    data = online.dataset(geo="GSE1")
    assert data.expression.to_dict("list") == {"GSM1001": [1, 10], "GSM1003": [3, 30]}
    assert data.samples_left_out == {"GSM1002": "absent from NCBI's counts"}
    assert list(data.genes["symbol"]) == ["TP53", "MYC"]


def test_counts_of_another_organism_are_found_on_the_download_page(online, mirror):
    mirror.add_geo("GSE1_series_matrix.txt.gz", sequenced("Mus musculus"))
    with pytest.raises(OmegadiffError, match=r"set dataset\.file to that.*lists no counts"):
        online.fetch(geo="GSE1")
    link = mirror.add_geo("GSE1_raw_counts_GRCm39_NCBI.tsv.gz", COUNTS)
    mirror.add("/geo/download/?acc=GSE1", f'<html><a href="{link}">counts</a></html>')
    assert list(online.dataset(geo="GSE1").genes["entrez"]) == ["7157", "4609"]


def test_a_passing_fault_never_drops_the_gene_names_in_silence(online, mirror):
    mirror.add_geo("GSE1_family.soft.gz", FAMILY)
    mirror.fail(mirror.add_geo("Homo_sapiens.gene_info.gz", NAMES), *[status(503)] * 5)
    with pytest.raises(OmegadiffError, match="503"):
        online.fetch(geo="GSE1")
    assert [entry["role"] for entry in online.fetch(geo="GSE1")["files"]] == ["file", "gene_names"]


@pytest.mark.parametrize("name", ["7157", "ENSG00000141510.18", "P53", "TP53", "TP53|7157"])
def test_an_organism_completes_any_kind_of_id(online, mirror, name):
    mirror.add_geo("Homo_sapiens.gene_info.gz", NAMES)
    other = "99" if name.isdecimal() else "SHARED"
    table = online.write("x", f"gene_id,a,b\n{name},1,2\n{other},3,4\n")
    genes = online.dataset(file=table, organism="human").genes
    assert list(genes.iloc[0, :4]) == ["TP53", "7157", "ENSG00000141510", "P53"]
    assert "".join(genes.iloc[1]) == other


def test_an_unknown_organism(local):
    with pytest.raises(OmegadiffError, match="'Mus musculus'"):
        local.fetch(file="x", organism="unicorn")


def test_a_captcha_in_place_of_the_list_is_not_taken_for_no_counts(online, mirror):
    mirror.add_geo("GSE1_series_matrix.txt.gz", sequenced("Rattus norvegicus"))
    mirror.fail("/geo/download/?acc=GSE1", *[web_page()] * 9)
    with pytest.raises(OmegadiffError, match=r"may have counts.*CAPTCHA"):
        online.fetch(geo="GSE1")


@pytest.mark.parametrize("refused", ["", "GSE1_series_matrix.txt.gz"])
def test_a_refused_matrix_folder_leaves_the_family_file(online, mirror, refused):
    mirror.add_geo("GSE1_family.soft.gz", FAMILY)
    mirror.add_geo("Homo_sapiens.gene_info.gz", NAMES)
    mirror.fail(f"/geo/series/GSEnnn/GSE1/matrix/{refused}", *[status(403)] * 9)
    assert online.dataset(geo="GSE1").expression.shape == (3, 1)


@pytest.mark.parametrize("late", ["GPL1.annot.gz", "Homo_sapiens.gene_info.gz"])
def test_a_missing_file_is_announced_and_fetched_once_it_is_there(online, mirror, tmp_path, late):
    files = {"GSE1_series_matrix.txt.gz": MATRIX, "GPL1.annot.gz": sim.packed(PLATFORM)}
    files["Homo_sapiens.gene_info.gz"] = NAMES
    for name in files.keys() - {late}:
        mirror.add_geo(name, files[name])
    manifest, mirrors = tmp_path / "manifest.json", Mirrors(**mirror.mirrors)
    for _ in range(2):
        with pytest.warns(OmegadiffWarning, match=f"{late}.*404"):
            write_json(manifest, online.fetch(geo="GSE1"))
    assert not can_be_completed(manifest, mirrors)
    mirror.add_geo(late, files[late])
    _is_served.cache_clear()  # as in the next run
    assert can_be_completed(manifest, mirrors)
    assert not online.fetch(geo="GSE1")["missing"]
    assert late in online.kept()
