import numpy as np
import pandas as pd
import pytest
from support import simulated_geo as sim

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._sources.files import streams
from omegadiff._sources.geo.read import read_geo

IDS = ["007", "7", "a_at", "A_at", "NA"]
VALUES = np.arange(15.0).reshape(5, 3) + 0.25
PLATFORM = {"ID": IDS, "Title": ['5" end', '"open', "#x", "wow!", ""], "Gene ID": ["1", "", *"345"]}


def family(second_platform="GPL1"):
    samples = [
        sim.sample_soft("GSM1001", "GPL1", IDS, VALUES[:, 0]),
        sim.sample_soft("GSM1002", "GPL1", IDS[::-1], VALUES[::-1, 1]),
        sim.sample_soft("GSM1003", second_platform, IDS[::-1], VALUES[::-1, 2]),
    ]
    platforms = [sim.platform_soft(name, PLATFORM) for name in {"GPL1": 0, second_platform: 0}]
    return sim.family_soft("GSE1", platforms, samples)


FILES = {
    "data set": sim.dataset_soft("GDS1", IDS, IDS, VALUES, {"agent": ["a", "b", "a"]}),
    "series matrix": sim.series_matrix("GSE1", IDS, VALUES),
    "family": family(),
}


@pytest.mark.parametrize("chunk", [7, 2**18])
@pytest.mark.parametrize("pack", [str, sim.packed, lambda text: text.replace("\n", "\r\n")])
@pytest.mark.parametrize("kind", FILES)
def test_any_kind_under_any_name_with_ids_as_text(local, monkeypatch, kind, pack, chunk):
    monkeypatch.setattr(streams, "_CHUNK", chunk)
    data = read_geo(local.write("GPL5.csv", pack(FILES[kind])))
    assert list(data.expression.index) == list(data.features.index) == IDS
    assert list(data.expression.columns) == list(data.samples.index) == sim.sample_names(3)
    np.testing.assert_array_equal(data.expression, VALUES)
    assert repr(data).endswith("Homo sapiens: 5 features by 3 samples>")


@pytest.mark.parametrize("word", ["null", "NULL", "NA", "", "Null", " "])
@pytest.mark.parametrize("kind", FILES)
def test_missing_values(local, kind, word):
    data = read_geo(local.write("a", FILES[kind].replace("\t5.2500", f"\t{word}")))
    np.testing.assert_array_equal(data.expression, np.where(VALUES == 5.25, np.nan, VALUES))


@pytest.mark.parametrize("kind", FILES)
def test_a_word_among_the_values_is_named(local, kind):
    with pytest.raises(OmegadiffError, match="'Error'"):
        read_geo(local.write("a", FILES[kind].replace("\t5.2500", "\tError")))


@pytest.mark.parametrize("kind", FILES)
def test_a_file_cut_at_any_line_is_never_read_in_silence(local, kind):
    lines = FILES[kind].splitlines(keepends=True)
    for count in range(len(lines)):
        with pytest.raises(OmegadiffError, match=r"cut short|empty|no table"):
            read_geo(local.write("a", "".join(lines[:count])))


def test_a_short_row_is_refused(local):
    with pytest.raises(OmegadiffError, match="row of 7 has 2 values where 3"):
        read_geo(local.write("a", FILES["series matrix"].replace("\t5.2500", "")))


def test_a_platform_table_loses_no_row(local):
    data = read_geo(local.write("a", sim.platform_soft("GPL1", PLATFORM)))
    assert data.features.reset_index(names="ID").to_dict("list") == PLATFORM
    assert data.expression.shape == (5, 0)


def test_several_platforms_are_listed(local):
    path = local.write("a", family("GPL2"))
    with pytest.raises(OmegadiffError, match=r"GPL1 \(2 samples\).*GPL2 \(1 samples\)"):
        read_geo(path)
    with pytest.raises(OmegadiffError, match="no samples on GPL3"):
        read_geo(path, platform="GPL3")
    np.testing.assert_array_equal(read_geo(path, "gpl2").expression.loc[IDS], VALUES[:, 2:])


def test_characteristics_are_read_by_key(local):
    rows = [
        ("title", ['a 5" dish', "b", "x" * 200_000]),
        ("characteristics_ch1", ["age: 50", "Sex: M", "smoker"]),
        ("characteristics_ch1", ["sex: F", "age: 61", "time: 10:30"]),
        ("characteristics_ch1", ["drug: A", "", "title: Dr"]),
        ("characteristics_ch1", ["drug: B", "cancer", "bmi: 20; stage: II"]),
        ("characteristics_ch2", ["age: 1", "age: 2", ""]),
    ]
    samples = read_geo(local.write("a", sim.series_matrix("GSE1", IDS, VALUES, rows))).samples
    assert samples.drop(columns="organism").fillna("").to_dict("list") == {
        "title": rows[0][1],
        "age": ["50", "61", ""],
        "sex": ["F", "M", ""],
        "drug": ["A; B", "", ""],
        "age_ch2": ["1", "2", ""],
        "characteristics": ["", "cancer", "smoker"],
        "time": ["", "", "10:30"],
        "title_ch1": ["", "", "Dr"],
        "bmi": ["", "", "20"],
        "stage": ["", "", "II"],
    }


def test_a_superseries_is_flagged(local):
    text = '!Series_relation\t"SuperSeries of: GSE2"\n' + FILES["series matrix"]
    with pytest.warns(OmegadiffWarning, match="SuperSeries"):
        read_geo(local.write("a", text))


def test_the_dialect_without_markers(local):
    lines = [line for line in FILES["data set"].splitlines() if "_table_" not in line]
    old = (
        "\n".join(lines).replace("feature_count", "maximum_probes").replace("^DATASET", "^dataset")
    )
    np.testing.assert_array_equal(read_geo(local.write("a", old)).expression, VALUES)
    with pytest.raises(OmegadiffError, match="only 4 rows"):
        read_geo(local.write("a", old.rpartition("\n")[0]))


def test_a_full_data_set_keeps_its_annotation_columns(local):
    lines = FILES["data set"].splitlines()
    lines[-7:-1] = [
        lines[-7] + "\tGene symbol\tGene ID",
        *(f"{r}\tA///B\t1///2" for r in lines[-6:-1]),
    ]
    data = local.dataset(file=local.write("a", "\n".join(lines)))
    np.testing.assert_array_equal(data.expression, VALUES)
    assert list(data.genes.loc["7", ["symbol", "entrez"]]) == ["A///B", "1///2"]


def test_ncbi_counts(local):
    data = read_geo(local.write("a", "GeneID\tGSM1\tGSM2\n10\t1\t2\n"))
    assert data.expression.to_dict() == {"GSM1": {"10": 1}, "GSM2": {"10": 2}}


@pytest.mark.parametrize(("content", "cause"), [("<html>", "web page"), ("a,b", "not a GEO file")])
def test_other_files_are_refused(local, content, cause):
    with pytest.raises(ValueError, match=cause):
        read_geo(local.write("GSE1_family.soft", content))


def test_the_simulated_study_has_the_papers_shape(local):
    data = read_geo(local.write("a", sim.simulated_gds2771(rows=300).soft))
    counts = data.samples["disease state"].value_counts().to_dict()
    assert counts == {"cancer": 97, "no cancer": 90, "suspect cancer": 5}
    assert pd.isna(data.expression).all(axis=1).sum() == 68
