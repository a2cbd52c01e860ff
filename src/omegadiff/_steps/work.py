"""What a step's function is given: its settings, and the products of the steps that it follows."""

from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar, cast

from omegadiff._errors import OmegadiffError
from omegadiff._settings.config import AnalysisSettings
from omegadiff._sources.download.manifest import Entry, Manifest
from omegadiff._steps.graph import EXTRACTED, STEPS
from omegadiff._steps.plan import Plan, Task

if TYPE_CHECKING:  # a job that only fetches files should not wait for pandas
    from omegadiff._analysis.extracted import Extracted

Product = TypeVar("Product")


class Store(Protocol):
    """Where products wait for the later steps: in memory, or in files under `_work`."""

    def load(self, task: Task, kind: Any) -> Any: ...

    def save(self, task: Task, product: object) -> None: ...

    def link(self, task: Task, share: Task) -> None:
        """Make `share` the task's product, without reading it."""

    def warnings(self, task: Task) -> list[str]: ...


class InMemory(NamedTuple):
    """The arguments of `compare` that take the place of files."""

    data: Any = None
    gene_sets: Any = None
    samples: Any = None
    interactions: Any = None


@dataclass
class Work:
    task: Task
    plan: Plan
    store: Store
    threads: int
    held: InMemory = field(default_factory=InMemory)
    saves: bool = True  # the library leaves what only a folder needs to `Result.save`
    # Of the testable pathways. The first step to know them tells a cluster what to ask for.
    sizes: list[int] = field(default_factory=list)

    def run(self) -> Any:
        """Returns the product, or None if the step has stored it."""
        step = STEPS[self.task.step]
        return getattr(import_module(f"omegadiff._steps.{step.module}"), step.name)(self)

    @property
    def analysis(self) -> AnalysisSettings:
        """The config's analysis that this is for; or the first, where several share the task."""
        return self.plan.analyses[self.plan.analyses_of(self.task)[0]]

    def take_all(self, kind: type[Product], *steps: str) -> list[Product]:
        """A product for each batch or comparison; none, where the steps are not planned."""
        return [self.store.load(task, kind) for task in self._tasks(steps)]

    def take(self, kind: type[Product], *steps: str) -> Product:
        """The product of the last of `steps` that is planned."""
        return cast(Product, self.store.load(self._tasks(steps)[-1], kind))

    def manifest(self, step: str) -> Manifest:
        return cast(Manifest, self.take(dict, step))

    def parts(self) -> "list[Extracted]":
        """Each comparison's study, with today's settings: a later step's may have changed."""
        from omegadiff._analysis.extracted import Extracted

        parts = []
        for task in self._tasks(EXTRACTED):
            part, settings = self.store.load(task, Extracted), self.plan.comparisons[task.name]
            parts.append(part if part.settings is settings else replace(part, settings=settings))
        return parts

    def check_always(self, part: "Extracted") -> list[str]:
        """Refuse a name that the part lacks, or return a warning if it may be another's."""
        unknown = []
        for name in part.settings.screen.always:
            try:
                part.index_of(name, "screen.always")
            except OmegadiffError as error:
                if len(self.plan.analyses) == 1:
                    raise
                unknown.append(str(error))
        return unknown

    def share_out(self, comparison: str, product: object) -> None:
        """Leave a comparison its own share, so that it need not load those of the others."""
        self.store.save(self.task._replace(piece=comparison.rpartition("/")[2]), product)

    def take_share(self, step: str) -> None:
        (maker,) = self._tasks((step,))
        self.store.link(self.task, maker._replace(piece=self.task.name.rpartition("/")[2]))

    def warnings(self) -> list[str]:
        """Those of the earlier steps that belong to this result."""
        tasks = self.plan.warned_by(self.task)
        return [message for task in tasks for message in self.store.warnings(task)]

    def files(self) -> list[Entry]:
        """The input files that this result is made from."""
        manifests = (self.store.load(task, dict) for task in self.plan.manifests(self.task))
        return [entry for manifest in manifests for entry in manifest["files"]]

    def _tasks(self, steps: tuple[str, ...]) -> list[Task]:
        if undeclared := set(steps) - set(STEPS[self.task.step].follows):
            raise LookupError(f"{self.task.step} does not follow {undeclared}.")
        return [task for step in steps for task in self.plan.tasks(step, self.task)]
