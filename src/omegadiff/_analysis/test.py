"""Testing each pathway on its own."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Tested
from omegadiff._errors import OmegadiffError
from omegadiff._progress import draw_cost
from omegadiff._stats.effect import effect_by_gene, gene_shares
from omegadiff._stats.pathway_tests.outcome import Request


def balanced(costs: dict[int, float], batches: int) -> list[list[int]]:
    """The costliest first, each to the batch with the least so far."""
    members: list[list[int]] = [[] for _ in range(batches)]
    loads = [(0.0, batch) for batch in range(batches)]
    for index in sorted(costs, key=lambda index: -costs[index]):
        load, batch = heapq.heappop(loads)
        members[batch].append(index)
        heapq.heappush(loads, (load + costs[index], batch))
    return members


def run_tests(extracted: Extracted, threads: int, batch: int = 0, batches: int = 1) -> list[Tested]:
    """All the pathways, or one of several batches. No result depends on the batches."""
    settings = extracted.settings
    costs = {index: draw_cost(len(extracted.listed[index].used)) for index in extracted.testable()}
    pathways = extracted.pathways(balanced(costs, batches)[batch])
    if extracted.is_screen:
        request = replace(extracted.request, lowest_stop=settings.test.lowest_stop)
    else:
        request = replace(extracted.request, each_norm=True)
    tests = extracted.kind.tests if settings.test.published else ("permutation",)
    work = partial(_test, tests, request, settings.pathways.min_genes)
    return list(in_parallel(work, pathways, threads, [costs[each.index] for each in pathways]))


def _test(
    tests: Sequence[str], request: Request, min_genes: int, pathway: Pathway, threads: int
) -> Tested:
    try:
        groups = pathway.groups()
    except OmegadiffError as error:
        return Tested(pathway.index, {}, str(error))
    dropped = {str(gene): reason for gene, reason in groups.dropped.items()}
    if len(groups.genes) < min_genes:
        note = f"Only {len(groups.genes)} genes can be used, under min_genes ({min_genes})."
        return Tested(pathway.index, dropped, note)
    request = replace(request, threads=threads)
    try:
        outcomes = {name: pathway.test(name, groups, request).without_scores() for name in tests}
    except OmegadiffError as error:
        return Tested(pathway.index, dropped, str(error))
    by_gene = effect_by_gene(groups, request.seed)
    effect, shares = float(by_gene.mean()), gene_shares(by_gene).tolist()
    return Tested(pathway.index, dropped, outcomes=outcomes, effect=effect, shares=shares)
