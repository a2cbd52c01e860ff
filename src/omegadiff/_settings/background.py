"""The settings of the comparison with random gene sets."""

from omegadiff._settings.block import Block, setting


class BackgroundSettings(Block):
    sets: int = setting(
        9999, "Random gene sets that each pathway is compared with", rule="background", ge=0
    )
