"""Which tasks a config stands for, and which others each one needs.

The config alone fixes them, so a dry run shows them all. The one exception is `groups.by`, whose
comparisons are known once `split` has read the data.
"""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from omegadiff._settings.config import AnalysisSettings, Config, comparisons_of
from omegadiff._steps.graph import STEPS, rules_read_by, steps_up_to


class Task(NamedTuple):
    step: str
    name: str  # of its analysis, comparison or joint; or its source's key
    piece: str = ""  # the number of a batch, or the folder of the comparison that gets this share


class Joint(NamedTuple):
    kind: Literal["groups", "cohorts"]
    parts: list[str]  # the names of its comparisons


class Plan:
    """`analyses` are as the config gives them, and `comparisons` are of two groups or a trait each.

    An analysis with `groups.compare` or `groups.by` is a joint, and its comparisons are named
    `<joint>/<comparison>`. Any other is its own one comparison.
    """

    def __init__(self, config: Config, analyses: Sequence[AnalysisSettings] = ()) -> None:
        """Finished `analyses` bring their own settings, and take the place of the config's."""
        self.config = config
        self.outdir = str(Path(config.outdir).expanduser())
        self.downloads = Path(config.downloads or f"{self.outdir}/_downloads").expanduser()
        given = analyses or map(config.settings_of, config.analyses)
        self.analyses = {each.name: each for each in given}
        self.comparisons: dict[str, AnalysisSettings] = {}
        self.joints: dict[str, Joint] = {}
        for name, analysis in self.analyses.items():
            if analysis.groups.is_several:
                self.find_comparisons(name, [])
            else:
                self.comparisons[name] = analysis
        self.joints |= {each.name: Joint("cohorts", each.analyses) for each in config.combine}
        self._sources = {
            (step.name, name): _source_key(step.name, analysis)
            for step in STEPS.values()
            if step.scope == "source"
            for name, analysis in self.analyses.items()
        }

    def find_comparisons(self, name: str, values: Sequence[str]) -> None:
        """`values` are those of `groups.by`."""
        comparisons = comparisons_of(self.analyses[name], values)
        if name in self.joints:
            for earlier in self.joints[name].parts:
                del self.comparisons[earlier]
        self.joints[name] = Joint("groups", list(comparisons))
        self.comparisons |= comparisons

    def batches(self, name: str) -> int:
        """How many tasks test a comparison's pathways."""
        return 1

    def analyses_of(self, task: Task) -> list[str]:
        """The config's analyses that the task works for."""
        scope = STEPS[task.step].scope
        if scope == "source":
            return [name for name in self.analyses if self._sources[task.step, name] == task.name]
        if scope in ("joint", "cohorts") and self.joints[task.name].kind == "cohorts":
            return self.joints[task.name].parts
        return [task.name.partition("/")[0]]

    def comparisons_in(self, task: Task) -> list[str]:
        if STEPS[task.step].scope != "comparison" and task.name in self.joints:
            return self.joints[task.name].parts
        return [task.name]

    def tasks(self, name: str, for_task: Task) -> list[Task]:
        """The tasks of the step `name` that bear on `for_task`; none where it is not planned."""
        step = STEPS[name]
        if step.scope == "comparison":
            parts = [p for p in self.comparisons_in(for_task) if step.when(self.comparisons[p])]
            if name == "test":
                return [Task(name, p, str(n)) for p in parts for n in range(self.batches(p))]
            return [Task(name, part) for part in parts]
        if step.scope in ("joint", "cohorts"):
            whole = for_task.name.partition("/")[0]
            kinds = ("cohorts",) if step.scope == "cohorts" else ("groups", "cohorts")
            planned = whole in self.joints and self.joints[whole].kind in kinds
            return [Task(name, whole)] if planned else []
        analyses = [each for each in self.analyses_of(for_task) if step.when(self.analyses[each])]
        if step.scope == "analysis":
            return [Task(name, each) for each in analyses]
        return list(dict.fromkeys(Task(name, self._sources[name, each]) for each in analyses))

    def needs(self, task: Task) -> list[Task]:
        return [other for name in STEPS[task.step].follows for other in self.tasks(name, task)]

    def manifests(self, task: Task) -> list[Task]:
        """The tasks that list the input files which this one's product is made from."""
        steps = [step.name for step in steps_up_to(task.step) if step.lists_files]
        return [other for name in steps for other in self.tasks(name, task)]

    def warned_by(self, task: Task) -> list[Task]:
        """The earlier tasks whose warnings belong to this one's result.

        A comparison keeps those of its sources. A joint keeps only its own, beside its parts'.
        """
        is_comparison = STEPS[task.step].scope == "comparison"
        return [
            other
            for step in steps_up_to(task.step)
            if step.keeps_warnings and step.name != task.step
            for other in self.tasks(step.name, task)
            if (is_comparison if step.scope == "source" else other.name == task.name)
        ]


def _source_key(step: str, analysis: AnalysisSettings) -> str:
    """Analyses that agree in the settings that a source reads share its tasks."""
    text = json.dumps(analysis.read_by(rules_read_by(step)), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:12]
