"""The subcommands and their options."""

import sys
import warnings
from pathlib import Path

import click

from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._runtime.home import ROOT
from omegadiff._runtime.terminal import WARNING_MARK, refuse
from omegadiff._version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="omegadiff")
def commands() -> None:
    """Which genes work together differently in my two groups?"""


@commands.command(
    context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.option("--verbose", count=True, help="Show Snakemake's own output; twice, to debug it.")
@click.argument(
    "arguments", nargs=-1, type=click.UNPROCESSED, metavar="[STUDY.yaml] [TARGET] [FLAGS]..."
)
def run(verbose: int, arguments: tuple[str, ...]) -> None:
    """Run the workflow on a study's config, or with none on the bundled example.

    With no target it makes the reports. The target `check` measures false alarms and power on your
    own data, and `simulation` repeats the paper's study.

    The flags are Snakemake's, such as --dry-run, --cores 4 (by default all), or
    --profile workflow/profiles/slurm. -h lists them.
    """
    from omegadiff._cli.run import run_workflow

    typed = [*arguments, "--verbose"] if verbose > 1 else arguments
    sys.exit(run_workflow(typed, verbose=verbose > 0))


@commands.command()
@click.argument("study")
@click.option("--platform", help="Which platform, where a series has several.")
@click.option("--samples", help="The sample sheet that goes with a table.")
@click.option("--annotation", help="A table of probes and genes, or a GEO platform file.")
@click.option("--configfile", type=Path, help="A config to take `mirrors` and `downloads` from.")
def inspect(study: str, configfile: Path | None, **dataset: str | None) -> None:
    """Show the samples of a GEO accession or a file, and a config to start from."""
    from omegadiff._api.session import stage
    from omegadiff._inspect import inspect_study
    from omegadiff._runtime.load import load_config
    from omegadiff._steps.plan import Plan

    plan = Plan(load_config(ROOT, [configfile] if configfile else [], {}))
    mirrors, downloads = plan.config.mirrors, plan.downloads
    with stage("Read the study"):
        text = inspect_study(study, mirrors=mirrors, downloads=downloads, **dataset)
    click.echo(text)


def main() -> None:
    usual = warnings.formatwarning
    warnings.formatwarning = lambda message, category, *rest, **named: (
        f"{WARNING_MARK}{message}\n"
        if issubclass(category, OmegadiffWarning)
        else usual(message, category, *rest, **named)
    )
    try:
        commands()
    except (OmegadiffError, OSError) as error:
        refuse(error)
