"""A module as an analysis's only pathway, so that the pathways' own steps can detail it."""

from dataclasses import replace

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Ranked
from omegadiff._analysis.test import run_tests
from omegadiff._errors import OmegadiffError
from omegadiff._results.modules import Module
from omegadiff._study.gene_matching import PathwayGenes


def as_pathway(extracted: Extracted, module: Module, threads: int) -> tuple[Extracted, Ranked]:
    pathways = extracted.settings.pathways.model_copy(update={"min_genes": 2})
    settings = extracted.settings.model_copy(update={"pathways": pathways})
    listed = [PathwayGenes(module.id, "", module.genes, [], {}, None)]
    alone = replace(extracted, listed=listed, settings=settings)
    (tested,) = run_tests(alone, threads)
    if tested.note:
        raise OmegadiffError(f"The details of {module.id} cannot be worked out. {tested.note}")
    return alone, Ranked([tested], None, "", [])
