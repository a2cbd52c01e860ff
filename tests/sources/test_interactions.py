import pandas as pd
import pytest

from omegadiff import OmegadiffError, OmegadiffWarning
from omegadiff._sources.interactions import interactions_from_memory, read_interactions

PAIRS = [("MYC", "TERT"), ("MYC", "BAX"), ("SMAD3", "JUN")]


def rows(pattern):
    return "".join(pattern.format(a=a, b=b, n=n) + "\n" for n, (a, b) in enumerate(PAIRS, 1))


LAYOUTS = {
    "collectri.csv": '"source","target","weight"\n' + rows('"{a}","{b}",1'),
    "trrust.tsv": rows("{a}\t{b}\tRepression\t2290982{n}"),
    "humap.csv": "entity1,entity2\n" + rows("{a},{b}") * 2,
    "scored.txt": rows("{a} {b} 0.{n}"),
    "tabs.sif": "MYC\tpd\tTERT\tBAX\nALONE\nSMAD3\tinteracts with\tJUN\n",
    "spaces.sif": "MYC pd TERT BAX\nSMAD3 PP JUN\n",
    "sif.txt": rows("{a}\tcontrols-expression-of\t{b}"),
    "omnipath.tsv": "source\ttarget\tsource_genesymbol\ttarget_genesymbol\n"
    + rows("P0{n}\tQ0{n}\t{a}\t{b}"),
    "dorothea.csv": "My links\n\ntf;confidence;target\n" + rows("{a};A;{b}"),
    "row_names.tsv": "gene_a\tgene_b\n" + rows("{n}\t{a}\t{b}"),
    "counted.csv": ",bait,prey\n" + rows("{n},{a},{b}") + "4,MYC,NA\n",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    (tmp_path / name).write_text(LAYOUTS[name])
    found = read_interactions(tmp_path / name)
    assert [pair for pair in found if pair != ("bait", "prey")] == PAIRS


def test_a_frame_is_read_as_a_file_is():
    frame = pd.DataFrame(PAIRS, columns=["source", "target"]).assign(weight=1)
    assert interactions_from_memory(frame[["weight", "target", "source"]]) == PAIRS
    assert set(interactions_from_memory(pd.DataFrame(PAIRS))) >= set(PAIRS)


def test_dates_are_genes_again(tmp_path):
    (tmp_path / "links.csv").write_text("source,target\nMYC,2-Sep\n")
    with pytest.warns(OmegadiffWarning, match="dates"):
        assert read_interactions(tmp_path / "links.csv") == [("MYC", "SEPT2")]


def test_a_list_of_genes_is_refused(tmp_path):
    (tmp_path / "genes.txt").write_text("MYC\nTERT\n")
    with pytest.raises(OmegadiffError, match=r"genes\.txt holds no pairs"):
        read_interactions(tmp_path / "genes.txt")


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("collectri.csv.gz", ("MYC", "TERT")),
        ("trrust_rawdata.human.tsv.gz", ("AATF", "BAX")),
        ("humap_pairs.csv.gz", ("GORASP1", "GOLGA2")),
    ],
)
def test_published_tables(shared, name, first):
    path = shared / "data/interactions" / name
    table = pd.read_csv(path, sep="\t" if "tsv" in name else ",", header=None, dtype=str)
    found = read_interactions(path)
    assert found[0] == first
    assert len(found) == len(table[[0, 1]].dropna().drop_duplicates()) - ("csv" in name)
