"""Running the steps in this process, with their products in memory."""

from dataclasses import dataclass, field
from typing import Any

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.join import common_settings
from omegadiff._analysis.records import Ranked, Tested
from omegadiff._api.session import stage
from omegadiff._results.joint import JointResult
from omegadiff._results.types import PathwayDetail
from omegadiff._settings.config import Config
from omegadiff._settings.groups import Combination
from omegadiff._steps.graph import STEPS
from omegadiff._steps.plan import Plan, Task
from omegadiff._steps.work import InMemory, Work

Parts = dict[str, Analysed]  # by their folders


@dataclass
class Run:
    """It is also the `Store` of its own tasks."""

    plan: Plan
    threads: int
    held: InMemory = field(default_factory=InMemory)
    products: dict[Task, Any] = field(default_factory=dict)
    raised: dict[Task, list[str]] = field(default_factory=dict)

    def make(self, task: Task) -> Any:
        """The task's product, after those of all that it follows."""
        step = STEPS[task.step]
        if task not in self.products and step.module:
            for name in step.follows:  # one by one, since `split` plans the tasks after it
                for other in self.plan.tasks(name, task):
                    self.make(other)
            with stage(step.title, self.raised.setdefault(task, [])):
                product = Work(task, self.plan, self, self.threads, self.held, saves=False).run()
            self.products.setdefault(task, product)
        return self.products.get(task)

    def load(self, task: Task, kind: Any) -> Any:
        return self.products[task]

    def save(self, task: Task, product: object) -> None:
        self.products[task] = product

    def link(self, task: Task, share: Task) -> None:
        self.products[task] = self.products[share]

    def warnings(self, task: Task) -> list[str]:
        return self.raised.get(task, [])


def several_groups(run: Run, name: str) -> tuple[JointResult, Parts]:
    task = Task("joint_report", name)
    joint = run.make(task)
    parts = run.plan.tasks("draw", task)
    return joint, {part.name.rpartition("/")[2]: run.make(part) for part in parts}


def several_cohorts(name: str, cohorts: Parts, threads: int) -> JointResult:
    """The cohorts are finished, so only the joint steps are left to run."""
    analyses = [cohort.extracted.settings for cohort in cohorts.values()]
    combine = [Combination(name=name, analyses=list(cohorts))]
    config = Config.model_construct(**dict(common_settings(analyses)), analyses=[], combine=combine)
    run = Run(Plan(config, analyses), threads)
    for key, cohort in cohorts.items():
        made = {"extract": cohort.extracted, "rank": cohort.ranked, "edges": {}, "draw": cohort}
        run.products |= {Task(step, key): product for step, product in made.items()}
    joint: JointResult = run.make(Task("joint_report", name))
    return joint


def details_of(
    extracted: Extracted, ranked: Ranked, chosen: list[Tested], threads: int
) -> list[PathwayDetail]:
    """For pathways that the analysis did not detail."""
    # These load Numba, which an analysis without pathways never needs.
    from omegadiff._analysis.detail import describe
    from omegadiff._analysis.examine import examine
    from omegadiff._analysis.network import estimate_networks

    with stage(STEPS["edges"].title):
        examined = examine(extracted, ranked, chosen, threads)
    with stage(STEPS["network"].title):
        networks = estimate_networks(extracted, chosen, threads)
        return describe(extracted, chosen, examined, networks, threads)
