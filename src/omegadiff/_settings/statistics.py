"""The settings of the tests and estimators, and of the check and the simulation that try them.

The library's functions take their defaults here.
"""

import math
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from omegadiff._errors import OmegadiffError
from omegadiff._settings.block import Block, setting

Counts = Annotated[list[Annotated[int, Field(ge=1)]], Field(min_length=1)]
_MOST_DRAWS = 1_000_000  # a larger number is more likely a slip than a wish to wait for days
# Of random sets: fewer leave the tail of their scores ill known, and the cap bounds the time.
_FEWEST_SETS, _MOST_SETS = 1000, 4000


class PathwayTestSettings(Block):
    calibration: Literal["permutation", "multiplier"] = setting(
        "permutation",
        "Which test gives `p_value` and `q_value`. `multiplier` is the paper's bootstrap",
        rule="rank",
    )
    statistic: Literal["auto", "whitened", "combined", "adaptive"] = setting(
        "auto",
        "What the permutation test measures. `auto` means `whitened`. It means `adaptive` if you "
        "change `s0` or `p`, and `combined` if you change only `kappa`",
        rule="test",
    )
    published: bool = setting(
        True,
        "Also run the published tests. `false` saves time, and leaves `p_multiplier` and `p_max` "
        "empty",
        rule="test",
    )
    resamples: int = setting(
        999, "Random draws for each test of a pathway", rule="test", ge=1, le=_MOST_DRAWS
    )
    alpha: float = setting(
        0.05, "A pathway differs where its q-value is at most this", rule="rank", gt=0, lt=1
    )
    kappa: float = setting(
        2.0,
        "Scales the lasso's penalty. The default statistic does not use it",
        rule="test",
        gt=0,
        le=100,
    )
    s0: Counts = setting(
        [10, 50, 100, 500, 1000, 2000],
        "How many gene pairs each norm of the paper's statistic takes",
        rule="test",
    )
    p: list[Annotated[float, Field(ge=1)]] = setting(
        [1.0, 2.0, 3.0, 4.0, 5.0, math.inf], "The orders of those norms", rule="test", min_length=1
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.calibration == "multiplier" and not self.published:
            raise OmegadiffError(
                "test.calibration is multiplier, but test.published is false, which leaves that "
                "test out. Remove one of the two."
            )
        return self

    @property
    def lowest_stop(self) -> float:
        """A screen stops no pathway early with a p-value under this, which is well over alpha."""
        return max(0.1, 2 * self.alpha)


def chosen_statistic(statistic: str, s0: Iterable[int], p: Iterable[float], kappa: float) -> str:
    """Someone who has set `s0`, `p` or `kappa` wants a statistic that uses them."""
    if statistic != "auto":
        return statistic
    usual = PathwayTestSettings.model_construct()
    if (set(s0), set(p)) != (set(usual.s0), set(usual.p)):
        return "adaptive"
    return "whitened" if kappa == usual.kappa else "combined"


class EdgeSettings(Block):
    fdr: float = setting(
        0.1,
        "The false discovery rate among one pathway's pairs, or one gene's partners",
        rule="draw, joint_pairs",
        gt=0,
        lt=1,
    )
    method: Literal["permutation", "xia", "liu"] = setting(
        "permutation", "How pairs are tested. `xia` and `liu` are published rules", rule="edges"
    )


class NetworkSettings(Block):
    method: Literal["dantzig", "dtrace"] = setting(
        "dantzig", "`dantzig` or `dtrace`", rule="network"
    )
    penalty: float | None = setting(
        None,
        "A penalty to use, in place of choosing one",
        rule="network",
        gt=0,
        le=1e100,
    )
    selection: Literal["permutation", "bic", "aic", "cv"] = setting(
        "permutation", "How the penalty is chosen", rule="network"
    )
    loss: Literal["l1", "sup", "frobenius", "row_sum", "spectral", "nuclear"] = setting(
        "frobenius", "How `bic`, `aic` and `cv` measure misfit", rule="network"
    )
    max_edges: int = setting(
        250, "The search for a penalty ends at this many edges", rule="network", ge=1
    )
    subsamples: int = setting(
        50, "How many half-samples measure each edge's stability", rule="network", ge=0
    )


class ScreenSettings(Block):
    details: int = setting(
        20,
        "How many of the leading pathways get edges, a network and figures. It changes no p-value",
        rule="edges, network",
        ge=0,
    )
    always: list[str] = setting(
        [],
        "Names or ids of pathways that get edges, a network and figures whatever their rank. "
        "They come on top of `details`, and change no p-value or q-value",
        rule="edges, network",
    )
    max_resamples: int = setting(
        99999, "The most draws that a screen gives one pathway", rule="rank", ge=1, le=_MOST_DRAWS
    )
    batches: int = setting(
        16,
        "The most test jobs that an analysis is split into. It changes no result",
        rule="test",
        ge=1,
        le=1000,
    )


class BackgroundSettings(Block):
    enabled: bool = setting(
        True,
        "Ask whether each pathway [stands out](pathways.md#does-it-stand-out), for `p_specific`",
        rule="rank",
    )
    sets: Annotated[int, Field(ge=200, le=100_000)] | Literal["auto"] = setting(
        "auto",
        f"How many random sets the pathways share. `auto` is two for each pathway, but "
        f"{_FEWEST_SETS:,} at least and {_MOST_SETS:,} at most",
        rule="rank",
    )

    def count(self, pathways: int) -> int:
        if self.sets == "auto":
            return min(max(2 * pathways, _FEWEST_SETS), _MOST_SETS)
        return self.sets


class CheckSettings(Block):
    splits: int = setting(
        400, "Random splits of each group, for its false-alarm rate", rule="check", ge=1
    )
    subsamples: int = setting(
        40, "Subsamples of each size, for a pathway's power. 0 leaves power out", rule="check", ge=0
    )
    max_pathways: int = setting(12, "The most pathways that are checked", rule="check", ge=1)
    select: list[str] = setting(
        [], "The names or ids of the pathways to check, in place of a random few", rule="check"
    )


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
