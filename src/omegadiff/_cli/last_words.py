"""What `omegadiff run` prints after the stages: the answer, or a failure's cause and remedy."""

import contextlib
import errno
import re
from pathlib import Path

from omegadiff._cli.stages import Stages
from omegadiff._errors import suggestion
from omegadiff._runtime.failures import (
    ERROR_MARK,
    MORE_MEMORY,
    explained,
    full_disk,
    merged,
    naming,
)
from omegadiff._runtime.terminal import WARNING_MARK, Ending

# More would push the first off a terminal of 24 lines. The log has them all.
_MOST_WARNINGS = 3
_MOST_CAUSES = 4
UP_TO_DATE = "Nothing to be done: the results are up to date."


def plan(stages: Stages) -> str:
    """For a dry run."""
    lines = [
        f"  {stage.title}" + (f" ({stage.planned} jobs)" if stage.planned > 1 else "")
        for stage in stages.current()
    ]
    return "\n".join(["This was a dry run. A real one would:", *lines]) if lines else UP_TO_DATE


def last_words(succeeded: bool, stages: Stages, log: Path) -> str:
    if stages.stopped:
        return "Stopped. What was finished is kept, and the same command goes on from there."
    ending = Ending.latest
    if ending is None:
        return ERROR_MARK + _snakemakes_cause(stages, log, [])
    with contextlib.chdir(ending.folder):  # which --directory sets
        answers, warnings = ending.answers(), ending.warnings()
        overtaken = ending.overtaken() if succeeded else ""
        causes = [] if succeeded else _causes(ending, stages, log)
    lines = []
    if not (succeeded and ending.has_headline()):  # a headline holds the warnings that matter
        lines += _at_most([WARNING_MARK + text for text in warnings], _MOST_WARNINGS, log)
    if succeeded:
        idle = [] if stages.current() or overtaken else [UP_TO_DATE]
        return "\n".join([*idle, *lines, *filter(None, [answers, overtaken])]) or "Done."
    errors = _at_most([ERROR_MARK + cause for cause in causes], _MOST_CAUSES, log)
    return "\n".join([*filter(None, [answers]), *lines, *reversed(errors)])


def _at_most(lines: list[str], most: int, log: Path) -> list[str]:
    rest = [f"{len(lines) - most} more are in {log}"] if len(lines) > most else []
    return lines[:most] + rest


def _causes(ending: Ending, stages: Stages, log: Path) -> list[str]:
    """What the jobs said, and a guess for each job that failed without a word."""
    causes, disk = ending.causes(), full_disk([Path(ending.jobs.outdir), Path.cwd()])
    for job in stages.failed.values():
        if not ending.has_cause(job.log):
            cause = disk or _silent_end(job.stage, stages, log)
            causes.append(naming(ending.jobs.served_by(job.wildcards), cause))
    return merged(causes) or [disk or _snakemakes_cause(stages, log, ending.targets())]


def _silent_end(stage: str, stages: Stages, log: Path) -> str:
    if any("SIGKILL" in error for error in stages.errors):
        return f"The stage {stage!r} was killed, most often for lack of memory. {MORE_MEMORY}"
    return (
        f"The stage {stage!r} ended without saying why. On a cluster, that is most often a limit "
        f"on memory or time. All that it said is in {log}"
    )


def _snakemakes_cause(stages: Stages, log: Path, targets: list[str]) -> str:
    """For a failure outside the jobs."""
    said = "\n".join(stages.errors)
    if "LockException" in said:
        return (
            "Another run in this folder is making the same results. Wait for it to end; or, if "
            "there is none, run the same command once with --unlock."
        )
    if unknown := re.search(r"No rule to produce (.*?) \(if you use", said, re.DOTALL):
        return (
            f"{unknown[1]!r} is no target and no result file.{suggestion(unknown[1], targets)} "
            "A config's name must come first, or end in .yaml."
        )
    if protected := re.search(r"Write-protected output.*?affected files:\s+([^\n]+)", said, re.S):
        return explained(OSError(errno.EACCES, "It is write-protected", protected[1]))
    if fault := re.search(r"\[Errno (\d+)\] ([^:\n]+)(?:: '([^'\n]*)')?", said):
        return explained(OSError(int(fault[1]), fault[2], fault[3]))
    return (stages.errors or [f"Snakemake failed. Its output is in {log}"])[0].strip()
