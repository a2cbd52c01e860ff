"""Where an input lies: at a public service, at an address, on disk or in memory."""

import re
from pathlib import Path

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.block import Block, setting


def accession(text: str) -> str:
    return text.strip().upper()


def is_accession(text: str) -> bool:
    return bool(re.fullmatch(r"G(DS|SE)[1-9][0-9]*", accession(text)))


def is_address(text: str) -> bool:
    return bool(re.match(r"(https?|ftp)://", text, re.IGNORECASE))


def on_disk(named: dict[str, str | None]) -> dict[str, str]:
    return {
        key: str(Path(path).expanduser())
        for key, path in named.items()
        if path and not is_address(path) and path not in (DATA_IN_MEMORY, SETS_IN_MEMORY)
    }


def exactly_one(name: str, block: Block, keys: tuple[str, ...]) -> None:
    given = [key for key in keys if getattr(block, key) is not None]
    if len(given) != 1:
        raise OmegadiffError(
            f"{name} needs exactly one of {listing(keys)}, but has {listing(given) or 'none'}."
        )


# What stands in the place of a file's name, where `compare` is handed an object.
DATA_IN_MEMORY, SETS_IN_MEMORY = "the data in memory", "the gene sets in memory"
INTERACTIONS_IN_MEMORY = "the interactions in memory"


class Mirrors(Block):
    """A file that was downloaded is kept, so changing a mirror reruns nothing."""

    geo: str = setting("https://ftp.ncbi.nlm.nih.gov/geo", "GEO's files", rule="")
    kegg: str = setting("https://rest.kegg.jp", "KEGG", rule="")
    reactome: str = setting("https://reactome.org/download/current", "Reactome", rule="")
    wikipathways: str = setting(
        "https://data.wikipathways.org/current/gmt", "WikiPathways", rule=""
    )
    msigdb: str = setting(
        "https://data.broadinstitute.org/gsea-msigdb/msigdb/release", "MSigDB's Hallmark", rule=""
    )

    def address(self, service: str) -> str:
        return str(getattr(self, service)).rstrip("/")
