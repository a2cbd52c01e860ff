"""The steps of one comparison, from its prepared study to its result.

Each imports its own code, since each is a job of the workflow and should load no other's.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.modules.details import ExaminedModule, module_detail
from omegadiff._analysis.records import Examined, Network, Ranked, Tested, TestedGene
from omegadiff._analysis.verdicts import detailed
from omegadiff._errors import caught_warnings, warn
from omegadiff._steps.fetching import given_interactions
from omegadiff._steps.graph import RANKED
from omegadiff._steps.modules import modules_of, named_by
from omegadiff._steps.work import Work

if TYPE_CHECKING:
    from omegadiff._analysis.gather import Analysed
    from omegadiff._results.types import PathwayDetail


def test(work: Work) -> list[Tested]:
    from omegadiff._analysis.test import run_tests

    (extracted,) = work.parts()
    batches = work.plan.batches(work.task.name)
    return run_tests(extracted, work.threads, int(work.task.piece), batches)


def partners(work: Work) -> list[TestedGene]:
    from omegadiff._analysis.pairs.partners import run_partner_tests

    (extracted,) = work.parts()
    return run_partner_tests(extracted, extracted.settings.partners)


def rank(work: Work) -> Ranked:
    from omegadiff._analysis.rank import rank as rank_pathways

    (extracted,) = work.parts()
    tested = [record for batch in work.take_all(list[Tested], "test") for record in batch]
    return rank_pathways(extracted, tested, work.threads)


def edges(work: Work) -> dict[int, Examined]:
    from omegadiff._analysis.examine import examine

    return examine(*_chosen(work), work.threads)


def network(work: Work) -> dict[int, Network]:
    from omegadiff._analysis.network import estimate_networks

    extracted, _, chosen = _chosen(work)
    return estimate_networks(extracted, chosen, work.threads)


def draw(work: Work) -> "Analysed":
    """The whole result. The workflow's job goes on to write its tables, figures and page."""
    from omegadiff._analysis.gather import gather
    from omegadiff._analysis.modules.naming import known_sets
    from omegadiff._analysis.pairs.known import with_known
    from omegadiff._analysis.pairs.partners import describe_partners
    from omegadiff._results.types import Asked

    extracted, ranked, chosen = _chosen(work)
    genes = [gene for own in work.take_all(list[TestedGene], "partners") for gene in own]
    modules = modules_of(work)
    with caught_warnings() as raised:
        if interactions := given_interactions(work):
            extracted = with_known(extracted, interactions)
        sets = known_sets([replace(extracted, listed=[])], named_by(work))
        extracted = replace(extracted, named_by={name: sorted(own) for name, own in sets.items()})
        named = [describe_partners(extracted, gene, modules) for gene in genes]
        details = _details(work, extracted, chosen) if chosen else []
        leading = work.take_all(list[ExaminedModule], "module_networks")
        of_modules = [module_detail(extracted, found) for own in leading for found in own]
    for message in raised:
        warn(message)
    asked = Asked(work.analysis, work.held.samples is not None)
    warnings = work.warnings() + raised + work.check_always(extracted)
    whole = gather(extracted, ranked, details, named, modules, asked, work.files(), warnings)
    return replace(whole, result=replace(whole.result, module_details=of_modules))


def _details(work: Work, extracted: Extracted, chosen: list[Tested]) -> "list[PathwayDetail]":
    from omegadiff._analysis.detail import describe

    examined = work.take(dict[int, Examined], "edges")
    networks = work.take(dict[int, Network], "network")
    return describe(extracted, chosen, examined, networks, work.threads)


def _chosen(work: Work) -> tuple[Extracted, Ranked, list[Tested]]:
    (extracted,), ranked = work.parts(), work.take(Ranked, *RANKED)
    return extracted, ranked, detailed(extracted, ranked.records)
