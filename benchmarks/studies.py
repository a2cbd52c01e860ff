"""Real studies for the benchmarks, as studies.yaml lists them."""

import argparse
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from omegadiff import OmegadiffWarning
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._settings.locations import Mirrors
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.read_dataset import read_dataset
from omegadiff._stats.checking.comparison import Comparison
from omegadiff._stats.design.design import Design
from omegadiff._study.prepare import prepare_study
from omegadiff._study.study import Study

_LIST = Path(__file__).with_name("studies.yaml")
_FILES = ("expression.tsv.gz", "samples.tsv")
_EXAMPLE = Path(__file__).parents[1] / "examples"
_EXAMPLE_ENTRY = {
    "folder": "leukemia",
    "groups": {"column": "lineage", "reference": "B", "case": "T"},
}


@dataclass(frozen=True)
class RealStudy:
    name: str
    data: Dataset  # as it was stored
    study: Study
    whole: Comparison  # x is the reference group

    @property
    def is_counted(self) -> bool:
        return bool(self.study.record.scale == "counts")

    def random_set(self, genes: int, generator: np.random.Generator) -> Comparison:
        return self.whole.at(generator.permutation(self.whole.x.shape[1])[:genes])


def study_arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--data",
        type=Path,
        metavar="FOLDER",
        help="where the studies' files lie (default: use the bundled example alone)",
    )
    parser.add_argument(
        "--only", nargs="+", metavar="NAME", help="studies or panels of the list (default: all)"
    )
    parser.add_argument(
        "--list", type=Path, default=_LIST, metavar="FILE", help="default: benchmarks/studies.yaml"
    )
    parser.add_argument("--genes", type=int, default=100, help="the most genes in a set")
    return parser


def listed_studies(arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """By name, the `dataset` and `groups` blocks of a config for each study that was asked for."""
    if arguments.data is None:
        if arguments.only:
            raise SystemExit("--only needs --data, the folder in which the studies lie.")
        return {"example": _blocks(_EXAMPLE, _EXAMPLE_ENTRY)}
    entries = yaml.safe_load(arguments.list.read_text(encoding="utf-8"))
    names = {name: {name, *entry.get("in", [])} for name, entry in entries.items()}
    if unknown := set(arguments.only or []).difference(*names.values()):
        raise SystemExit(f"{arguments.list} has no study or panel {min(unknown)!r}.")
    return {
        name: _blocks(arguments.data, entry)
        for name, entry in entries.items()
        if not arguments.only or names[name].intersection(arguments.only)
    }


def real_studies(arguments: argparse.Namespace) -> list[RealStudy]:
    with warnings.catch_warnings(action="ignore", category=OmegadiffWarning):
        return [_read(name, blocks) for name, blocks in listed_studies(arguments).items()]


def comparison_of(study: Study) -> Comparison:
    contrast = study.contrast
    units = None if contrast.units is None else contrast.split(contrast.units)
    design = Design(paired=contrast.paired, units=units)
    return Comparison(study.reference.to_numpy(), study.case.to_numpy(), design)


def _blocks(data: Path, entry: dict[str, Any]) -> dict[str, Any]:
    table, sheet = entry.get("files") or [f"{entry['folder']}/{name}" for name in _FILES]
    return {
        "dataset": {"file": str(data / table), "samples": str(data / sheet)}
        | entry.get("dataset", {}),
        "groups": {"column": "group"} | entry["groups"],
    }


def _read(name: str, blocks: dict[str, Any]) -> RealStudy:
    dataset = DatasetSettings(**{"probes": "all"} | blocks["dataset"])
    data = read_dataset(dataset, fetch_dataset(dataset, Mirrors(), Path()))
    study = prepare_study(data, dataset, GroupSettings(**blocks["groups"]), [])
    return RealStudy(name, data, study, comparison_of(study))
