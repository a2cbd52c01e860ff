"""The lines that end a run, and that `print(result)` gives."""

from omegadiff._analysis.verdicts import judge
from omegadiff._names import printable
from omegadiff._present import module_sentences
from omegadiff._present.answer import all_warnings, answer_of
from omegadiff._present.words import count, terminal_lines
from omegadiff._results.types import AnalysisResult

_MOST_MODULES = 3  # this and the next keep the answer within the 24 lines of a terminal
_MOST_WARNINGS = 6


def headline(result: AnalysisResult) -> str:
    """The warnings about the whole study, and then the answer."""
    verdicts = judge(result)
    answer, warnings = answer_of(result, verdicts), result.warnings[:_MOST_WARNINGS]
    lines = [printable(f"Warning for {result.name}: {text}") for text in warnings]

    def say(text: str, indent: int = 2, hanging: int = 0) -> None:
        lines.extend(terminal_lines(text, indent, hanging))

    say(f"{result.name}: {answer.compared}", 0, 2)
    say(" ".join(answer.title))
    for lead in answer.asked:
        say(f"{lead.name}: {lead.text}", 4, 2)
    for module in answer.modules[:_MOST_MODULES]:
        figures = module_sentences.figures(module, result)
        figures += ", in doubt" if module.in_doubt else ""
        genes = count(len(module.genes), "gene")
        if module.name.source != "hubs":
            genes += f": {', '.join(module.hubs)}"
        say(f"{module_sentences.title(module, 60)} ({genes}): {module.change}, {figures}", 4, 2)
    say(" ".join(answer.on_modules))
    say(answer.on_pathways)
    for lead in answer.pathways[: 1 if answer.modules else None]:
        say(f"{lead.name}: {lead.text}", 4, 2)
    say(" ".join(answer.limits))
    if untold := len(all_warnings(result)) - len(warnings):
        say(f"The report lists {count(untold, 'more warning' if warnings else 'warning')}.")
    return "\n".join(lines)
