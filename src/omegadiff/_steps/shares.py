"""The steps by which one of several comparisons takes its share of what was made for them all.

A rule's outputs cannot vary in number, so `split` and `join` leave the shares in one folder.
"""

from typing import TypedDict

from omegadiff._errors import warn
from omegadiff._steps.work import Work


class Comparisons(TypedDict):
    """What `split` found. It is plain data, since the Snakefile plans the later jobs from it."""

    values: list[str]  # of `groups.by`, in which the comparison can be made
    passed_over: dict[str, str]  # the other values, each with the reason
    warnings: dict[str, list[str]]  # by comparison


def extract_value(work: Work) -> None:
    for message in work.take(Comparisons, "split")["warnings"][work.task.name]:
        warn(message)
    work.take_share("split")


def rank_comparison(work: Work) -> None:
    work.take_share("join")
