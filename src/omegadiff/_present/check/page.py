"""Writing check.html."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from omegadiff._present.check import sentences
from omegadiff._present.check.model import CheckResult, PathwayPower
from omegadiff._present.pages import records, write_page
from omegadiff._stats.checking import forecast
from omegadiff._version import __version__


def write_check_page(result: CheckResult, path: str | os.PathLike[str]) -> None:
    pathways = sorted(result.pathways, key=lambda each: -each.forecast.score / each.forecast.size)
    rows = result.false_alarms.to_dict("records")
    context = {
        "result": result,
        "say": sentences,
        "forecast": forecast,
        "version": __version__,
        "splits": list(zip(rows[::2], rows[1::2], strict=True)),  # at the level, and in the tail
        "pathways": pathways,
        "data": {
            "units": sentences.units(result),
            "wanted": forecast.WANTED_POWER,
            "pathways": list(map(_curve, pathways)),
        },
    }
    write_page(Path(__file__).with_name("check.html"), context, path)


def _curve(pathway: PathwayPower) -> dict[str, Any]:
    fitted, tried = pathway.forecast, pathway.measured["size"]
    end = min(max(2 * fitted.size, 1.15 * pathway.needed.best), forecast.REACH * fitted.size)
    sizes = np.union1d(np.linspace(tried.min(), end, 40), [tried.max()])
    return {
        "size": fitted.size,
        "measured": records(pathway.measured, 3),
        "curve": np.round([[size, *fitted.power(size)] for size in sizes], 3).tolist(),
    }
