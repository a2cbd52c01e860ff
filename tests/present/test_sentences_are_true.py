"""Every sentence of the answer and of the paper's paragraph, held to varied simulated results.

A sentence that no claim below reads fails the test, and so does a claim that no result reaches.
The sentences on why a module changes, and on partners, are tested with their analyses.
"""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm
from support.simulated_results import (
    simulated_core,
    simulated_detail,
    simulated_result,
    with_background,
    with_modules,
)

from omegadiff._analysis.verdicts import judge, with_verdicts
from omegadiff._present import module_sentences, pathway_sentences
from omegadiff._present.answer import answer_of
from omegadiff._present.paper import results_paragraph
from omegadiff._results.types import Recurrence, TraitFacts, Variant

ALPHA = 0.05
DETAILS = [simulated_detail(6, 9 + n, f"Way{n}", seed=n) for n in range(3)]
CLAIMS = {}
# What stands for each kind of value in a claim.
SLOTS = {
    "<n>": r"(\d+|none|All|None)",
    "<x>": r"([-+]?\d[\d.e-]*\d|\d)",
    "<way>": "(tighter|looser)",
    "<names>": r"(\w+(?:(?:, | and )\w+(?: more)?)*)",
    "<name>": r"(\w+(?: null pathway \d+)?)",
    "<direction>": "(?:in T than in B|as age rises)",
    "<r>": r"mean r ([-\d.]+\d) in B and ([-\d.]+\d) in T",
}


def varied(seed):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    details = [varied_detail(each, rng, pick) for each in DETAILS[: pick(0, 0, 1, 3)]]
    design = pick(
        {},
        {"paired": True},
        {"units": (8, 6)},
        {
            "trait": TraitFacts(
                name="age",
                samples=190,
                units=None,
                within_units=False,
                span=(20, 80),
                pieces=3,
            )
        },
    )
    rows = max(len(details), pick(0, 1, 3, 20))
    result = simulated_result(details, rows, least_p_value=pick(0, 0, 0, 1 / 128), **design)
    result = replace(result, record=replace(result.record, unit_column="donor_id"))
    table = result.pathways
    if rows and not details and rng.random() < 0.3:
        table.loc[rows - 1, ["p_value", "q_value"]] = np.nan
        table["note"] = np.where(table["p_value"].isna(), "Too few genes.", "")
    if rows and not details and rng.random() < 0.2:
        table.loc[0, ["p_value", "q_value", "resamples"]] = 0.1, 0.2, 9
    result = replace(result, pathways=with_verdicts(table, ALPHA))
    if rows and rng.random() < 0.7:
        result = with_background(result, rng.integers(len(details) + 1), pick(0.04, 0.16, 0.77))
    if not rows or rng.random() < 0.7:
        result = with_modules(result, pick(0, 0, 1, 7), 12, pick(0.03, 0.5, 0.5, 0.97), seed)
    if not (details or result.modules.changed) and rng.random() < 0.2:
        result = replace(result, least_p_value=1 / 16)
    floor = max(result.least_p_value, pick(0, 1 / 64) if result.trait else 0)
    return replace(result, modules=replace(result.modules, least_p_value=floor))


def varied_detail(detail, rng, pick):
    genes = detail.genes_used[: pick(3, 7)]
    signs = [[1, *rng.choice([1, 1, -1], len(genes) - 1).tolist()] for _ in range(2)]
    change = pick("tighter", "looser", "mixed")
    confirmed = rng.random() < 0.8
    core = simulated_core(
        genes,
        signs=tuple(signs) if change == "mixed" else (signs[0],) * 2,
        change=change,
        rearranged=change == "mixed" and confirmed,
        confirmed=confirmed,
        coherence=tuple(sorted(rng.uniform(-0.2, 0.8, 2), reverse=change == "looser")),
        switched_off=pick(None, None, int(change == "looser")),
        spread=rng.random() < 0.3,
    )
    variants = [detail.variants[0]]
    for kind, column in [("outliers", ""), ("factors", ""), ("column", "batch")][: pick(0, 1, 3)]:
        fails, fades = (rng.random(2) < 0.2).tolist()
        p_value = 0.3 if fails else 0.01
        variants.append(Variant(kind, column, 128, (0, 0), p_value, False, 1, fades, fails))
    recurrence = pick(None, Recurrence(10, 10, None), Recurrence(10, 5, None), Recurrence(10, 9, 3))
    levels = detail.genes.assign(log2_fold_change=rng.normal(0, 0.8, len(detail.genes)))
    return replace(detail, core=core, variants=variants, recurrence=recurrence, genes=levels)


def claim(wording):
    pattern = re.sub("<[a-z]+>", lambda slot: SLOTS[slot[0]], wording)
    return lambda check: CLAIMS.setdefault(re.compile(pattern + r"(?: |$)"), check)


class Reader:
    """Goes through a text sentence by sentence, and remembers which pathway is being spoken of."""

    def __init__(self, result, read):
        self.result, self.read, self.modules = result, read, result.modules.found
        self.table = result.pathways.set_index("pathway")
        self.tested = self.table.dropna(subset="p_value")
        self.pathway = None

    def check(self, text):
        text = text.replace("\N{MINUS SIGN}", "-")
        while text:
            found = next(filter(None, (pattern.match(text) for pattern in CLAIMS)), None)
            assert found, f"No claim reads: {text}"
            assert CLAIMS[found.re](self, *found.groups()), found[0]
            self.read[found.re] += 1
            text = text[found.end() :]

    @property
    def detail(self):
        return next(each for each in self.result.details if each.name == self.pathway)

    def passing(self, column="q_value"):
        return int((self.tested[column] <= ALPHA).sum())

    def count(self, way=None, passing=True):
        """Of the modules, by their own correlations and q-values."""
        own = [m for m in self.modules if m.q_value <= ALPHA or not passing]
        return sum(way in (None, way_of(module.r)) for module in own)


def way_of(r):
    return "tighter" if r[1] > r[0] else "looser"


def whole(text):
    return 0 if text.lower() == "none" else int(text)


def near(texts, values):
    return [float(text) for text in texts] == pytest.approx(list(values), abs=0.0051)


def same(text, probability):
    written = float(text)
    return math.isclose(written, probability, rel_tol=0.05) and (written <= ALPHA) == (
        probability <= ALPHA
    )


def listed(text):
    return re.split(", | and ", text)


@claim(r"We compared gene co-expression (?:in )?(.*?)\.")
def what_was_compared(at, text):
    result = at.result
    expected = "T (33 samples) against B (95 samples)"
    if result.units:
        expected = "T (33 samples from 6 donors) against B (95 samples from 8 donors)"
    expected = "along age, 20 to 80, in 190 samples" if result.trait else expected
    return text == expected + ", paired by donor_id" * result.paired


@claim(r"A module of <n> genes \((.*?)…?\) moves together (more|less) closely <direction>\.")
def the_leading_module(at, size, name, how):
    best = min(at.modules, key=lambda module: module.p_value)
    told = int(size), name, "tighter" if how == "more" else "looser"
    return best.q_value <= ALPHA and told == (len(best.genes), best.name.text, way_of(best.r))


@claim(r"In all, <n> of <n> modules change: <n> <way>(?: and <n> <way>)?\.")
def how_many_modules(at, changed, total, first, way, second, other):
    counts = at.count(), len(at.modules), at.count(way), at.count(other) if other else 0
    return counts == (int(changed), int(total), int(first), int(changed) - int(first))


@claim(r"No other of <n> modules clearly changes\.")
def one_module(at, total):
    return (at.count(), len(at.modules)) == (1, int(total))


@claim(r"No clear evidence that any of <n> gene modules is tighter or looser <direction>\.")
def no_module(at, total):
    return (at.count(), len(at.modules)) == (0, int(total))


@claim(r"Most gene modules are <way> <direction>: <n> of <n>, <n> of them clearly\.")
def most_modules(at, way, alike, total, clear):
    counts = at.count(way, passing=False), len(at.modules), at.count(way)
    return counts == (int(alike), int(total), whole(clear)) and 2 * counts[0] > counts[1]


@claim(r"<n> clearly go(?:es)? the other way\.")
def against_most(at, number):
    return int(number) == at.count() - at.count(at.result.modules.common_change) > 0


@claim(r"Most \(<n>\) were <way> <direction>, whether significantly or not\.")
def most_in_the_paper(at, alike, way):
    return int(alike) == at.count(way, passing=False) > len(at.modules) / 2


@claim(r"A change that most modules share points to [^.]*\.")
def what_most_point_to(at):
    return max(at.count(way, passing=False) for way in ("tighter", "looser")) > len(at.modules) / 2


@claim(
    r"Of <n> modules of co-expressed genes, found blind to the labels, <n> changed at q ≤ 0\.05\."
)
def modules_in_the_paper(at, total, changed):
    return (int(total), whole(changed)) == (len(at.modules), at.count())


@claim(
    r"Module (M\d+) \((?:(\w+); )?<n> genes, including <names>\) was <way>, with <r> "
    r"\(95% interval of the change <x> to <x>; q = <x>\)\."
)
def a_module_in_the_paper(at, id, name, size, hubs, way, *numbers):
    module = at.result.modules.by_id(id)
    return (
        (int(size), listed(hubs), way) == (len(module.genes), module.genes[:3], way_of(module.r))
        and name in (None, module.name.text)
        and near(numbers[:4], [*module.r, *module.interval])
        and same(numbers[4], module.q_value)
        and module.q_value <= ALPHA
    )


@claim(r"(?:<n> of|All) <n> (?:tested )?pathways (?:is|are) wired differently <direction>\.")
def how_many_pathways(at, found, total):
    return (int(found or total), int(total)) == (at.passing(), len(at.tested))


@claim(r"<name> is wired differently <direction>\.")
def the_only_pathway(at, name):
    return list(at.tested.index) == [name] and at.passing() == 1


@claim(
    r"No clear evidence that (?:any of <n> (?:tested )?pathways|<name>) "
    r"is wired differently <direction>\."
)
def no_pathway(at, total, name):
    tested = list(at.tested.index)
    return not at.passing() and (tested == [name] if name else len(tested) == int(total))


@claim(r"No pathway could be tested\.")
def none_tested(at):
    return at.tested.empty and len(at.table)


@claim(r"The study is too small to tell whether any pathway is wired differently <direction>\.")
def too_small(at):
    return at.result.least_p_value > ALPHA


@claim(
    r"(?:So are <n>% of random gene sets; )?"
    r"(\d+|[Nn]one|[Ii]t)( does not)?(?: clearly)? stands? out "
    r"from (?:those|random gene sets)\."
)
def standing_out(at, share, number, negated):
    told = int(not negated) if number.lower() == "it" else whole(number)
    background = at.result.background
    many = background.share_p_value <= ALPHA
    expected = round(100 * background.share_differing) if many else 0
    return at.passing() and (told, int(share or 0)) == (at.passing("q_specific"), expected)


@claim(r"Pathways were not compared with random gene sets\. The study has too few other genes\.")
def no_random_sets(at):
    return at.result.background is None


@claim(
    r"<name>:? (Stands out|Differs|No clear evidence of a change"
    r"|stands out|differs|does not clearly differ) "
    r"\(<n> genes, q = <x>(?:, specific q = <x>)?\)\."
)
def a_pathway(at, name, verdict, size, q_value, specific):
    at.pathway, row = name, at.table.loc[name]
    kind = 0 if row.q_specific <= ALPHA else 1 if row.q_value <= ALPHA else 2
    return (
        {"stands out": 0, "differs": 1}.get(verdict.lower(), 2) == kind
        and int(size) == row.genes
        and same(q_value, row.q_value)
        and (specific is None or same(specific, row.q_specific))
    )


@claim(r"<name>: Not tested\. Too few genes\.")
def an_untested_pathway(at, name):
    return name not in at.tested.index


@claim(r"No small group of its genes clearly carries the change\.")
def no_core(at):
    return not at.detail.core.confirmed


@claim(
    r"Its core \(<names>\) (?:is <way>|goes together in other patterns) in T: <r>\."
    r"((?: In [BT], [^.]* against the others, and counts? as reversed\.)*)"
)
def the_core_with_every_reversed_gene(at, genes, way, before, after, reversals):
    core, names = at.detail.core, listed(genes)
    more = int(names.pop().split()[0]) if genes.endswith(" more") else 0
    told = {
        group: listed(own)
        for group, own in re.findall(r"In ([BT]), (.*?) runs? against", reversals)
    }
    tight = "BT" if way is None else "T" if way == "tighter" else "B"
    against = {
        group: [gene for gene, sign in zip(core.genes, signs, strict=True) if sign < 0]
        for group, signs in zip("BT", core.signs, strict=True)
    }
    return (
        core.confirmed
        and (names, more) == (core.genes[: len(names)], len(core.genes) - len(names))
        and near([before, after], core.coherence)
        and (core.rearranged if way is None else way == way_of(core.coherence))
        and told == {group: against[group] for group in tight if against[group]}
    )


@claim(
    r"At least half of the core is at the noise floor in ([BT]), and may be switched off there\."
)
def switched_off(at, group):
    return at.detail.core.confirmed and at.detail.core.switched_off == "BT".index(group)


@claim(r"The pair <name> and <name> goes from r <x> to <x>\.")
def a_pair(at, first, second, *r):
    edges = at.detail.edges.set_index(["gene_a", "gene_b"])
    return near(r, edges.loc[(first, second), ["correlation_reference", "correlation_case"]])


def core_levels(at):
    return at.detail.genes.set_index("gene").loc[at.detail.core.genes, "log2_fold_change"]


@claim(r"At least twofold (higher|lower) in T: <names>\.")
def levels(at, way, genes):
    changes = core_levels(at) * (1 if way == "higher" else -1)
    return set(listed(genes)) == set(changes.index[changes >= 1])


@claim(r"No gene of the core changes its level as much as twofold\.")
def no_levels(at):
    return core_levels(at).abs().max() < 1


@claim(r"The change is spread over the pathway\.")
def spread(at):
    return at.detail.core.spread


@claim(r"(Yes, as far as was tried|In doubt): (.*?)\.(?!\d)")
def would_it_hold(at, answer, reasons):
    recurs, varied = at.detail.recurrence, at.detail.variants[1:]
    often = recurs and (recurs.differs if recurs.stands_out is None else recurs.stands_out)
    doubts, _, held = reasons.partition("it holds")
    words = {"outliers": "outliers", "factors": "hidden factors", "column": "batch"}
    failed = [each.test_fails or each.core_fades for each in varied]
    return (
        (answer == "In doubt") == (any(failed) or bool(recurs and often < 8))
        and all(
            words[v.kind] in (doubts if bad else held)
            for v, bad in zip(varied, failed, strict=True)
        )
        and doubts.count("no longer clearly differs (p = 0.3)") == sum(v.test_fails for v in varied)
        and doubts.count("is gone") == sum(v.core_fades for v in varied)
        and (not recurs or f"in {often} of 10 subsamples" in doubts)
    )


@claim(
    r"Nearest to passing: (?:(M\d+) [^(]* \(mean r <x> to <x>, q = <x>\))?(?: and )?"
    r"(?:<name> \(\d+ genes, q = <x>\))?\."
)
def nearest(at, id, before, after, module_q, pathway, pathway_q):
    best = id and min(at.modules, key=lambda module: module.p_value)
    return (
        (
            not id
            or (id == best.id and near([before, after], best.r) and same(module_q, best.q_value))
        )
        and (not pathway or at.table.p_value[pathway] == at.table.p_value.min())
        and (not pathway or same(pathway_q, at.table.q_value[pathway]))
    )


@claim(r"A change may have been missed\.(?: To see what it would take, [^.]*\.)?")
def nothing_found(at):
    return not at.count() and not at.passing()


@claim(r"To be seen on its own [^.]* would have had to change by about <x> or more\.")
def could_have_seen(at, change):
    """A change of that size, with the median standard error, would just pass Bonferroni's bound."""
    error = np.median([np.ptp(module.interval) for module in at.modules]) / (2 * 1.96)
    return near([change], [error * norm.isf(ALPHA / len(at.modules) / 2)])


@claim(
    r"With so few (\w+) no (module's |)p-value can be under <x>, (too high|which is above).*?\. "
    r"Only more \1 can change that\."
)
def too_few(at, noun, of_modules, least, outcome):
    result = at.result
    families = [(len(at.modules), result.modules.least_p_value)]
    families += [] if of_modules else [(len(at.tested), result.least_p_value)]
    family, floor = max(size for size, _ in families), min(own for size, own in families if size)
    return (
        noun == ("donors" if result.units else "pairs" if result.paired else "samples")
        and same(least, floor)
        and floor * (family if outcome == "too high" else 1) > ALPHA
    )


@claim(
    r"<n> pathways? had the smallest p-value that this many permutations can give, [^:]*: "
    r"raise test\.resamples and run again\."
)
def more_draws(at, number):
    least = np.isclose(at.tested.p_value, 1 / (at.tested.resamples + 1), rtol=0.001)
    return int(number) == (least & (at.tested.q_value > ALPHA)).sum()


def test_every_sentence_is_borne_out_by_the_values():
    read = Counter()
    for seed in range(60):
        result = varied(seed)
        verdicts, reader = judge(result), Reader(result, read)
        answer = answer_of(result, verdicts)
        whys = [f"{m.id}: {module_sentences.why(m, result)}" for m in result.modules.changed[:1]]
        leads = [f"{lead.name}: {lead.text}" for lead in answer.asked + answer.pathways]
        told = [
            *answer.title,
            *answer.on_modules,
            answer.on_pathways,
            *leads,
            " ".join(answer.limits),
        ]
        for text in [*told, results_paragraph(result, verdicts, answer)]:
            if text not in whys:
                reader.check(text)
        for detail in result.details:
            reader.pathway = detail.name
            reader.check(" ".join(pathway_sentences.beyond_the_core(detail)))
            reader.check(pathway_sentences.would_it_hold(detail, ALPHA))
    assert [check.__name__ for pattern, check in CLAIMS.items() if not read[pattern]] == []
