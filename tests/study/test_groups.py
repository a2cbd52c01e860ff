import numpy as np
import pandas as pd
import pytest

from omegadiff._archive import load, save
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._study.study import Study

AGES = [str(age) for age in range(40, 52)]


def members(study):
    return [[int(name[1:]) for name in group.index] for group in (study.reference, study.case)]


def left_out(study):
    return {entry.samples: entry.reason for entry in study.record.samples_left_out}


def excluded(study):
    assert set(left_out(study)) == {""}
    return {entry.reason: entry.number for entry in study.record.samples_left_out}


def test_labels_match_whole(prepare):
    labels = ["no cancer"] * 5 + ["suspect cancer", ""] + ["cancer"] * 5
    study = prepare(columns={"group": labels}, groups={"reference": "no cancer", "case": "cancer"})
    assert members(study) == [[0, 1, 2, 3, 4], [7, 8, 9, 10, 11]]
    assert excluded(study) == {"group is suspect cancer": 1, "no label under group": 1}


@pytest.mark.parametrize(
    ("first", "second", "groups"),
    [
        ("Normal", "Tumour", {"column": "GROUP", "reference": " normal", "case": "TUMOUR"}),
        ("FALSE", "TRUE", {"reference": "false", "case": "true"}),
        ("0.0", "7.0", {"reference": "0", "case": "007"}),
        ("1", "01", {"reference": "1", "case": "01"}),
        ("Aa", "aa", {"reference": "Aa", "case": "aa"}),
        ("NA", "None", {"reference": "NA", "case": "None"}),
        ("x; a", "b; x", {}),
        ("P1_N rep", "P2_T rep", {"pattern": r"_([NT])\b", "reference": "N", "case": "T"}),
    ],
)
def test_labels_as_people_write_them(prepare, first, second, groups):
    study = prepare(columns={"group": [first] * 6 + [second] * 6}, groups=groups)
    assert members(study) == [[*range(6)], [*range(6, 12)]]


def test_spellings_are_joined_with_a_warning(prepare):
    with pytest.warns(OmegadiffWarning, match="differ only in letter case"):
        assert len(prepare(columns={"group": list("aaaAAAbbbbbb")}).reference) == 6


def test_lists_and_a_filter(prepare):
    columns = {"group": list("aaacccbbbbbb"), "site": list("zxyxyxyxyxyz")}
    study = prepare(
        columns=columns, groups={"reference": ["a", "c"], "where": {"site": ["x", "y"]}}
    )
    assert members(study) == [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]]
    assert (study.contrast.labels, excluded(study)) == (("a + c", "b"), {"site is z": 2})


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ({"case": "c"}, r"no sample has 'c' under 'group'.*'a' \(6\), 'b' \(6\)"),
        ({"column": "grup"}, "Did you mean 'group'"),
        ({"case": ["a", "b"]}, "both groups"),
        ({"pattern": "("}, "no regular expression"),
        ({"pattern": "z"}, "matches nothing"),
        ({"where": {"site": "x"}}, "'a' has 3 samples"),
        ({"pairs": "site"}, "site 'x', 'y' has more than one sample in the group 'a'"),
    ],
)
def test_refusals(prepare, groups, cause):
    with pytest.raises(OmegadiffError, match=cause):
        prepare(columns={"site": list("xy" * 6)}, groups=groups)


def test_pairs_line_up_and_lose_samples_together(prepare):
    columns = {"patient": list("123456654321"), "age": ["NA", *AGES[1:]]}
    with pytest.warns(OmegadiffWarning, match="s0: age is missing"):
        study = prepare(columns=columns, groups={"pairs": "patient"}, covariates=["age"])
    assert study.contrast.paired and members(study) == [[1, 2, 3, 4, 5], [10, 9, 8, 7, 6]]
    assert list(study.contrast.split(study.contrast.covariates)[1]["age"]) == [50, 49, 48, 47, 46]
    assert left_out(study)["s11"] == "no partner in the other group"


def test_a_sample_without_values_is_left_out(prepare):
    with pytest.warns(OmegadiffWarning, match="s0: has no values"):
        assert members(prepare(np.tile([np.nan, *np.linspace(1, 2, 11)], (3, 1))))[0] == [
            1,
            2,
            3,
            4,
            5,
        ]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("age", AGES, [40.0, 41.0]),
        ("Age", [f"{age} years" for age in AGES], [40.0, 41.0]),
        ("age", [f"{age},5" for age in AGES], [40.5, 41.5]),
        ("factor(age)", list("12" * 6), ["1", "2"]),
        ("age", ["old", "Old", *["young"] * 10], ["old", "old"]),
    ],
)
def test_covariates(prepare, name, cells, expected):
    column = prepare(columns={"age": cells}, covariates=[name]).contrast.covariates["age"][:6]
    assert list(column[:2]) == expected
    assert column.dtype == (float if isinstance(expected[0], float) else object)


@pytest.mark.parametrize(("name", "cells"), [("Batch", "123456" * 2), ("site", "123" * 4)])
def test_numbers_that_look_like_labels_get_a_warning(prepare, name, cells):
    with pytest.warns(OmegadiffWarning, match=rf"one slope.*factor\({name}\)"):
        prepare(columns={name: list(cells)}, covariates=[name])


@pytest.mark.filterwarnings("error")
def test_each_covariates_kind_is_recorded(prepare):
    columns = {"age": AGES, "batch": list("123" * 4), "plate": list("12" * 6)}
    study = prepare(columns=columns, covariates=["age", "factor(batch)", "plate"])
    assert study.record.covariates == ["age (numeric)", "batch (categorical)", "plate (numeric)"]


@pytest.mark.parametrize("covariates", [[], ["age", "factor(batch)"]])
def test_a_saved_study_comes_back_whole(prepare, tmp_path, covariates):
    study = prepare(columns={"age": AGES, "batch": list("12" * 6)}, covariates=covariates)
    save(tmp_path / "study", study)
    loaded = load(tmp_path / "study", Study)
    frames = [
        [s.values, s.samples, s.levels, pd.DataFrame(s.contrast.covariates)]
        for s in (study, loaded)
    ]
    for before, after in zip(*frames, strict=True):
        pd.testing.assert_frame_equal(before, after)
    assert (loaded.record, loaded.lookup) == (study.record, study.lookup)
    assert (loaded.contrast.labels, loaded.contrast.sizes) == (study.contrast.labels, (6, 6))


def test_whether_any_value_is_missing_is_recorded(prepare):
    values = np.random.default_rng(0).normal(5, 1, (3, 12))
    assert not prepare(values.copy()).record.missing_values
    values[1, 7] = np.nan
    assert prepare(values).record.missing_values


@pytest.mark.filterwarnings("error")
def test_a_pattern_finds_a_label_in_either_letter_case_without_a_warning(prepare):
    titles = ["NeverSmoker", "a never smoker"] * 3 + ["CurrentSmoker", "a current smoker"] * 3
    groups = {
        "column": "title",
        "pattern": "current|never",
        "reference": "never",
        "case": "current",
    }
    assert prepare(columns={"title": titles}, groups=groups).contrast.sizes == (6, 6)
