"""A saved result opens as it was, or says what it lacks. It holds only what the analysis used."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support.in_memory import SETS, arrays, compared

import omegadiff as od
from omegadiff._archive import as_data, encode
from omegadiff._results import columns
from omegadiff._results.stored import FORMAT

pytestmark = pytest.mark.filterwarnings("error::omegadiff.OmegadiffWarning")

QUICK = {"figures": {"formats": []}, "test": {"resamples": 39}, "network": {"subsamples": 0}}
KINDS = {
    "two groups": {"where": {"hiv": "negative"}, "column": "ill", "reference": "no", "case": "yes"},
    "a trait": {"trait": "age"},
    "several groups": {"column": "site", "compare": ["a", "b", "c"]},
}


def study():
    """The first six samples are excluded by a diagnosis, and the sheet says who each is."""
    data, sheet = arrays(size=36, genes=220)
    data.iloc[:, 40:52] += np.random.default_rng(1).normal(0, 0.8, (len(data), 1))  # a module
    data = data.rename(lambda name: f"{name}_sample")
    rows = range(len(sheet))
    sheet = sheet.drop(columns="patient").set_axis(data.index)
    return data, sheet.assign(
        site=np.resize([*"abc"], len(sheet)),
        hiv=["positive" if row < 6 else "negative" for row in rows],
        name=[f"Private Name {row}" for row in rows],
        born=[f"1903-{1 + row % 12:02}-{1 + row % 28:02}" for row in rows],
    )


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """For each kind of analysis, its result and its folder."""
    made = {}
    with pytest.warns(od.OmegadiffWarning):  # so that there are warnings to keep
        for kind, groups in KINDS.items():
            sets = SETS | {"": ["G20"]}
            more = {"partners": ["G0"]} if "where" in groups else {"screen": {"details": 0}}
            more["background"] = {"enabled": "where" in groups, "sets": 200}
            result = compared(*study(), sets, groups=groups, **QUICK, **more)
            made[kind] = result, result.save(tmp_path_factory.mktemp("saved")).parent
    return made


@pytest.fixture
def result(saved):
    return saved["two groups"][0]


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved["two groups"][1], tmp_path / "copy")


def edit(folder, change):
    content = json.loads((folder / "result.json").read_text())
    change(content)
    (folder / "result.json").write_text(json.dumps(content))


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_comes_back_as_it_was(saved, kind):
    result, folder = saved[kind]
    loaded = od.load(folder)
    assert repr(loaded) == repr(result) and loaded.warnings == result.warnings
    assert list(loaded.parts) == list(result.parts)
    for table in ("pathways", "pathway_genes", "modules", "module_genes"):
        pd.testing.assert_frame_equal(getattr(loaded, table), getattr(result, table))
    for one, other in [(loaded, result), *zip(loaded.parts.values(), result.parts.values())]:  # noqa: B905
        (text, numbers), (expected, its) = (encode(as_data(r._summary)) for r in (one, other))
        assert text == expected or one.parts  # whose folders are now within the joint one
        np.testing.assert_equal(numbers, its)


def test_the_files_are_plain_data_under_plain_names(folder):
    text = (folder / "result.json").read_text()
    assert json.loads(text)["format"] == FORMAT and "omegadiff._" not in text
    with np.load(folder / "analysis.npz", allow_pickle=False) as stored:
        values = pd.DataFrame(stored["values"], stored["samples"], stored["genes"])
    pd.testing.assert_frame_equal(values.sort_index(), study()[0][6:].sort_index())


@pytest.mark.parametrize(
    ("file", "declared"),
    [
        ("pathways.tsv", columns.PATHWAYS),
        ("pathway_genes.tsv", columns.PATHWAY_GENES),
        ("modules.tsv", columns.MODULES),
        ("partners/G0.tsv", columns.PARTNERS),
        ("pathways/*/genes.tsv", columns.GENES),
        ("pathways/*/edges.tsv", columns.EDGES),
        ("pathways/*/pairs.tsv", columns.PAIRS),
        ("pathways/*/would_it_hold.tsv", columns.WOULD_IT_HOLD),
    ],
)
def test_a_table_has_the_columns_that_the_manual_is_written_from(saved, file, declared):
    (path,) = saved["two groups"][1].glob(file)
    assert path.read_text().partition("\n")[0].split("\t") == list(columns.types_of(declared))


def test_what_was_worked_out_on_request_is_saved(folder):
    loaded = od.load(folder)
    assert pd.isna(loaded.pathways.set_index("pathway")["folder"]["quiet"])
    details = loaded.details("quiet")
    loaded.partners("G1")
    loaded.save(folder)
    assert (folder / "partners/G1.tsv").is_file()
    assert len(list(folder.glob("pathways/quiet-*/edges.tsv"))) == 1
    (folder / "analysis.npz").unlink()  # so that nothing can be worked out again
    with pytest.warns(od.OmegadiffWarning, match="analysis.npz is missing"):
        pd.testing.assert_frame_equal(od.load(folder).details("quiet").edges, details.edges)


def test_another_version_opens_whole_and_says_so(result, folder):
    def as_another_release(content):
        stored = content["result"]["result"]
        content["omegadiff"] = stored["versions"]["omegadiff"] = "7.1.0"
        stored["of_a_later_release"] = 1
        del stored["least_p_value"]

    edit(folder, as_another_release)
    loaded = od.load(folder)
    assert loaded.warnings[:-1] == result.warnings and "omegadiff 7.1.0" in loaded.warnings[-1]
    assert repr(loaded) == f"{result!r}\n{loaded.warnings[-1]}"
    assert len(loaded.details("quiet").genes) == 8


def test_a_later_format_opens_as_its_tables_and_warnings(result, folder):
    edit(folder, lambda content: content.update(format=FORMAT + 1, omegadiff="9.0.0", result=0))
    with pytest.warns(od.OmegadiffWarning, match="a later version, 9.0.0. Only the tables"):
        loaded = od.load(folder)
    assert loaded.warnings[:-1] == result.warnings and "linked" in repr(loaded)


@pytest.mark.parametrize("harm", [cut_short, lambda path: path.unlink()], ids=["cut", "missing"])
@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("result.json", "Only the tables"),
        ("result.npz", "Only the tables"),
        ("analysis.npz", "nothing more can be worked out"),
        ("pathways.tsv", "whole without that"),
    ],
)
def test_a_damaged_or_missing_file_is_named_and_the_rest_opens(result, folder, name, outcome, harm):
    harm(folder / name)
    fault = "damaged" if harm is cut_short else "missing"
    with pytest.warns(od.OmegadiffWarning, match=f"{name} is {fault}.*{outcome}"):
        loaded = od.load(folder)
    assert loaded.warnings[-1] in repr(loaded)
    assert loaded.warnings[:-1] == ([] if name == "result.json" else result.warnings)
    np.testing.assert_allclose(loaded.pathways["q_value"], result.pathways["q_value"])
    assert len(loaded.details("linked").edges) == len(result.details("linked").edges)
    assert od.plot.network(loaded, "linked", Figure().subplots()).texts
    if name == "pathways.tsv":
        return
    further = [
        lambda: loaded.details("quiet"),
        lambda: loaded.partners("G1"),
        lambda: od.plot.pair(loaded, "G0", "G1"),
        lambda: od.combine({"one": loaded, "two": result}),
    ]
    for request in further:
        with pytest.raises(od.OmegadiffError, match="Run its config again"):
            request()


@pytest.mark.parametrize("name", ["modules", "module_genes", "scores"])
def test_the_modules_tables_open_without_the_typed_result(result, folder, name):
    (folder / "result.json").unlink()
    with pytest.warns(od.OmegadiffWarning, match="Only the tables"):
        table = getattr(od.load(folder), name)
    assert len(result.modules) and table.index.equals(getattr(result, name).index)
    assert list(table) == list(getattr(result, name))


def test_a_modules_figure_says_what_it_lacks(folder):
    (folder / "result.json").unlink()
    with pytest.warns(od.OmegadiffWarning), pytest.raises(od.OmegadiffError, match="Run its"):
        od.plot.modules(od.load(folder))


@pytest.mark.parametrize("fault", ["is missing", "is damaged", "now holds other results"])
def test_a_lost_part_is_named(saved, tmp_path, fault):
    result, folder = saved["several groups"]
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    if fault == "is damaged":
        cut_short(tmp_path / "b_vs_a/result.npz")
    else:
        shutil.rmtree(tmp_path / "b_vs_a")
    if fault == "now holds other results":
        shutil.copytree(folder / "c_vs_a", tmp_path / "b_vs_a")
    with pytest.warns(od.OmegadiffWarning) as raised:
        loaded = od.load(tmp_path)
    assert f"the part b_vs_a {fault}" in str(raised[-1].message)
    assert loaded.pathways.equals(result.pathways) and "c_vs_a" in loaded.parts
    assert len(loaded.pathway_genes) and len(loaded.modules)


def test_a_joint_folder_opens_without_any_of_its_parts(saved, tmp_path):
    result, folder = saved["several groups"]
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*_vs_*"))
    with pytest.warns(od.OmegadiffWarning, match="the part c_vs_b is missing"):
        loaded = od.load(tmp_path)
    assert loaded.comparisons.equals(result.comparisons) and loaded.modules.empty
    with pytest.raises(od.OmegadiffError, match="Run its config again"):
        loaded.details("linked")


def test_a_damaged_result_is_copied_only_to_an_empty_folder(folder, tmp_path):
    (folder / "analysis.npz").unlink()
    with pytest.warns(od.OmegadiffWarning):
        loaded = od.load(folder)
    assert loaded.save(tmp_path / "new").is_file()
    with pytest.raises(od.OmegadiffError, match="is in use"):
        loaded.save(tmp_path / "new")


@pytest.mark.parametrize("name", ["report.html", "result.json", "partners/G0.tsv"])
def test_saving_replaces_no_file_of_the_users(result, tmp_path, name):
    (tmp_path / "partners").mkdir()
    (tmp_path / name).write_text("the user's")
    with pytest.raises(od.OmegadiffError, match=f"would replace '{name}'"):
        result.save(tmp_path)
    assert (tmp_path / name).read_text() == "the user's"
    assert not (tmp_path / "pathways.tsv").exists()


def contents(folder):
    """Every file's bytes. Arrays of text hold each letter in four."""
    return b"".join(p.read_bytes() for p in folder.rglob("*") if p.is_file()).replace(b"\0", b"")


@pytest.mark.parametrize("kind", KINDS)
def test_no_file_holds_a_column_that_was_not_used(saved, kind):
    held = contents(saved[kind][1])
    assert b"s0_6_sample" in held and b"Private Name" not in held and b"1903-" not in held


def test_no_file_names_the_samples_that_a_value_excluded(folder):
    assert not re.search(rb"s0_[0-5]_sample", contents(folder))
