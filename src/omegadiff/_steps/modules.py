"""The steps that find one set of modules for an analysis, and detail the leading ones."""

from omegadiff._analysis.modules.details import ExaminedModule, examine_leading
from omegadiff._results.modules import Modules
from omegadiff._sources.gene_sets.gene_set import GeneSet
from omegadiff._sources.read_gene_sets import read_gene_sets
from omegadiff._steps.work import Work


def modules(work: Work) -> dict[str, Modules]:
    """By comparison."""
    from omegadiff._analysis.modules.analyse import analyse_modules

    parts = work.parts()
    found = analyse_modules(parts, named_by(work), work.threads)
    return {part.name: own for part, own in zip(parts, found, strict=True)}


def module_networks(work: Work) -> list[ExaminedModule]:
    (extracted,) = work.parts()
    return examine_leading(extracted, modules_of(work), work.threads) if work.saves else []


def named_by(work: Work) -> dict[str, list[GeneSet]]:
    """The gene sets of each entry of `modules.named_by`."""
    if not (sources := work.analysis.modules.sources()):
        return {}
    manifests = work.take(dict, "download_named_by")["parts"]
    return {
        entry: read_gene_sets(source, manifest)
        for (entry, source), manifest in zip(sources.items(), manifests, strict=True)
    }


def modules_of(work: Work) -> Modules:
    """Those of the comparison that a later step works on."""
    if not work.analysis.modules.enabled:
        return Modules(absent="The search for modules is turned off (modules.enabled).")
    return work.take(dict[str, Modules], "modules")[work.task.name]
