"""The report.html of several groups or cohorts."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from omegadiff._present.joint.cohorts import OfCohorts
from omegadiff._present.joint.groups import OfGroups
from omegadiff._present.joint.wording import Wording
from omegadiff._present.pages import write_page
from omegadiff._present.references import cited_in
from omegadiff._present.repeat import how_to_repeat
from omegadiff._present.words import series
from omegadiff._results.joint import JointResult
from omegadiff._results.types import AnalysisResult
from omegadiff._stats.arrays import Integers

_MOST_CELLS = 20_000  # in the map, which keeps the page small and quick
_LIGHTEST_SHADE, _SHADES = 2, 3  # of `style.SHADES`, those for a cell that differs


def wording(result: JointResult) -> Wording:
    return OfCohorts(result) if result.kind == "cohorts" else OfGroups(result)


def write_joint_report(result: JointResult, parts: Sequence[AnalysisResult], path: Path) -> None:
    say, room = wording(result), _MOST_CELLS // len(result.parts)
    methods = [text for paragraph in say.methods() if (text := " ".join(paragraph))]
    versions = {result.version, *(part.versions["omegadiff"] for part in parts)} - {""}
    methods[-1] += f" The analysis used omegadiff {series(sorted(versions))}."
    mapped = [row for row in result.order if row < room or row in result.pairs]
    context = {
        "result": result,
        "alpha": result.alpha,
        "say": say,
        "paragraph": say.paragraph(parts),
        "rows": result.pathways.iloc[mapped].to_dict("index"),
        "q_values": result.by_part("q_value"),
        "stands_out": result.in_parts("stands_out"),
        "shades": _shades(result),
        "methods": methods,
        "repeat": how_to_repeat(result.asked, result.name if len(result.asked) > 1 else ""),
        "references": cited_in(" ".join(methods)),
    }
    write_page(Path(__file__).with_name("joint.html"), context, path)


def _shades(result: JointResult) -> Integers:
    """[pathway, part]. Many q-values share a floor, so it is the effect that sets the depth."""
    effects, differs = result.by_part("effect"), result.in_parts("differs")
    shares = np.nan_to_num(effects / effects.max(where=differs, initial=1e-12))
    depths = np.clip(shares * _SHADES, 0, _SHADES - 1).astype(int)
    return np.where(differs, _LIGHTEST_SHADE + depths, 0)
