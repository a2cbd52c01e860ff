"""Tying results to the settings and inputs that made them.

Snakemake records a job's settings in the working directory, not with its results. So it would take
results for up to date after a run from another folder had replaced them. Here every job that ends
well leaves a receipt beside its results: the version, its settings and its inputs' checksums. A job
whose receipt is not the one that it would write today is run again.
"""

import hashlib
import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from omegadiff._checksums import is_unchanged, stamp_of
from omegadiff._errors import OmegadiffError, listing
from omegadiff._files import read_json, whole_file
from omegadiff._folders import is_whole

# Rewritten at every start. Snakemake reruns any job that has this as an ordinary input.
START_MARK = ".snakemake/omegadiff.started"


class Results(TypedDict):
    """Where a job puts files for the user, and which set of that folder's files they are."""

    folder: str
    kind: str


class Recipe(TypedDict):
    """What a job makes its results from. It is plain data, as it travels in a rule's `params`."""

    task: list[str]  # its step, name and piece
    receipt: str  # the path
    version: str
    settings: dict[str, Any]
    manifests: list[str]  # the paths of the lists of input files
    derived: NotRequired[dict[str, Any]]  # values worked out from settings that it does not see
    results: NotRequired[Results]


class Receipt(TypedDict):
    made_from: str
    warnings: list[str]  # that the job raised
    sizes: list[int]  # of the testable pathways, if the job is the first to know them


def mark_start() -> None:
    with whole_file(START_MARK) as scratch:
        scratch.write_text(uuid.uuid4().hex)


def write_receipt(recipe: Recipe, warnings: list[str], sizes: list[int]) -> None:
    receipt = Receipt(made_from=_made_from(recipe), warnings=warnings, sizes=sizes)
    with whole_file(recipe["receipt"]) as scratch:
        scratch.write_text(json.dumps(receipt, indent=1), encoding="ascii")


def read_receipt(path: str) -> Receipt:
    receipt: Receipt = read_json(path)
    return receipt


def is_current(recipe: Recipe) -> bool:
    """Whether the job's results were made from today's settings and today's input files."""
    try:
        kept = read_receipt(recipe["receipt"])["made_from"]
        return kept == _made_from(recipe) and not changed_inputs(recipe) and _are_whole(recipe)
    except (OSError, KeyError, ValueError):  # never run, or left by another version
        return False


def digest(recipe: Recipe) -> str:
    """A short name for the settings and the input files."""
    return hashlib.sha256(_made_from(recipe).encode()).hexdigest()


def changed_inputs(recipe: Recipe) -> list[str]:
    """The input files that are no longer as the download steps recorded them."""
    return [
        entry["path"]
        for entry in _input_files(recipe)
        if not (Path(entry["path"]).exists() and is_unchanged(entry))
    ]


@contextmanager
def unchanged_inputs(recipe: Recipe) -> Iterator[None]:
    """Refuse the block's work unless the input files were as recorded all through it."""
    _refuse_changed(changed_inputs(recipe))
    before = _stamps(recipe)
    try:
        yield
    finally:  # also after a failure, which half a file would explain
        _refuse_changed([path for path, stamp in _stamps(recipe).items() if stamp != before[path]])


def _stamps(recipe: Recipe) -> dict[str, str]:
    paths = [entry["path"] for entry in _input_files(recipe)]
    return {path: stamp_of(Path(path)) if Path(path).exists() else "" for path in paths}


def _refuse_changed(paths: list[str]) -> None:
    if paths:
        raise OmegadiffError(
            f"{listing(dict.fromkeys(paths))} changed during the run. Finish editing, and give the "
            "same command again."
        )


def _are_whole(recipe: Recipe) -> bool:
    results = recipe.get("results")
    return not results or is_whole(Path(results["folder"]), results["kind"], digest(recipe))


def _made_from(recipe: Recipe) -> str:
    inputs = [[entry["role"], entry["sha256"]] for entry in _input_files(recipe)]
    made_from = {key: recipe.get(key) for key in ("version", "settings", "derived")}
    return json.dumps(made_from | {"inputs": inputs})


def _input_files(recipe: Recipe) -> list[dict[str, Any]]:
    return [entry for manifest in recipe["manifests"] for entry in read_json(manifest)["files"]]
