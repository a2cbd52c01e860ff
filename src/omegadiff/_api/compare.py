"""The whole analysis in one call."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from omegadiff._analysis.gather import Analysed
from omegadiff._api import steps
from omegadiff._api.result import Result
from omegadiff._api.session import warning_the_caller
from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._results.joint import JointResult
from omegadiff._settings.config import Analysis, Config, check_folder_names
from omegadiff._settings.groups import Combination, check_cohorts
from omegadiff._settings.locations import (
    DATA_IN_MEMORY,
    INTERACTIONS_IN_MEMORY,
    SETS_IN_MEMORY,
    accession,
    is_accession,
    is_address,
)
from omegadiff._settings.messages import checked
from omegadiff._settings.pathways import COLLECTIONS
from omegadiff._stats.arguments import check_whole
from omegadiff._steps.plan import Plan, Task
from omegadiff._steps.work import InMemory

_KEYS = [*Analysis.model_fields, *(Config.model_fields.keys() - {"analyses", "combine"})]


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
            result = Result(run.make(Task("draw", name)), threads=threads)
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


def is_named(source: Any) -> bool:
    """Whether it names a file or an accession, and is not itself the data."""
    return isinstance(source, str | os.PathLike)


def config_for(data: Any, gene_sets: Any, samples: Any, keys: Mapping[str, Any]) -> Config:
    for key in keys.keys() - _KEYS:
        hint = suggestion(key, _KEYS) or f" The settings are {listing(sorted(_KEYS), 30)}."
        raise OmegadiffError(f"compare has no setting {key!r}.{hint}")
    if isinstance(keys.get("interactions"), pd.DataFrame):
        keys = {**keys, "interactions": INTERACTIONS_IN_MEMORY}
    given = _plain(keys)
    analysis = {key: given.pop(key) for key in Analysis.model_fields if key in given}
    dataset = _dataset(data) | ({"samples": os.fspath(samples)} if is_named(samples) else {})
    for block, source in (("dataset", dataset), ("pathways", _pathways(gene_sets))):
        own = analysis.get(block) or {}
        if not isinstance(own, dict):
            raise OmegadiffError(f"{block} must be a dict of settings, not {own!r}.")
        for key in own.keys() & source.keys():
            raise OmegadiffError(f"{block}.{key} is given twice, once as an argument. Keep one.")
        analysis[block] = own | source
    analysis.setdefault("name", dataset.get("geo", "study"))
    try:
        return checked(Config, given | {"analyses": [analysis]})
    except OmegadiffError as error:  # the caller wrote no list of analyses
        message = re.sub(r"analyses\[1\]\.|^analysis '.*?': ", "", str(error), flags=re.MULTILINE)
        raise OmegadiffError(message.replace("analyses[1]", "compare")) from None


def _dataset(data: Any) -> dict[str, str]:
    if not is_named(data):
        return {"file": DATA_IN_MEMORY}
    if isinstance(data, str) and is_accession(data):
        return {"geo": accession(data)}
    return {"file": os.fspath(data)}


def _pathways(gene_sets: Any) -> dict[str, Any]:
    if gene_sets is None:
        return {}
    if isinstance(gene_sets, Mapping | pd.DataFrame):
        return {"gmt": SETS_IN_MEMORY}
    if not is_named(gene_sets):
        return {"genes": _plain(gene_sets)}
    text = os.fspath(gene_sets)
    if isinstance(gene_sets, str) and text.casefold() in COLLECTIONS:
        return {"collection": text}
    if text.isalnum() and not is_address(text) and not os.access(text, os.F_OK):
        raise OmegadiffError(
            f"gene_sets is {text!r}, which is no file and none of {listing(COLLECTIONS)}."
            f"{suggestion(text, COLLECTIONS)} For KEGG, leave gene_sets out and give "
            "pathways={'kegg': ['hsa04310']}."
        )
    return {"gmt": text}


def _plain(value: Any) -> Any:
    """Arrays, ranges and the like as the lists that a config would hold."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value
