"""Lining up each pathway's tests in the comparisons or cohorts by its name, and joining them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from omegadiff._analysis.extracted import Extracted
from omegadiff._analysis.joint.rows import joint_tables
from omegadiff._analysis.joint.shared_genes import on_shared_genes
from omegadiff._analysis.more_draws import Draws, draw_further
from omegadiff._analysis.rank import with_specific
from omegadiff._analysis.records import Ranked, Records, figures, of_part, with_figures
from omegadiff._analysis.verdicts import decide
from omegadiff._errors import OmegadiffError, listing, warn
from omegadiff._progress import tracked
from omegadiff._results.joint import Joined
from omegadiff._settings.config import SharedSettings
from omegadiff._stats.arrays import Flags, Floats
from omegadiff._stats.design.relabelling import Relabelling
from omegadiff._stats.joint.agreement import Agreement, agreement_test, changes_of
from omegadiff._stats.joint.pvalues import reported_of_cohorts, reported_of_groups
from omegadiff._stats.modules.search import FEWEST_GENES
from omegadiff._stats.resampling.stopping import (
    Reported,
    adjusted,
    draws_for_family,
    hidden_by_floor,
)
from omegadiff._stats.threads import serial_blas

_ENOUGH_SHARED = 0.5  # of a pathway's genes in the cohort that has fewer; under that, most differ
_MOST_NAMED = 3  # in a warning, which the terminal shows


def join_groups(
    parts: list[Extracted], ranked: list[Ranked], threads: int
) -> tuple[Joined, list[Ranked]]:
    """The joint tables, and each comparison's ranking with q-values over all the comparisons."""
    settings = parts[0].settings
    names = list(dict.fromkeys(name for part in parts for name in part.places))
    if not names:
        return joint_tables([], parts, [], [], settings), ranked
    records = _lined_up(names, parts, ranked)
    records = _drawn_further(names, parts, records, reported_of_groups, settings, threads)
    records = with_specific(parts, records, threads)
    pvalues = Draws.of(records, settings.test.calibration).pvalues
    records = with_figures(records, q_value=adjusted(pvalues))
    ranked = [
        replace(own, records=decide(of_part(records, place), settings.test))
        for place, own in enumerate(ranked)
    ]
    records = _lined_up(names, parts, ranked)
    return joint_tables(names, parts, records, records, settings), ranked


def join_cohorts(
    name: str, parts: list[Extracted], ranked: list[Ranked], settings: SharedSettings, threads: int
) -> Joined:
    """No number depends on the order of the cohorts: wherever it could, they go by their names."""
    by_name = sorted(range(len(parts)), key=lambda place: parts[place].name)
    names = list(dict.fromkeys(name for place in by_name for name in parts[place].places))
    if not names:
        nothing = np.empty((0, len(parts)))
        return joint_tables([], parts, [], [], settings, Agreement(nothing, nothing, nothing, 0))
    own = _lined_up(names, parts, ranked)
    tested = np.isfinite(figures(own, lambda record: 0))
    for place, part in enumerate(parts):
        others_list = any(other.listed for other in parts if other is not part)
        if part.listed and others_list and not (tested[:, place] & (tested.sum(axis=1) > 1)).any():
            testable = [part.listed[index].name for index in part.testable()]
            message = (
                f"combine {name!r}: no other cohort tests any pathway of {part.name!r}, such as "
                f"{listing(testable, 3)}. Pathways are matched by name, so give the cohorts the "
                "same `pathways`."
            )
            if len(part.study.values.columns) < FEWEST_GENES:  # nor can it have modules to confirm
                raise OmegadiffError(message)
            warn(message)
    _warn_of_different_genes(names, parts, tested)
    refined = _drawn_further(names, parts, own, reported_of_cohorts, settings, threads)
    *tables, draws = cohorts_agreement(
        names, [parts[p] for p in by_name], tested[:, by_name], settings
    )
    cosines, alike, opposed = np.array(tables)[:, :, np.argsort(by_name)]
    agreement = Agreement(cosines, alike, opposed, draws)
    return joint_tables(names, parts, own, refined, settings, agreement)


def common_settings(cohorts: Sequence[SharedSettings]) -> SharedSettings:
    """For cohorts that were analysed apart: of each setting, the most careful or the fullest."""

    def values(block: str, key: str) -> list[Any]:
        return sorted({getattr(getattr(own, block), key) for own in cohorts})

    for key in ("calibration", "alpha"):
        if len(values("test", key)) > 1:
            raise OmegadiffError(
                f"The cohorts were analysed with different values of test.{key} "
                f"({listing(values('test', key))}). Give them all the same."
            )
    if all(own.shared() == cohorts[0].shared() for own in cohorts):
        return cohorts[0].shared()
    methods, test = values("edges", "method"), cohorts[0].test
    return SharedSettings.model_validate(
        {
            "seed": min(own.seed for own in cohorts),
            "test": {
                "calibration": test.calibration,
                "alpha": test.alpha,
                "resamples": values("test", "resamples")[-1],
            },
            "edges": {
                "fdr": values("edges", "fdr")[0],
                "method": methods[0] if len(methods) == 1 else "permutation",
            },
            "screen": {key: values("screen", key)[-1] for key in ("details", "max_resamples")},
            "figures": {"formats": sorted({f for own in cohorts for f in own.figures.formats})},
        }
    )


def _lined_up(names: list[str], parts: list[Extracted], ranked: list[Ranked]) -> Records:
    by_name = [
        {part.listed[record.index].name: record for record in own.records}
        for part, own in zip(parts, ranked, strict=True)
    ]
    return [[own.get(name) for own in by_name] for name in names]


def _warn_of_different_genes(names: list[str], parts: list[Extracted], tested: Flags) -> None:
    unlike = []
    for name, present in zip(names, tested, strict=True):
        having = [parts[place] for place in np.flatnonzero(present)]
        genes = [set(map(str.upper, own.columns_by_member(own.places[name]))) for own in having]
        if any(
            len(a & b) < _ENOUGH_SHARED * min(len(a), len(b)) for a, b in combinations(genes, 2)
        ):
            unlike.append(name)
    if unlike:
        warn(
            f"In {len(unlike):,} of the pathways ({listing(unlike, 3)}), two cohorts have under "
            "half of their genes in common, so they hardly ask the same question. Check that both "
            "use the same gene sets."
        )


def _drawn_further(
    names: list[str],
    parts: list[Extracted],
    records: Records,
    reported: Reported,
    settings: SharedSettings,
    threads: int,
) -> Records:
    """With more draws wherever too few keep a joint q-value above the level."""
    alpha, most = settings.test.alpha, settings.screen.max_resamples

    def held(pvalues: Floats, floored: Flags, lowest: float = 1 / (most + 1)) -> Flags:
        return hidden_by_floor(pvalues, floored, lowest, reported, alpha)

    records = draw_further(parts, records, held, settings, threads)
    draws, tiny = Draws.of(records, settings.test.calibration), np.finfo(float).tiny
    if hidden := held(draws.pvalues, draws.short, tiny).any(axis=1).sum():
        warn(
            f"For {hidden:,} of the pathways, a p-value is the smallest that its draws can give, "
            f"and yet not small enough for a joint q <= {alpha:g}. Raise screen.max_resamples."
        )
    if len(cells := np.argwhere(held(draws.pvalues, draws.at_design_floor, tiny))):
        floors = np.array([part.kind.least_p_value() for part in parts])
        by_chance = np.isfinite(draws.pvalues).sum(axis=0) @ floors
        warn_held_back([(names[row], parts[at]) for row, at in cells], by_chance, alpha)
    return records


def warn_held_back(cells: list[tuple[str, Extracted]], by_chance: float, alpha: float) -> None:
    """Of what has the least p-value that its part's design can give, and still fails.

    `by_chance` is how many of all the tests would have that p-value if nothing differed.
    """
    if not cells:
        return
    counts, (noun, *_) = zip(*(part.independent for _, part in cells), strict=True)
    number = " to ".join(map(str, sorted({min(counts), max(counts)})))
    which = [f"{name} in {part.title}" for name, part in cells[:_MOST_NAMED]]
    if len(cells) > _MOST_NAMED:
        which.append(f"and {len(cells) - _MOST_NAMED:,} more")
    warn(
        f"Held back by the number of {noun}: {'; '.join(which)}. The p-value there is the smallest "
        f"that {number} {noun} can give, and yet too large for a joint q <= {alpha:g}. Chance "
        f"alone would give it to about {by_chance:.1f} of the tests. To tell, add more {noun}."
    )


def cohorts_agreement(
    names: list[str], parts: list[Extracted], tested: Flags, settings: SharedSettings
) -> Agreement:
    """Whether each pathway changes alike in its cohorts. NaN marks what could not be compared."""
    changes, designs = {}, dict[int, Relabelling]()
    tables = np.full((3, *tested.shape), np.nan)
    with serial_blas():
        for row in tracked(np.flatnonzero(tested.sum(axis=1) > 1).tolist()):
            present = np.flatnonzero(tested[row]).tolist()
            if shared := on_shared_genes(names[row], [parts[place] for place in present]):
                groups = {p: own.groups() for p, own in zip(present, shared.pathways, strict=True)}
                designs |= {place: own.relabelling for place, own in groups.items()}
                changes[row] = changes_of([groups.get(place) for place in range(len(parts))])
        if not changes:
            return Agreement(tables[0], tables[1], tables[2], 0)
        wanted = draws_for_family(len(changes), settings.test.alpha)
        draws = max(settings.test.resamples, min(wanted, settings.screen.max_resamples))
        found = agreement_test(list(changes.values()), designs, draws, settings.seed)
    tables[:, list(changes)] = found.cosines, found.alike, found.opposed
    return Agreement(tables[0], tables[1], tables[2], draws)
