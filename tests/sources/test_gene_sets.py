import io
import zipfile

import pytest
from support.loopback import web_page
from support.simulated_geo import kegg_replies

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._sources.gene_sets.gene_set import Member

GMT = "Wnt signaling\tGO:1\tWNT1\tAPC\tMYC\nHALLMARK_NOTCH\tna\tDLL1\tHES1\n"
SETS = {"Wnt signaling": ["WNT1", "APC", "MYC"], "HALLMARK_NOTCH": ["DLL1", "HES1"]}


def plain(sets):
    return {gene_set.name: [member.name for member in gene_set.members] for gene_set in sets}


@pytest.mark.parametrize(
    "content",
    [
        GMT,
        GMT.encode("utf-16"),
        GMT.replace("\n", "\t\t\r\n\r\n"),
        GMT.replace("\t", ";"),
        GMT.replace("\t", " , "),
        GMT.replace("Wnt signaling", '"Wnt signaling"'),
        GMT.replace("APC", "APC,1.0\t\tAPC"),
        GMT.replace("GO:1", "GO:1\tReactome Pathway"),
        "My pathways\n# a note\n" + GMT + GMT,
    ],
)
def test_a_gmt_however_saved(local, content):
    assert plain(local.gene_sets(gmt=local.write("a", content))) == SETS


def test_a_gmt_without_descriptions_is_flagged(local):
    with pytest.warns(OmegadiffWarning, match="second column"):
        local.gene_sets(gmt=local.write("a", "one\tA\tB\tC\ntwo\tB\tA\tC\n"))


def test_a_list_is_not_a_gmt(local):
    with pytest.raises(OmegadiffError, match=r"goes under pathways\.genes"):
        local.gene_sets(gmt=local.write("a", "WNT1\nAPC\n"))


def test_sets_never_share_a_name(local):
    sets = local.gene_sets(gmt=local.write("a", "x\tA1\tA\nx\tA2\tB\nx\t\tC\nx (1)\t\tD\n"))
    assert [gene_set.name for gene_set in sets] == ["x (A1)", "x (A2)", "x (2)", "x (1)"]


@pytest.mark.parametrize(
    "content",
    [
        "WNT1\nAPC\nMYC",
        "\ufeffGene\r\n WNT1 \r\n\r\nAPC\r\nMYC\r\nAPC\r\n",
        "WNT1, APC, MYC\n",
        "WNT1 APC MYC\n",
        "WNT1\t1.5\nAPC\t2.5\nMYC\t3\n",
        "My hits\nscore,Symbol\n1,WNT1\n2,APC\n3,MYC\n",
        '"","x"\n"1","WNT1"\n"2","APC"\n"3","MYC"\n',
    ],
)
def test_a_gene_list_however_saved(local, content):
    assert plain(local.gene_sets(genes=local.write("a.txt", content))) == {
        "a": SETS["Wnt signaling"]
    }


def test_dates_in_a_gene_list(local):
    with pytest.warns(OmegadiffWarning, match="5-Mar as MARCH5"):
        assert plain(local.gene_sets(genes=["5-Mar", "APC"])) == {"gene list": ["MARCH5", "APC"]}


@pytest.mark.parametrize(
    ("asked", "name"),
    [("GO:1", "Wnt signaling"), ("wnt-Signaling", "Wnt signaling"), ("notch", "HALLMARK_NOTCH")],
)
def test_selection(local, asked, name):
    assert list(plain(local.gene_sets(gmt=local.write("a", GMT), select=[asked]))) == [name]


@pytest.mark.parametrize("asked", ["Wnt signalling", "wnt"])
def test_a_misspelt_pathway_gets_the_nearest_names(local, asked):
    with pytest.raises(OmegadiffError, match=r"(mean|names:) 'Wnt signaling'"):
        local.gene_sets(gmt=local.write("a", GMT), select=asked)


def test_collections_and_addresses(online, mirror):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("ReactomePathways.gmt", GMT)
    mirror.add("/reactome/ReactomePathways.gmt.zip", buffer.getvalue())
    mirror.add("/msigdb/2025.1.Hs/h.all.v2025.1.Hs.symbols.gmt", GMT)
    mirror.add("/wikipathways/wikipathways-20260210-gmt-Mus_musculus.gmt", "x\ty\tz\n")
    wiki = GMT.replace("signaling", "signaling%WikiPathways_20260110%WP428%Homo sapiens")
    mirror.add("/wikipathways/wikipathways-20260110-gmt-Homo_sapiens.gmt", wiki)
    choices = [{"collection": name} for name in ("reactome", "hallmark", "wikipathways")]
    choices.append({"gmt": mirror.url + mirror.add("/mine?raw=1", GMT)})
    for choice in choices * 2:
        assert plain(online.gene_sets(**choice)) == SETS
    assert len(mirror.requests) == 5  # the four files, and WikiPathways' listing


def test_a_web_page_is_not_kept_as_a_gmt(online, mirror):
    mirror.fail("/a.gmt", web_page(), web_page())
    with pytest.raises(OmegadiffError, match="a web page came"):
        online.gene_sets(gmt=f"{mirror.url}/a.gmt")
    assert online.kept() == []


def test_wikipathways_offline_says_how_to_supply_it(offline):
    with pytest.raises(OmegadiffError, match="and save it in"):
        offline.gene_sets(collection="wikipathways")


def test_kegg(online, mirror):
    mirror.add_kegg(kegg_replies(["WNT1", "APC"], ["7471", "324"]))
    (wnt,) = online.gene_sets(kegg=["path:HSA04310"])
    assert (wnt.name, wnt.id, wnt.organism) == ("Wnt signaling pathway", "hsa04310", "Homo sapiens")
    assert wnt.members[0] == Member("WNT1", ("7471",), ("OLDWNT1",))
    mirror.requests.clear()
    assert online.gene_sets(kegg="hsa04310") == [wnt]
    assert not mirror.requests


def test_kegg_needs_only_its_links(online, mirror):
    mirror.add_kegg({"link/hsa/hsa04310": "path:hsa04310\thsa:324\n"})
    assert plain(online.gene_sets(kegg="hsa04310")) == {"hsa04310": ["324"]}


def test_kegg_by_name_for_an_organism_with_locus_tags(online, mirror):
    mirror.add_kegg(
        {
            "link/dme/pathway": "path:dme00010\tdme:Dmel_CG1\npath:dme04310\tdme:Dmel_CG2\n"
            "path:dme04310\tdme:Dmel_CG3\n",
            "list/pathway/dme": "dme04310\tWnt - fly - Drosophila melanogaster (fruit fly)\n",
            "list/dme": "dme:Dmel_CG2\tCDS\t2L\twg; wingless\ndme:Dmel_CG3\tCDS\tX\tnot named, A\n",
            "conv/ncbi-geneid/dme": "dme:Dmel_CG2\tncbi-geneid:34009\n",
        }
    )
    (wnt,) = online.gene_sets(kegg="dme", select="wnt - fly")
    assert wnt.members == (Member("wg", ("34009", "CG2")), Member("Dmel_CG3", ("Dmel_CG3", "CG3")))


@pytest.mark.parametrize("replies", [{}, {"link/hsa/hsa04311": "\n"}])
def test_an_unknown_kegg_id_gets_the_nearest(online, mirror, replies):
    mirror.add_kegg(kegg_replies(["WNT1"]) | replies)
    with pytest.raises(OmegadiffError, match=r"no genes for 'hsa04311'.*hsa04310 \(Wnt signaling"):
        online.gene_sets(kegg="hsa04311")
