"""What a joint result leads with: the modules that change, or the findings that are confirmed.

A cohort's finding is carried to the others unchanged, and tested there one-sided. Its genes and its
direction owe nothing to those samples, so the test is not flattered by the search that found them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.join import warn_held_back
from omegadiff._analysis.joint.shared_genes import translation
from omegadiff._errors import listing, warn
from omegadiff._results.joint import KINDS, Finding, Seen, SeenAs
from omegadiff._results.modules import Module
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Integers
from omegadiff._stats.design.groups import Groups
from omegadiff._stats.modules.change import Draws, set_changes
from omegadiff._stats.pairs.partners import changed_partners
from omegadiff._stats.pathway_tests.outcome import is_least_possible
from omegadiff._stats.resampling.stopping import adjusted, draws_for_family

# The share of a finding's genes that a cohort must measure, and that two findings must have in
# common, of their geometric mean, to be one. With less, it is mostly another set.
ENOUGH_SHARED = 0.5
# The search flatters the change that it finds, so a cohort that cannot rule out this share of it
# has not shown that it is absent.
_STILL_POSSIBLE = 0.5
_FEW_SHARED = 0.1  # of a study's genes; any two whole platforms share far more


def changed_modules(parts: list[Analysed], settings: SharedSettings) -> list[Finding]:
    """Of the comparisons of one analysis, which share their modules: any that changes anywhere."""
    tested = [(module, part) for part in parts for module in part.result.modules.found]
    tested.sort(key=lambda pair: (pair[0].p_value, int(pair[0].id[1:])))
    findings: dict[str, Finding] = {}
    for module in (module for module, _ in tested if module.changed):
        seen = [_as_seen(part.result.modules.by_id(module.id)) for part in parts]
        genes = list(dict.fromkeys(module.genes + [gene for own in seen for gene in own.genes]))
        findings.setdefault(module.id, replace(_of_module(module), genes=genes, seen=seen))
    at_floor = [
        (f"{module.id} ({module.name.text})", part.extracted)
        for module, part in tested
        if not module.changed and math.isclose(module.p_value, part.result.modules.least_p_value)
    ]
    by_chance = sum(part.result.modules.least_p_value for _, part in tested)
    warn_held_back(at_floor, by_chance, settings.test.alpha)
    return list(findings.values())


def confirmations(parts: list[Analysed], settings: SharedSettings) -> list[Finding]:
    """Every cohort's findings, each as every cohort has it. The confirmed come first."""
    found = [(at, finding) for at, part in enumerate(parts) for finding in _findings_of(part)]
    if not found:
        return []
    most = draws_for_family(len(found) * (len(parts) - 1), settings.test.alpha)
    draws = Draws(settings.test.resamples, min(most, settings.screen.max_resamples), settings.seed)
    tested: list[list[Seen]] = [[] for _ in found]  # [finding, cohort]
    for place, part in enumerate(parts):
        groups = part.extracted.all_genes()[0]
        for source in dict(found):
            rows = [row for row, (at, _) in enumerate(found) if at == source]
            columns = _translation(parts[source], part)
            carried = [(found[row][1], list(map(columns.get, found[row][1].genes))) for row in rows]
            # Where they were found, only their intervals are wanted.
            seen = carried_to(groups, carried, draws._replace(most=0) if source == place else draws)
            for row, each in zip(rows, seen, strict=True):
                tested[row].append(each)

    pvalues = np.array([[(seen.p_value, seen.p_opposed) for seen in row] for row in tested])
    pvalues[np.arange(len(found)), [at for at, _ in found]] = np.nan
    q_values = np.stack([adjusted(pvalues[..., 0]), adjusted(pvalues[..., 1])], axis=2)
    findings = []
    for (at, finding), cells, own in zip(found, tested, q_values.tolist(), strict=True):
        (home,) = finding.seen
        if math.isnan(home.change):  # only a module comes with its figures
            home = home._replace(r=cells[at].r, interval=cells[at].interval)
        seen = [
            home if place == at else _judged(each, finding, home, own[place], settings.test.alpha)
            for place, each in enumerate(cells)
        ]
        findings.append(replace(finding, found_in=parts[at].extracted.name, seen=seen))
    return _told_once(sorted(findings, key=_order), [part.extracted.name for part in parts])


def _findings_of(part: Analysed) -> Iterator[Finding]:
    """Each as this cohort alone has seen it."""
    for module in part.result.modules.changed:
        yield replace(_of_module(module), seen=[_as_seen(module)._replace(outcome="found")])
    for partners in part.result.partners:
        table = partners.changed
        rises = table["correlation_case"] > table["correlation_reference"]
        for way, chosen in table["gene"].groupby(np.where(rises, "rises", "falls")):
            genes, name = [partners.gene, *chosen], f"{partners.gene} partners whose r {way}"
            seen = [Seen(genes, "found")]
            yield Finding(kind="partners", id=name, genes=genes, direction=str(way), seen=seen)
    rows = part.result.pathways.set_index("pathway")
    for detail in part.result.details:
        if core := detail.core:
            # Genes that go together in both groups, in other patterns, are asked for the case's.
            tighter = core.rearranged or core.measured[1] > core.measured[0]
            signs = zip(core.genes, core.signs[tighter], strict=True)
            is_clear = core.confirmed and rows.loc[detail.name, ["differs", "stands_out"]].any()
            yield Finding(
                kind="core",
                id=f"core of {detail.name}",
                genes=core.genes,
                against=[gene for gene, sign in signs if sign < 0],
                direction="tighter" if tighter else "looser",
                anchor=f"p-{detail.folder}",
                seen=[Seen(core.genes, "found" if is_clear else "lead")],
            )


def _of_module(module: Module) -> Finding:
    return Finding(
        kind="module",
        id=module.id,
        name="" if module.name.source == "hubs" else module.name.text,
        genes=module.genes,
        direction=module.change,
        anchor=f"m-{module.id}",
    )


def _as_seen(module: Module | None) -> Seen:
    if module is None:
        return Seen([], "too few genes")
    outcome: SeenAs = module.change if module.changed else "no clear change"
    return Seen(module.genes, outcome, module.r, module.interval, module.p_value, module.q_value)


def _translation(source: Analysed, target: Analysed) -> dict[str, str]:
    one, other = source.extracted, target.extracted
    columns, genes = translation(one, other), [own.study.values.columns for own in (one, other)]
    if len(columns) < _FEW_SHARED * min(map(len, genes)):
        warn(
            f"Only {len(columns):,} of the genes of {one.name!r} ({listing(genes[0], 2)}) were "
            f"found in {other.name!r} ({listing(genes[1], 2)}), so little can be confirmed. If "
            "they use different kinds of id, give each its dataset.organism or dataset.annotation."
        )
    return columns


def carried_to(
    groups: Groups, carried: list[tuple[Finding, list[str | None]]], draws: Draws
) -> list[Seen]:
    """Each finding comes with its genes' columns here, which are None for any that it lacks."""
    usable = {gene: place for place, gene in enumerate(groups.genes)}
    seen, sets = [], {}
    for row, (finding, columns) in enumerate(carried):
        signs: dict[str, float] = {}  # two probes of a gene can be one column here, and count once
        against = set(finding.against)
        for gene, column in zip(finding.genes, columns, strict=True):
            if column is not None and column in usable:
                signs.setdefault(column, -1.0 if gene in against else 1.0)
        seen.append(Seen(list(signs), "too few genes"))
        places, signed = np.array([usable[gene] for gene in signs]), np.array([*signs.values()])
        if len(signs) < max(2, ENOUGH_SHARED * len(finding.genes)):
            continue
        if finding.kind != "partners":
            sets[row] = places, signed, finding.sign
        elif columns[0] in usable:
            seen[row] = _with_partners(groups, places, finding.sign, draws)
    if sets:
        members, all_signs, ways = zip(*sets.values(), strict=True)
        tails = [set_changes(groups, members, draws, all_signs, ways)]
        tails += [set_changes(groups, members, draws, all_signs, [-way for way in ways])]
        for row, own, opposite in zip(sets, *tails, strict=True):
            figures = (own.r_y, own.r_x), (own.low, own.high), own.p_value
            seen[row] = Seen(seen[row].genes, "not found", *figures, p_opposed=opposite.p_value)
    return seen


def _with_partners(groups: Groups, places: Integers, way: int, draws: Draws) -> Seen:
    """The first gene with each of the others."""
    x, y, genes = groups.x[:, places], groups.y[:, places], groups.genes[places]
    groups, tails = replace(groups, x=x, y=y, genes=genes), []
    for side in (way, -way):
        directions = np.full(len(places) - 1, float(side))
        tails.append(changed_partners(groups, 0, draws.first, draws.seed, directions))
        if draws.most > draws.first and is_least_possible(tails[-1].p_value, draws.first):
            tails[-1] = changed_partners(groups, 0, draws.most, draws.seed, directions)
    own, opposite = tails
    r = float(own.r_y.mean()), float(own.r_x.mean())
    ends = r[1] - r[0] - own.margin, r[1] - r[0] + own.margin
    return Seen(list(genes), "not found", r, ends, own.p_value, p_opposed=opposite.p_value)


def _judged(seen: Seen, finding: Finding, home: Seen, q_values: list[float], alpha: float) -> Seen:
    """No verdict may contradict the two correlations, which are what a reader sees."""
    q_value, q_opposed = q_values
    outcome, change = seen.outcome, finding.sign * seen.change
    # A change that came out the other way by chance would make a small cohort seem decisive.
    at_most = max(finding.sign * end for end in seen.interval) - min(change, 0)
    if q_value <= alpha and change > 0:
        outcome = "confirmed"
    elif q_opposed <= alpha and change < 0:
        outcome = "opposed"
    elif at_most >= _STILL_POSSIBLE * abs(home.change) or seen.p_value <= alpha:
        outcome = "too small to tell"
    return seen._replace(outcome=outcome, q_value=q_value, q_opposed=q_opposed)


def _order(finding: Finding) -> tuple[int, bool, bool, int, float, str, str]:
    """Within a kind, by the weakest of the cohorts that bear on its verdict."""
    verdict = ["confirmed", "opposed", finding.outcome].index(finding.outcome)
    telling = [each for each in finding.seen if each.outcome in ("found", "lead", finding.outcome)]
    strength = min(each.strength for each in telling)
    kind = KINDS.index(finding.kind)
    return (
        verdict,
        finding.is_opposed,
        finding.is_lead,
        kind,
        -strength,
        finding.found_in,
        finding.id,
    )


def _told_once(findings: list[Finding], cohorts: list[str]) -> list[Finding]:
    """Marks those that another cohort found on its own, and that come earlier in the list."""
    told: list[Finding] = []
    for finding in findings:
        at = cohorts.index(finding.found_in)
        same = (each for each in told if not each.same_as and _is_same(each, finding, at))
        earlier = next(same, None)
        told.append(
            replace(finding, same_as=(earlier.found_in, earlier.id)) if earlier else finding
        )
    return told


def _is_same(earlier: Finding, later: Finding, at: int) -> bool:
    """`at` is the cohort that found the later one, and so names its genes."""
    genes = earlier.seen[at].genes
    if earlier.found_in == later.found_in or later.is_lead:
        return False
    if (earlier.kind, earlier.direction) != (later.kind, later.direction):
        return False
    if later.kind == "partners" and genes[:1] != later.genes[:1]:
        return False
    shared = len(set(genes) & set(later.genes))
    return shared > ENOUGH_SHARED * math.sqrt(len(earlier.genes) * len(later.genes))
