"""Estimating the differential network of each detailed pathway."""

from functools import partial
from typing import Any

import numpy as np

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Network, Tested
from omegadiff._errors import OmegadiffError, caught_warnings, warn
from omegadiff._settings.config import AnalysisSettings
from omegadiff._stats.arrays import upper
from omegadiff._stats.network.estimate import estimate_network

_CHOSEN_INSTEAD = "For this pathway the penalty was chosen from the data instead."


def estimate_networks(
    extracted: Extracted, chosen: list[Tested], threads: int
) -> dict[int, Network]:
    """A given penalty that suits no pathway is an error; one that suits only some stops nothing."""
    pathways = extracted.pathways(record.index for record in chosen)
    found = list(in_parallel(partial(_estimate, extracted.settings), pathways, threads))
    refusals = [refusal for _, refusal in found]
    if refusals and all(refusals):
        raise OmegadiffError(refusals[-1])
    for refusal in filter(None, refusals):
        warn(f"{refusal} {_CHOSEN_INSTEAD}")
    return {each.index: network for each, (network, _) in zip(pathways, found, strict=True)}


def _estimate(
    settings: AnalysisSettings, pathway: Pathway, threads: int
) -> tuple[Network, str | None]:
    """With the network, why the given penalty could not be used, if it could not."""
    options: dict[str, Any] = settings.network.model_dump() | {
        "seed": settings.seed,
        "threads": threads,
    }
    groups, refusal = pathway.groups(), None
    with caught_warnings() as raised:
        try:
            found = estimate_network(groups, **options)
        except OmegadiffError as error:
            refusal = f"The network of {pathway.genes.name!r}: {error}"
            if options["penalty"] is None:
                raise OmegadiffError(refusal) from None
            warn(f"{error} {_CHOSEN_INSTEAD}")
            options["penalty"] = None
            found = estimate_network(groups, **options)
    delta = upper(found.delta.to_numpy())
    stability = delta * np.nan if found.stability is None else upper(found.stability.to_numpy())
    facts = {
        "method": found.method,
        "selection": found.selection,
        "penalty": float(found.penalty),
        "edges": int(np.count_nonzero(delta)),
        "certificate": float(found.certificate),
        "path_end": found.path_end,
    }
    return Network(delta, stability, found.path, facts, raised), refusal
