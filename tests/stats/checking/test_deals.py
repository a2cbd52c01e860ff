"""Splits and subsamples keep the design. Each sample's first gene is its own number."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.checking.plans import NullSplit, null_splits, split_like, subsamples
from omegadiff._stats.design.design import Design

quick = settings(max_examples=25, deadline=None, derandomize=True)


def numbered(first, second, **design):
    values = np.random.default_rng(0).normal(size=(first + second, 3))
    values[:, 0] = np.arange(first + second)
    return Comparison(values[:first], values[first:], Design(**design))


def numbers(rows):
    return rows[:, 0].astype(int)


@st.composite
def studies_with_units(draw):
    """With a covariate that is the sample's number too."""
    first, second, both = (draw(st.integers(*span)) for span in ((4, 9), (4, 9), (0, 5)))
    donors = np.r_[:first, 100 : 100 + both], np.r_[50 : 50 + second, 100 : 100 + both]
    generator = np.random.default_rng(draw(st.integers(0, 99)))
    x, y = (generator.permutation(np.repeat(d, generator.integers(1, 4, len(d)))) for d in donors)
    ages = np.split(np.arange(len(x) + len(y)), [len(x)])
    covariates = tuple(pd.DataFrame({"number": age}) for age in ages)
    return numbered(len(x), len(y), units=(x, y), covariates=covariates), generator


@quick
@given(studies_with_units())
def test_a_subsample_has_whole_units_with_their_own_groups_and_covariates(drawn):
    whole, generator = drawn
    part, donor = whole.subsample(3, generator), np.concatenate(whole.design.units)
    assert part.unit_counts() == (3, 3)
    assert numbers(part.x).max() < len(whole.x) <= numbers(part.y).min()
    kept = np.r_[numbers(part.x), numbers(part.y)]
    assert sorted(kept) == np.flatnonzero(np.isin(donor, donor[kept])).tolist()
    assert np.array_equal(np.concatenate(part.design.units), donor[kept])
    assert np.array_equal(pd.concat(part.design.covariates)["number"], kept)


@quick
@given(studies_with_units())
def test_a_split_deals_out_one_group_and_parts_no_unit(drawn):
    whole, generator = drawn
    halves = whole.split(1, 2, generator)
    assert sorted([*numbers(halves.x), *numbers(halves.y)]) == numbers(whole.y).tolist()
    assert halves.unit_counts() == (2, whole.unit_counts()[1] - 2)
    assert not halves.shares_units()


@quick
@given(studies_with_units())
def test_mixing_moves_all_of_a_units_samples_or_none(drawn):
    whole, generator = drawn
    mixed = whole.mixed(generator)
    assert mixed.unit_counts() == whole.unit_counts()
    number = pd.concat(mixed.design.covariates)["number"].to_numpy()
    moved = (number < len(whole.x)) != (np.arange(len(number)) < len(mixed.x))
    assert (pd.Series(moved).groupby(np.concatenate(mixed.design.units)).nunique() == 1).all()


def test_pairs_stay_in_the_same_row():
    patients = np.arange(30.0)[:, None]
    whole = numbered(30, 30, paired=True, covariates=(patients, patients + 100))
    part = whole.subsample(9, np.random.default_rng(0))
    assert np.array_equal(numbers(part.y), numbers(part.x) + 30)
    first, second = whole.mixed(np.random.default_rng(0)).design.covariates
    assert set((first - second).ravel()) == {-100, 100}


def test_mixing_does_not_turn_a_difference_in_level_into_a_correlation():
    x, y = np.random.default_rng(0).normal(size=(2, 200, 2))
    mixed = Comparison(x, 5 * y + 50).mixed(np.random.default_rng(0))
    assert abs(np.corrcoef(mixed.x.T)[0, 1]) < 0.25


@pytest.mark.parametrize(
    ("whole", "expected"),
    [
        (numbered(80, 20), [NullSplit(0, (64, 16)), NullSplit(1, (15, 5))]),
        (numbered(30, 9), [NullSplit(0, (23, 7)), NullSplit(None, (30, 9))]),
        (numbered(40, 40, paired=True), [NullSplit(None, (40, 40))]),
    ],
)
def test_splits_are_as_unequal_as_the_groups_and_large_enough_to_test(whole, expected):
    assert null_splits(whole) == expected


def test_a_group_stands_for_several_only_if_it_is_large_enough():
    assert split_like(numbered(60, 9), 0, [60, 30, 30]).sizes == (30, 15, 15)
    assert split_like(numbered(14, 9), 0, [14, 9, 9]) is None


def test_subsamples_leave_room_for_covariates_and_are_smaller_than_the_study():
    def sizes(*counts, **design):
        return [plan.size for plan in subsamples(numbered(*counts, **design))]

    assert sizes(40, 100) == [12, 18, 24, 30]
    assert sizes(6, 100) == []
    assert max(sizes(5000, 5000)) == 200
    batches = pd.DataFrame({"batch": list("abcde") * 4})
    assert min(sizes(20, 20, covariates=(batches, batches))) == 5 + 4
