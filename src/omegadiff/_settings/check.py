"""The settings of the target `check`."""

from omegadiff._settings.block import Block, setting


class CheckSettings(Block):
    splits: int = setting(200, "Random splits behind the false-alarm rate", rule="check", ge=1)
