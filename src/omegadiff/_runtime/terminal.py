"""What a run says when it ends: the answers, or the cause of a failure."""

import contextlib
import re
import sys
from pathlib import Path
from typing import Any, ClassVar, NoReturn

from omegadiff._errors import OmegadiffError, listing
from omegadiff._runtime.failures import ERROR_MARK, explained, merged, naming
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.receipts import changed_inputs, is_current
from omegadiff._runtime.staleness import answer

WARNING_MARK = "omegadiff warning: "
NOT_INSTALLED = OmegadiffError(
    "The libraries that the jobs need are not installed. Run `pip install .` in the clone, or add "
    "--software-deployment-method conda."
)


def refuse(error: Exception) -> NoReturn:
    sys.exit(f"{ERROR_MARK}{explained(error)}")


def say(text: str) -> None:
    if text:
        print(f"\n{text}\n", file=sys.stderr, flush=True)


class Ending:
    """Made when the Snakefile is read. `workflow` is Snakemake's, and `logs` holds jobs' logs."""

    latest: ClassVar["Ending | None"] = None  # how `omegadiff run` finds the Snakefile's

    def __init__(self, workflow: Any, jobs: Jobs, logs: str) -> None:
        self.jobs = jobs
        self.folder = Path.cwd()  # where the run's relative paths start
        self._workflow, self._logs = workflow, Path(logs)
        self._earlier = {log: log.stat().st_mtime_ns for log in self._logs.rglob("*.log")}
        Ending.latest = self

    def answers(self) -> str:
        """The results that this run was asked for, if they are up to date. No others."""
        lines = []
        for job in self._asked_for():
            made, recipe = job.output, job.params.get("recipe")
            if not (recipe and is_current(recipe) and all(Path(file).exists() for file in made)):
                continue
            if made.get("headline"):
                lines.append(answer(made.headline, made.page))
            elif "results" in recipe:
                lines.append(f"The results are in {recipe['results']['folder']}")
        return "\n".join(lines)

    def overtaken(self) -> str:
        """A warning of the results whose input files were edited after they had been made."""
        causes = []
        for job in self._asked_for():
            recipe = job.params.get("recipe")
            with contextlib.suppress(OSError):  # a run with --until may not have listed the files
                if recipe and (changed := changed_inputs(recipe)):
                    cause = (
                        f"{listing(dict.fromkeys(changed))} changed during the run, so the results "
                        "are out of date. Give the same command again."
                    )
                    causes.append(naming(self.jobs.served_by(job.wildcards_dict), cause))
        return "\n".join(WARNING_MARK + cause for cause in merged(causes))

    def has_headline(self) -> bool:
        return any(job.output.get("headline") for job in self._asked_for())

    def job_counts(self) -> dict[str, int]:
        return dict(self._workflow.dag.stats()[1])

    def targets(self) -> list[str]:
        return [rule.name for rule in self._workflow.rules]

    def causes(self) -> list[str]:
        """Those in this run's logs, which on a cluster were written on other machines."""
        causes = [text.partition(ERROR_MARK)[2].strip() for text in self._written_logs().values()]
        return merged(filter(None, causes))

    def failures(self) -> str:
        return "\n".join(ERROR_MARK + cause for cause in self.causes())

    def has_cause(self, log: str) -> bool:
        return ERROR_MARK in self._written_logs().get(Path(log), "")

    def warnings(self) -> list[str]:
        """What this run's jobs warned of."""
        pattern = re.compile(f"^{WARNING_MARK}(.*)", re.MULTILINE)
        return list(dict.fromkeys(pattern.findall("\n".join(self._written_logs().values()))))

    def _asked_for(self) -> list[Any]:
        """The targets' jobs. One such as `all`, which only lists files, stands for their jobs."""
        dag, found = self._workflow.dag, list[Any]()
        if dag is None:  # a graph with nothing to do is false too
            return found
        waiting = sorted(dag.targetjobs, key=lambda job: list(job.output))
        while waiting:
            job = waiting.pop(0)
            if not job.output:
                makers = {file: by for by, files in dag.dependencies[job].items() for file in files}
                waiting += [makers[file] for file in job.input if file in makers]
            elif job not in found:
                found.append(job)
        return found

    def _written_logs(self) -> dict[Path, str]:
        return {
            log: log.read_text(encoding="utf-8", errors="replace")
            for log in sorted(self._logs.rglob("*.log"))
            if log.stat().st_mtime_ns != self._earlier.get(log)
        }
