"""The `omegadiff` command."""

from omegadiff._cli.commands import main
from omegadiff._config.home import ROOT

__all__ = ["ROOT", "main"]
