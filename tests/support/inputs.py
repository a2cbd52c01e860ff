"""The input steps chained as the workflow chains them, for tests of the library."""

from pathlib import Path

from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._settings.locations import DATA_IN_MEMORY, Mirrors
from omegadiff._settings.messages import checked
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.fetch_pathways import fetch_pathways
from omegadiff._sources.in_memory import dataset_from_memory
from omegadiff._sources.read_dataset import read_dataset
from omegadiff._sources.read_gene_sets import read_gene_sets
from omegadiff._study.gene_matching import match_pathways
from omegadiff._study.prepare import prepare_study

from .loopback import SERVICES

# Not an address at all, so that a test that should need no download fails without a request.
NOWHERE = dict.fromkeys(SERVICES, "nowhere")


def prepared(data, dataset, groups, covariates=()):
    """`prepare_study`, with the settings as they stand in a config."""
    dataset = checked(DatasetSettings, dataset if "geo" in dataset else {"file": "-", **dataset})
    return prepare_study(data, dataset, checked(GroupSettings, groups), list(covariates))


def from_memory(data, samples=None, **settings):
    settings = DatasetSettings(file=DATA_IN_MEMORY, **settings)
    manifest = fetch_dataset(settings, Mirrors(**NOWHERE), Path("downloads"))
    return dataset_from_memory(data, samples, settings, manifest)


def tabbed(rows):
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


class Inputs:
    def __init__(self, folder, mirrors=NOWHERE):
        self.folder, self.mirrors, self.downloads = folder, mirrors, folder / "downloads"

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def fetch(self, **dataset):
        return fetch_dataset(
            checked(DatasetSettings, dataset), Mirrors(**self.mirrors), self.downloads
        )

    def dataset(self, **dataset):
        return read_dataset(checked(DatasetSettings, dataset), self.fetch(**dataset))

    def gene_sets(self, study_organism="", **pathways):
        settings, mirrors = checked(PathwaySettings, pathways), Mirrors(**self.mirrors)
        manifest = fetch_pathways(settings, mirrors, self.downloads, study_organism)
        return read_gene_sets(settings, manifest)

    def match(self, study, study_organism="", **pathways):
        sets = self.gene_sets(study_organism, **pathways)
        return match_pathways(study, sets, checked(PathwaySettings, pathways))

    def kept(self):
        return sorted(path.name for path in self.downloads.glob("*") if path.is_file())
