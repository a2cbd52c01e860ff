"""The few lines that end a run: across the board, which pathways, and what their cores do."""

import math

from omegadiff._analysis.verdicts import Row, Verdicts, judge
from omegadiff._names import printable, shortened
from omegadiff._present import analysis_sentences as sentences
from omegadiff._present import core_sentences, module_sentences, trait_sentences
from omegadiff._present.pair_sentences import partners_in_brief
from omegadiff._present.words import count, equals, percent
from omegadiff._results.types import AnalysisResult, PathwayDetail

_MOST_LISTED = 5
_MOST_WARNINGS = 6


def headline(result: AnalysisResult) -> str:
    """The warnings about the whole study, and then the answer in about ten lines."""
    verdicts = judge(result)
    lines = _module_lines(result)
    if len(result.pathways):
        lines += [
            *_verdicts(result, verdicts),
            *(f"  {line}" for line in _pathway_lines(result, verdicts)),
            _leading_story(result, verdicts),
            _no_background(result, verdicts),
        ]
    lines += [
        " ".join(partners_in_brief(each, result.labels, verdicts.alpha)) for each in result.partners
    ]
    first, *rest = [*lines, _to_look_at(result, verdicts)]
    warnings = [f"Warning for {result.name}: {text}" for text in result.warnings[:_MOST_WARNINGS]]
    answer = [f"{result.name}: {first}", *(f"  {line}" for line in rest if line)]
    return "\n".join(map(printable, warnings + answer))


def _module_lines(result: AnalysisResult) -> list[str]:
    if not result.modules.found and len(result.pathways):
        return []
    leading = result.modules.changed[:_MOST_LISTED]
    lines = [module_sentences.common_change(result), module_sentences.verdict(result)]
    lines += [
        f"  {module_sentences.title(module, 44)}: {count(len(module.genes), 'gene')}, "
        f"{module.change} in {result.labels[1]}, {module_sentences.figures(module, result)}"
        for module in leading
    ]
    lines += [f"{module.id}: {module_sentences.why(module, result)}" for module in leading[:1]]
    return list(filter(None, lines))


def _verdicts(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    differing = sentences.verdict(result, verdicts)
    if result.background is None or verdicts.tested.empty or verdicts.too_small:
        return [differing]
    share = (
        f"{result.background.share_differing:.0%} of random gene sets differ "
        f"({percent(verdicts.alpha)} by chance)"
    )
    reference, case = result.labels
    if verdicts.across_the_board or verdicts.tested["found"].any():
        differing += f" {sentences.standing_verdict(result, verdicts)}"
    asked, claim = f"{case} against {reference}", "they differ"
    if result.trait:
        asked = f"Along {result.trait.name}, {trait_sentences.extent(result, result.trait)}"
        claim = "the wiring changes"
    board = claim.capitalize() if verdicts.across_the_board else f"No clear evidence that {claim}"
    return [f"{asked}. {board} across the board: {share}.", differing]


def _pathway_lines(result: AnalysisResult, verdicts: Verdicts) -> list[str]:
    found = verdicts.short_list()
    rows = found[:_MOST_LISTED] or verdicts.runners_up()
    mark = "Only differs: " if verdicts.tested["differs"].any() else "Smallest p-value: "
    marks = ["" if found or len(verdicts.tested) == 1 else mark] * len(rows)
    if found and verdicts.across_the_board:
        near = verdicts.near_misses()[: _MOST_LISTED - len(rows)]
        rows, marks = rows + near, marks + ["Close: "] * len(near)
    details = {detail.folder: detail for detail in result.details}
    cells = [
        [
            mark + shortened(row["pathway"], 44),
            _evidence(row, verdicts),
            _in_brief(details.get(row["folder"]), row),
        ]
        for mark, row in zip(marks, rows, strict=True)
    ]
    names, numbers = (max((len(line[column]) for line in cells), default=0) for column in (0, 1))
    lines = [f"{a:{names}}  {b:{numbers}}  {c}".rstrip() for a, b, c in cells]
    if len(found) > _MOST_LISTED:
        lines.append(f"and {len(found) - _MOST_LISTED:,} more in the report")
    return lines


def _evidence(row: Row, verdicts: Verdicts) -> str:
    """The q-values that decide whether this row is a finding, under their names in pathways.tsv."""
    text = f"q {equals(row['q_value'], verdicts.alpha)}"
    specific = f"q_specific {equals(row['q_specific'], verdicts.alpha)}"
    if row["stands_out"]:
        return specific
    if row["differs"]:
        compared = verdicts.across_the_board and not math.isnan(row["q_specific"])
        return f"{text}, {specific}" if compared else text
    return (
        f"{text}, p {equals(row['p_value'], verdicts.alpha)}. That is not proof of no difference."
    )


def _in_brief(detail: PathwayDetail | None, row: Row) -> str:
    found = row["found"]
    return core_sentences.in_brief(detail) if detail and found else ""


def _leading_story(result: AnalysisResult, verdicts: Verdicts) -> str:
    """The first pathway in full. It is one line, so that it can be pasted as a paragraph."""
    rows = verdicts.short_list() or [row for row in verdicts.runners_up() if row["differs"]]
    for row in rows[:1]:
        for detail in result.details:
            if detail.folder == row["folder"] and detail.core:
                return f"{detail.name}: {core_sentences.paragraph(detail, row, verdicts.alpha)}"
    return ""


def _no_background(result: AnalysisResult, verdicts: Verdicts) -> str:
    if result.background is None and verdicts.tested["differs"].any():
        return f"Not compared with random gene sets. {result.no_background}"
    return ""


def _to_look_at(result: AnalysisResult, verdicts: Verdicts) -> str:
    notes = []
    told = len(result.warnings[:_MOST_WARNINGS])
    if untold := len(sentences.all_warnings(result)) - told:
        notes.append(f"The report lists {count(untold, 'more warning' if told else 'warning')}.")
    untested = verdicts.table[~verdicts.table["tested"]]
    if len(untested):
        first = untested.iloc[0]
        others = f" (and {len(untested) - 1:,} more)" if len(untested) > 1 else ""
        notes.append(f"Not tested: {shortened(first['pathway'], 44)}{others}. {first['note']}")
    return " ".join(notes)
