"""A pathway as its source gives it, before it is matched to a study."""

from dataclasses import dataclass
from typing import NamedTuple


class Member(NamedTuple):
    name: str  # as shown among the unmatched
    ids: tuple[str, ...] = ()  # other names of the same gene, tried before `name`
    aliases: tuple[str, ...] = ()  # former symbols, tried last


@dataclass(frozen=True)
class GeneSet:
    name: str
    id: str
    members: tuple[Member, ...] | None  # None stands for every gene of the study
    organism: str = ""
