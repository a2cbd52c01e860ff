"""The organisms that NCBI has a table of genes for, and its ids, symbols and former symbols."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from omegadiff._errors import OmegadiffError, listing
from omegadiff._sources.files.streams import read_lines
from omegadiff._sources.genes.identifiers import (
    ENSEMBL,
    mitochondrial_genes,
    plain_ensembl,
    sole_owners,
)

# A further column of a study's genes: a feature's own symbol, if it was taken for a former one.
RENAMED = "renamed"
PLACE = "place"  # and another: its band, as in 17p13.1, or else its chromosome

_COLUMNS = (
    *("#tax_id", "GeneID", "Symbol", "Symbol_from_nomenclature_authority", "LocusTag"),
    *("Synonyms", "dbXrefs", "EnsemblGeneID", "chromosome", "map_location"),
)


class Organism(NamedTuple):
    common_name: str
    folder: str  # under NCBI's gene/DATA/GENE_INFO
    taxon: int

    @property
    def has_orthologues(self) -> bool:
        """NCBI relates only the genes of vertebrates to human ones."""
        return self.folder in ("Mammalia", "Non-mammalian_vertebrates")


HUMAN, MOUSE, FLY = "Homo sapiens", "Mus musculus", "Drosophila melanogaster"
ORGANISMS = {
    HUMAN: Organism("human", "Mammalia", 9606),
    MOUSE: Organism("mouse", "Mammalia", 10090),
    "Rattus norvegicus": Organism("rat", "Mammalia", 10116),
    "Bos taurus": Organism("cow", "Mammalia", 9913),
    "Sus scrofa": Organism("pig", "Mammalia", 9823),
    "Danio rerio": Organism("zebrafish", "Non-mammalian_vertebrates", 7955),
    "Gallus gallus": Organism("chicken", "Non-mammalian_vertebrates", 9031),
    FLY: Organism("fly", "Invertebrates", 7227),
    "Caenorhabditis elegans": Organism("worm", "Invertebrates", 6239),
    "Saccharomyces cerevisiae": Organism("yeast", "Fungi", 4932),
    "Arabidopsis thaliana": Organism("arabidopsis", "Plants", 3702),
}


def species(organism: str) -> str | None:
    """The Latin name of one of `ORGANISMS`, from that, its common name or a strain's name."""
    words = organism.replace("_", " ").casefold().split()
    if ";" in organism or "," in organism:  # a study of several
        return None
    wanted = " ".join(words[:2])
    return next((k for k, v in ORGANISMS.items() if wanted in (k.casefold(), v.common_name)), None)


def named_species(organism: str, key: str, otherwise: str) -> str:
    """`species` for the setting `key`, which must name one of them."""
    if latin := species(organism):
        return latin
    raise OmegadiffError(
        f"{key} is {organism!r}. Gene names can be fetched for {listing(ORGANISMS, 20)}; "
        f"for others, {otherwise}."
    )


class Gene(NamedTuple):
    entrez: str
    symbol: str  # the nomenclature authority's, where there is one
    ncbi_symbol: str
    is_official: bool
    locus_tag: str
    ensembl: list[str]
    synonyms: list[str]
    place: str


class GeneTable:
    """Reads gene_info, or the like table that NCBI gives with its RNA-seq counts."""

    def __init__(self, path: Path) -> None:
        self.by_entrez = {gene.entrez: gene for gene in _read_genes(path)}
        genes = self.by_entrez.values()
        self._by_ensembl = sole_owners({gene.entrez: gene.ensembl for gene in genes})
        # An official symbol wins over the same letters as the name of a locus that is not one.
        self._by_symbol = sole_owners({gene.entrez: [gene.symbol] for gene in genes})
        self._by_symbol |= sole_owners({g.entrez: [g.symbol] for g in genes if g.is_official})
        self._by_locus_tag = sole_owners({g.entrez: [g.locus_tag.upper()] for g in genes})
        self._by_ncbi_symbol = sole_owners({gene.entrez: [gene.ncbi_symbol] for gene in genes})
        # A synonym that another gene has too, as any of its names, would match the wrong one.
        self._by_any_name = sole_owners({gene.entrez: _names(gene) for gene in genes})
        self.symbols = {gene.symbol for gene in genes}

    def find(self, kind: str, name: str) -> Gene | None:
        """By an id, a current symbol or a locus tag: nothing that is a guess."""
        if kind == "symbol":
            name = self._by_symbol.get(name) or self._by_locus_tag.get(name.upper(), "")
        elif kind == "ensembl":
            name = self._by_ensembl.get(name, "")
        return self.by_entrez.get(name)

    def find_former(self, name: str) -> Gene | None:
        return self.by_entrez.get(self._by_any_name.get(name, ""))

    def find_mitochondrial(self, names: Iterable[str]) -> dict[str, Gene]:
        """Those of a study's or a collection's names that are NCBI's for mitochondrial genes."""
        found = {name: self._by_ncbi_symbol.get(name) for name in mitochondrial_genes(names)}
        return {name: self.by_entrez[entrez] for name, entrez in found.items() if entrez}

    def unique_symbol(self, gene: Gene) -> str:
        """Many plant genes share a symbol. Under it they would be taken for probes of one gene."""
        is_own = self._by_symbol.get(gene.symbol) == gene.entrez
        return gene.symbol if is_own else gene.locus_tag or gene.symbol

    def aliases(self, gene: Gene) -> list[str]:
        others = (name for name in _names(gene) if name != gene.symbol)
        return [name for name in others if name in self._by_any_name or name == gene.locus_tag]


def _names(gene: Gene) -> list[str]:
    return [
        name for name in (gene.symbol, gene.ncbi_symbol, gene.locus_tag, *gene.synonyms) if name
    ]


def _read_genes(path: Path) -> list[Gene]:
    """The file of a species also holds the mitochondrial genes of its kin, such as Neanderthals."""
    rows = list(_read_rows(path))
    commonest = [taxon for taxon, _ in Counter(row[0] for row in rows).most_common(1)]
    return [
        Gene(
            entrez,
            official or symbol,
            symbol,
            bool(official),
            re.sub(r"^(Dmel|CELE)_", "", locus_tag) if locus_tag else "",
            list(dict.fromkeys(map(plain_ensembl, ENSEMBL.findall(links or ensembl)))),
            synonyms.split("|") if synonyms else [],
            _place(*location),
        )
        for taxon, entrez, symbol, official, locus_tag, synonyms, links, ensembl, *location in rows
        if taxon in commonest
    ]


def _place(chromosome: str, band: str) -> str:
    """Only human bands are told by their arm. A gene that X and Y share counts for X."""
    chromosome = chromosome.partition("|")[0]
    if chromosome == "Un":
        return ""
    return (
        band if chromosome and band.startswith((f"{chromosome}p", f"{chromosome}q")) else chromosome
    )


def _read_rows(path: Path) -> Iterator[list[str]]:
    """The cells under `_COLUMNS`, empty where the table has none."""
    lines = filter(None, read_lines(path, quiet=True))
    header = next(lines).split("\t")
    places = [header.index(name) if name in header else -1 for name in _COLUMNS]
    for line in lines:
        if "\tbiological-region\t" not in line:  # most of the human rows, and no genes
            cells = line.split("\t")
            cells += [""] * max(len(header) + 1 - len(cells), 1)
            yield [cell if (cell := cells[place]) != "-" else "" for place in places]
