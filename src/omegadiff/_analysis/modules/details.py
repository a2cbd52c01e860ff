"""A module's pairs and estimated network, from the steps that detail a pathway.

Those load Numba, which a result that is only printed never needs, so they are imported late.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.records import Examined, Network, Tested
from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._results.modules import Module, Modules
from omegadiff._results.types import PathwayDetail
from omegadiff._study.gene_matching import PathwayGenes

_MOST_DETAILED = 3  # in a folder; each takes as long as a pathway of up to 100 genes


class ExaminedModule(NamedTuple):
    genes: PathwayGenes
    tested: Tested
    examined: Examined
    network: Network


def examine_leading(
    extracted: Extracted, modules: Modules, threads: int, done: frozenset[str] = frozenset()
) -> list[ExaminedModule]:
    """Those that a folder holds. One that cannot be worked out does not cost the user the rest."""
    found = []
    for module in modules.changed[: min(_MOST_DETAILED, extracted.settings.screen.details)]:
        if module.id not in done:
            with caught_warnings(), suppress(OmegadiffError):
                found.append(examine_module(extracted, module, threads))
    return found


def examine_module(extracted: Extracted, module: Module, threads: int) -> ExaminedModule:
    from omegadiff._analysis.examine import examine
    from omegadiff._analysis.network import estimate_networks
    from omegadiff._analysis.test import run_tests

    genes = PathwayGenes(module.id, "", module.genes, [], {}, None)
    alone = _as_only_pathway(extracted, genes)
    (tested,) = run_tests(alone, threads)
    if tested.note:
        raise OmegadiffError(f"The details of {module.id} cannot be worked out. {tested.note}")
    examined = examine(alone, None, [tested], threads)[0]
    return ExaminedModule(genes, tested, examined, estimate_networks(alone, [tested], threads)[0])


def module_detail(extracted: Extracted, found: ExaminedModule) -> PathwayDetail:
    from omegadiff._analysis.detail import describe

    alone = _as_only_pathway(extracted, found.genes)
    return describe(alone, [found.tested], {0: found.examined}, {0: found.network}, 1)[0]


def _as_only_pathway(extracted: Extracted, genes: PathwayGenes) -> Extracted:
    settings = extracted.settings
    changed = {
        "pathways": settings.pathways.model_copy(update={"min_genes": 2}),
        "screen": settings.screen.model_copy(update={"always": []}),
    }
    return replace(extracted, listed=[genes], settings=settings.model_copy(update=changed))
