"""The general checks of the data, each on simulated faults of its kind and on their clean twins."""

import re

import numpy as np
import pytest

from omegadiff._errors import caught_warnings

SAMPLES, GENES = 60, 150
LATE = slice(SAMPLES // 2, None)  # the group b
Y_GENES = ["RPS4Y1", "DDX3Y", "EIF1AY", "KDM5D", "UTY", "USP9Y"]
UNEVEN = np.array([0] * 15 + [1] * 15 + [0] * 30)


@pytest.fixture
def said(prepare):
    def said(values, **settings):
        with caught_warnings() as messages:
            prepare(values, **settings)
        return "\n".join(messages)

    return said


def logs(seed=0, samples=SAMPLES):
    rng = np.random.default_rng(seed)
    return rng.normal(rng.uniform(3, 10, (GENES, 1)), 0.6, (GENES, samples))


def counts(seed=0):
    return np.random.default_rng(seed).poisson(10 * 2 ** logs(seed)).astype(float)


@pytest.mark.parametrize("seed", range(4))
def test_plain_studies_get_no_warning(said, seed):
    shifted = logs(seed)
    shifted[:40, LATE] -= 2
    columns = {"batch": list("ABC") * 20, "sex": list("fm") * 30}
    for values in (shifted, logs(seed).round(1), counts(seed), 2 ** logs(seed, 12)):
        own = {name: cells[: values.shape[1]] for name, cells in columns.items()}
        assert said(values, columns=own) == ""


def test_a_few_samples_of_zeros_are_named_though_rounding_repeats_other_values(said):
    values = logs().round(1)
    values[::3, -5:] = 0
    assert re.search("a block of zeros .* in 5 samples", said(values))


@pytest.mark.parametrize(
    ("make", "filling", "what"),
    [
        (logs, lambda rows: 0, "zeros"),
        (counts, lambda rows: 0, "zeros"),
        (logs, lambda rows: rows.mean(axis=1, keepdims=True), "equal values"),
        (logs, lambda rows: rows.min(axis=1, keepdims=True) - 1, "equal values"),
    ],
)
def test_a_filled_block_is_named(said, make, filling, what):
    values = make()
    values[:20, 50:] = filling(values[:20])
    message = said(values)
    assert f"'b' has a block of {what}" in message
    assert "20 genes ('p0'" in message and "10 samples ('s50'" in message and "NA" in message


@pytest.mark.parametrize("spread", [0, 0.3])
def test_imputed_low_values_are_noticed_beside_a_gap(said, spread):
    values = logs()
    values[:40] += 5.5 - values[:40].mean(axis=1, keepdims=True)
    values[:40, LATE] -= 3
    drawn = np.random.default_rng(1).normal(2.5, spread, values.shape)
    values = np.where(values < 3.2, drawn, values)
    values[-1, 0] = np.nan
    assert "look imputed, or stuck at a detection limit, more so in 'b'" in said(values)


def test_genes_that_take_most_of_a_sample_are_named_among_silent_ones(said):
    rng = np.random.default_rng(0)
    amounts = 2 ** logs()
    amounts[70:] *= rng.random((80, SAMPLES)) < 0.05
    amounts[:2, LATE] = amounts[2:, LATE].sum(axis=0) * rng.uniform(0.1, 3, 30)
    assert "A few genes, 'p" in said(amounts / amounts.sum(axis=0) * 1e6)
    # Where the totals were never made equal, those genes push no others down.
    assert "A few genes" not in said(amounts * 2 ** rng.normal(0, 1, SAMPLES))


@pytest.mark.parametrize("heading", ["batch", "SeqRun", "Gender", "hospital"])
def test_an_uneven_column_is_named_until_it_is_a_covariate(said, heading):
    columns = {heading: np.array(["x", "y"])[UNEVEN], "twin": np.array(["u", "v"])[UNEVEN]}
    message = said(logs(), columns=columns)
    assert "is 15 of 30 in 'a' and 30 of 30 in 'b'" in message and f"factor({heading})" in message
    assert said(logs(), columns=columns, covariates=[heading]) == ""
    assert said(logs(), columns=columns, covariates=["twin"]) == ""


def test_a_batch_that_is_the_group_cannot_be_adjusted_for(said):
    assert "tells each sample's group" in said(logs(), columns={"batch": ["1"] * 30 + ["2"] * 30})
    sexes = {"group": ["female"] * 30 + ["male"] * 30, "sex": ["F"] * 30 + ["M"] * 30}
    assert said(logs(), columns=sexes, groups={"reference": "female", "case": "male"}) == ""


def test_a_batch_can_be_uneven_along_a_trait(said):
    columns = {"bmi": [f"{20 + n / 4}" for n in range(60)], "plate": ["p"] * 25 + ["q"] * 35}
    groups = {"trait": "bmi"}
    assert "0 of 20 in 'the lowest third of bmi'" in said(logs(), columns=columns, groups=groups)


@pytest.mark.parametrize("make", [logs, counts])
def test_sex_is_read_from_the_y_genes(said, make):
    values, men = make(), np.array([1, 1, 1, 1, 1, 0] * 5 + [1, 0, 0] * 10)
    values[:6] = values.max(axis=0) * men
    genes = {"symbol": Y_GENES + [f"G{n}" for n in range(GENES - 6)]}
    assert said(values, genes=genes).startswith("The samples' sex, as the Y genes 'DDX3Y'")
    sex = {"sex": np.array(["f", "m"])[men]}
    assert said(values, genes=genes, columns=sex, covariates=["sex"]) == ""


def related(size, share):
    """Each unit has `size` samples, whose genes have that share of their variance in common."""
    rng = np.random.default_rng(0)
    common = np.repeat(rng.normal(size=(400, SAMPLES // size)), size, axis=1)
    return 8 + share**0.5 * common + (1 - share) ** 0.5 * rng.normal(size=common.shape)


@pytest.mark.parametrize(
    ("form", "size", "share"),
    [
        ("TCGA-ZZ-{:04}-0{}A", 2, 0),
        ("Patient{}_biopsy{}", 3, 0),
        ("MG#K{}_{}", 5, 0.4),
        ("rep{1}.{0}", 2, 0.5),
    ],
)
def test_names_show_units(said, form, size, share):
    names = [form.format(*divmod(number, size)) for number in range(SAMPLES)]
    units = {"who": [str(number // size) for number in range(SAMPLES)]}
    message = said(related(size, share), names=names)
    assert f"show {30 // size} and {30 // size} units), such as {names[0]!r}" in message
    assert "groups.units" in message
    assert said(related(size, share), names=names, columns=units, groups={"units": "who"}) == ""


def test_names_that_only_repeat_a_part_are_no_units(said):
    assert said(related(5, 0), names=[f"K{n // 5}_{n % 5}" for n in range(SAMPLES)]) == ""


def test_a_title_is_not_quoted(said):
    message = said(related(2, 0), columns={"title": [f"Doe patient {n // 2}" for n in range(60)]})
    assert "look related" in message and "Doe" not in message


def test_two_samples_that_share_under_half_of_their_variance_look_related(said):
    assert "look related" in said(related(2, 0.45))


def test_alike_samples_need_no_names_and_a_covariate_accounts_for_them(said):
    assert "60 samples look related, as they are far more alike" in said(related(5, 0.7))
    tissue = {"tissue": [f"t{number // 5}" for number in range(SAMPLES)]}
    assert said(related(5, 0.7), columns=tissue, covariates=["factor(tissue)"]) == ""


def test_a_donors_own_samples_do_not_make_its_age_a_unit(said):
    columns = {"donor": [f"d{n // 5}" for n in range(60)], "age": [f"{n // 10}" for n in range(60)]}
    assert said(related(5, 0.8), columns=columns, groups={"units": "donor"}) == ""
