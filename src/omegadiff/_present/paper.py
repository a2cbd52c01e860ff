"""A Results paragraph and figure legends, to be pasted into a paper."""

from collections.abc import Iterator

from omegadiff._analysis.verdicts import Verdicts
from omegadiff._present import pathway_sentences, study_sentences
from omegadiff._present.answer import Answer, detail_of
from omegadiff._present.matrices import shown_matrices
from omegadiff._present.words import count, equals, percent, series, signed, some
from omegadiff._results.types import AnalysisResult


def results_paragraph(result: AnalysisResult, verdicts: Verdicts, answer: Answer) -> str:
    told = [f"We compared gene co-expression {'' if result.trait else 'in '}{answer.compared}."]
    told += _modules(result, answer, verdicts.alpha)
    if len(verdicts.tested) > 1 or verdicts.tested["found"].any():
        told.append(pathway_sentences.verdict(result, verdicts))
    for row in answer.named_rows + answer.leading_rows:
        if row["tested"]:
            name = pathway_sentences.name_of(result, row["pathway"], "The gene set")
            outcome = row["result"].lower() if row["found"] else "does not clearly differ"
            told.append(f"{name} {outcome} ({pathway_sentences.figures(row, verdicts.alpha)}).")
        if row["found"] and (detail := detail_of(result, row)):
            told += pathway_sentences.what_changes(detail)
    for partners in result.partners:
        if not partners.untested:
            leading = partners.changed["gene"].tolist()
            told.append(
                f"Of {count(len(partners.table), 'other gene')}, {len(leading):,} changed their "
                f"correlation with {partners.gene} at a false discovery rate of "
                f"{percent(partners.fdr)} ({f'{some(leading, 3)}; ' if leading else ''}overall "
                f"p {equals(partners.p_value, verdicts.alpha)})."
            )
    return " ".join(told)


def _modules(result: AnalysisResult, answer: Answer, alpha: float) -> Iterator[str]:
    modules, direction = result.modules, study_sentences.direction(result)
    if not modules.found:
        return
    yield (
        f"Of {count(len(modules.found), 'module')} of co-expressed genes, found blind to the "
        f"labels, {len(modules.changed) or 'none'} changed at q ≤ {alpha:g}."
    )
    if way := modules.common_change:
        alike = sum(module.change == way for module in modules.found)
        yield f"Most ({alike:,}) were {way} {direction}, whether significantly or not."
    for module in answer.modules:
        name = "" if module.name.source == "hubs" else f"{module.name.text}; "
        low, high = map(signed, module.interval)
        yield (
            f"Module {module.id} ({name}{count(len(module.genes), 'gene')}, including "
            f"{series(module.hubs)}) was {module.change}, with "
            f"{study_sentences.in_each_group(module.r, result.labels)} (95% interval of the "
            f"change {low} to {high}; q {equals(module.q_value, alpha)})."
        )


def legends(result: AnalysisResult, answer: Answer) -> dict[str, str]:
    """For the leading figure, by the path of its file without the suffix."""
    reference, case = (
        f"{label} ({study_sentences.group_size(result, group)})"
        for group, label in enumerate(result.labels)
    )
    for module in answer.modules[:1]:
        return {
            f"modules/{module.id}/module": (
                f"Module {module.id} ({module.name.text}) in {reference} and {case}. Each column "
                "is a sample, in order of its score (top), which is the mean of the module's "
                "standardized genes. Each row is a gene, coloured by its distance from its mean "
                "in standard deviations. r, mean Pearson correlation of the module's genes."
            )
        }
    for row in answer.named_rows + answer.leading_rows:
        if (detail := detail_of(result, row)) and (matrices := shown_matrices(detail)):
            return {
                f"pathways/{detail.folder}/correlations": (
                    f"{detail.name}: {matrices.extent} in {reference} and {case}, in the same "
                    f"order. {matrices.key}"
                )
            }
    if not result.modules.found:
        return {}
    return {
        "modules": (
            f"Mean Pearson correlation of each module's genes in {case} against that in "
            f"{reference}. Each point is a module, and the line marks no change."
        )
    }
