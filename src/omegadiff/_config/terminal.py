"""What a run says when it ends."""

import sys
from pathlib import Path
from typing import NoReturn

from omegadiff._config.jobs import Jobs
from omegadiff._config.receipts import is_current

ERROR_MARK = "omegadiff error: "


def refuse(error: Exception) -> NoReturn:
    sys.exit(f"{ERROR_MARK}{error}")


def failures(logs: Path, since: float) -> str:
    """The causes in the logs of this run, which on a cluster were written on other machines."""
    causes = []
    for log in sorted(logs.rglob("*.log")):
        if log.stat().st_mtime >= since:
            _, mark, cause = log.read_text(encoding="utf-8", errors="replace").partition(ERROR_MARK)
            causes += [mark + cause.strip()] if mark else []
    return "\n".join(dict.fromkeys(causes))


def answers(jobs: Jobs, since: float) -> str:
    """The headline of each report that is up to date, and the simulation if this run wrote it."""
    lines = []
    for name in jobs.analyses:
        headline = Path(jobs.work, name, "headline.txt")
        report = Path(jobs.outdir, name, "report.html")
        if is_current(jobs.recipe("report", name)) and headline.is_file() and report.is_file():
            lines += [headline.read_text(encoding="utf-8"), f"  Report: {report}"]
    power = Path(jobs.outdir, "simulation", "power.tsv")
    if power.is_file() and power.stat().st_mtime >= since:
        lines.append(f"The simulation's table and figures are in {power.parent}")
    return "\n".join(lines)
