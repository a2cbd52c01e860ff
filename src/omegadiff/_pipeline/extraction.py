"""From a parsed data set to an analysis's groups and each pathway's genes."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from omegadiff._errors import warn
from omegadiff._files import read_json, write_json
from omegadiff._pipeline.job import caught_warnings
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.gene_sets import read_gene_sets
from omegadiff._stats.groups import Groups, prepare_groups, sample_design
from omegadiff._stats.missing import MOST_MISSING, RULE
from omegadiff._study.pathways import PathwayGenes, match_pathways
from omegadiff._study.prepare import prepare_study
from omegadiff._study.study import Study


@dataclass(frozen=True)
class Pathway:
    """One pathway's values, small enough to send to another process."""

    index: int  # its place in the analysis's list
    genes: PathwayGenes
    case: pd.DataFrame
    reference: pd.DataFrame
    options: dict[str, Any]

    def groups(self) -> Groups:
        """Standardized within each group. The case is x: differences are case minus reference."""
        # `extract` has warned of the samples, and the results list the genes.
        with caught_warnings():
            return prepare_groups(self.case, self.reference, **self.options)


@dataclass(frozen=True)
class Extracted:
    study: Study
    listed: list[PathwayGenes]
    options: dict[str, Any]

    @classmethod
    def load(cls, study_path: str, pathways_path: str, settings: dict[str, Any]) -> "Extracted":
        study = Study.load(study_path)
        options = {
            "standardize": settings["standardize"],
            "normal_scores": settings["normal_scores"],
            "covariates": study.covariates and study.covariates[::-1],
            "paired": study.paired,
        }
        return cls(study, [PathwayGenes(**entry) for entry in read_json(pathways_path)], options)

    def testable(self) -> list[int]:
        return [index for index, genes in enumerate(self.listed) if not genes.untestable]

    def largest_first(self, indices: Iterable[int]) -> list[int]:
        return sorted(indices, key=lambda index: -len(self.listed[index].used))

    def pathways(self, indices: Iterable[int]) -> list[Pathway]:
        """The largest first, which keeps all the cores busy to the end."""
        chosen = [(index, self.listed[index]) for index in self.largest_first(indices)]
        case, reference = self.study.case, self.study.reference
        return [Pathway(i, g, case[g.used], reference[g.used], self.options) for i, g in chosen]


def extract(
    dataset_path: str,
    gene_sets_manifest: str,
    settings: dict[str, Any],
    study_path: str,
    pathways_path: str,
) -> None:
    gene_sets = read_gene_sets(settings["pathways"], read_json(gene_sets_manifest))
    study = prepare_study(
        Dataset.load(dataset_path), settings["dataset"], settings["groups"], settings["covariates"]
    )
    # Faults of the design are raised once here, and not again for every pathway.
    sample_design(study.reference.index, study.case.index, study.covariates, study.paired)
    matched = match_pathways(study, gene_sets, settings["pathways"])
    used = list({gene: None for each in matched if not each.untestable for gene in each.used})
    if gaps := int(pd.concat([study.reference[used], study.case[used]]).isna().any().sum()):
        warn(
            f"{gaps:,} of the {len(used):,} genes have missing values. A gene missing in over "
            f"{MOST_MISSING:.0%} of a group is left out; other gaps are {RULE}."
        )
    study.save(study_path)
    write_json(pathways_path, [asdict(pathway) for pathway in matched])
