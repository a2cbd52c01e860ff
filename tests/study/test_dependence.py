"""Samples that are not independent: copies, replicates, and the samples of one donor."""

import numpy as np
import pytest

from omegadiff._errors import OmegadiffError, OmegadiffWarning

pytestmark = pytest.mark.filterwarnings("error::omegadiff._errors.OmegadiffWarning")

TWICE = [f"d{number // 2}" for number in range(24)]


def noise(samples=24, seed=0):
    return np.random.default_rng(seed).normal(8, 1, (300, samples))


def test_copies_are_left_out_by_name(prepare):
    values = noise()
    values[:, 1], values[:, 23] = values[:, 0], values[:, 5]
    with pytest.warns(OmegadiffWarning, match="exact copies: s0 = s1; s5 = s23"):
        study = prepare(values)
    assert [entry.samples for entry in study.record.samples_left_out] == ["s1", "s5", "s23"]
    assert (len(study.reference), len(study.case)) == (10, 11)


def test_near_copies_get_a_warning_unless_they_are_of_one_unit(prepare):
    values = noise()
    values[:, 1] = values[:, 0] + 0.2 * (noise(1, seed=1)[:, 0] - 8)
    with pytest.warns(OmegadiffWarning, match="2 samples look related.*'s0', 's1'"):
        assert len(prepare(values).reference) == 12
    study = prepare(values, columns={"donor": TWICE}, groups={"units": "donor"})
    assert list(study.contrast.split(study.contrast.units)[0]) == TWICE[:12]


@pytest.mark.parametrize("name", ["donor", "Patient ID", "mouse_no", "family"])
def test_a_column_that_is_named_like_a_unit_is_noticed(prepare, name):
    with pytest.warns(OmegadiffWarning, match=f"add units: {name} to groups"):
        prepare(noise(), columns={name: TWICE})


def test_a_column_whose_samples_are_alike_is_noticed_by_that(prepare):
    prepare(noise(), columns={"code": TWICE})
    values = (1.3 * np.repeat(noise(12, seed=1), 2, axis=1) + noise()) / 2
    with pytest.warns(OmegadiffWarning, match="share 12 values of 'code'"):
        prepare(values, columns={"code": TWICE})


def test_a_patient_in_both_groups_is_offered_pairs(prepare):
    with pytest.warns(OmegadiffWarning, match="add pairs: patient"):
        prepare(noise(), columns={"patient": list("ABCDEFGHIJKL") * 2})


def test_merging_sums_counts(prepare):
    counts = np.random.default_rng(0).poisson(30, (300, 24))
    study = prepare(counts, columns={"donor": TWICE}, groups={"merge": "donor"})
    assert list(study.reference.index) == [f"d{number}" for number in range(6)]
    np.testing.assert_allclose(study.case, prepare(counts[:, ::2] + counts[:, 1::2]).case)
    assert "merged by donor into 12 samples" in study.record.steps[0]


def test_merging_averages_other_values_and_covariates(prepare):
    values, columns = noise(), {"donor": TWICE, "rin": [f"{n}.5" for n in range(24)]}
    values[0, 0] = np.nan
    study = prepare(values, columns=columns, groups={"merge": "donor"}, covariates=["rin"])
    means = np.nanmean(values.reshape(300, 12, 2), axis=2)
    np.testing.assert_allclose(study.reference, means[:, :6].T)
    assert list(study.contrast.split(study.contrast.covariates)[0]["rin"]) == [1, 3, 5, 7, 9, 11]


def test_a_donor_that_is_merged_in_both_groups_gives_a_pair(prepare):
    study = prepare(noise(), columns={"donor": TWICE[:12] * 2}, groups={"merge": "donor"})
    assert study.contrast.paired
    assert (study.reference.index[0], study.case.index[0]) == ("d0 (a)", "d0 (b)")


@pytest.mark.parametrize(
    ("donors", "covariates", "cause"),
    [
        ([f"d{n // 3}" for n in range(24)], [], "4 samples after merging"),
        (TWICE, ["lane"], "'lane' differs among the samples"),
    ],
)
def test_what_cannot_be_merged_is_refused(prepare, donors, covariates, cause):
    columns = {"donor": donors, "lane": list("xy") * 12}
    with pytest.raises(OmegadiffError, match=cause):
        prepare(noise(), columns=columns, groups={"merge": "donor"}, covariates=covariates)
