"""Why a module is tighter in one group, and what its score goes with."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from omegadiff._analysis.extracted import Extracted
from omegadiff._results.modules import Reason, Why, mean_score
from omegadiff._stats.arrays import Floats
from omegadiff._stats.hidden_factors.traits import column_shares
from omegadiff._stats.modules.spread import shared_and_own
from omegadiff._study.study import Contrast

_CLEAR_FOLD = 1.5  # the smallest fold change that papers commonly report
_OUTWEIGHS = 2  # times the other's part in the change, on a log scale
_NEARLY_ALL = 0.9
_LEAST_FOLLOWED = 0.2  # of a score's variance; with many modules and columns, less is often chance


def explained(
    part: Extracted,
    modules: list[list[str]],
    looser_groups: list[int],
    values: pd.DataFrame,
    columns: pd.DataFrame,
) -> Iterator[Why]:
    """`values` are the z-scores of the modules' genes, side by side."""
    study, ends = part.study, np.cumsum(list(map(len, modules)))[:-1]
    groups = part.kind.with_own_spreads(study.values[values.columns])
    places = np.split(groups.genes.get_indexer(values.columns), ends)
    levels = study.levels.loc[values.columns]
    folds, floors = (np.split(levels[c].to_numpy(), ends) for c in ("log2_fold_change", "at_floor"))
    scores = np.column_stack([mean_score(own) for own in np.hsplit(values.to_numpy(), ends)])
    scores = np.nan_to_num(scores[: sum(study.contrast.sizes)])
    followed = _followed(study.contrast, scores, columns)

    for at, looser in enumerate(looser_groups):
        case, reference = (
            shared_and_own(rows[:, places[at][places[at] >= 0]].astype(float), size - 1)
            for rows, size in zip((groups.x, groups.y), groups.effective_sizes, strict=True)
        )
        ratios, level_change = case / reference, float(np.median(folds[at]))
        # From here on, each figure is that of the looser group against the tighter.
        sign, sides = (1 if looser else -1), np.split(scores[:, at], study.contrast.sizes[:1])
        beyond = np.sign(sign * level_change) * (sides[looser] - np.median(sides[1 - looser])) > 0
        at_floor = np.mean(floors[at] == ("reference", "case")[looser]) > 0.5
        yield Why(
            reason="floor" if at_floor else _reason(ratios**sign, sign * level_change, beyond),
            shared_ratio=float(ratios[0]),
            own_ratio=float(ratios[1]),
            level_change=level_change,
            beyond=int(beyond.sum()),
            follows=followed[at][0],
            follows_share=followed[at][1],
        )


def _reason(ratios: Floats, higher: float, beyond: np.ndarray) -> Reason:
    narrower, wider = -np.log(ratios[0]), np.log(ratios[1])
    set_apart = abs(higher) >= np.log2(_CLEAR_FOLD) and beyond.mean() >= _NEARLY_ALL
    if set_apart and narrower > max(wider, 0):
        return "ceiling" if higher > 0 else "low"
    if narrower > _OUTWEIGHS * max(wider, 0):
        return "shared"
    return "own" if wider > _OUTWEIGHS * max(narrower, 0) else "both"


def _followed(contrast: Contrast, scores: Floats, columns: pd.DataFrame) -> list[tuple[str, float]]:
    """For each score, the column that explains most of it within the groups, and that share."""
    best = [("", 0.0)] * scores.shape[1]
    for name, column in columns.iloc[: len(scores)].items():
        shares = column_shares(scores, column, contrast.sizes[0])
        if contrast.units is not None:
            shares *= _holds_between_units(contrast, contrast.units, scores, column)
        for at in np.flatnonzero(shares >= _LEAST_FOLLOWED):
            if shares[at] > best[at][1]:
                best[at] = str(name), float(shares[at])
    return best


def _holds_between_units(
    contrast: Contrast, units: pd.Series, scores: Floats, column: pd.Series
) -> np.ndarray | bool:
    """A column that describes the donors has only as many values as there are donors."""
    keys = [np.repeat([0, 1], contrast.sizes), units.to_numpy()[: len(scores)]]
    cells = column.groupby(keys)
    if cells.nunique().max() > 1:
        return True
    means = pd.DataFrame(scores).groupby(keys).mean()
    return column_shares(means.to_numpy(), cells.first(), len(means.loc[0])) > 0
