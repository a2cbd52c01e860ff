"""The `omegadiff` command."""

from omegadiff._cli.arguments import ROOT
from omegadiff._cli.commands import main

__all__ = ["ROOT", "main"]
