"""The organisms whose gene names can be fetched."""

from typing import NamedTuple

from omegadiff._errors import OmegadiffError, listing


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
