"""What `omegadiff inspect` prints: a study's samples and scale, and a config to start from."""

import math
import os
import re
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from omegadiff._errors import OmegadiffError, caught_warnings, listing
from omegadiff._names import printable
from omegadiff._settings.dataset import DatasetSettings
from omegadiff._settings.groups import GroupSettings
from omegadiff._settings.locations import Mirrors, accession
from omegadiff._settings.messages import checked
from omegadiff._sources.dataset import Dataset
from omegadiff._sources.fetch_dataset import fetch_dataset
from omegadiff._sources.genes.annotation import names_genes
from omegadiff._sources.geo.header import SeveralPlatformsError
from omegadiff._sources.read_dataset import read_dataset
from omegadiff._study.labels import counted
from omegadiff._study.prepare import prepare_study
from omegadiff._study.sample_selection import FEWEST_SAMPLES, select_samples
from omegadiff._study.scale_detection import detect_scale
from omegadiff._study.single_cells import preview, signs_of_cells
from omegadiff._study.suggest import suggest_cell_type, suggest_groups, suggest_pairs
from omegadiff._study.trait_column import possible_traits
from omegadiff._study.units import unit_like_columns

_STARTER_GENES = 20  # like a small pathway: quick to test, and short enough to print
_MOST_LISTED = 20  # values of a column; one with more holds names or numbers, and no groups
_TRIAL_SAMPLES = 100  # of each group, to find the most variable genes
_SEQUENCE = r"[A-Z]{1,2}_?\d{5,}"  # a data set names a probe that has no gene by its GenBank record


def inspect_study(
    target: str | os.PathLike[str],
    *,
    platform: str | None = None,
    samples: str | os.PathLike[str] | None = None,
    annotation: str | os.PathLike[str] | None = None,
    mirrors: Mirrors,
    downloads: Path,
) -> str:
    """`target` is an accession or a file. The text ends with the config, from `analyses:` on."""
    name = str(target)
    is_geo = re.fullmatch(r"G(DS|SE|SM|PL)\d+", accession(name)) and not Path(name).is_file()
    dataset = {"geo": accession(name)} if is_geo else {"file": name}
    given = {"platform": platform, "samples": samples, "annotation": annotation}
    dataset |= {key: str(value) for key, value in given.items() if value}
    lines = []
    try:
        data = _fetch_and_read(dataset, mirrors, downloads)
    except SeveralPlatformsError as error:
        if platform:
            raise
        dataset["platform"] = next(iter(error.platforms))
        lines += ["Platforms:", *(f"  {k} {v}".rstrip() for k, v in error.platforms.items())]
        lines += [f"This is {dataset['platform']}; choose another with --platform.", ""]
        data = _fetch_and_read(dataset, mirrors, downloads)
    values = preview(data, list(data.samples.index))
    cells = signs_of_cells(values.to_numpy(), data.samples)
    try:
        scale = f"{detect_scale(values, data.source, bool(cells)).in_words()} (detected)"
    except OmegadiffError as error:
        scale, dataset["scale"] = f"{error} The config below assumes linear.", "linear"
    lines += [*_overview(data, scale, cells), "", *_columns(data.samples), ""]
    lines += _traits(data.samples)
    return "\n".join([*map(printable, lines), _config(data, dataset, mirrors, bool(cells))])


def _fetch_and_read(dataset: dict[str, str], mirrors: Mirrors, downloads: Path) -> Dataset:
    settings = checked(DatasetSettings, dataset)
    return read_dataset(settings, fetch_dataset(settings, mirrors, downloads))


def _overview(data: Dataset, scale: str, cells: str) -> list[str]:
    source, features, samples = data.source, len(data.genes), len(data.samples)
    if "annotation" in source:
        named = (data.genes != "").any(axis=1) & ~data.genes["symbol"].str.fullmatch(_SEQUENCE)
        genes = f"{named.sum():,} features have one, by {source['annotation']}"
    elif names_genes(data.genes):
        genes = "the features' names (if those are probes, set dataset.annotation)"
    else:
        genes = "unknown; set dataset.annotation to a table of probes and genes"
    units = unit_like_columns(data.samples)
    facts = {
        "Organism": source.get("organism"),
        "Platform": source.get("platform"),
        "Samples": f"{samples:,} ({listing(data.samples.index, 3)})",
        "Features": f"{features:,} ({listing(data.genes.index, 3)})",
        "Genes": genes,
        "Scale": scale,
        "Cells": cells and f"the samples look like single cells: {cells}",
        "Units": units and f"several samples share one value of {listing(units, 3)}",
    }
    heading = ": ".join(source[key] for key in ("name", "title") if key in source)
    return [heading, *(f"  {key:<9} {fact}" for key, fact in facts.items() if fact)]


def _columns(samples: pd.DataFrame) -> list[str]:
    if samples.columns.empty:
        return ["The samples have no columns. Give a sample sheet with --samples."]
    lines = ["Sample columns, with their values and counts:"]
    for name, values in samples.items():
        distinct = values[values != ""].nunique()
        if distinct > _MOST_LISTED or distinct == len(values) > FEWEST_SAMPLES:
            shown = [value for value in values.unique() if value]
            shown[:3] = [textwrap.shorten(value, 70) for value in shown[:3]]
            summary = f"{distinct} values: {listing(shown, 3)}"
        else:
            summary = counted(values.map({v: textwrap.shorten(v, 120) for v in values.unique()}))
        empty = f"; empty ({(values == '').sum()})" if (values == "").any() else ""
        lines += [f"  {name}", f"    {summary}{empty}"]
    return lines


def _traits(samples: pd.DataFrame) -> list[str]:
    traits = possible_traits(samples)
    if not traits:
        return []
    lines = [
        f"  {values.name}: {values.min():g} to {values.max():g}, in {values.count():,} samples"
        for values in traits
    ]
    example = _flow({"trait": str(traits[0].name)})
    return [f"Columns of numbers that could be a trait, as in groups: {example}", *lines, ""]


def _config(data: Dataset, dataset: dict[str, str], mirrors: Mirrors, cells: bool) -> str:
    cell_type = suggest_cell_type(data.samples) if cells else None
    groups = suggest_groups(_of_donors(data.samples) if cells else data.samples)
    if groups is None:
        note = f"No column has two labels with {FEWEST_SAMPLES} samples each: fill in the groups."
        groups = {"column": "COLUMN", "reference": "LABEL", "case": "LABEL"}
        genes, advice = ["GENE"], ""
    else:
        note = "Save from here on as study.yaml, check the groups, then: omegadiff run study.yaml"
        if cell_type:
            groups["where"] = dict([cell_type])
        settings = checked(GroupSettings, groups)
        with caught_warnings():  # as the run will
            genes = _variable_genes(data, checked(DatasetSettings, dataset), settings, cells)
            advice = "" if cells else _advice_on_units(data.samples, settings)
    if cells:
        groups["merge"] = next(iter(unit_like_columns(data.samples)), "DONOR_COLUMN")
        advice = "merge makes one sample of each donor's cells. To keep the cells, write units."
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", data.source["name"].split(".")[0]).strip("_-")
    lines = [
        f"# {note}",
        "analyses:",
        f"  - name: {_flow([name or 'study'])[1:-1]}",
        f"    dataset: {_flow(dataset)}",
        f"    groups: {_flow(groups)}",
        *([f"    # {advice}"] if advice else []),
        "    # The most variable genes, as a trial that needs no download. For real pathways write",
        "    # {kegg: [hsa04310]}, {collection: hallmark} or {gmt: pathways.gmt}.",
        f"    pathways: {_flow({'genes': genes})}",
    ]
    if changed := mirrors.model_dump(exclude_defaults=True):
        lines.append(f"mirrors: {_flow(changed)}")
    return "\n".join(lines) + "\n"


def _of_donors(cells: pd.DataFrame) -> pd.DataFrame:
    """The columns that could hold a donor's group, as a cell's type cannot."""
    donors = next(iter(unit_like_columns(cells)), None)
    if donors is None:
        return cells
    kinds = cells.groupby(cells[donors]).nunique().max()
    of_donors = cells[kinds.index[kinds == 1]]
    if suggest_groups(of_donors):
        return of_donors
    cell_type = suggest_cell_type(cells)
    return cells.drop(columns=cell_type[0]) if cell_type else cells


def _advice_on_units(samples: pd.DataFrame, groups: GroupSettings) -> str:
    if pairs := suggest_pairs(samples, groups):
        return f"If the samples are paired, add {_flow({'pairs': pairs})[1:-1]} to groups."
    for name in unit_like_columns(samples.loc[select_samples(samples, groups).samples]):
        return (
            f"If samples share a donor, add {_flow({'units': name})[1:-1]} "
            f"to groups; for technical replicates, {_flow({'merge': name})[1:-1]}."
        )
    return ""


def _variable_genes(
    data: Dataset, dataset: DatasetSettings, groups: GroupSettings, cells: bool
) -> list[str]:
    """Found from some of the samples, as they are, which is quick."""
    chosen = select_samples(data.samples, groups).groups
    most = _TRIAL_SAMPLES * (5 if cells else 1)
    some = [name for group in chosen for name in group[:: 1 + len(group) // most]]
    sheet = pd.DataFrame({"group": "a"}, some).mask(pd.Index(some).isin(chosen[1])[:, None], "b")
    trial = GroupSettings(column="group", reference=["a"], case=["b"], independent=True)
    try:
        study = prepare_study(
            replace(data, samples=sheet), dataset.model_copy(update={"thin": False}), trial, []
        )
    except OmegadiffError:  # the run will say why, once the user has checked the groups
        return ["GENE"]
    spread = study.values.dropna(axis=1).var()
    names = [str(name) for name in spread.sort_values(ascending=False, kind="stable").index]
    plain = [name for name in names if re.fullmatch(r"\w[\w.@-]*", name)]
    return sorted(plain, key=lambda name: bool(re.fullmatch(_SEQUENCE, name)))[:_STARTER_GENES]


def _flow(value: Any) -> str:
    return yaml.safe_dump(
        value, default_flow_style=True, sort_keys=False, allow_unicode=True, width=math.inf
    ).strip()
