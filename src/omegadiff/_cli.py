"""The `omegadiff` command."""

import hashlib
import json
import os
import re
import sys
import warnings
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
    study, flags = _split_study(list(arguments))
    given = ["--configfile", str(_plain_copy(study))] if study else []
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
@click.option("--configfile", type=Path, help="A config to take `mirrors` and `downloads` from.")
def inspect(study: str, platform: str | None, samples: str | None, configfile: Path | None) -> None:
    """Show the samples of a GEO accession or a file, and a config to start from."""
    from omegadiff._config.plan import Plan
    from omegadiff._inspect import inspect_study

    plan = Plan(load_config(ROOT, [configfile] if configfile else [], {}))
    mirrors, downloads = plan.config["mirrors"], Path(plan.downloads)
    click.echo(
        inspect_study(
            study, platform=platform, samples=samples, mirrors=mirrors, downloads=downloads
        )
    )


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


def _split_study(arguments: list[str]) -> tuple[Path | None, list[str]]:
    """The config comes first, but is also known by its ending wherever else it stands."""
    for place, argument in enumerate(arguments):
        before = arguments[place - 1] if place else ""
        if before in ("--configfile", "--configfiles") and place + 1 == len(arguments):
            return Path(argument), arguments[: place - 1]
        named = argument.lower().endswith((".yaml", ".yml")) and "=" not in argument
        loose = named and not before.startswith("--") and not before.endswith((".yaml", ".yml"))
        if loose or (place == 0 and not argument.startswith("-") and argument not in _TARGETS):
            return Path(argument), arguments[:place] + arguments[place + 1 :]
    return None, arguments


def _plain_copy(study: Path) -> Path:
    """Snakemake itself reads only UTF-8, and gives no line for a fault. So check, and pass JSON."""
    load_config(ROOT, [study], {})
    with warnings.catch_warnings(action="ignore"):
        document = read_document(study)
    digest = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:12]
    copy = Path(".snakemake", "configs", digest, study.name)
    write_json(copy, document)
    return copy
