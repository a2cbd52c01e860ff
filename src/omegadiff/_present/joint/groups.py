"""What is said of several groups or cell types: which modules change, and where."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from omegadiff._present.answer import FEW
from omegadiff._present.joint.wording import BH, Wording, asked_of, few
from omegadiff._present.words import count, series, span
from omegadiff._stats.joint.odd_group import FURTHER


def _places(titles: Iterable[str], noun: str) -> str:
    """The commonest first, each with its number."""
    return few([f"{title} ({count(n, noun)})" for title, n in Counter(titles).most_common()])


class OfGroups(Wording):
    noun, changes = "comparison", "differs"

    def question(self) -> str:
        parts, groups = self.result.parts, self.result.groups
        compared = f"every pair of {series(groups)}"
        if len(set(map(asked_of, parts))) == 1:
            compared = asked_of(parts[0])
        elif self.result.design.against:
            compared = f"each of {series(groups)} against the rest"
        elif self._has_reference():
            compared = f"each of {series(groups[1:])} against {groups[0]}"
        numbers, nouns = zip(*(part.counted for part in parts), strict=True)
        each = f" in a {self.noun}" if len(parts) > 1 else ""
        return f"{compared}{self._within('each')} ({span(numbers)} {nouns[0]}{each})"

    def _has_reference(self) -> bool:
        """Whether some groups were not compared with each other."""
        compared = len({part.labels for part in self.result.parts})
        return compared < math.comb(len(self.result.groups), 2)

    def _within(self, which: str) -> str:
        values = {part.groups.value for part in self.result.parts}
        if len(values) > 1:
            return f" in {which} of {len(values)} values of {self.result.design.by}"
        return f" in {self.result.design.value}" if self.result.design.by else ""

    def _where(self, found: bool) -> str:
        design, groups = self.result.design, self.result.groups
        which, among = "at least one" if found else "any", f"among the {len(groups)} groups"
        if design.against:
            among = f"in {which} of {len(groups)} groups against the rest"
        elif design.trait:
            among = f"along {design.trait}"
        elif not design.compare:
            among = f"between {groups[1]} and {groups[0]}"
        return among + self._within(which)

    def tally(self) -> str:
        tested = {module for part in self.result.parts for module in part.modules}
        total, changed = count(len(tested), "module"), len(self.findings)
        if changed:
            verb = "changes" if changed == 1 else "change"
            return f"{changed:,} of {total} {verb} {self._where(True)}."
        if not tested:
            return ""
        return f"No clear evidence that any of {total} changes {self._where(False)}."

    def remarks(self) -> Iterator[str]:
        result = self.result
        if titles := [result.titles[at] for own in self.findings for at, _ in self.telling(own)]:
            yield f"The changes are in {_places(titles, 'module')}."
        if self.tally() or result.order:
            yield from self._cautions(found=bool(titles or self.table["differs"].any()))
        yield from self._partners()
        if result.passed_over:
            yield f"The comparison could not be made in {few(list(result.passed_over))}."

    def _cautions(self, found: bool) -> Iterator[str]:
        result, noun = self.result, self.result.parts[0].counted[1]
        if not found:
            yield f"That is not proof of no difference: such changes take many {noun} to see."
        elif result.design.against:
            yield "A group can also differ from the rest because one of the others is unusual."
        elif len(result.parts) > 1:
            yield f"A comparison that shows no change may only have too few {noun}."

    def _partners(self) -> Iterator[str]:
        parts = self.result.parts
        genes = list(dict.fromkeys(gene for part in parts for gene in part.partners))
        for gene in genes[:FEW]:
            where = [f"{own.title} ({n:,})" for own in parts if (n := own.partners.get(gene))]
            yield (
                f"{gene} has changed partners in {few(where)}."
                if where
                else f"No partner of {gene} clearly changes."
            )
        if genes:
            yield "Partners are tested within each comparison, and are in its own report."

    def pathway_sentences(self) -> Iterator[str]:
        found = self.table[self.table["differs"]]
        verbs = "is wired differently", "are wired differently"
        yield self.pathway_verdict("p_value", verbs, self._where(len(found) > 0))
        if "odd_group" in found and found["odd_group"].notna().any():
            yield f"The odd one out is {_places(found['odd_group'].dropna(), 'pathway')}."
        elif "differs_in" in found and len(found):
            places = self.result.in_parts("differs")[found.index].nonzero()[1]
            where = (
                _places((self.result.titles[at] for at in places), "pathway") if len(places) else ""
            )
            yield f"The differences are in {where}." if where else "No one comparison passes alone."
        if found["p_specific"].notna().any():
            yield f"{self.standing(self.table['stands_out'].sum())}."

    def methods(self) -> list[Iterator[str]]:
        return [self._joining(), self._odd_one(), self.pair_methods("joined by Simes's rule")]

    def _joining(self) -> Iterator[str]:
        yield self.opening()
        if self.result.passed_over:
            yield f"The comparison could not be made in {series(self.result.passed_over)}."
        if self.tally():
            yield "One set of modules served all the comparisons."
        yield f"The p-values of all the comparisons were adjusted together {BH}."
        if self.result.order:
            yield (
                f"A pathway's p-values, from {self.draws()}, were also joined into one (Simes "
                "1986) and adjusted over the pathways, as were any from its comparison with random "
                f"gene sets. The level was q ≤ {self.result.alpha:g}."
            )

    def _odd_one(self) -> Iterator[str]:
        if "odd_group" not in self.table or len(self.result.groups) < 3 or not self.result.order:
            return
        level = f"p ≤ {self.result.alpha:g}"
        further = f"{FURTHER:g} times the mean effect of the other comparisons"
        yield "In a pathway that differed, a group was called the odd one out if"
        if self._has_reference():
            yield (
                f"it alone both differed from the reference ({level}) and had over {further}. "
                "Failing that, the reference was called so if every other group differed from it."
            )
        else:
            yield (
                f"it differed from each of the others ({level}) and they, by Simes's rule, did not "
                "differ among themselves. Failing that, it had to be the only group that differed "
                f"from another and whose comparisons had over {further}."
            )
