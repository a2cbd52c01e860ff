"""The published formulas as loops over scikit-learn's lasso, sharing no code with the library."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
from sklearn.linear_model import Lasso


def correlated(generator, samples, genes, factors=2):
    loadings = np.random.default_rng(genes).normal(0, 0.8, (factors, genes))
    noise = generator.normal(size=(samples, genes))
    return generator.normal(size=(samples, factors)) @ loadings + noise


def pairs(genes):
    return list(itertools.combinations(range(genes), 2))


def nodewise(data, kappa, penalty_samples=None, centre=True):
    """b[i, j] is the coefficient of gene i in the regression of gene j."""
    data = data - centre * data.mean(axis=0)
    n, d = data.shape
    sd = np.sqrt(np.mean(data**2, axis=0))
    b = np.zeros((d, d))
    for j in range(d):
        rest = np.arange(d) != j
        penalty = kappa * math.sqrt(sd[j] ** 2 * math.log(d) / (penalty_samples or n))
        model = Lasso(penalty, fit_intercept=False, tol=1e-13, max_iter=10**6)
        b[rest, j] = model.fit(data[:, rest] / sd[rest], data[:, j]).coef_ / sd[rest]
    residuals = data - data @ b
    r = residuals.T @ residuals / n
    t, theta = {}, {}
    for i, j in pairs(d):
        t[i, j] = -(r[i, j] + r[i, i] * b[i, j] + r[j, j] * b[j, i]) / (r[i, i] * r[j, j])
        theta[i, j] = (1 + b[i, j] ** 2 * r[i, i] / r[j, j]) / (n * r[i, i] * r[j, j])
    return SimpleNamespace(n=n, b=b, residuals=residuals, r=r, t=t, theta=theta)


def published_w(x, y, kappa):
    one, two = nodewise(x, kappa), nodewise(y, kappa)
    return np.array([(one.t[k] - two.t[k]) / math.sqrt(one.theta[k] + two.theta[k]) for k in one.t])


def empirical_w(x, y, kappa, standardize=True):
    if standardize:
        x, y = x / x.std(axis=0), y / y.std(axis=0)
    harmonic = 2 / (1 / len(x) + 1 / len(y))
    fits = nodewise(x, kappa, harmonic), nodewise(y, kappa, harmonic)
    scores = []
    for i, j in pairs(x.shape[1]):
        variance = 0
        for fit in fits:
            products = fit.residuals[:, i] * fit.residuals[:, j] / (fit.r[i, i] * fit.r[j, j])
            variance += (0.75 * np.mean(products**2) + 0.25 / (fit.r[i, i] * fit.r[j, j])) / fit.n
        scores.append((fits[0].t[i, j] - fits[1].t[i, j]) / math.sqrt(variance))
    return np.array(scores)


def equalized_w(x, y, kappa):
    """The scores of `combined`: samples of equal length, and normal theory's variance."""
    fits = []
    for data in (x, y):
        rows = (data - data.mean(axis=0)) / data.std(axis=0)
        rows /= np.sqrt(np.mean(rows**2, axis=1, keepdims=True) + 0.01)
        rows /= np.sqrt(np.mean(rows**2, axis=0))
        fits.append(nodewise(rows, kappa, 2 / (1 / len(x) + 1 / len(y)), centre=False))
    return np.array(
        [
            (fits[0].t[i, j] - fits[1].t[i, j])
            / math.sqrt(sum(1 / (fit.n * fit.r[i, i] * fit.r[j, j]) for fit in fits))
            for i, j in pairs(x.shape[1])
        ]
    )


def norm(scores, s0, p):
    top = sorted(map(abs, scores), reverse=True)[:s0]
    return top[0] if p == math.inf else sum(value**p for value in top) ** (1 / p)


def algorithm_1(x, y, kappa, multipliers):
    """The scores of each bootstrap draw."""
    fits = nodewise(x, kappa), nodewise(y, kappa)
    draws = []
    for both in multipliers:
        t = []
        for fit, eta in zip(fits, (both[: len(x)], both[len(x) :]), strict=True):

            def drawn(i, j, fit=fit, eta=eta):
                return np.mean(eta * (fit.residuals[:, i] * fit.residuals[:, j] - fit.r[i, j]))

            t.append(
                {
                    (i, j): -(drawn(i, j) + drawn(i, i) * fit.b[i, j] + drawn(j, j) * fit.b[j, i])
                    / (fit.r[i, i] * fit.r[j, j])
                    for i, j in fit.t
                }
            )
        draws.append(
            [(t[0][k] - t[1][k]) / math.sqrt(fits[0].theta[k] + fits[1].theta[k]) for k in t[0]]
        )
    return draws


def algorithm_2(observed, draws, s0s, ps):
    """The combined p-value, the single ones, and every row's; the observed row counts as a draw."""
    norms = [[norm(scores, s0, p) for s0 in s0s for p in ps] for scores in [observed, *draws]]
    single = [
        [sum(other[k] >= row[k] for other in norms) / len(norms) for k in range(len(row))]
        for row in norms
    ]
    combined = sum(min(row) <= min(single[0]) for row in single) / len(norms)
    return combined, np.reshape(single[0], (len(s0s), len(ps))), single


def shuffled(groups, seed, draw):
    """The two groups after one of the design's relabellings, each adjusted by least squares."""
    (order,), (first,), _ = groups.relabelling.draw(seed, range(draw, draw + 1))
    parts = zip(
        np.split(groups.dealt[order], [first]), groups.bases_after(order, first), strict=True
    )
    return [rows - basis @ np.linalg.lstsq(basis, rows)[0] for rows, basis in parts]
