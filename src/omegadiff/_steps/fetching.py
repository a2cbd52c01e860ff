"""The steps that fetch the input files, or find them on disk. Each lists them, with checksums."""

from omegadiff._settings.locations import DATA_IN_MEMORY, SETS_IN_MEMORY
from omegadiff._sources.download.manifest import Manifest
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._steps.work import Work


def download_dataset(work: Work) -> Manifest:
    dataset, plan = work.analysis.dataset, work.plan
    if dataset.file == DATA_IN_MEMORY:
        from omegadiff._sources.in_memory import fetch_for_memory  # loads pandas

        return fetch_for_memory(dataset, plan.config.mirrors, plan.downloads)
    return fetch_dataset(dataset, plan.config.mirrors, plan.downloads)


def download_pathways(work: Work) -> Manifest:
    organism, plan = work.take(dict, "download_dataset")["organism"], work.plan
    return fetch_pathways(
        work.analysis.pathways, plan.config.mirrors, plan.downloads, organism, given_sets(work)
    )


def given_sets(work: Work) -> list[GeneSet] | None:
    """The gene sets that `compare` was handed, if it was."""
    if work.analysis.pathways.gmt != SETS_IN_MEMORY:
        return None
    from omegadiff._sources.in_memory import gene_sets_from_memory  # loads pandas

    return gene_sets_from_memory(work.held.gene_sets)
