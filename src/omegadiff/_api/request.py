"""From the arguments of `compare` to the config that they stand for."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from omegadiff._errors import OmegadiffError, listing, suggestion
from omegadiff._settings.config import Analysis, Config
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

_KEYS = [*Analysis.model_fields, *(Config.model_fields.keys() - {"analyses", "combine"})]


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
