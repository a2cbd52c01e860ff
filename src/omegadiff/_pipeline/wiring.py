"""Where each detailed pathway differs: the scores of its pairs, and its network."""

import json
import shutil
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omegadiff._errors import OmegadiffError, warn
from omegadiff._files import whole_file
from omegadiff._pipeline.extraction import Pathway
from omegadiff._pipeline.job import caught_warnings
from omegadiff._pipeline.records import save_scores, scores_file
from omegadiff._pipeline.spread import spread
from omegadiff._stats.arrays import Floats, upper
from omegadiff._stats.edges import edge_scores
from omegadiff._stats.network import estimate_network

_CHOSEN_INSTEAD = "For this pathway the penalty was chosen from the data instead."


@dataclass(frozen=True)
class Network:
    delta: Floats  # this and `stability` have a value for each pair of genes
    stability: Floats
    path: pd.DataFrame
    facts: dict[str, Any]  # method, selection, penalty, edges, certificate, path_end
    warnings: list[str]

    def save(self, path: Path) -> None:
        rest = {"path": self.path.to_dict("list"), "facts": self.facts, "warnings": self.warnings}
        with whole_file(path) as scratch:
            np.savez(scratch, delta=self.delta, stability=self.stability, rest=json.dumps(rest))

    @classmethod
    def load(cls, path: Path) -> "Network":
        with np.load(path) as stored:
            rest = json.loads(stored["rest"].item())
            return cls(stored["delta"], stored["stability"], pd.DataFrame(rest.pop("path")), **rest)


def score_edges(
    pathways: list[Pathway], batches: list[str], settings: dict[str, Any], folder: Path, cores: int
) -> None:
    """Scores that a test job made from its own draws are taken over."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = []
    for pathway in pathways:
        made = [path for batch in batches if (path := scores_file(batch, pathway.index)).is_file()]
        if made and settings["method"] == "permutation":
            shutil.copyfile(made[0], scores_file(folder, pathway.index))
        else:
            missing.append(pathway)
    list(spread(partial(_score, settings, folder), missing, cores))


def estimate_networks(
    pathways: list[Pathway], settings: dict[str, Any], folder: Path, cores: int
) -> None:
    """A given penalty that suits no pathway is an error; one that suits only some stops nothing."""
    folder.mkdir(parents=True, exist_ok=True)
    refusals = list(spread(partial(_estimate, settings, folder), pathways, cores))
    if refusals and all(refusals):
        raise OmegadiffError(refusals[-1])
    for refusal in filter(None, refusals):
        warn(f"{refusal} {_CHOSEN_INSTEAD}")


def _score(settings: dict[str, Any], folder: Path, pathway: Pathway, threads: int) -> None:
    method, resamples, seed = settings["method"], settings["resamples"], settings["seed"]
    scores = edge_scores(pathway.groups(), method, resamples, seed, threads)
    save_scores(scores_file(folder, pathway.index), scores)


def _estimate(settings: dict[str, Any], folder: Path, pathway: Pathway, threads: int) -> str | None:
    """Returns why the given penalty could not be used, if it could not."""
    options = settings["network"] | {"seed": settings["seed"], "threads": threads}
    groups, refusal = pathway.groups(), None
    with caught_warnings() as raised:
        try:
            found = estimate_network(groups, **options)
        except OmegadiffError as error:
            refusal = f"The network of {pathway.genes.name!r}: {error}"
            if options["penalty"] is None:
                raise OmegadiffError(refusal) from None
            warn(f"{error} {_CHOSEN_INSTEAD}")
            found = estimate_network(groups, **options | {"penalty": None})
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
    Network(delta, stability, found.path, facts, raised).save(scores_file(folder, pathway.index))
    return refusal
