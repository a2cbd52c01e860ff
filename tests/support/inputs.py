"""The input steps chained as the workflow chains them, for tests of the library."""

from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.read_dataset import read_dataset
from omegadiff._sources.read_gene_sets import read_gene_sets
from omegadiff._study.gene_matching import match_pathways

from .loopback import SERVICES

# Not an address at all, so that a test that should need no download fails without a request.
NOWHERE = dict.fromkeys(SERVICES, "nowhere")


class Inputs:
    def __init__(self, folder, mirrors=NOWHERE):
        self.folder, self.mirrors, self.downloads = folder, mirrors, folder / "downloads"

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def fetch(self, **dataset):
        return fetch_dataset(dataset, self.mirrors, self.downloads)

    def dataset(self, **dataset):
        return read_dataset(dataset, self.fetch(**dataset))

    def gene_sets(self, **pathways):
        return read_gene_sets(pathways, fetch_pathways(pathways, self.mirrors, self.downloads))

    def match(self, study, **pathways):
        return match_pathways(study, self.gene_sets(**pathways), pathways)

    def kept(self):
        return sorted(path.name for path in self.downloads.glob("*") if path.is_file())
