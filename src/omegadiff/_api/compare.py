"""The whole analysis in one call."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.results import JointResult
from omegadiff._api import steps
from omegadiff._api.request import config_for, is_named
from omegadiff._api.result import Result
from omegadiff._api.session import warning_the_caller
from omegadiff._errors import OmegadiffError
from omegadiff._settings.combine import Combination, check_cohorts
from omegadiff._settings.config import check_folder_names
from omegadiff._stats.arguments import check_whole
from omegadiff._steps.plan import Plan
from omegadiff._steps.work import InMemory


def compare(
    data: Any,
    gene_sets: Any = None,
    *,
    samples: pd.DataFrame | str | os.PathLike[str] | None = None,
    threads: int = 1,
    **settings: Any,
) -> Result:
    """Ask which pathways are wired differently between groups of samples, and where.

    This is the workflow's analysis, and gives the same numbers. It writes no file, except for any
    downloads, which are kept under `downloads`.

    Parameters
    ----------
    data : pandas.DataFrame, AnnData, path or str
        Samples by genes, as counts or on any scale; or a file; or a GEO accession.
    gene_sets : mapping, pandas.DataFrame, path or str
        `{name: genes}`, a table with a row for each set and gene, a file of gene sets, or one of
        "reactome", "wikipathways" and "hallmark". Leave it out if `pathways` names the sets.
    samples : pandas.DataFrame or path, optional
        The sample sheet, indexed by sample. By default it is AnnData's `obs`, or GEO's own.
    threads : int
        How many cores to use. It changes the speed and no number.
    settings
        Any key of the config, with the config's default. `groups` is required, as in
        `groups={"column": "lineage", "reference": "B", "case": "T"}`. `interactions` may be a
        DataFrame.

    Returns
    -------
    Result

    Examples
    --------
    A simulated study, in which genes A and B are linked in the patients alone:

    >>> import numpy as np, pandas as pd, omegadiff as od
    >>> sheet = pd.DataFrame({"ill": ["no"] * 40 + ["yes"] * 40})
    >>> groups = {"column": "ill", "reference": "no", "case": "yes"}
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(8, 1, (80, 6)), columns=[*"ABCDEF"])
    >>> data.loc[40:, "A"] += 2 * (data["B"] - 8)
    >>> result = od.compare(data, {"simulated": data.columns}, samples=sheet, groups=groups)
    >>> bool(result.pathways.loc[0, "q_value"] < 0.05)
    True
    """
    check_whole("threads", threads, 1)
    config = config_for(data, gene_sets, samples, settings)
    held = InMemory(
        data, gene_sets, None if is_named(samples) else samples, settings.get("interactions")
    )
    run, name = steps.Run(Plan(config), threads, held), config.analyses[0].name
    with warning_the_caller() as more:
        if name in run.plan.joints:
            result = _joint(*steps.several_groups(run, name), threads)
        else:
            result = Result(steps.one_comparison(run, name), threads=threads)
        for part in result.parts.values() or [result]:
            more += part.warnings
    return result


def combine(cohorts: Mapping[str, Result], *, name: str = "combined", threads: int = 1) -> Result:
    """Test each cohort's findings in the others, gene for gene. See `Result.confirmations`.

    Parameters
    ----------
    cohorts : mapping
        For each cohort, a name and what `compare` or `load` returned for its two groups.
    name : str
        Names the combined result.
    threads : int
        How many cores to use. It changes the speed and no number.

    Returns
    -------
    Result

    Examples
    --------
    Two simulated cohorts, in both of which genes A and B are linked in the patients alone:

    >>> import numpy as np, pandas as pd, omegadiff as od
    >>> sheet = pd.DataFrame({"ill": ["no"] * 40 + ["yes"] * 40})
    >>> groups = {"column": "ill", "reference": "no", "case": "yes"}
    >>> def cohort(seed):
    ...     values = np.random.default_rng(seed).normal(8, 1, (80, 6))
    ...     values[40:, 0] += 2 * (values[40:, 1] - 8)
    ...     data = pd.DataFrame(values, columns=[*"ABCDEF"]).add_prefix(f"{seed}_", axis=0)
    ...     own = sheet.set_axis(data.index)
    ...     return od.compare(data, {"simulated": data.columns}, samples=own, groups=groups)
    >>> both = od.combine({"first": cohort(1), "second": cohort(2)})
    >>> bool(both.pathways.loc[0, "q_agreement"] < 0.05)
    True
    """
    check_whole("threads", threads, 1)
    if not isinstance(cohorts, Mapping) or len(cohorts) < 2:
        raise OmegadiffError('combine needs two or more cohorts, as {"one": result, "two": other}.')
    check_folder_names([name], reserved=())
    check_folder_names(list(map(str, cohorts)), reserved=("pathways",))
    parts = {str(key): _cohort(str(key), result) for key, result in cohorts.items()}
    settings = {key: part.extracted.settings for key, part in parts.items()}
    groups = {key: own.groups for key, own in settings.items()}
    check_cohorts(Combination(name=name, analyses=list(parts)), groups)
    with warning_the_caller():
        return _joint(steps.several_cohorts(name, parts, threads), parts, threads)


def _joint(joint: JointResult, parts: steps.Parts, threads: int) -> Result:
    return Result(joint, {key: Result(own, threads=threads) for key, own in parts.items()}, threads)


def _cohort(name: str, result: Result) -> Analysed:
    if not isinstance(result, Result) or result.comparisons is not None:
        raise OmegadiffError(
            f"The cohort {name!r} must be what compare or load returned for two groups."
        )
    own = result._with_more(result._analysed(f"Combining {name!r}"))
    settings = own.extracted.settings.model_copy(update={"name": name})
    asked = own.result.asked._replace(settings=settings)
    renamed = replace(own.result, name=name, settings=settings, asked=asked)
    return Analysed(replace(own.extracted, settings=settings), own.ranked, renamed)
