"""The addresses of the public services."""

from omegadiff._settings.block import Block, setting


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
