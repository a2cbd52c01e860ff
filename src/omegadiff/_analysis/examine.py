"""All the permutations of a detailed pathway: its pairs' scores, its core, and whether it holds."""

from dataclasses import replace
from functools import partial

from omegadiff._analysis.core import describe_core
from omegadiff._analysis.extracted import Extracted, Pathway
from omegadiff._analysis.processes import in_parallel
from omegadiff._analysis.records import Examined, Ranked, Tested
from omegadiff._analysis.recurrence import Subsamples, recurrence, subsamples
from omegadiff._analysis.trait_course import core_course
from omegadiff._analysis.would_it_hold import Alternatives, alternatives, variants
from omegadiff._settings.config import AnalysisSettings, SharedSettings
from omegadiff._stats.core.damping import Damping, study_damping
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.edge_tests.by_name import edge_scores
from omegadiff._stats.edge_tests.scores import EdgeScores, pooled_draws
from omegadiff._stats.effect import effect_interval
from omegadiff._stats.pairs.within import changed_pairs
from omegadiff._stats.pathway_tests.outcome import Request
from omegadiff._stats.scores.norms import make_grid


def examine(
    extracted: Extracted, ranked: Ranked | None, chosen: list[Tested], threads: int
) -> dict[int, Examined]:
    """Modules have no `ranked`. Their own test has told whether their change would hold."""
    if not chosen:
        return {}
    records = {record.index: record for record in chosen}
    tasks = [(pathway, records[pathway.index]) for pathway in extracted.pathways(records)]
    damping = study_damping(extracted.all_genes()[0])
    offered = alternatives(extracted, chosen) if ranked else None
    drawn = subsamples(extracted, ranked, chosen) if ranked else Subsamples([], {})
    work = partial(_examine, extracted.settings, extracted.request, damping, offered, drawn)
    found = in_parallel(work, tasks, threads)
    return {tested.index: each for (_, tested), each in zip(tasks, found, strict=True)}


def score_pairs(settings: SharedSettings, groups: Groups, threads: int) -> EdgeScores:
    method, draws, seed = settings.edges.method, settings.test.resamples, settings.seed
    return edge_scores(groups, method, pooled_draws(draws), seed, threads, gene_draws=draws)


def _examine(
    settings: AnalysisSettings,
    request: Request,
    damping: Damping,
    offered: Alternatives | None,
    drawn: Subsamples,
    task: tuple[Pathway, Tested],
    threads: int,
) -> Examined:
    pathway, tested = task
    groups, test = pathway.groups(), settings.test
    core = describe_core(pathway, groups, damping, settings.seed)
    varied, untried = (
        variants(pathway, core, tested, offered, test, request) if offered else ([], [])
    )
    each_norm = tested.outcome(test.calibration).pvalues
    if not each_norm:  # a screen leaves these out, to save time
        asked = replace(request, each_norm=True)
        each_norm = pathway.test(test.calibration, groups, asked).pvalues
    return Examined(
        scores=score_pairs(settings, groups, threads),
        pairs=changed_pairs(groups, test.resamples, settings.seed),
        core=core,
        course=core_course(pathway, core),
        variants=varied,
        untried_columns=untried,
        recurrence=recurrence(pathway, drawn, test, request),
        pvalues=make_grid(test.s0, test.p, len(groups.genes)).table(each_norm),
        effect_interval=effect_interval(groups, settings.seed),
    )
