"""From the bundled config.yaml, the user's files and `--config` to one checked config."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from omegadiff._config.document import read_document
from omegadiff._config.schema import checked, read_schema
from omegadiff._errors import OmegadiffError
from omegadiff._sources.settings import check_dataset, check_pathways, local_roles

Config = dict[str, Any]

_FOLDER_NAME = re.compile(r"[^\W_]([\w.+ -]{0,98}[\w+-])?")


def load_config(root: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> Config:
    """`root` holds the Snakefile. Blocks merge and lists are replaced, as Snakemake does it."""
    bundled = read_document(root / "config.yaml")
    given: Config = {}
    for layer in [*map(read_document, files), overrides]:
        given = _merged(given, layer)
    try:
        schema = read_schema(root / "workflow" / "schemas" / "config.schema.yaml")
        config = checked(_merged(bundled, given), schema)
        _check_across_keys(config)
    except OmegadiffError as error:
        sources = ([*map(str, files)] or ["config.yaml"]) + ["--config"] * bool(overrides)
        raise OmegadiffError(f"In {' with '.join(sources)}: {error}") from None
    if "analyses" not in given and root.resolve() != Path.cwd():
        _anchor_example(config, root)
    return config


def check_files_exist(config: Config) -> None:
    for analysis in config["analyses"]:
        for block in ("dataset", "pathways"):
            for key, name in local_roles(analysis[block]).items():
                if not Path(name).is_file():
                    fault = "is a folder" if Path(name).is_dir() else "does not exist"
                    raise OmegadiffError(
                        f"The file {name} ({block}.{key} of the analysis {analysis['name']!r}) "
                        f"{fault}. Check the path; a relative one starts at {Path.cwd()}."
                    )


def _merged(base: Mapping[str, Any], update: Mapping[str, Any]) -> Config:
    merged = dict(base)
    for key, value in update.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both else value
    return merged


def _anchor_example(config: Config, root: Path) -> None:
    """The bundled example's files lie beside the Snakefile, wherever the workflow runs."""
    for analysis in config["analyses"]:
        for block in (analysis["dataset"], analysis["pathways"]):
            block.update({key: str(root / path) for key, path in local_roles(block).items()})


def _check_across_keys(config: Config) -> None:
    if re.search(r"[{}\n]", config["outdir"]):
        raise OmegadiffError("outdir has a brace, which Snakemake takes for a wildcard. Rename it.")
    taken = {"simulation"}
    for analysis in config["analyses"]:
        name = analysis["name"]
        if not _FOLDER_NAME.fullmatch(name):
            raise OmegadiffError(
                f"The analysis name {name!r} cannot name a folder. Start it with a letter or "
                "digit, and use up to 100 letters, digits, spaces and . + - _"
            )
        if name.casefold() in taken:
            raise OmegadiffError(f"The folder {name!r} is taken. Give the analysis another name.")
        taken.add(name.casefold())
        try:
            check_dataset(analysis["dataset"])
            check_pathways(analysis["pathways"])
        except OmegadiffError as error:
            raise OmegadiffError(f"analysis {name!r}: {error}") from None
    simulation = config["simulation"]
    entries = simulation["genes"] * (simulation["genes"] - 1)
    if max(simulation["changed"]) > entries:
        raise OmegadiffError(
            f"simulation.changed goes up to {max(simulation['changed'])}, but a matrix of "
            f"{simulation['genes']} genes has only {entries} entries off its diagonal."
        )
