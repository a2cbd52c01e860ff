"""Why a module is tighter in one group, and what its score goes with."""

import numpy as np
import pandas as pd

from omegadiff._analysis.core import CLEAR_FOLD
from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.recorded_columns import recorded_columns
from omegadiff._results.modules import Reason, Why
from omegadiff._stats.hidden_factors.traits import column_share
from omegadiff._stats.modules.spread import shared_and_own

_OUTWEIGHS = 2  # times the other's part in the change, on a log scale
_NEARLY_ALL = 0.9
_LEAST_FOLLOWED = (
    0.2  # of the score's variance; with many modules and columns, less is often chance
)


class Explainer:
    """For the modules of one comparison, which hold these `genes` in all."""

    def __init__(self, part: Extracted, genes: pd.Index) -> None:
        self._study, self._columns = part.study, recorded_columns(part)
        self._groups = part.kind.with_own_spreads(part.study.values[genes])

    def why(self, genes: pd.Index, score: pd.Series, looser_group: int) -> Why:
        groups, levels = self._groups, self._study.levels.loc[genes]
        places = groups.genes.get_indexer(genes.intersection(groups.genes))
        case, reference = (
            shared_and_own(rows[:, places].astype(float), size - 1)
            for rows, size in zip((groups.x, groups.y), groups.effective_sizes, strict=True)
        )
        shared_ratio, own_ratio = (case / reference).tolist()
        level_change = float(levels["log2_fold_change"].median())

        # From here on, each figure is that of the looser group against the tighter.
        sign, scores = (1 if looser_group else -1), self._study.contrast.split(score)
        narrower, wider = -sign * np.log(shared_ratio), sign * np.log(own_ratio)
        higher = sign * level_change
        apart = scores[looser_group] - scores[1 - looser_group].median()
        beyond = int(np.sum(np.sign(higher) * apart > 0))
        reason: Reason = "both"
        if (levels["at_floor"] == ("reference", "case")[looser_group]).mean() >= 0.5:
            reason = "floor"
        elif narrower > max(wider, 0) and _is_set_apart(higher, beyond / len(apart)):
            reason = "ceiling" if higher > 0 else "low"
        elif narrower > _OUTWEIGHS * max(wider, 0):
            reason = "shared"
        elif wider > _OUTWEIGHS * max(narrower, 0):
            reason = "own"
        follows, share = self._followed(score)
        return Why(
            reason=reason,
            shared_ratio=shared_ratio,
            own_ratio=own_ratio,
            level_change=level_change,
            beyond=beyond,
            follows=follows,
            follows_share=share,
        )

    def _followed(self, score: pd.Series) -> tuple[str, float]:
        first, both = np.cumsum(self._study.contrast.sizes)
        shares = {
            str(name): column_share(score.fillna(0).to_numpy()[:both], column.iloc[:both], first)
            for name, column in self._columns.items()
        }
        clear = [entry for entry in shares.items() if entry[1] >= _LEAST_FOLLOWED]
        return max(clear, key=lambda entry: entry[1], default=("", 0.0))


def _is_set_apart(log2_fold_change: float, share_beyond: float) -> bool:
    return abs(log2_fold_change) >= np.log2(CLEAR_FOLD) and share_beyond >= _NEARLY_ALL
