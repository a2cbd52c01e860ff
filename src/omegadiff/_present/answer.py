"""The answer of one comparison, as the report's first screen and the terminal both give it."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from omegadiff._analysis.verdicts import Row, Verdicts, holds
from omegadiff._names import file_stem
from omegadiff._present import module_sentences, pathway_sentences, study_sentences
from omegadiff._present.pair_sentences import partners_in_brief
from omegadiff._present.words import count, series
from omegadiff._results.modules import Module
from omegadiff._results.pairs import Partners
from omegadiff._results.types import AnalysisResult, PathwayDetail

FEW = 5  # so many pathways were chosen one by one, and so many answers fit on a screen
_MOST_LEADS = 3  # of a kind, where they share the screen with others


class Lead(NamedTuple):
    """A pathway or a gene, answered in a few sentences."""

    name: str
    anchor: str  # of its place in the report; empty if it has none
    text: str


@dataclass(frozen=True)
class Answer:
    compared: str
    title: list[str]
    asked: list[Lead]
    """The pathways and genes that the user named."""
    modules: list[Module]
    """The leading ones that change."""
    on_modules: list[str]
    on_pathways: str
    """Their verdict, unless the title has it."""
    pathways: list[Lead]
    limits: list[str]
    """What the study could not have seen, or was not checked for."""
    named_rows: list[Row]
    leading_rows: list[Row]
    """The rows behind `asked` and `pathways`."""


def answer_of(result: AnalysisResult, verdicts: Verdicts) -> Answer:
    changed, few = result.modules.changed, 0 < len(result.pathways) <= FEW
    title, on_pathways = _title(result, verdicts, few)
    named = verdicts.table.to_dict("records") if few else _named_rows(result, verdicts)[:FEW]
    leading = verdicts.short_list()
    if not (leading or changed):
        leading = [row for row in verdicts.runners_up() if row["differs"]]
    told = {row["pathway"] for row in named}
    leading = [row for row in leading if row["pathway"] not in told][:_MOST_LEADS]
    asked = [_pathway_lead(result, row, verdicts.alpha) for row in named]
    asked += [_gene_lead(result, each, verdicts.alpha) for each in result.partners[:FEW]]
    return Answer(
        compared=study_sentences.compared(result),
        title=title,
        asked=asked,
        modules=changed[: _MOST_LEADS if asked else FEW],
        on_modules=_on_modules(result),
        on_pathways=on_pathways,
        pathways=[_pathway_lead(result, row, verdicts.alpha) for row in leading],
        limits=_limits(result, verdicts),
        named_rows=named,
        leading_rows=leading,
    )


def detail_of(result: AnalysisResult, row: Row) -> PathwayDetail | None:
    return next((each for each in result.details if each.folder == row["folder"]), None)


def _title(result: AnalysisResult, verdicts: Verdicts, few: bool) -> tuple[list[str], str]:
    """A few pathways come first, and else whatever was found. With it, any verdict left out."""
    modules, tested = _module_verdict(result), verdicts.tested
    if result.pathways.empty:
        genes = [partners_in_brief(each, result.labels, verdicts.alpha) for each in result.partners]
        return modules or (genes[0][:1] if genes else [result.modules.absent]), ""
    pathways = pathway_sentences.verdict(result, verdicts)
    if few or not modules or (tested["listed"].any() and not result.modules.changed):
        return [pathways, *modules], ""
    if tested["found"].any() and not result.modules.changed:
        return [*modules, pathways], ""
    return modules, pathways


def _module_verdict(result: AnalysisResult) -> list[str]:
    modules, direction = result.modules, study_sentences.direction(result)
    if not modules.found:
        return []
    changed, total = modules.changed, count(len(modules.found), "gene module")
    if way := modules.common_change:
        alike = sum(module.change == way for module in modules.found)
        clear = sum(module.change == way for module in changed)
        told = [
            f"Most gene modules are {way} {direction}: {alike:,} of {len(modules.found):,}, "
            f"{f'{clear:,}' if clear else 'none'} of them clearly."
        ]
        if against := len(changed) - clear:
            told.append(f"{against:,} clearly {'goes' if against == 1 else 'go'} the other way.")
        return told
    if not changed:
        return [f"No clear evidence that any of {total} is tighter or looser {direction}."]
    first = changed[0]
    name = ", ".join(first.hubs) + "…" if first.name.source == "hubs" else first.name.text
    ways = Counter(module.change for module in changed).most_common()
    split = series(f"{number:,} {way}" for way, number in ways)
    return [
        f"A module of {count(len(first.genes), 'gene')} ({name}) moves together "
        f"{'more' if first.change == 'tighter' else 'less'} closely {direction}.",
        f"In all, {len(changed):,} of {len(modules.found):,} modules change: {split}."
        if len(changed) > 1
        else f"No other of {count(len(modules.found), 'module')} clearly changes.",
    ]


def _on_modules(result: AnalysisResult) -> list[str]:
    told = []
    if result.modules.common_change:
        told.append(
            "A change that most modules share points to the samples' quality or their mixture of "
            "cells, more than to any one module."
        )
    for first in result.modules.changed[:1]:
        told += [
            f"{first.id}: {module_sentences.why(first, result)}",
            module_sentences.follows(first),
        ]
        if first.in_doubt:
            told.append(module_sentences.would_it_hold(first, result.settings.test.alpha))
    return list(filter(None, told))


def _named_rows(result: AnalysisResult, verdicts: Verdicts) -> list[Row]:
    wanted, table = {name.casefold() for name in result.settings.screen.always}, verdicts.table
    names, ids = (table[column].astype(str).str.casefold() for column in ("pathway", "id"))
    return table[names.isin(wanted) | ids.isin(wanted)].to_dict("records")


def _pathway_lead(result: AnalysisResult, row: Row, alpha: float) -> Lead:
    if not row["tested"]:
        return Lead(row["pathway"], "", f"Not tested. {row['note']}")
    detail = detail_of(result, row)
    verdict = row["result"] if row["found"] else "No clear evidence of a change"
    told = [f"{verdict} ({pathway_sentences.figures(row, alpha)})."]
    if detail and row["found"]:
        told += pathway_sentences.what_changes(detail)
        if not holds(detail):
            told.append(pathway_sentences.would_it_hold(detail, alpha))
    return Lead(row["pathway"], f"p-{detail.folder}" if detail else "", " ".join(told))


def _gene_lead(result: AnalysisResult, partners: Partners, alpha: float) -> Lead:
    told = partners_in_brief(partners, result.labels, alpha)
    if clearest := partners.changed["gene"].head(_MOST_LEADS).tolist():
        told.insert(2, f"The clearest: {series(clearest)}.")  # before any caution
    return Lead(partners.gene, f"g-{file_stem(partners.gene)}", " ".join(told))


def _limits(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    told, tested = [], verdicts.tested
    if not (result.modules.changed or tested["found"].any()):
        if result.modules.found or len(tested):
            told = _nearest(result, verdicts) + study_sentences.could_have_seen(result, verdicts)
    elif result.background is None and tested["differs"].any():
        told = [pathway_sentences.random_sets(result, verdicts.alpha)]
    return list(filter(None, [*told, pathway_sentences.needs_more_draws(result, verdicts)]))


def _nearest(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    named = [
        f"{module_sentences.title(module, 60)} ({module_sentences.figures(module, result)})"
        for module in result.modules.found[:1]
    ]
    if len(result.pathways) > FEW:  # or else each has been answered
        named += [
            f"{row['pathway']} ({pathway_sentences.figures(row, verdicts.alpha)})"
            for row in verdicts.runners_up()
        ]
    return [f"Nearest to passing: {series(named)}."] if named else []


def all_warnings(result: AnalysisResult) -> dict[str, list[str]]:
    """Each warning once, with the pathways it is about; none if it is about the whole study."""
    about: dict[str, list[str]] = {message: [] for message in result.warnings}
    for detail in result.details + result.module_details:
        for message in dict.fromkeys(detail.warnings):
            if message not in result.warnings:
                about.setdefault(message, []).append(detail.name)
    return about
