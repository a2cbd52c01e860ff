"""From the bundled config.yaml, the user's files and `--config` to one checked config."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError
from omegadiff._files import WORK
from omegadiff._runtime.document import read_document
from omegadiff._settings.config import AnalysisSettings, Config
from omegadiff._settings.messages import checked

_BLOCKS = ("dataset", "pathways", "modules")  # those that name input files


def load_config(root: Path, files: Sequence[Path], overrides: Mapping[str, Any]) -> Config:
    """`root` holds the Snakefile. Blocks merge and lists are replaced, as Snakemake does it."""
    given: dict[str, Any] = {}
    for layer in [*map(read_document, files), overrides]:
        given = _merged(given, layer)
    sources = ([*map(str, files)] or ["config.yaml"]) + ["--config"] * bool(overrides)
    return _over_bundled(root, given, " with ".join(sources))


def load_module_config(root: Path, handed: Mapping[str, Any]) -> Config:
    """The config that another workflow hands to `module`."""
    return _over_bundled(root, handed, "the config of the module omegadiff")


def check_files_exist(config: Config, blocks: Sequence[str] = _BLOCKS) -> None:
    _refuse_inputs_among_results(config)
    for analysis in map(config.settings_of, config.analyses):
        for key, name in _input_files(analysis, blocks).items():
            if not (Path(name).is_file() or (key == "dataset.file" and Path(name).is_dir())):
                fault = "is a folder" if Path(name).is_dir() else "does not exist"
                raise OmegadiffError(
                    f"The file {name} ({key} of the analysis {analysis.name!r}) "
                    f"{fault}. Check the path; a relative one starts at {Path.cwd()}."
                )


def _input_files(analysis: AnalysisSettings, blocks: Sequence[str] = _BLOCKS) -> dict[str, str]:
    """By their settings' names."""
    return analysis.local_files() | {
        f"{block}.{key}": name
        for block in blocks
        for key, name in getattr(analysis, block).local_files().items()
    }


def _refuse_inputs_among_results(config: Config) -> None:
    names = [*(each.name for each in config.analyses), *(each.name for each in config.combine)]
    folders = [Path(config.outdir, name) for name in (*names, WORK, "simulation")]
    for analysis in map(config.settings_of, config.analyses):
        for name in _input_files(analysis).values():
            # A link counts both where it lies and where it leads.
            places = Path(name).resolve(), Path(name).parent.resolve() / Path(name).name
            for folder in folders:
                if any(place.is_relative_to(folder.resolve()) for place in places):
                    raise OmegadiffError(
                        f"The input {name} of the analysis {analysis.name!r} lies in {folder}, "
                        "where results are written. Move it, or give them another outdir or name."
                    )


def _over_bundled(root: Path, given: Mapping[str, Any], source: str) -> Config:
    bundled = read_document(root / "config.yaml")
    if "analyses" in given:  # the examples' gene sets must not name another study's modules
        modules = bundled.get("modules") or {}
        modules["named_by"] = [n for n in modules.get("named_by", []) if not _is_bundled(n)]
    elif root.resolve() != Path.cwd():
        bundled = _beside(root, bundled)
    try:
        return checked(Config, _merged(bundled, given))
    except OmegadiffError as error:
        raise OmegadiffError(f"In {source}: {error}") from None


def _is_bundled(value: object) -> bool:
    return isinstance(value, str) and value.startswith("examples/")


def _beside(root: Path, value: Any) -> Any:
    """The examples' files lie beside the Snakefile, wherever the workflow runs."""
    if isinstance(value, dict):
        return {key: _beside(root, each) for key, each in value.items()}
    if isinstance(value, list):
        return [_beside(root, each) for each in value]
    return str(root / value) if _is_bundled(value) else value


def _merged(base: Mapping[str, Any], update: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in update.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if both else value
    return merged
