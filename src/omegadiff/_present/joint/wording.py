"""What is said of any joint result. `cohorts` and `groups` each add what is their own."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from omegadiff._names import printable, shortened
from omegadiff._present import module_sentences
from omegadiff._present.words import (
    correlation,
    count,
    equals,
    percent,
    series,
    signed,
    span,
    terminal_lines,
)
from omegadiff._results.joint import ANSWERS, KINDS, Finding, JointResult, PartSummary, Seen
from omegadiff._results.types import AnalysisResult

BH = "(Benjamini and Hochberg 1995)"
_MOST_LISTED = 3  # findings; with the lines around them, they fit a terminal's window
_MOST_WARNINGS = 2  # likewise
_MOST_NAMED = 3  # genes, comparisons or pathways that read well in a sentence
_PASSING = ("found", "lead", "confirmed", "opposed", "tighter", "looser")


def few(items: Sequence[str]) -> str:
    if len(items) <= _MOST_NAMED + 1:  # the last takes no more room than "1 more"
        return series(items)
    return series([*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED:,} more"])


def asked_of(part: PartSummary) -> str:
    trait = part.groups.trait
    return f"along {trait}" if trait else f"{part.labels[1]} against {part.labels[0]}"


class Wording(ABC):
    noun: str  # for a part
    changes: str  # the column of the pathways' table with the verdict that is told

    def __init__(self, result: JointResult) -> None:
        self.result, self.table = result, result.pathways
        self.findings = [finding for finding in result.findings if not finding.same_as]
        # Those that the answer is about. They come first.
        self.leading = [each for each in self.findings if each.outcome in ("confirmed", "found")]

    @abstractmethod
    def question(self) -> str:
        """The groups' names, and where they were compared."""

    @abstractmethod
    def tally(self) -> str:
        """Of the findings. It is empty if there was nothing to test, as in results of 0.3.0."""

    @abstractmethod
    def remarks(self) -> Iterator[str]:
        """What qualifies the answer."""

    @abstractmethod
    def pathway_sentences(self) -> Iterator[str]:
        """The verdict first."""

    @abstractmethod
    def methods(self) -> list[Iterator[str]]:
        """The paragraphs that it adds to the Methods of its parts."""

    def answer(self) -> str:
        untested = self.result.parts[0].no_modules if self.table.empty else ""
        return self.tally() or untested or next(self.pathway_sentences())

    def context(self) -> list[str]:
        said, parts = list(self.remarks()), self.result.parts
        for way in ("tighter", "looser"):
            if titles := [part.title for part in parts if part.common_change == way]:
                cause = "the samples' quality or their mixture of cells"
                said.append(f"In {few(titles)}, most modules are {way}, which points to {cause}.")
        # A part's own report says this even where nothing passes here, so it is always told.
        if broad := {part.title: part.random_share for part in parts if part.random_share}:
            shares = dict.fromkeys(percent(round(end(broad.values()), 2)) for end in (min, max))
            said.append(
                f"In {few(list(broad))}, even random gene sets differ more often than by chance "
                f"({' to '.join(shares)} of them)."
            )
        return said

    def of_pathways(self) -> list[str]:
        """All that the answer has not said."""
        said = list(self.pathway_sentences()) if self.result.order else []
        names = [shortened(name, 48) for name in self.table["pathway"][self.table[self.changes]]]
        if names and len(self.result.order) > 1:
            said.insert(1, f"{'It is' if len(names) == 1 else 'They are'} {few(names)}.")
        return [text for text in said if text != self.answer()]

    def pathway_verdict(self, tested: str, verbs: tuple[str, str], where: str) -> str:
        """`tested` is the column of the verdict's p-values."""
        names, found = self.table["pathway"][self.table[tested].notna()], self.table[self.changes]
        if names.empty:
            return f"No pathway could be tested across the {self.noun}s."
        subject = f"{f'{found.sum():,}' if found.any() else 'any'} of {len(names):,} pathways"
        claim = f"{subject if len(names) > 1 else names.iloc[0]} {verbs[int(found.sum() > 1)]}"
        return f"{claim} {where}." if found.any() else f"No clear evidence that {claim} {where}."

    @staticmethod
    def standing(number: int) -> str:
        which = count(number, "pathway stands", "pathways stand") if number else "No pathway stands"
        return f"{which} out from random gene sets"

    @staticmethod
    def extent(part: PartSummary) -> str:
        """The case first, as in "A against B". The samples of one donor count once."""
        number, noun = part.counted
        if noun == "samples" and not part.groups.trait:
            return f"{part.sizes[1]:,} and {part.sizes[0]:,} samples"
        return f"{number:,} {noun}"

    @staticmethod
    def genes(finding: Finding) -> str:
        against = set(finding.against)
        return few([f"{gene} (inverse)" if gene in against else gene for gene in finding.members])

    def found_again(self, finding: Finding) -> str:
        """Where other cohorts found mostly the same genes on their own."""
        key = finding.found_in, finding.id
        twins = [f"{own.found_in} ({own.id})" for own in self.result.findings if own.same_as == key]
        return f"Found independently in {series(twins)} too." if twins else ""

    def opening(self) -> str:
        verb = "followed co-expression" if self.result.design.trait else "compared"
        return f"We {verb} {self.question()}."

    def outcome(self) -> Iterator[str]:
        yield f"{self.tally().removesuffix('.')} (q ≤ {self.result.alpha:g})."

    def paragraph(self, parts: Sequence[AnalysisResult]) -> str:
        """For a paper's Results. It tells the clearest finding of each kind."""
        said = [self.opening(), *self.outcome()] if self.tally() else []
        for kind in KINDS:
            clear = [each for each in self.leading if each.kind == kind and not each.is_lead]
            said += self._story(clear[0], parts) if clear else []
        return " ".join(said)

    def _story(self, finding: Finding, parts: Sequence[AnalysisResult]) -> Iterator[str]:
        subject, measure = f"The {finding.id} has", "their mean correlation"
        if finding.kind == "module":
            subject = f"Module {finding.id}{f' ({finding.name})' if finding.name else ''} has"
        elif finding.kind == "partners":
            subject, measure = f"The {finding.id} are", f"{measure} with {finding.genes[0]}"
        if finding.against:
            measure += f", with the sign of {len(finding.against):,} of them changed,"
        yield f"{subject} {count(len(finding.members), 'gene')}: {self.genes(finding)}."
        for number, (place, seen) in enumerate(self.telling(finding)[:_MOST_NAMED]):
            part, (low, high) = self.result.parts[place], map(signed, seen.interval)
            r = " to ".join(f"{correlation(seen.r[at])} in {part.labels[at]}" for at in (0, 1))
            figures = [f"change {signed(seen.change)}, 95% interval {low} to {high}"]
            if seen.outcome == "found":  # the search flatters that interval
                figures = ["where they were found"]
            if lacking := len(finding.genes) - len(seen.genes):
                figures.insert(0, f"without {count(lacking, 'gene')} that it lacks")
            moved = "rose" if seen.change > 0 else "fell"
            claim = f"In {part.title}, {'it' if number else measure} {moved}"
            if seen.outcome in ANSWERS:
                claim = f"The change was {seen.outcome} in {part.title},"
            noted = "; ".join(filter(None, [*figures, self.chance(seen)]))
            yield f"{claim} from {r} ({noted})."
            if not number and (module := parts[place].modules.by_id(finding.id)):
                yield module_sentences.why(module, parts[place])
        silent = zip(self.result.titles, finding.seen, strict=True)
        if failed := [title for title, seen in silent if seen.outcome in ANSWERS[2:]]:
            yield f"It was not confirmed in {series(failed)}."
        yield from filter(None, [self.found_again(finding)])

    @staticmethod
    def verdict(finding: Finding, seen: Seen) -> str:
        if seen.outcome == "found" and finding.kind != "partners":
            return f"found {finding.direction}"
        return "only a lead" if seen.outcome == "lead" else seen.outcome

    def chance(self, seen: Seen) -> str:
        q_value = seen.q_opposed if seen.outcome == "opposed" else seen.q_value
        return f"q {equals(q_value, self.result.alpha)}" if math.isfinite(q_value) else ""

    @staticmethod
    def telling(finding: Finding) -> list[tuple[int, Seen]]:
        """By their places, the parts in which it passes. The one that found it comes first."""
        passing = [(at, seen) for at, seen in enumerate(finding.seen) if seen.outcome in _PASSING]
        return sorted(passing, key=lambda own: (own[1].outcome in ANSWERS, -own[1].strength))

    def pair_methods(self, joined: str) -> Iterator[str]:
        if pairs := self.result.pairs:
            yield (
                f"In {count(len(pairs), 'leading pathway')}, each pair's partial correlation was "
                f"tested on the genes that the {self.noun}s shared. The p-values were {joined}, "
                f"and called at a false discovery rate of {percent(self.result.settings.edges.fdr)}"
                " within the pathway."
            )

    def draws(self) -> str:
        permuted = self.result.settings.test.calibration == "permutation"
        kind = "permutations" if permuted else "bootstrap draws"
        return f"{span(self.result.draws[:2])} {kind} in each {self.noun}"

    def warnings(self) -> list[str]:
        """For the terminal."""
        return self.result.warnings

    def headline(self) -> str:
        """The few lines that end a run."""
        lines = terminal_lines(f"{self.result.name}: {self.question()}", 0, 2)
        lines += terminal_lines(self.answer())
        for finding in self.leading[:_MOST_LISTED]:
            lines += terminal_lines(f"{shortened(finding.title, 60)} ({self.genes(finding)})", 4, 2)
            for place, seen in self.telling(finding)[:_MOST_NAMED]:
                figures = filter(None, [" to ".join(map(correlation, seen.r)), self.chance(seen)])
                verdict = f"{self.verdict(finding, seen)} in {self.result.titles[place]}"
                lines += terminal_lines(f"{verdict}: mean r {', '.join(figures)}", 6, 2)
        if (more := len(self.leading) - _MOST_LISTED) > 0:
            lines.append(f"    and {more:,} more in the report")
        for said in (self.context(), self.of_pathways()):
            lines += terminal_lines(" ".join(said))
        told = self.warnings()
        lines += [printable(f"Warning for {self.result.name}: {t}") for t in told[:_MOST_WARNINGS]]
        if (more := len(told) - _MOST_WARNINGS) > 0:
            lines.append(f"  The report lists {count(more, 'more warning')}.")
        return "\n".join(lines)
