"""The settings that say what to read: the study, the pathways, and where to download them."""

import re
from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from omegadiff._errors import OmegadiffError, listing
from omegadiff._settings.block import Block, Labels, setting

_LIST_FILE = re.compile(r".*([/\\][^/\\]+[/\\].*|\.(txt|csv|tsv|xlsx?|grp|list|gz))", re.IGNORECASE)


class DatasetSettings(Block):
    geo: str | None = setting(None, "A GEO accession, such as `GDS2771`", rule="read_dataset")
    file: str | None = setting(
        None, "In place of `geo`: a GEO file, or your own expression table", rule="read_dataset"
    )
    platform: str | None = setting(
        None, "Which GEO platform, where a series has several", rule="read_dataset"
    )
    samples: str | None = setting(
        None, "A sample sheet, with a row for each sample", rule="read_dataset"
    )
    annotation: str | None = setting(
        None, "A table of probes and their genes, or a GEO platform file", rule="read_dataset"
    )
    organism: str | None = setting(
        None, "Fetch this organism's gene names from NCBI, to match other ids", rule="read_dataset"
    )
    scale: Literal["auto", "log", "linear", "counts"] = setting(
        "auto", "What the values are. Set it where the detection is wrong", rule="extract"
    )
    probes: Literal["highest_mean", "all"] = setting(
        "highest_mean", "Use one probe for each gene, or every probe", rule="extract"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        _exactly_one("dataset", self, ("geo", "file"))
        if self.geo and not is_accession(self.geo):
            raise OmegadiffError(
                f"dataset.geo is {self.geo!r}, which is not the accession of a GEO series or "
                "data set, such as GSE4115 or GDS2771. A file on disk goes under dataset.file."
            )
        if self.platform and not re.fullmatch(r"GPL\d+", accession(self.platform)):
            raise OmegadiffError(
                f"dataset.platform is {self.platform!r}, which is not a GEO platform such as "
                "GPL96. A file that names the probes' genes goes under dataset.annotation."
            )
        for key in ("file", "samples", "annotation"):
            if is_address(getattr(self, key) or ""):
                raise OmegadiffError(
                    f"dataset.{key} is an address. Download it, and give its path."
                )
        return self

    def local_files(self) -> dict[str, str]:
        """The paths on disk that this block names, by their keys."""
        return _on_disk({key: getattr(self, key) for key in ("file", "samples", "annotation")})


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
    min_genes: int = setting(
        5, "A pathway with fewer usable genes gets a note and no test", rule="extract", ge=3
    )
    max_genes: int = setting(
        500, "So does one with more. At most 5,000", rule="extract", ge=3, le=5000
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        _exactly_one("pathways", self, ("kegg", "gmt", "collection", "genes"))
        if self.select and self.genes:
            raise OmegadiffError(
                "pathways.select picks from kegg, gmt or collection, not from genes."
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

    def kegg_entries(self) -> list[str]:
        return list(dict.fromkeys(entry.lower().removeprefix("path:") for entry in self.kegg or []))

    def local_files(self) -> dict[str, str]:
        """The paths on disk that this block names, by their keys."""
        named = {"gmt": self.gmt}
        if self.genes and len(self.genes) == 1 and self.genes != ["all"]:
            (entry,) = self.genes
            named["genes"] = entry if _LIST_FILE.fullmatch(entry) or _is_file(entry) else None
        return _on_disk(named)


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


def accession(text: str) -> str:
    return text.strip().upper()


def is_accession(text: str) -> bool:
    return bool(re.fullmatch(r"G(DS|SE)[1-9][0-9]*", accession(text)))


def is_address(text: str) -> bool:
    return bool(re.match(r"(https?|ftp)://", text, re.IGNORECASE))


def _on_disk(named: dict[str, str | None]) -> dict[str, str]:
    return {
        key: str(Path(path).expanduser())
        for key, path in named.items()
        if path and not is_address(path)
    }


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except OSError:  # a long run of genes is too long to be a file's name
        return False


def _exactly_one(name: str, block: Block, keys: tuple[str, ...]) -> None:
    given = [key for key in keys if getattr(block, key) is not None]
    if len(given) != 1:
        raise OmegadiffError(
            f"{name} needs exactly one of {listing(keys)}, but has {listing(given) or 'none'}."
        )
