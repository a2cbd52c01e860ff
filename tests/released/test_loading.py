"""The folders that the releases wrote still open.

folder_0.3.0 holds simulated studies, and what that release's workflow made of them: two cohorts
with their combination, three groups, and a trait. `saved` is the combination as its library saved
it, and said.json has the warnings and the answer that it gave on loading each.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure
from support.workflow import read_table

import omegadiff as od

pytestmark = pytest.mark.filterwarnings("error::omegadiff.OmegadiffWarning")

FOLDERS = ["results/north", "results/aged", "results/kinds", "results/both", "saved"]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    for release in ("0.1.0", "0.2.0", "0.3.0"):
        with tarfile.open(Path(__file__).with_name(f"folder_{release}.tar.xz")) as archive:
            archive.extractall(folder / release, filter="data")
    return folder


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_every_table_opens_and_the_result_names_its_release(released, release):
    tables = list((released / release).rglob("pathways.tsv"))
    assert tables
    for table in tables:
        loaded, stored = od.load(table.parent), read_table(table)
        assert len(loaded.pathways) == len(stored) and set(stored) <= set(loaded.pathways)
        assert len(loaded.pathway_genes) and loaded.modules.empty and loaded.module_genes.empty
        assert f"computed by omegadiff {release}" in loaded.warnings[-1]
        assert loaded.warnings[-1] in repr(loaded)
        for name, folder in stored[["pathway", "folder"]].dropna().itertuples(index=False):
            edges = read_table(table.parent / "pathways" / folder / "edges.tsv")
            found = loaded.details(name).edges
            assert len(found) == len(edges) and set(edges) <= set(found)
            if not loaded.parts:
                assert od.plot.network(loaded, name, Figure().subplots()).texts


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_of_030_opens_whole(released, folder):
    said = json.loads((released / "0.3.0/said.json").read_text())[folder]
    loaded = od.load(released / "0.3.0" / folder)
    assert loaded.warnings[:-1] == said["warnings"]
    assert "linked" in said["answer"] and "linked" in repr(loaded)
    assert od.plot.effects(loaded, Figure().subplots()).has_data()
    assert pd.isna(loaded.pathways.set_index("pathway")["folder"]["quiet"])
    assert set(loaded.details("quiet").genes["gene"]) == {f"G{n}" for n in range(8, 16)}
    part = next(iter(loaded.parts.values()), loaded)
    assert len(od.plot.correlations(part, "quiet", Figure().subplots()).images) == 2
    assert len(part.details("linked").pairs) == 28 and len(part.partners("G0"))
    assert od.plot.pair(part, "G0", "G1", ax=Figure().subplots()).has_data()
    assert od.plot.partners(part, "G0", Figure().subplots()).has_data()
    with pytest.raises(od.OmegadiffError, match="An earlier version saved it"):
        od.plot.modules(part)


def test_cohorts_of_030_combine_as_they_did(released):
    results = released / "0.3.0/results"
    both = od.combine({name: od.load(results / name) for name in ("north", "south")})
    cores = both.confirmations.query("finding == 'core of linked'")
    assert list(cores["found_in"].sort_values()) == ["north", "south"] and cores["confirmed"].all()
    then = read_table(results / "both/pathways.tsv").set_index("pathway")
    now = both.pathways.set_index("pathway").loc[then.index]
    columns = ["effect", "agreement"]
    pd.testing.assert_frame_equal(now[columns], then[columns], atol=0.02)
    assert "computed by omegadiff 0.3.0" in repr(both)


@pytest.mark.parametrize("folder", ["results/aged", "saved"])
def test_a_folder_of_030_is_saved_in_todays_format_without_what_it_should_not_hold(
    released, tmp_path, folder
):
    shutil.copytree(released / "0.3.0" / folder, tmp_path, dirs_exist_ok=True)
    loaded = od.load(tmp_path)
    loaded.save(tmp_path)
    assert (tmp_path / "result.json").is_file() and repr(od.load(tmp_path)) == repr(loaded)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(b"Simulated Person" in path.read_bytes() for path in files)


def test_a_damaged_archive_of_030_is_named(released, tmp_path):
    shutil.copytree(released / "0.3.0/results/north", tmp_path, dirs_exist_ok=True)
    values = tmp_path / "analysis.npz"
    values.write_bytes(values.read_bytes()[:-1000])
    with pytest.warns(od.OmegadiffWarning, match="analysis.npz is damaged"):
        assert od.load(tmp_path).pathways["pathway"][0] == "linked"
    values.unlink()
    with pytest.warns(od.OmegadiffWarning, match="analysis.npz is missing"):
        od.load(tmp_path)
