"""The `omegadiff` command."""

from omegadiff._cli.commands import main

__all__ = ["main"]
