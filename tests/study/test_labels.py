"""Labels as clinical tables write them."""

import pytest

from omegadiff._errors import OmegadiffWarning


def test_a_covariate_of_plus_and_minus_loses_no_sample(prepare):
    study = prepare(columns={"ER": list("+-" * 6)}, covariates=["ER"])
    assert list(study.contrast.split(study.contrast.covariates)[0]["ER"]) == list("+-" * 3)


@pytest.mark.parametrize(
    "word",
    ["[Not Available]", "[Not Evaluated]", "[Unknown]", "not reported", "'--", "n.d.", "NA", "-"],
)
@pytest.mark.parametrize("known", [["I", "II"], ["50.5", "61"]])
def test_not_available_is_missing_and_no_category(prepare, word, known):
    with pytest.warns(OmegadiffWarning, match="s0: stage is missing"):
        study = prepare(columns={"stage": [word, *known * 6][:12]}, covariates=["stage"])
    assert study.contrast.split(study.contrast.covariates)[0]["stage"].nunique() == 2


def test_a_label_finds_the_cells_that_list_it_beside_plain_ones(prepare):
    with pytest.warns(OmegadiffWarning, match="'a; x' count as 'a' too"):
        study = prepare(columns={"group": ["a; x", *"aaaaabbbbbb"]})
    assert len(study.reference) == 6


@pytest.mark.parametrize("slip", ["control.", "contol", "Control_", "control see notes"])
def test_a_label_that_is_nearly_a_groups_gets_a_warning(prepare, slip):
    columns = {"group": [slip, *["control"] * 5, *"bbbbbb"]}
    with pytest.warns(OmegadiffWarning, match=f"'{slip}' and not 'control': 1 of the"):
        prepare(columns=columns, groups={"reference": "control"})
