"""Where NCBI keeps each file, and how to tell that the right one came whole."""

import re
from collections import deque
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from omegadiff._errors import OmegadiffError
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.download.store import Remote
from omegadiff._sources.files.streams import CutShortError, is_packed, kind_of, read_lines
from omegadiff._sources.genes.gene_info import HUMAN, ORGANISMS, species
from omegadiff._sources.geo.header import geo_records, platform_of


@dataclass(frozen=True)
class Ncbi:
    base: str

    @property
    def site(self) -> str:
        """GEO's web pages are on another host, but a mirror stands in for both."""
        is_default = self.base == Mirrors().geo
        return "https://www.ncbi.nlm.nih.gov/geo" if is_default else self.base

    def folder(self, accession: str) -> str:
        kind = {"GDS": "datasets", "GSE": "series", "GPL": "platforms"}[accession[:3]]
        return f"{self.base}/{kind}/{accession[:3]}{accession[3:-3]}nnn/{accession}"

    def dataset(self, gds: str) -> Remote:
        return self._file(gds, "soft", f"{gds}.soft.gz")

    def matrix(self, gse: str, platform: str | None = None) -> Remote:
        stem = f"{gse}-{platform}" if platform else gse
        return self._file(gse, "matrix", f"{stem}_series_matrix.txt.gz")

    def family(self, gse: str) -> Remote:
        return self._file(gse, "soft", f"{gse}_family.soft.gz")

    def annotation(self, gpl: str) -> Remote:
        return self._file(gpl, "annot", f"{gpl}.annot.gz")

    def platform_record(self, gpl: str) -> Remote:
        url = f"{self.site}/query/acc.cgi?targ=self&acc={gpl}&form=text&view=full"
        return Remote(url, f"{gpl}.soft", partial(_check_record, gpl))

    def counts(self, gse: str, name: str) -> Remote:
        url = f"{self.site}/download/?type=rnaseq_counts&acc={gse}&format=file&file={name}"
        return Remote(url, name, partial(_check_table, "GeneID\tGSM"))

    def gene_names(self, organism: str, *, counts: bool = False) -> list[Remote]:
        if (latin := species(organism)) is None:
            return []
        name = f"{latin.replace(' ', '_')}.gene_info.gz"
        url = f"{self._gene_data}/GENE_INFO/{ORGANISMS[latin].folder}/{name}"
        remotes = [Remote(url, name, partial(_check_table, "#tax_id\tGeneID\tSymbol"))]
        if counts and latin == HUMAN:
            name = "Human.GRCh38.p13.annot.tsv.gz"
            url = f"{self.site}/download/?format=file&type=rnaseq_counts&file={name}"
            remotes.append(Remote(url, name, partial(_check_table, "GeneID\tSymbol")))
        return remotes

    def orthologues(self) -> Remote:
        name, start = "gene_orthologs.gz", "#tax_id\tGeneID\trelationship"
        return Remote(f"{self._gene_data}/{name}", name, partial(_check_table, start))

    @property
    def _gene_data(self) -> str:
        return re.sub(r"(?<!/)/geo$", "", self.base) + "/gene/DATA"

    def _file(self, accession: str, subfolder: str, name: str) -> Remote:
        url = f"{self.folder(accession)}/{subfolder}/{name}"
        return Remote(url, name, partial(_check_record, accession))


def _check_record(accession: str, path: Path) -> None:
    """Reading every record verifies the checksum, and that each table has its end marker."""
    names, tables, listed = set(), 0, set()
    for record in geo_records(path):
        names |= {record.name, platform_of(record)}
        tables += bool(deque(record.blocks, maxlen=1))
        if record.kind == "series":
            listed = set(" ".join(record.attributes.get("sample_id", [])).split())
    if accession not in names:
        raise OmegadiffError(f"{path} is not GEO's record {accession}.")
    lacks_samples = kind_of(path) == "soft" and not listed <= names
    if lacks_samples or (accession.startswith("GDS") and not tables):
        raise CutShortError(f"{path} is cut short.")


def _check_table(start: str, path: Path) -> None:
    if kind_of(path) != "text" or not next(read_lines(path, quiet=True)).startswith(start):
        raise OmegadiffError(f"{path} is not NCBI's table, which starts with {start!r}.")
    if deque(read_lines(path, quiet=True), maxlen=1)[0] and not is_packed(path):
        raise CutShortError(f"{path} is cut short.")
