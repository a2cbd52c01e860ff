"""Which of a study's columns each pathway's genes are."""

from collections import Counter
from dataclasses import dataclass, field

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.pathways import MOST_GENES, PathwaySettings
from omegadiff._sources.files.cells import are_row_numbers
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member, distinct_members
from omegadiff._sources.genes.gene_info import HUMAN
from omegadiff._study.former_symbols import MANY, under_other_symbols, why_missing
from omegadiff._study.gene_finder import (
    FORMER_SYMBOL,
    NOT_IN_STUDY,
    ORTHOLOGUE,
    OTHER_SPELLING,
    SYMBOL,
    GeneFinder,
    Match,
)
from omegadiff._study.study import Study

_HAND_PICKED = 30  # pathways; in a larger collection, some always lack most of their genes
_WHOLE_TABLE = 10_000  # rows; fewer are a selection, of which a collection can expect only a part


@dataclass(frozen=True)
class PathwayGenes:
    name: str
    id: str
    used: list[str]  # columns of the study
    unmatched: list[str]
    dropped: dict[str, str]  # members that the study has but that are not used, with the reason
    untestable: str | None
    # These three leave out the usual case, to keep the list of a large collection small.
    # Read them through the methods below.
    members: dict[str, str] = field(default_factory=dict)
    ways: dict[str, str] = field(default_factory=dict)
    never_matched: dict[str, str] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.used) + len(self.unmatched) + len(self.dropped)

    @property
    def lost_most(self) -> bool:
        return 2 * len(self.used) < self.size

    def member_of(self, gene: str) -> str:
        """The gene set's own name for a column in `used`."""
        return self.members.get(gene, gene)

    def matched_by(self, gene: str) -> str:
        """How a column in `used`, or a member in `dropped`, was found in the study."""
        return self.ways.get(gene, SYMBOL)

    def why_unmatched(self, member: str) -> str:
        return self.never_matched.get(member, NOT_IN_STUDY)


def match_pathways(
    study: Study, gene_sets: list[GeneSet], pathways: PathwaySettings
) -> list[PathwayGenes]:
    members = distinct_members(gene_sets)
    finder = GeneFinder(study, members, typed=bool(pathways.genes))
    matches = {member: finder.find(member) for member in members}
    matched = [_pathway_genes(gene_set, matches, study, pathways) for gene_set in gene_sets]
    if all(pathway.untestable for pathway in matched):
        raise OmegadiffError(_why_none(study, matched, pathways))
    is_foreign = _warn_of_other_organisms(study, gene_sets)
    _warn_of_guesses(study, matched, finder, spelling=not is_foreign)
    _warn_of_losses(study, matched, pathways)
    return matched


def matching_sentences(matched: list[PathwayGenes]) -> list[str]:
    """What the Methods must say of the matching."""
    sentences = []
    if any(ORTHOLOGUE in pathway.ways.values() for pathway in matched):
        sentences.append(
            "The gene sets were of another organism, and each gene was replaced by its orthologue "
            "in NCBI Gene. Genes without one were left out."
        )
    if lost := sum(pathway.lost_most and not pathway.untestable for pathway in matched):
        sentences.append(
            f"In {lost:,} of the tested pathways, under half of the genes were usable."
        )
    return sentences


def _pathway_genes(
    gene_set: GeneSet, matches: dict[Member, Match], study: Study, pathways: PathwaySettings
) -> PathwayGenes:
    used = {gene: gene for gene in study.values.columns} if gene_set.members is None else {}
    unmatched, dropped, never_matched = [], {}, {}
    ways: dict[str, str] = {}
    for member in gene_set.members or ():
        columns, how, reason = matches[member]
        if not how:
            unmatched.append(member.name)
            if reason != NOT_IN_STUDY:
                never_matched[member.name] = reason
            continue
        fresh = [column for column in columns if column not in used]
        for column in fresh:
            used[column] = member.name
        if not fresh:
            dropped[member.name] = reason or f"measured by the same probe as {used[columns[0]]}"
        if how != SYMBOL:
            ways |= dict.fromkeys(fresh or [member.name], how)
    return PathwayGenes(
        gene_set.name,
        gene_set.id,
        list(used),
        unmatched,
        dropped,
        _untestable(len(used), len(unmatched), len(dropped), pathways),
        {column: member for column, member in used.items() if column != member},
        ways,
        never_matched,
    )


def _untestable(used: int, unmatched: int, dropped: int, pathways: PathwaySettings) -> str | None:
    if used > pathways.max_genes:
        return f"It has {used:,} genes in the study, over max_genes ({pathways.max_genes})."
    if used >= pathways.min_genes:
        return None
    if not used and not dropped:
        return f"None of its {unmatched} genes is in the study."
    return (
        f"Only {used} of its {used + unmatched + dropped} genes can be used, "
        f"under min_genes ({pathways.min_genes})."
    )


def _why_none(study: Study, matched: list[PathwayGenes], pathways: PathwaySettings) -> str:
    best = max(matched, key=lambda pathway: (len(pathway.used), len(pathway.dropped)))
    which = f"None of the {len(matched):,} pathways can be tested. The largest, {best.name!r},"
    if len(matched) == 1:
        which = f"The pathway {best.name!r}"
    message = f"{which} cannot be tested. {best.untestable}"
    if len(best.used) > MOST_GENES:
        return f"{message} A pathway can have at most {MOST_GENES:,} genes, so choose fewer."
    if len(best.used) > pathways.max_genes:
        return f"{message} Raise pathways.max_genes, or choose fewer genes."
    if best.dropped:
        message += f" Dropped: {listing(f'{k}: {why}' for k, why in best.dropped.items())}."
    if are_row_numbers(list(study.values.columns[:3])):
        message += (
            f" The study's genes are only numbered ({listing(study.values.columns, 3)}), and such "
            "numbers are no names. Name the genes in the table, or set dataset.annotation."
        )
    elif len(best.unmatched) > len(best.used):
        message += (
            f" It lists {listing(best.unmatched, 3)}, and the study has "
            f"{listing(study.values.columns, 3)}. If the study's are probes, set "
            "dataset.annotation; if they are another kind of gene id, set dataset.organism, which "
            "fetches NCBI's gene names. Check too that both are of one organism."
        )
    return message


def _warn_of_losses(study: Study, matched: list[PathwayGenes], pathways: PathwaySettings) -> None:
    """Of pathways with under half of their genes, or many of them under other symbols."""
    if pathways.genes and (missing := matched[0].unmatched):
        warn(
            f"Of the {matched[0].size:,} listed genes, these are not in the study: "
            f"{listing(missing)}. {why_missing(study, missing)}"
        )
        return
    judged = [pathway for pathway in matched if pathway.size >= pathways.min_genes]
    renamed = under_other_symbols(study, list({n for each in judged for n in each.unmatched}))
    lost = [each for each in judged if len(renamed.keys() & each.unmatched) >= MANY * each.size]
    mostly = [pathway for pathway in judged if pathway.lost_most and pathway not in lost]
    is_whole = len(study.lookup["feature"]) >= _WHOLE_TABLE
    if len(judged) <= _HAND_PICKED or (is_whole and 2 * len(mostly) > len(judged)):
        lost += sorted(mostly, key=lambda pathway: bool(pathway.untestable))
    if not lost:
        return
    counts = ", ".join(f"{len(p.used):,} of the {p.size:,} genes of {p.name!r}" for p in lost[:3])
    counts += " can be used"
    if len(lost) > 3:
        counts += f", with like losses in {len(lost) - 3:,} more of the pathways"
    reasons = Counter(reason for pathway in lost for reason in pathway.dropped.values())
    missing = [name for pathway in lost for name in pathway.unmatched]
    if reasons.total() > len(missing):
        why = f"Most were left out, chiefly for this: {reasons.most_common(1)[0][0]}."
    else:
        why = why_missing(study, missing)
    warn(
        f"Only {counts}. A change in the others is missed, and pathway_genes.tsv lists them. {why}"
    )


def _warn_of_other_organisms(study: Study, gene_sets: list[GeneSet]) -> bool:
    own = study.record.source.get("organism", "")
    others = {s.organism for s in gene_sets if s.organism.split()[:2] != own.split()[:2]} - {""}
    if own and others:
        warn(
            f"The study is of {own}, and the pathways of {listing(sorted(others))}. Genes were "
            "matched by their spelling alone, which misses some orthologues and can pair genes "
            "that are not. Pathways of the study's own organism are safer."
        )
    return bool(own and others)


def _warn_of_guesses(
    study: Study, matched: list[PathwayGenes], finder: GeneFinder, spelling: bool
) -> None:
    guesses: dict[str, dict[str, None]] = {FORMER_SYMBOL: {}, OTHER_SPELLING: {}}
    for pathway in matched:
        if not pathway.untestable and not guesses.keys().isdisjoint(pathway.ways.values()):
            for gene in pathway.used:
                if (how := pathway.matched_by(gene)) in guesses:
                    pair = f"{pathway.member_of(gene)} as {finder.former_name(gene) or gene}"
                    guesses[how][pair] = None
    check = "Such a guess can be wrong: pathway_genes.tsv lists each under matched_by."
    if former := guesses[FORMER_SYMBOL]:
        warn(f"Some genes were matched by a former symbol: {listing(former, 5)}. {check}")
    if spelling and (respelt := guesses[OTHER_SPELLING]):
        is_unknown = not study.record.source.get("organism")
        remedy = (
            f" If the study is not of {HUMAN}, set dataset.organism: its own pathways or published "
            "orthologues are then used."
        )
        warn(
            f"Some genes were matched in another spelling: {listing(respelt, 5)}. {check}"
            + (remedy if is_unknown else "")
        )
