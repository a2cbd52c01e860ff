"""Which of a study's columns each pathway's genes are."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member
from omegadiff._sources.genes.identifiers import folded, kind_of_id
from omegadiff._study.study import Study

Found = list[str] | str | None  # columns; or why the gene was left out; or not in the study


@dataclass(frozen=True)
class PathwayGenes:
    name: str
    id: str
    used: list[str]  # columns of the study
    unmatched: list[str]
    dropped: dict[str, str]  # members that the study has but that are not used, with the reason
    untestable: str | None


def match_pathways(
    study: Study, gene_sets: list[GeneSet], pathways: PathwaySettings
) -> list[PathwayGenes]:
    find = cache(_Finder(study, typed=bool(pathways.genes)).find)
    matched = []
    for gene_set in gene_sets:
        used: dict[str, str] = {}
        unmatched, dropped = [], {}
        if gene_set.members is None:
            used = dict.fromkeys(study.reference.columns, "")
        for member in gene_set.members or ():
            found = find(member)
            if found is None:
                unmatched.append(member.name)
            elif isinstance(found, str):
                dropped[member.name] = found
            elif fresh := [column for column in found if column not in used]:
                used |= dict.fromkeys(fresh, member.name)
            else:
                dropped[member.name] = f"measured by the same probe as {used[found[0]]}"
        why = _untestable(len(used), len(unmatched), len(dropped), pathways)
        matched.append(
            PathwayGenes(gene_set.name, gene_set.id, list(used), unmatched, dropped, why)
        )
    if all(pathway.untestable for pathway in matched):
        raise OmegadiffError(_why_none(study, matched, pathways))
    _compare_organisms(study, gene_sets)
    if pathways.genes and matched[0].unmatched:
        warn(
            f"Of the listed genes, these are not in the study: {listing(matched[0].unmatched)}. "
            "Use official symbols; for a file, dataset.organism also matches former ones."
        )
    return matched


class _Finder:
    """Ids are tried before symbols, exact spellings before other cases, and former symbols last."""

    def __init__(self, study: Study, typed: bool) -> None:
        self._lookup = study.lookup
        # A number is an Entrez id, and must not match a numbered probe, unless the user typed it
        # for a study that has no Entrez ids.
        self._numbered_probes = typed and not study.lookup["entrez"]
        self._loose: dict[str, dict[str, list[str]]] = {}
        for kind in ("symbol", "feature", "alias"):
            self._loose[kind] = defaultdict(list)
            for name in study.lookup[kind]:
                self._loose[kind][folded(name)].append(name)

    def find(self, member: Member) -> Found:
        names: list[tuple[str, str]] = [kind_of_id(name) for name in (*member.ids, member.name)]
        for kind, name in names:
            if found := self._lookup[kind].get(name):
                return found
        words = [name for kind, name in names if kind != "entrez" or self._numbered_probes]
        tries = [(kind, word) for kind in self._loose for word in words]
        for kind, word in tries + [("symbol", alias) for alias in member.aliases]:
            spellings = (
                [word] if word in self._lookup[kind] else self._loose[kind].get(folded(word), [])
            )
            if len(spellings) > 1:
                return f"fits {listing(spellings)} equally well"
            if spellings:
                return self._lookup[kind][spellings[0]]
        return None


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
    which = (
        "The pathway"
        if len(matched) == 1
        else f"None of the {len(matched):,} pathways can be tested. The largest,"
    )
    message = f"{which} {best.name!r}{',' * (len(matched) > 1)} cannot be tested. {best.untestable}"
    if len(best.used) > pathways.max_genes:
        return f"{message} Raise pathways.max_genes, or choose fewer genes."
    if best.dropped:
        message += f" Dropped: {listing(f'{k}: {why}' for k, why in best.dropped.items())}."
    if len(best.unmatched) > len(best.used):
        message += (
            f" It lists {listing(best.unmatched, 3)}, and the study has "
            f"{listing(study.reference.columns, 3)}. If the study's are probes, set "
            "dataset.annotation; if they are another kind of gene id, set dataset.organism, which "
            "fetches NCBI's gene names. Check too that both are of one organism."
        )
    return message


def _compare_organisms(study: Study, gene_sets: list[GeneSet]) -> None:
    own = study.checks["source"].get("organism", "")
    others = {s.organism for s in gene_sets if s.organism.split()[:2] != own.split()[:2]} - {""}
    if own and others:
        warn(
            f"The study is of {own}, and the pathways of {listing(sorted(others))}. Genes were "
            "matched by symbol, which finds most orthologues but not all."
        )
