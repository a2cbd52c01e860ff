"""A module's pairs and estimated network, from the steps that detail a pathway."""

from contextlib import suppress
from dataclasses import replace

from omegadiff._analysis.gather import Analysed
from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._results.modules import Module
from omegadiff._study.gene_matching import PathwayGenes

_MOST_DETAILED = 3  # in a folder; each takes as long as a pathway of up to 100 genes


def with_leading_details(analysed: Analysed, threads: int) -> Analysed:
    """As a folder holds it. A network that cannot be estimated does not cost the user the rest."""
    most = min(_MOST_DETAILED, analysed.result.settings.screen.details)
    with caught_warnings(), suppress(OmegadiffError):
        return with_module_details(analysed, analysed.result.modules.changed[:most], threads)
    return analysed


def with_module_details(analysed: Analysed, modules: list[Module], threads: int) -> Analysed:
    result = analysed.result
    done = {detail.name for detail in result.module_details}
    listed = [PathwayGenes(m.id, "", m.genes, [], {}, None) for m in modules if m.id not in done]
    if not listed:
        return analysed
    # These load Numba, which a result that is only printed never needs.
    from omegadiff._analysis.detail import describe
    from omegadiff._analysis.examine import examine
    from omegadiff._analysis.network import estimate_networks
    from omegadiff._analysis.test import run_tests

    settings = analysed.extracted.settings
    changed = {
        "pathways": settings.pathways.model_copy(update={"min_genes": 2}),
        "screen": settings.screen.model_copy(update={"always": []}),
    }
    alone = replace(analysed.extracted, listed=listed, settings=settings.model_copy(update=changed))
    tested = run_tests(alone, threads)
    for each in tested:
        if each.note:
            name = listed[each.index].name
            raise OmegadiffError(f"The details of {name} cannot be worked out. {each.note}")
    examined = examine(alone, None, tested, threads)
    details = describe(alone, tested, examined, estimate_networks(alone, tested, threads), threads)
    return replace(analysed, result=replace(result, module_details=result.module_details + details))
