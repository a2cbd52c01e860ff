"""Telling where an input lies: at GEO, at an address or on disk."""

import re
from pathlib import Path

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.block import Block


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
