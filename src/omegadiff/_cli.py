"""The `omegadiff` command."""

import hashlib
import json
import os
import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import click

from omegadiff._config.document import read_document
from omegadiff._config.load import load_config
from omegadiff._config.terminal import refuse
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._files import write_json
from omegadiff._version import __version__

_PACKAGED = Path(__file__).with_name("_workflow")
ROOT = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2]  # or the clone's
_TARGETS = ("all", "simulation")
_SETS_CORES = re.compile(r"-[a-z]?[cje]|--(cores|jobs|profile|executor)")


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="omegadiff")
def commands() -> None:
    """Is this pathway wired differently in my two groups, and where?"""


@commands.command(
    context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[STUDY.yaml] [FLAGS]...")
def run(arguments: tuple[str, ...]) -> None:
    """Run the workflow on a study's config, or with none on the bundled example.

    The flags are Snakemake's, such as --dry-run, --cores 4 (by default all), or
    --profile workflow/profiles/slurm.
    """
    configs, flags = split_configs(arguments)
    given = []
    if configs:
        load_config(ROOT, configs, {})  # here, since Snakemake gives no line for a fault
        given = ["--configfile", *(str(_plain_copy(config)) for config in configs)]
    # The bundled profiles go by the names that they have in a clone.
    flags = [
        str(ROOT / flag)
        if flag.startswith("workflow/profiles/") and not Path(flag).exists()
        else flag
        for flag in flags
    ]
    if not any(_SETS_CORES.match(flag) for flag in flags) and "SNAKEMAKE_PROFILE" not in os.environ:
        given += ["--cores", "all"]
    command = ["-m", "snakemake", *given, "--snakefile", str(ROOT / "Snakefile"), *flags]
    os.execv(sys.executable, [sys.executable, *command])


@commands.command()
@click.argument("study")
@click.option("--platform", help="Which platform, where a series has several.")
@click.option("--samples", help="The sample sheet that goes with a table.")
@click.option("--annotation", help="A table of probes and genes, or a GEO platform file.")
@click.option("--configfile", type=Path, help="A config to take `mirrors` and `downloads` from.")
def inspect(study: str, configfile: Path | None, **dataset: str | None) -> None:
    """Show the samples of a GEO accession or a file, and a config to start from."""
    from omegadiff._config.jobs import Jobs
    from omegadiff._inspect import inspect_study

    jobs = Jobs(load_config(ROOT, [configfile] if configfile else [], {}))
    mirrors, downloads = jobs.config.mirrors, Path(jobs.downloads)
    click.echo(inspect_study(study, mirrors=mirrors, downloads=downloads, **dataset))


def main() -> None:
    usual = warnings.formatwarning
    warnings.formatwarning = lambda message, category, *rest, **named: (
        f"omegadiff warning: {message}\n"
        if issubclass(category, OmegadiffWarning)
        else usual(message, category, *rest, **named)
    )
    try:
        commands()
    except (OmegadiffError, OSError) as error:
        refuse(error)


def split_configs(arguments: Sequence[str]) -> tuple[list[Path], list[str]]:
    """The configs, bare or after --configfile, and the rest. Snakemake takes only one list."""
    configs, rest, listing = [], list[str](), False
    for place, argument in enumerate(arguments):
        flag, _, value = argument.partition("=")
        if flag in ("--configfile", "--configfiles"):
            configs += [value] if value else []
            listing = True
        elif argument.startswith("-") or argument in _TARGETS:
            rest.append(argument)
            listing = False
        elif listing or place == 0 or _is_config(argument, arguments[place - 1]):
            configs.append(argument)
        else:
            rest.append(argument)
    return [Path(config) for config in configs], rest


def _is_config(argument: str, before: str) -> bool:
    taken = "=" in argument or before.endswith(("profile", "metadata"))
    return argument.lower().endswith((".yaml", ".yml")) and not taken


def _plain_copy(study: Path) -> Path:
    """The same settings as JSON, since Snakemake itself reads only UTF-8."""
    with warnings.catch_warnings(action="ignore"):
        document = read_document(study)
    digest = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:12]
    copy = Path(".snakemake", "configs", digest, study.name)
    write_json(copy, document)
    return copy
