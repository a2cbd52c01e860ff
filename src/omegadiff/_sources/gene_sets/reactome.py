"""Reactome's two forms: the GMT of human pathways, and the table of every species' pathways.

The GMT names each protein by its gene, whatever its species, so a pathway of infection lists the
virus's genes among the human ones. Many of those names are, or once were, a human gene's too.
"""

import re
from dataclasses import replace
from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._sources.files.streams import CutShortError, kind_of, read_lines
from omegadiff._sources.gene_sets.gene_set import GeneSet, Member, has_human_spelling

# Bacterial and retroviral genes begin with a small letter, and no human symbol does. The rest are
# the names in capitals, by pathogen, from releases of 2021 to 2025 (model-labelled).
_PATHOGEN = re.compile(
    r"(?!mi[rR]|cd\d)[a-z].*"
    r"|\d[a-cBC]?|[EFGLMNPSX]|SH|M2-[12]"  # coronaviruses, respiratory syncytial virus
    r"|HA|NA|NP|NS|PA|PB[12]"  # influenza
    r"|(U[LS]|RL)\d+[A-Z]?(/UL\d+)?|(CVC|NEC|RIR|TRM|TRS|TRX)\d|[MS]CP|HELI|RNA4\.9"  # HCMV
    r"|HN|VP3|NS5B|ORF71|MC159L|OPG\d+|SPI-2"  # other viruses
    r"|Rv\d+c?|MT2748|PPE2|HA-33|SSA[12]|LPG1G2"  # Mycobacterium, Clostridium, Candida, Leishmania
)
# Human cytomegalovirus (HCMV) has three genes whose names are current human symbols.
_ALSO_HUMAN = frozenset(("DBP", "DUT", "IRS1"))
_HCMV_GENES = 10  # a pathway with so many is about the virus, and not just hindered by one protein


def is_human_reactome(sets: list[GeneSet]) -> bool:
    return any("R-HSA-" in gene_set.id or "R-HSA-" in gene_set.name for gene_set in sets)


def mark_pathogens(sets: list[GeneSet]) -> list[GeneSet]:
    """Keep pathogens' genes from being matched, those of later releases too, as far as can be."""
    if not has_human_spelling(sets):  # someone has converted it, and only human genes convert
        return sets
    members = [gene_set.members or () for gene_set in sets]
    names = {member.name for listed in members for member in listed}
    pathogens = set(filter(_PATHOGEN.fullmatch, names))
    infected = [any(member.name in pathogens for member in listed) for listed in members]
    # A name that is only ever listed beside a pathogen's genes may be another of them.
    human = {m.name for at, listed in enumerate(members) if not infected[at] for m in listed}

    def marked(listed: tuple[Member, ...]) -> tuple[Member, ...]:
        is_hcmv = sum(bool(re.match(r"UL\d", member.name)) for member in listed) >= _HCMV_GENES
        foreign = pathogens | _ALSO_HUMAN if is_hcmv else pathogens
        return tuple(
            member._replace(rule="pathogen")
            if member.name in foreign
            else member._replace(rule="any" if member.name in human else "no guess")
            for member in listed
        )

    return [
        replace(gene_set, members=marked(members[at])) if infected[at] else gene_set
        for at, gene_set in enumerate(sets)
    ]


def read_species_table(path: Path, organism: str) -> list[GeneSet]:
    """From rows of Entrez id, pathway id, address, name, evidence and species."""
    genes: dict[tuple[str, str], dict[str, None]] = {}
    for line in read_lines(path, quiet=True):
        if line.endswith(organism):
            gene, pathway, _, name, *_ = line.split("\t")
            if gene.isdecimal():  # the others are accessions of sequences
                genes.setdefault((name.strip(), pathway), {})[gene] = None
    return [
        GeneSet(name, pathway, tuple(map(Member, members)), organism)
        for (name, pathway), members in sorted(genes.items())
    ]


def check_species_table(path: Path) -> None:
    lines = read_lines(path, quiet=True)
    if kind_of(path) != "text" or not re.match(r"[^\t]+\tR-[A-Z]{3}-\d+\t", next(lines)):
        raise OmegadiffError(f"{path} is not Reactome's table of genes and pathways.")
    if any(line.count("\t") < 5 for line in lines if line):
        raise CutShortError(f"{path} is cut short.")
