"""The settings of the comparison with random gene sets."""

from typing import Annotated, Literal

from pydantic import Field

from omegadiff._settings.block import Block, setting

_FEWEST_SETS, _MOST_SETS = 1000, 4000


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
