"""What is said of several cohorts: which findings are confirmed."""

from collections import Counter
from collections.abc import Iterator

from omegadiff._analysis.joint.findings import ENOUGH_SHARED
from omegadiff._present.joint.wording import BH, Wording, asked_of, few
from omegadiff._present.words import count, percent, series
from omegadiff._results.joint import Finding, Kind
from omegadiff._stats.joint.agreement import RIDGE

_NOUNS: dict[Kind, tuple[str, str]] = {
    "module": ("module", "modules"),
    "partners": ("set of partners", "sets of partners"),
    "core": ("pathway core", "pathway cores"),
}
_FAILURES = {
    "opposed": "changed in the opposite way",
    "not found": "changed much less or not at all",
    "too small to tell": "would take a larger cohort to tell",
    "too few genes": "had too few genes measured",
}


def _confirmed(findings: list[Finding]) -> str:
    passing = Counter(each.kind for each in findings if each.outcome == "confirmed")
    tried = Counter(each.kind for each in findings)
    totals = {kind: count(tried[kind], *nouns) for kind, nouns in _NOUNS.items() if tried[kind]}
    if not passing:
        return f"none of {series(totals.values())}"
    return series(f"{passing[kind]:,} of {total}" for kind, total in totals.items())


class OfCohorts(Wording):
    noun, changes = "cohort", "replicated"

    def question(self) -> str:
        parts = self.result.parts
        if len(set(map(asked_of, parts))) > 1:
            return series(f"{asked_of(own)} in {own.title} ({self.extent(own)})" for own in parts)
        cohorts = series(f"{part.title} ({self.extent(part)})" for part in parts)
        return f"{asked_of(parts[0])} in {cohorts}"

    def tally(self) -> str:
        other = "the other cohort" if len(self.result.parts) == 2 else "another cohort"
        if self.leading:
            return f"Confirmed in {other}, gene for gene: {_confirmed(self.findings)}."
        if self.findings:
            return f"Nothing is confirmed in {other}: {_confirmed(self.findings)}."
        searched = any(part.modules for part in self.result.parts)
        return "Nothing is confirmed, as no cohort has a finding to test." if searched else ""

    def remarks(self) -> Iterator[str]:
        outcomes = Counter(finding.outcome for finding in self.findings)
        if disputed := sum(finding.is_opposed for finding in self.leading):
            yield f"Of the confirmed, {disputed:,} {_FAILURES['opposed']} in a further cohort."
        if failed := [f"{n:,} {_FAILURES[key]}" for key, n in outcomes.items() if key in _FAILURES]:
            yield f"Of {'the others' if self.leading else 'those'}, {series(failed)}."
        opposed = outcomes["opposed"] + disputed + self.table["opposed"].sum()
        if opposed > len(self.leading) - disputed + self.table["replicated"].sum():
            yield "Check that the reference and the case mean the same in every cohort."

    def outcome(self) -> Iterator[str]:
        yield (
            "Each cohort's findings were then tested in the other samples, with the same genes and "
            f"in the same direction (q ≤ {self.result.alpha:g})."
        )
        clear = [finding for finding in self.result.findings if not finding.is_lead]
        for title in self.result.titles:
            if own := [finding for finding in clear if finding.found_in == title]:
                yield f"From {title}, this confirmed {_confirmed(own)}."
            else:
                yield f"There was no clear finding from {title} to test."
        if opposed := sum(finding.is_opposed for finding in clear):
            yield f"In all, {count(opposed, 'finding')} {_FAILURES['opposed']} in another cohort."
        leads = [finding for finding in self.result.findings if finding.is_lead]
        if any(finding.outcome == "confirmed" for finding in leads):
            yield f"It confirmed {_confirmed(leads)} that were unclear in their own cohort."

    def pathway_sentences(self) -> Iterator[str]:
        table, parts = self.table, len(self.result.parts)
        where = "both cohorts" if parts == 2 else f"all {parts} cohorts"
        if (table["cohorts"][table["p_agreement"].notna()] < parts).any():
            where = "every cohort that tested it"
        yield self.pathway_verdict(
            "p_agreement", ("changes", "change"), f"in the same way in {where}"
        )
        if against := table["opposed"].sum():
            yield f"{count(against, 'pathway changes', 'pathways change')} in opposite ways."
        twice = table["pathway"][table["differs_twice"]]
        if len(twice) and not table["replicated"].any():
            yield f"Whatever the direction, at least two cohorts differ in {few(list(twice))}."
        if table["replicated"].any() and any(part.random_share for part in self.result.parts):
            yield "Where groups differ so broadly, almost any set of genes can change alike."
        if table["replicated"].any() and table["p_specific"].notna().any():
            everywhere = (table["stands_out_in"] == table["cohorts"]) & (table["cohorts"] > 1)
            yield f"{self.standing(everywhere.sum())} in each cohort."

    def warnings(self) -> list[str]:
        return self.result.own_warnings  # each cohort has a headline, with its own

    def methods(self) -> list[Iterator[str]]:
        joined = "combined with their signs, weighted by the cohorts' sizes (Stouffer et al. 1949)"
        return [self._confirming(), self._whole_pathways(), self.pair_methods(joined)]

    def _confirming(self) -> Iterator[str]:
        yield f"The cohorts {series(self.result.titles)} were analysed separately."
        if self.result.design.trait:
            yield "Between cohorts, the trait's highest third was compared with its lowest."
        if self.findings:
            yield (
                "Any changed module, detailed pathway's core or named gene's changed partners were "
                f"then tested in every other cohort that measured at least {percent(ENOUGH_SHARED)}"
                " of the genes, with the same signs, one-sided in the direction that was found. "
                "The statistic was the change of Fisher's z of a set's mean correlation, or the "
                "mean of the partners' standardized changes, against relabellings that followed "
                f"the design. The p-values were adjusted over all findings and cohorts {BH}. A "
                f"finding was confirmed at q ≤ {self.result.alpha:g}, or opposed if the other "
                "tail passed."
            )

    def _whole_pathways(self) -> Iterator[str]:
        if not self.result.draws.agreement:
            return
        yield (
            f"A pathway's p-values, from {self.draws()}, were combined (Fisher 1932) to test for a "
            "difference in at least one, and again without the smallest, to test for one in at "
            "least two (Benjamini and Heller 2008). Neither test regards the direction. The "
            "agreement is the mean cosine between cohorts' matrices of differences in correlation, "
            "among the genes that all of them measured. It was tested by their inner product, "
            f"after whitening by the inverse square root of R + {RIDGE:g}I, where R is the mean "
            f"correlation matrix. In each of {count(self.result.draws.agreement, 'draw')} every "
            "cohort was relabelled, and their first-order effects on the product were added up."
        )
        if len(self.result.parts) > 2:
            yield (
                "Each cohort was tested against the sum of the others, weighted by their sizes. "
                "The largest of these p-values was kept, and for the other tail the smallest, with "
                "a Bonferroni correction."
            )
        yield (
            f"All were adjusted over the pathways {BH}. A pathway was said to change alike at "
            f"q ≤ {self.result.alpha:g}, or in opposite ways if the other tail passed."
        )
