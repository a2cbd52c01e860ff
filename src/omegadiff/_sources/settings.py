"""The rules across a config's keys that its schema cannot state. Loaded with the Snakefile."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, listing

Settings = Mapping[str, Any]

DATASET_DEFAULTS = {"scale": "auto", "probes": "highest_mean"}
PATHWAY_DEFAULTS = {"min_genes": 5, "max_genes": 500}
MIRROR_DEFAULTS = {
    "geo": "https://ftp.ncbi.nlm.nih.gov/geo",
    "kegg": "https://rest.kegg.jp",
    "reactome": "https://reactome.org/download/current",
    "wikipathways": "https://data.wikipathways.org/current/gmt",
    "msigdb": "https://data.broadinstitute.org/gsea-msigdb/msigdb/release",
}

_LIST_FILE = re.compile(r".*([/\\][^/\\]+[/\\].*|\.(txt|csv|tsv|xlsx?|grp|list|gz))", re.IGNORECASE)


def check_dataset(dataset: Settings) -> None:
    _exactly_one("dataset", dataset, ("geo", "file"))
    if "geo" in dataset and not is_accession(dataset["geo"]):
        raise OmegadiffError(
            f"dataset.geo is {dataset['geo']!r}, which is not the accession of a GEO series or "
            "data set, such as GSE4115 or GDS2771. A file on disk goes under dataset.file."
        )
    if "platform" in dataset and not re.fullmatch(r"GPL\d+", accession(dataset["platform"])):
        raise OmegadiffError(
            f"dataset.platform is {dataset['platform']!r}, which is not a GEO platform such as "
            "GPL96. A file that names the probes' genes goes under dataset.annotation."
        )
    for key in ("file", "samples", "annotation"):
        if is_address(dataset.get(key, "")):
            raise OmegadiffError(f"dataset.{key} is an address. Download it, and give its path.")


def check_pathways(pathways: Settings) -> None:
    _exactly_one("pathways", pathways, ("kegg", "gmt", "collection", "genes"))
    if "select" in pathways and "genes" in pathways:
        raise OmegadiffError("pathways.select picks from kegg, gmt or collection, not from genes.")
    for entry in kegg_entries(pathways):
        if not re.fullmatch(r"(?!map)[a-z]{3,4}(\d{5})?", entry):
            raise OmegadiffError(
                f"pathways.kegg has {entry!r}. Give an organism's pathway id, such as hsa04310, or "
                "choose by name with `kegg: hsa` and `select: [Wnt signaling pathway]`."
            )
    sizes = {**PATHWAY_DEFAULTS, **pathways}
    if sizes["min_genes"] > sizes["max_genes"]:
        raise OmegadiffError(
            f"pathways.min_genes ({sizes['min_genes']}) is over max_genes ({sizes['max_genes']})."
        )


def local_roles(settings: Settings) -> dict[str, str]:
    """The paths on disk that a `dataset` or `pathways` block names, by their keys."""
    named = {k: settings[k] for k in ("file", "samples", "annotation", "gmt") if k in settings}
    genes = as_list(settings.get("genes", []))
    if (
        len(genes) == 1
        and genes != ["all"]
        and (_LIST_FILE.fullmatch(genes[0]) or _is_file(genes[0]))
    ):
        named["genes"] = genes[0]
    return {k: str(Path(path).expanduser()) for k, path in named.items() if not is_address(path)}


def as_list(labels: Any) -> list[str]:
    return [str(label) for label in (labels if isinstance(labels, list | tuple) else [labels])]


def kegg_entries(pathways: Settings) -> list[str]:
    entries = as_list(pathways.get("kegg", []))
    return list(dict.fromkeys(entry.strip().lower().removeprefix("path:") for entry in entries))


def mirror(mirrors: Settings, service: str) -> str:
    return str(mirrors.get(service, MIRROR_DEFAULTS[service])).rstrip("/")


def accession(text: str) -> str:
    return text.strip().upper()


def is_accession(text: str) -> bool:
    return bool(re.fullmatch(r"G(DS|SE)[1-9][0-9]*", accession(text)))


def is_address(text: str) -> bool:
    return bool(re.match(r"(https?|ftp)://", text, re.IGNORECASE))


def _is_file(text: str) -> bool:
    try:
        return Path(text).expanduser().is_file()
    except OSError:  # a long run of genes is too long to be a file's name
        return False


def _exactly_one(block: str, settings: Settings, keys: tuple[str, ...]) -> None:
    given = [key for key in keys if key in settings]
    if len(given) != 1:
        raise OmegadiffError(
            f"{block} needs exactly one of {listing(keys)}, but has {listing(given) or 'none'}."
        )
