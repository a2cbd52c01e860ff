"""The settings of the paper's simulation study."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from omegadiff._errors import OmegadiffError
from omegadiff._settings.block import Block, setting
from omegadiff._settings.statistics import Counts


class SimulationSettings(Block):
    models: list[Annotated[int, Field(ge=1, le=3)]] = setting(
        [1, 2, 3], "The paper's models", rule="simulate", min_length=1
    )
    samples: int = setting(200, "Samples in each group", rule="simulate", ge=20)
    genes: int = setting(100, "Genes in the network", rule="simulate", ge=3)
    changed: list[Annotated[int, Field(ge=2, multiple_of=2)]] = setting(
        [20, 200, 1000, 2000],
        "Changed entries, two for each pair of genes. Each number gets a panel",
        rule="simulate",
        min_length=1,
    )
    r: list[Annotated[float, Field(ge=0, le=1000)]] = setting(
        [], "Sizes of the change. If empty, each panel gets a grid of its own", rule="simulate"
    )
    steps: int = setting(5, "Points of that grid, besides 0", rule="simulate", ge=1)
    s0: Counts = setting([10, 100, 500, 1000], "Each value gets a line", rule="simulate")
    replications: int = setting(1000, "Data sets for each point", rule="simulate", ge=1)
    resamples: int = setting(1000, "Draws for each test", rule="simulate", ge=1, le=1_000_000)
    jobs: int = setting(
        50,
        "The replications are split among this many. It changes no result",
        rule="",
        ge=1,
        le=10_000,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        entries = self.genes * (self.genes - 1)
        if max(self.changed) > entries:
            raise OmegadiffError(
                f"simulation.changed goes up to {max(self.changed)}, but a matrix of "
                f"{self.genes} genes has only {entries} entries off its diagonal."
            )
        return self
