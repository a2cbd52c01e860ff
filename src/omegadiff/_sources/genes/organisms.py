"""The organisms whose gene names can be fetched."""

HUMAN = "Homo sapiens"
# The organisms that have a file of their own under gene/DATA/GENE_INFO: common name and folder.
ORGANISMS = {
    HUMAN: ("human", "Mammalia"),
    "Mus musculus": ("mouse", "Mammalia"),
    "Rattus norvegicus": ("rat", "Mammalia"),
    "Bos taurus": ("cow", "Mammalia"),
    "Sus scrofa": ("pig", "Mammalia"),
    "Danio rerio": ("zebrafish", "Non-mammalian_vertebrates"),
    "Gallus gallus": ("chicken", "Non-mammalian_vertebrates"),
    "Drosophila melanogaster": ("fly", "Invertebrates"),
    "Caenorhabditis elegans": ("worm", "Invertebrates"),
    "Saccharomyces cerevisiae": ("yeast", "Fungi"),
    "Arabidopsis thaliana": ("arabidopsis", "Plants"),
}


def species(organism: str) -> str | None:
    """The Latin name of one of `ORGANISMS`, from that or its common name."""
    wanted = " ".join(organism.replace("_", " ").split()).casefold()
    return next(
        (k for k, (common, _) in ORGANISMS.items() if wanted in (k.casefold(), common)), None
    )
