import numpy as np
from sklearn.decomposition import PCA
from support.plain_formulas import correlated

from omegadiff._stats.principal_components import ordinate


def test_components_equal_scikit_learns_and_only_the_stray_sample_is_flagged():
    generator = np.random.default_rng(0)
    x, y = correlated(generator, 40, 30), correlated(generator, 8, 30) + 4
    x[3] += 25 * (-1) ** np.arange(30)
    found, model = ordinate(x, y), PCA(2)
    np.testing.assert_allclose(abs(found.scores), abs(model.fit_transform(np.vstack([x, y]))))
    np.testing.assert_allclose(found.explained, model.explained_variance_ratio_)
    assert np.flatnonzero(found.outlier).tolist() == [3]
