"""What the rules need to know of each task before it has run: its files, and its recipe."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from omegadiff._files import WORK, read_json
from omegadiff._runtime.receipts import Recipe, Results
from omegadiff._settings.config import Config
from omegadiff._settings.pathways import PathwaySettings
from omegadiff._steps.graph import STEPS, rules_read_by
from omegadiff._steps.plan import Plan, Task
from omegadiff._version import __version__

SOURCES = "_sources"  # under `_work`, the folder of what analyses share

# The steps that write in an analysis's own folder, and the set of its files that each writes.
_PUBLISHES = {"report": "report", "joint_report": "report", "check": "check"}
_PATHWAYS_A_BATCH = 400  # they take about ten times as long as a job's start
_KEGG_PATHWAYS = 350  # about as many as KEGG has for an organism
_COLLECTIONS = {"hallmark": 50, "wikipathways": 900, "reactome": 2700}  # their sets, roughly


class Jobs(Plan):
    """A plan whose products are files. Each name is a folder under `outdir` and under `work`."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.work = str(Path(self.outdir, WORK))
        # The results that the config names. A run makes and announces these.
        self.reports = [*self.analyses, *(each.name for each in config.combine)]
        self.by_value = [name for name, each in self.analyses.items() if each.groups.by]
        for name in self.by_value:
            self.read_comparisons(name)
        open_ended = [rf"{re.escape(name)}/(?:\w+_)?in_[\w-]+" for name in self.by_value]
        self.comparison_pattern = "|".join([*map(re.escape, self.comparisons), *open_ended])
        self.analysis_pattern = "|".join(map(re.escape, self.analyses))
        self.joint_pattern = "|".join(map(re.escape, self.joints)) or "(?!)"

    def read_comparisons(self, name: str) -> None:
        """Plan what `split` last found of `groups.by`, if it has run."""
        path = Path(self.product(Task("split", name)))
        self.find_comparisons(name, read_json(path)["values"] if path.is_file() else [])

    def batches(self, name: str) -> int:
        """A rough count of pathways will do, since no result depends on the batches."""
        wanted = _count_pathways(self.comparisons[name].pathways) // _PATHWAYS_A_BATCH
        return max(1, min(wanted, self.config.screen.batches))

    def simulation_jobs(self) -> int:
        return min(self.config.simulation.jobs, self.config.simulation.replications)

    def task_of(self, step: str, wildcards: Mapping[str, str]) -> Task:
        (name,) = (wildcards[key] for key in ("source", "analysis", "joint") if key in wildcards)
        return Task(step, name, wildcards.get("batch", ""))

    def served_by(self, wildcards: Mapping[str, str]) -> list[str]:
        """The names of the analyses that a job with these wildcards works for."""
        if "source" not in wildcards:
            return [wildcards[key] for key in ("analysis", "joint") if key in wildcards]
        steps = [name for name, step in STEPS.items() if step.scope == "source"]
        users = (self.analyses_of(Task(step, wildcards["source"])) for step in steps)
        return next(filter(None, users), [])

    def folder(self, task: Task) -> str:
        shared = STEPS[task.step].scope == "source"
        return f"{self.work}/{SOURCES}/{task.name}" if shared else f"{self.work}/{task.name}"

    def product(self, task: Task) -> str:
        """The task's name and piece may be wildcards."""
        file = STEPS[task.step].product
        if task.piece and "{batch}" not in file:
            return f"{self.shares(task)}/{task.piece}.npz"
        return f"{self.folder(task)}/{file.replace('{batch}', task.piece)}"

    def shares(self, task: Task) -> str:
        return f"{self.folder(task)}/{task.step}_shares"

    def receipt(self, task: Task) -> str:
        # Two groups or several, a name has one report.html, and so one receipt for it.
        step = _PUBLISHES.get(task.step, task.step)
        return f"{self.folder(task)}/receipts/{step}{task.piece}.json"

    def recipe(self, task: Task) -> Recipe:
        """What the task's product is made from."""
        recipe = Recipe(
            task=list(task),
            receipt=self.receipt(task),
            version=__version__,
            settings=self._settings_read(task),
            manifests=[self.product(each) for each in self.manifests(task)],
        )
        if task.step == "test":
            stop = self.config.test.lowest_stop
            recipe["derived"] = {"batches": self.batches(task.name), "lowest_stop": stop}
        if task.step in _PUBLISHES:
            folder = str(Path(self.outdir, task.name))
            recipe["results"] = Results(folder=folder, kind=_PUBLISHES[task.step])
        return recipe

    def simulation_recipe(self, rule: str, batch: str = "") -> Recipe:
        derived = {"seed": self.config.seed, "jobs": self.simulation_jobs()}
        shown = {"alpha": self.config.test.alpha, "formats": self.config.figures.formats}
        recipe = Recipe(
            task=[rule, "simulation", batch],
            receipt=f"{self.work}/_simulation/receipts/{rule}{batch}.json",
            version=__version__,
            settings=self.config.simulation.read_by({"simulate"}),
            manifests=[],
            derived=derived | ({} if batch else shown),
        )
        if rule == "simulation":
            recipe["results"] = Results(folder=str(Path(self.outdir, rule)), kind=rule)
        return recipe

    def _settings_read(self, task: Task) -> dict[str, Any]:
        rules, scope = rules_read_by(task.step), STEPS[task.step].scope
        if scope == "comparison":
            return self.comparisons[task.name].read_by(rules)
        read = [self.analyses[name].read_by(rules) for name in self.analyses_of(task)]
        return read[0] if scope == "source" else {"analyses": read}


def _count_pathways(pathways: PathwaySettings) -> int:
    if pathways.genes:
        return 1
    if pathways.select:
        return len(pathways.select)
    if pathways.kegg:
        entries = pathways.kegg_entries()
        return sum(1 if entry[-1].isdigit() else _KEGG_PATHWAYS for entry in entries)
    if gmt := pathways.local_files().get("gmt"):
        with Path(gmt).open("rb") as stream:
            return len(stream.read(2**24).splitlines())
    return _COLLECTIONS[pathways.collection or "reactome"]  # a file yet to be fetched may be large
