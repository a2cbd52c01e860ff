"""The settings that say which sets of genes to test: pathways, and the study's own modules."""

import re
from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from omegadiff._errors import OmegadiffError
from omegadiff._settings.block import Block, Labels, setting
from omegadiff._settings.locations import exactly_one, on_disk

MOST_GENES = 5000  # each matrix of so many genes by genes takes 200 MB
COLLECTIONS = ("reactome", "wikipathways", "hallmark")
_SOURCES = ("kegg", "gmt", "collection", "genes")

_LIST_FILE = re.compile(r".*([/\\][^/\\]+[/\\].*|\.(txt|csv|tsv|xlsx?|grp|list|gz))", re.IGNORECASE)


class PathwaySettings(Block):
    kegg: Labels | None = setting(
        None, "KEGG pathways, such as `hsa04310`, or `hsa` for all", rule="download_pathways"
    )
    gmt: str | None = setting(
        None, "Or a file of gene sets, by path or address", rule="download_pathways"
    )
    collection: Literal["reactome", "wikipathways", "hallmark"] | None = setting(
        None, "Or a public collection", rule="download_pathways"
    )
    genes: Labels | None = setting(
        None, "Or one list of genes, a file that holds one, or `all`", rule="download_pathways"
    )
    select: Labels | None = setting(
        None, "The names or ids of the pathways to test; by default all", rule="download_pathways"
    )
    organism: str | None = setting(
        None,
        "The organism that the `collection` or `gmt` is of. A collection's default is the study's",
        rule="download_pathways",
    )
    min_genes: int = setting(
        5, "A pathway with fewer usable genes gets a note and no test", rule="extract", ge=3
    )
    max_genes: int = setting(
        500, "A pathway with more is not tested. At most 5,000", rule="extract", ge=3, le=MOST_GENES
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given or self.select or self.organism:
            exactly_one("pathways", self, _SOURCES)
        if self.select and self.genes:
            raise OmegadiffError(
                "pathways.select picks from kegg, gmt or collection, not from genes."
            )
        if self.organism and (self.kegg or self.genes):
            raise OmegadiffError(
                "pathways.organism goes with collection or gmt. The study's own organism goes "
                "under dataset.organism."
            )
        for entry in self.kegg_entries():
            if not re.fullmatch(r"(?!map)[a-z]{3,4}(\d{5})?", entry):
                raise OmegadiffError(
                    f"pathways.kegg has {entry!r}. Give an organism's pathway id, such as hsa04310,"
                    " or choose by name with `kegg: hsa` and `select: [Wnt signaling pathway]`."
                )
        if self.min_genes > self.max_genes:
            raise OmegadiffError(
                f"pathways.min_genes ({self.min_genes}) is over max_genes ({self.max_genes})."
            )
        return self

    @property
    def given(self) -> bool:
        """An analysis may go without pathways."""
        return any(getattr(self, key) is not None for key in _SOURCES)

    def kegg_entries(self) -> list[str]:
        return list(dict.fromkeys(entry.lower().removeprefix("path:") for entry in self.kegg or []))

    def local_files(self) -> dict[str, str]:
        """The paths on disk that this block names, by their keys."""
        named = {"gmt": self.gmt}
        if self.genes and len(self.genes) == 1 and self.genes != ["all"]:
            (entry,) = self.genes
            named["genes"] = entry if _LIST_FILE.fullmatch(entry) or _is_file(entry) else None
        return on_disk(named)


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except OSError:  # a long run of genes is too long to be a file's name
        return False


class ModuleSettings(Block):
    enabled: bool = setting(
        True,
        "Find [modules](modules.md) among all the genes, and test them",
        rule="modules",
    )
    named_by: list[str] = setting(
        [],
        "Files of gene sets, or `reactome`, `wikipathways` or `hallmark`. They only name the "
        "modules, beside the analysis's pathways",
        rule="download_named_by",
    )

    def sources(self) -> dict[str, PathwaySettings]:
        """Each entry of `named_by`, as the pathways that it would stand for."""
        return {
            entry: PathwaySettings.model_validate(
                {"collection" if entry.casefold() in COLLECTIONS else "gmt": entry}
            )
            for entry in (self.named_by if self.enabled else [])
        }

    def local_files(self) -> dict[str, str]:
        numbered = enumerate(self.sources().values(), start=1)
        return on_disk({f"named_by[{number}]": source.gmt for number, source in numbered})
