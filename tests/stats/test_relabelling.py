import math

import numpy as np
import pandas as pd
import pytest
from support import plain_formulas as plain

import omegadiff as od
from omegadiff._stats.design import units as unit_rules
from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.scores.nodewise import Pool, Scoring

pytestmark = pytest.mark.filterwarnings("ignore:Small groups")


def splits(design, draws):
    """Each draw as the set of its two groups, so that mirror images are equal."""
    orders, first, _ = design.draw(0, draws)
    return [frozenset(map(frozenset, np.split(o, [n]))) for o, n in zip(orders, first, strict=True)]


def test_relabellings_are_uniform_and_do_not_depend_on_where_the_draws_start():
    design = Relabelling((10, 10))
    orders = design.draw(0, range(4000)).orders
    np.testing.assert_array_equal(np.sort(orders), np.tile(np.arange(20), (4000, 1)))
    np.testing.assert_allclose(np.bincount(orders[:, 0]) / 4000, 0.05, atol=0.015)
    np.testing.assert_array_equal(design.draw(0, range(100, 300)).orders, orders[100:300])


@pytest.mark.parametrize("pairs", [5, 20])
def test_partners_stay_in_their_places(pairs):
    orders = Relabelling((pairs, pairs), paired=True).draw(0, range(500)).orders
    assert (orders % pairs == np.arange(2 * pairs) % pairs).all()


@pytest.mark.parametrize(
    ("design", "count"),
    [
        (Relabelling((6, 6), paired=True), 2**5),
        (Relabelling((5, 5)), math.comb(10, 5) // 2),
        (Relabelling((5, 7)), math.comb(12, 5)),
        (Relabelling((5, 6), units=(0, 0, 1, 5, 6, 2, 3, 3, 4, 5, 6)), math.comb(5, 2) * 4),
    ],
)
def test_few_relabellings_are_each_made_once(design, count):
    others = splits(design, range(design.available(999)))
    real = frozenset(map(frozenset, np.split(np.arange(sum(design.sizes)), design.sizes[:1])))
    assert len({real, *others}) == len(others) + 1 == design.count == count


def test_the_samples_of_a_unit_move_together_and_each_group_keeps_its_number_of_units():
    units = np.repeat(np.arange(30), np.arange(30) % 4 + 1)
    first = int((units < 12).sum())
    for groups in splits(Relabelling((first, len(units) - first), units=tuple(units)), range(200)):
        assert sorted(len(set(units[list(rows)])) for rows in groups) == [12, 18]


def test_units_match_by_name_and_are_checked():
    generator = np.random.default_rng(0)
    x, y = (pd.DataFrame(generator.normal(size=(24, 5))).add_prefix(g, axis=0) for g in "xy")
    units = pd.Series(np.arange(24) // 2, x.index), pd.Series(np.arange(24) // 3 + 50, y.index)
    shuffled = units[0].sample(frac=1, random_state=0), units[1]
    assert (
        od.precision_test(x, y, units=shuffled).pvalue
        == od.precision_test(x, y, units=units).pvalue
    )
    with pytest.raises(od.OmegadiffError, match="must be 24 labels"):
        od.precision_test(x, y, units=(units[0][:5], units[1]))
    with pytest.raises(od.OmegadiffError, match="units of y are missing"):
        od.precision_test(x, y, units=(units[0], units[1].where(units[1] > 50)))
    with pytest.warns(od.OmegadiffWarning, match="ignores the units"):
        od.precision_test(x, y, units=units, calibration="multiplier", resamples=9)


@pytest.mark.parametrize("adjusted", [False, True])
def test_draws_from_the_units_sums_equal_draws_from_their_samples(adjusted):
    generator = np.random.default_rng(1)
    units = np.repeat(np.arange(12), generator.integers(80, 120, 12))
    rows, first = plain.correlated(generator, len(units), 7), [int((units < 5).sum())]
    ages = tuple(np.split(generator.normal(size=len(units)), first))
    design = Design(units=tuple(np.split(units, first)), covariates=ages if adjusted else None)
    groups = prepare_groups(*np.split(rows, first), design)
    assert unit_rules.by_unit_sums(len(units), 12)
    pools = [
        Pool(groups, groups.dealt, Scoring(1.0, normal_share=1.0), unit_sums=s) for s in (0, 1)
    ]
    by_samples, by_sums = (pool.scores(pool.relabelling.draw(3, range(20))) for pool in pools)
    np.testing.assert_allclose(by_sums, by_samples, atol=1e-7)
