import numpy as np
import pytest

from omegadiff._stats.design.design import Design
from omegadiff._stats.design.groups import prepare_groups
from omegadiff._stats.effect import effect, effect_interval

pytestmark = pytest.mark.filterwarnings("ignore::omegadiff.OmegadiffWarning")


def alike(generator, samples, genes, correlation):
    """Every pair of genes has this correlation."""
    shared, own = generator.normal(size=(samples, 1)), generator.normal(size=(samples, genes))
    return correlation**0.5 * shared + (1 - correlation) ** 0.5 * own


@pytest.mark.parametrize(("samples", "genes"), [(30, 10), (30, 80), (200, 10), (200, 80)])
def test_the_effect_is_the_mean_squared_change_whatever_the_samples_and_genes(samples, genes):
    generator = np.random.default_rng(0)
    found = [
        effect(prepare_groups(*(alike(generator, samples, genes, r) for r in (0.5, 0.1))), run)
        for run in range(40)
    ]
    assert np.mean(found) == pytest.approx(0.4**2, rel=0.2)


@pytest.mark.parametrize("kind", ["plain", "paired", "units", "variances"])
def test_the_effect_is_about_zero_where_the_correlations_are_the_same(kind):
    generator, found = np.random.default_rng(1), []
    donors = np.arange(20).repeat(3)
    design = {
        "paired": Design(paired=True),
        "units": Design(units=(donors[:30], donors[30:])),
        "variances": Design(standardize=False),
    }.get(kind, Design())
    for run in range(40):
        values = alike(generator, 60, 20, 0.1)
        if kind in ("paired", "units"):
            unit = donors if kind == "units" else np.arange(60) % 30
            values += alike(generator, 30, 20, 0.1)[unit]
        values[30:] *= 1 + 4 * (kind == "variances")
        found.append(effect(prepare_groups(values[:30], values[30:], design), run))
    assert abs(np.mean(found)) < 0.1 * 2 / 30  # a tenth of what chance alone gives


@pytest.mark.parametrize("case", [0.1, 0.5])
def test_the_interval_covers_the_true_effect(case):
    generator, covered, widths = np.random.default_rng(2), 0, []
    for run in range(60):
        groups = prepare_groups(alike(generator, 80, 15, case), alike(generator, 80, 15, 0.1))
        lower, upper = effect_interval(groups, run)
        assert (lower + upper) / 2 == pytest.approx(effect(groups, run))
        covered += lower <= (case - 0.1) ** 2 <= upper
        widths.append(upper - lower)
    assert covered >= 52
    assert np.mean(widths) < 0.25
