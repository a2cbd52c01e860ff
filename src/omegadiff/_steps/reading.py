"""The steps that read the input files, and prepare each comparison's study from them."""

from omegadiff._analysis.extract import extract as extract_study
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.split import split as split_study
from omegadiff._errors import caught_warnings
from omegadiff._settings.locations import DATA_IN_MEMORY
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._sources.in_memory import dataset_from_memory
from omegadiff._sources.read_gene_sets import read_gene_sets
from omegadiff._steps.fetching import given_sets
from omegadiff._steps.shares import Comparisons
from omegadiff._steps.work import Work


def read_dataset(work: Work) -> Dataset:
    dataset = work.analysis.dataset
    data = work.held.data if dataset.file == DATA_IN_MEMORY else None
    return dataset_from_memory(data, work.held.samples, dataset, work.manifest("download_dataset"))


def extract(work: Work) -> Extracted:
    gene_sets = _gene_sets(work)
    extracted = extract_study(work.take(Dataset, "read_dataset"), gene_sets, work.analysis)
    work.check_always(extracted)  # refuses a misspelt name now, and not after all the tests
    work.sizes = _sizes(extracted)
    return extracted


def split(work: Work) -> Comparisons:
    with caught_warnings() as of_sets:
        gene_sets = _gene_sets(work)
    found = split_study(work.take(Dataset, "read_dataset"), gene_sets, work.analysis)
    for part, _ in found.parts:
        work.check_always(part)
        work.share_out(part.name, part)
    work.sizes = max((_sizes(part) for part, _ in found.parts), key=sum)
    work.plan.find_comparisons(work.task.name, found.values)
    return Comparisons(
        values=found.values,
        passed_over=found.passed_over,
        warnings={part.name: of_sets + raised for part, raised in found.parts},
    )


def _gene_sets(work: Work) -> list[GeneSet]:
    if not work.analysis.pathways.given:
        return []
    listed = work.manifest("download_pathways")
    return read_gene_sets(work.analysis.pathways, listed, given=given_sets(work))


def _sizes(extracted: Extracted) -> list[int]:
    return [len(extracted.listed[index].used) for index in extracted.testable()]
