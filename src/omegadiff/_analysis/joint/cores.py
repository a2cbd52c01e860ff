"""The core of each leading pathway, in the comparisons or cohorts that show its change."""

from collections.abc import Iterable

from omegadiff._analysis import verdicts
from omegadiff._analysis.core import describe_core
from omegadiff._analysis.gather import Analysed
from omegadiff._analysis.joint.results import Joined
from omegadiff._results.types import Core
from omegadiff._stats.core.damping import study_damping
from omegadiff._stats.threads import serial_blas


def leading_cores(
    parts: list[Analysed], joined: Joined, rows: Iterable[int], alpha: float
) -> list[dict[int, Core]]:
    """For each part, by row. Where it shows no change, a core would be its likeliest noise."""
    shape, table = joined.indices.shape, joined.pathways
    tested = joined.comparisons["p_value"].notna().to_numpy().reshape(shape)
    alone = verdicts.differs(joined.comparisons, alpha).to_numpy().reshape(shape)
    together = (verdicts.replicated(table, alpha) | verdicts.opposed(table, alpha)).to_numpy()
    shown, rows = tested & (alone | together[:, None]), list(rows)
    return [
        _cores(part, {int(joined.indices[row, place]): row for row in rows if shown[row, place]})
        for place, part in enumerate(parts)
    ]


def _cores(part: Analysed, rows: dict[int, int]) -> dict[int, Core]:
    """`rows` are by the pathway's index. The part's own details have some of the cores already."""
    extracted = part.extracted
    detailed = (record.index for record in verdicts.detailed(extracted, part.ranked.records))
    known = zip(detailed, part.result.details, strict=True)
    cores = {index: detail.core for index, detail in known if detail.core}
    if lacking := extracted.pathways(rows.keys() - cores.keys()):
        damping = study_damping(extracted.all_genes()[0])
        with serial_blas():
            for each in lacking:
                seed = extracted.settings.seed
                cores[each.index] = describe_core(each, each.groups(), damping, seed)
    return {row: cores[index] for index, row in rows.items()}
