"""Testing one batch of an analysis's pathways."""

import hashlib
import heapq
from functools import partial
from pathlib import Path
from typing import Any

from omegadiff._config.resources import draw_cost
from omegadiff._errors import OmegadiffError
from omegadiff._pipeline.extraction import Extracted, Pathway
from omegadiff._pipeline.progress import Progress
from omegadiff._pipeline.records import Tested, save_scores, save_tested, scores_file
from omegadiff._pipeline.spread import spread
from omegadiff._stats.calibrations import NormTally, PublishedTests
from omegadiff._stats.edge_rules import EdgeTally
from omegadiff._stats.norms import make_grid
from omegadiff._stats.permutation import Permutations
from omegadiff._stats.stopping import stopping_early

TESTS_FILE = "tests.json"


def balanced(costs: dict[int, float], batches: int) -> list[list[int]]:
    """The costliest first, each to the batch with the least so far."""
    members: list[list[int]] = [[] for _ in range(batches)]
    loads = [(0.0, batch) for batch in range(batches)]
    for index in sorted(costs, key=lambda index: -costs[index]):
        load, batch = heapq.heappop(loads)
        members[batch].append(index)
        heapq.heappush(loads, (load + costs[index], batch))
    return members


def is_screen(extracted: Extracted, details: int) -> bool:
    return len(extracted.testable()) > details


def run_batch(
    extracted: Extracted, settings: dict[str, Any], batch: int, folder: Path, cores: int
) -> None:
    costs = {index: draw_cost(len(extracted.listed[index].used)) for index in extracted.testable()}
    pathways = extracted.pathways(balanced(costs, settings["batches"])[batch])
    run = hashlib.sha256(repr((settings, extracted.listed, extracted.study.labels)).encode())
    progress = Progress(
        folder.with_name("progress"),
        run.hexdigest()[:12],
        batch,
        settings["name"],
        [*costs.values()],
    )
    # In a small analysis every pathway gets an edge test, which can share these draws.
    edges_folder = None if is_screen(extracted, settings["details"]) else folder
    records = []
    for record in spread(partial(_test, settings, edges_folder), pathways, cores):
        records.append(record)
        progress.advance(costs[record.index], last=len(records) == len(pathways))
    save_tested(folder / TESTS_FILE, records)


def _test(
    settings: dict[str, Any], edges_folder: Path | None, pathway: Pathway, threads: int
) -> Tested:
    try:
        groups = pathway.groups()
    except OmegadiffError as error:
        return Tested(pathway.index, {}, str(error))
    dropped = {str(gene): reason for gene, reason in groups.dropped.items()}
    if len(groups.genes) < (least := settings["min_genes"]):
        note = f"Only {len(groups.genes)} genes can be used, under min_genes ({least})."
        return Tested(pathway.index, dropped, note)

    resamples, seed = settings["resamples"], settings["seed"]
    grid = make_grid(settings["s0"], settings["p"], len(groups.genes))
    try:
        permutations = Permutations(groups, seed, threads)
        norms = NormTally(permutations, grid, settings["kappa"])
        if edges_folder is None:
            permuted = stopping_early(permutations, norms, resamples, settings["lowest_stop"])
        else:
            edges = EdgeTally(permutations)
            permutations.draw(range(resamples), [norms, edges])
            save_scores(scores_file(edges_folder, pathway.index), edges.scores())
            permuted = norms.verdict()
        published = PublishedTests(groups, settings["kappa"])
    except OmegadiffError as error:
        return Tested(pathway.index, dropped, str(error))
    bootstrapped = published.verdict(grid, resamples, seed, threads)
    verdicts = {"permutation": permuted, "multiplier": bootstrapped}
    return Tested(pathway.index, dropped, verdicts=verdicts, p_max=published.max_pvalue)
