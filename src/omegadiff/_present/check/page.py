"""Writing check.html and its tables."""

from pathlib import Path
from typing import Any

import numpy as np

from omegadiff._analysis.check.results import CheckResult, PathwayPower
from omegadiff._present.check import sentences
from omegadiff._present.pages import records, write_page
from omegadiff._results.tsv import write_table
from omegadiff._stats.checking.forecast import REACH, WANTED_POWER
from omegadiff._version import __version__


def write_check(result: CheckResult, folder: Path) -> None:
    false_alarms = result.false_alarms.round({"rate_low": 4, "rate_high": 4})
    write_table(false_alarms, folder / "check_false_alarms.tsv")
    write_table(result.power_table(), folder / "check_power.tsv")
    write_table(result.forecast_table(), folder / "check_forecast.tsv")
    _write_page(result, folder / "check.html")


def _write_page(result: CheckResult, path: Path) -> None:
    pathways = sorted(result.pathways, key=lambda each: -each.forecast.score / each.forecast.size)
    rows = result.false_alarms.to_dict("records")
    context = {
        "result": result,
        "say": sentences,
        "version": __version__,
        "splits": list(zip(rows[::2], rows[1::2], strict=True)),  # at the level, and in the tail
        "pathways": pathways,
        "data": {
            "units": sentences.sized_in(result),
            "wanted": WANTED_POWER,
            "pathways": list(map(_curve, pathways)),
        },
    }
    write_page(Path(__file__).with_name("check.html"), context, path)


def _curve(pathway: PathwayPower) -> dict[str, Any]:
    fitted, tried = pathway.forecast, pathway.measured["size"]
    end = min(max(2 * fitted.size, 1.15 * pathway.needed.best), REACH * fitted.size)
    sizes = np.union1d(np.linspace(tried.min(), end, 40), [tried.max()])
    return {
        "size": fitted.size,
        "measured": records(pathway.measured, 3),
        "curve": np.round([[size, *fitted.power(size)] for size in sizes], 3).tolist(),
    }
