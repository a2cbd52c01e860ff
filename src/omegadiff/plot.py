"""omegadiff's figures on your own Matplotlib axes, in your own style."""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from omegadiff._analysis.pairs.genes import pair_values as _pair_values
from omegadiff._errors import OmegadiffError as _OmegadiffError
from omegadiff._present.drawing import on_axes as _on_axes

if _TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from omegadiff._api.result import Result

__all__ = ["correlations", "effects", "module", "modules", "network", "pair", "partners"]


def modules(result: "Result", ax: "Axes | None" = None) -> "Axes":
    """Plot each module's mean correlation in the case group against that in the reference.

    A larger point has more genes. The leading modules that change are named. For several groups or
    cohorts, the figure has each finding's change, with its interval, in each of them.

    Parameters
    ----------
    result
        What `compare`, `combine` or `load` returned.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    is_joint = _checked(result).comparisons is not None
    return _on_axes.modules(result._summary if is_joint else result._with_modules(), ax)


def module(
    result: "Result",
    module: str,
    ax: "Axes | None" = None,
    *,
    color: "str | pd.Series | None" = None,
) -> "Axes":
    """Draw one module's genes in each sample, below the samples' scores.

    Parameters
    ----------
    result
        What `compare` or `load` returned for one comparison.
    module
        The module, such as "M1".
    ax
        The axes to draw on. By default, those of a new pyplot figure.
    color
        A column of the sample sheet to colour the scores by, or a Series indexed by sample.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    found = _checked(result)._module(module)
    column = None if color is None else result._sample_column(color)
    return _on_axes.module(result._with_modules(), found, column, ax)


def effects(result: "Result", ax: "Axes | None" = None) -> "Axes":
    """Plot how much each pathway's wiring differs, and name the best.

    For one comparison, each pathway is a point, against the band of random gene sets. For several
    groups or cohorts, the figure is a map of pathways by comparison or cohort.

    Parameters
    ----------
    result
        What `compare`, `combine` or `load` returned.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    return _on_axes.effects(_checked(result)._summary, ax)


def network(result: "Result", pathway: str, ax: "Axes | None" = None) -> "Axes":
    """Draw the genes and gene pairs that change in one pathway.

    Parameters
    ----------
    result
        What `compare` or `load` returned for one comparison.
    pathway
        The pathway's name.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    return _on_axes.network(_checked(result)._detail(pathway), ax)


def correlations(result: "Result", pathway: str, ax: "Axes | None" = None) -> "Axes":
    """Draw one pathway's correlation matrix in each group, side by side.

    Parameters
    ----------
    result
        What `compare` or `load` returned for one comparison.
    pathway
        The pathway's name.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. Its `images` are the reference and the case group's matrices.
    """
    return _on_axes.correlations(_checked(result)._detail(pathway), ax)


def pair(
    result: "Result",
    gene_a: str,
    gene_b: str,
    color: "str | pd.Series | None" = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot any two genes' own values in each group, with each group's line and correlation.

    Parameters
    ----------
    result
        What `compare` or `load` returned for one comparison.
    gene_a
        The gene along the x axis.
    gene_b
        The gene along the y axis.
    color
        A column of the sample sheet, or a Series by sample, to colour by. By default, the group.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. Its `collections` are the reference and the case samples.
    """
    extracted = _checked(result)._analysed("This figure").extracted
    column = None if color is None else result._sample_column(color)
    return _on_axes.pair(_pair_values(extracted, gene_a, gene_b), column, ax)


def partners(result: "Result", gene: str, ax: "Axes | None" = None) -> "Axes":
    """Plot a gene's correlation with each other gene, in one group against the other.

    Parameters
    ----------
    result
        What `compare` or `load` returned for one comparison.
    gene
        Its name. Its partners are worked out now if need be.
    ax
        The axes to draw on. By default, those of a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    labels = _checked(result)._analysed("This figure").result.labels
    return _on_axes.partners(result._partners(gene), labels, ax)


def _checked(result: "Result") -> "Result":
    if not hasattr(result, "_detail"):
        raise _OmegadiffError(
            f"result is a {type(result).__name__}. Pass what od.compare, od.combine or od.load "
            "returned."
        )
    return result
