"""The settings of the tests and estimators. The library's functions take their defaults here."""

import math
from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field

from omegadiff._settings.block import Block, setting

Counts = Annotated[list[Annotated[int, Field(ge=1)]], Field(min_length=1)]
_MOST_DRAWS = 1_000_000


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
