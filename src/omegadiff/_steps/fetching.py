"""The steps that fetch the input files, or find them on disk. Each lists them, with checksums."""

from pathlib import Path
from typing import TYPE_CHECKING

from omegadiff._settings.locations import SETS_IN_MEMORY
from omegadiff._sources.download.manifest import Manifest, as_manifest, local_entries
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._steps.work import Work

if TYPE_CHECKING:
    from omegadiff._sources.interactions import Interactions


def download_dataset(work: Work) -> Manifest:
    return fetch_dataset(work.analysis.dataset, work.plan.config.mirrors, work.plan.downloads)


def download_pathways(work: Work) -> Manifest:
    organism, plan = work.manifest("download_dataset")["organism"], work.plan
    return fetch_pathways(
        work.analysis.pathways, plan.config.mirrors, plan.downloads, organism, given_sets(work)
    )


def download_named_by(work: Work) -> Manifest:
    organism, plan = work.manifest("download_dataset")["organism"], work.plan
    parts = [
        fetch_pathways(source, plan.config.mirrors, plan.downloads, organism)
        for source in work.analysis.modules.sources().values()
    ]
    return Manifest(
        files=[{**entry, "role": "named_by"} for part in parts for entry in part["files"]],
        missing=[each for part in parts for each in part["missing"]],
        organism="",
        parts=parts,
    )


def download_annotations(work: Work) -> Manifest:
    """Files that only label the results, so that editing one repeats no permutation."""
    manifest = as_manifest(local_entries(work.analysis), [], "")
    given_interactions(work)  # a bad table is refused now, and not after all the tests
    return manifest


def given_interactions(work: Work) -> "Interactions | None":
    if not work.analysis.interactions:
        return None
    from omegadiff._sources import interactions  # loads pandas

    if path := work.analysis.local_files().get("interactions"):
        return interactions.read_interactions(Path(path))
    return interactions.interactions_from_memory(work.held.interactions)


def given_sets(work: Work) -> list[GeneSet] | None:
    """The gene sets that `compare` was handed, if it was."""
    if work.analysis.pathways.gmt != SETS_IN_MEMORY:
        return None
    from omegadiff._sources.in_memory import gene_sets_from_memory  # loads pandas

    return gene_sets_from_memory(work.held.gene_sets)
