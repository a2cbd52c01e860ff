"""The error of the forecast that the target `check` makes.

A pilot of 30 samples a group is drawn from a real study, and its forecast for 60 a group is held
against the power that subsamples of 60 from the whole study really have.
"""

import numpy as np
import pandas as pd
from printing import print_heading, print_row
from scenarios import checked_test, generator_for
from studies import RealStudy, real_studies, study_arguments

from omegadiff._settings.statistics import CheckSettings
from omegadiff._stats.checking.forecast import WANTED_POWER, fit_forecast
from omegadiff._stats.checking.plans import Subsample, subsamples
from omegadiff._stats.checking.rates import Rate
from omegadiff._stats.threads import serial_blas

_GENES = (10, 15, 25, 40)
_RUNS_AT_TARGET = 100


def forecasts(real: RealStudy, pilots: int, target: int) -> list[dict[str, float]]:
    test, generator, rows = checked_test(99), generator_for(real.name), []
    for genes in _GENES:
        whole = real.random_set(genes, generator)
        at_target = test.pvalues(whole, Subsample(target), _RUNS_AT_TARGET, generator)
        found = Rate.of(at_target, test.level).share
        for _ in range(pilots):
            pilot, runs = whole.subsample(target // 2, generator), CheckSettings().subsamples
            pvalues = {p.size: test.pvalues(pilot, p, runs, generator) for p in subsamples(pilot)}
            power = fit_forecast(pvalues, target // 2, test.level).power(target)
            rows.append({"study": real.name, "found": found, **power._asdict()})
    return rows


def print_summary(name: str, rows: pd.DataFrame) -> None:
    error = rows["best"] - rows["found"]
    # The power found is a share of 100 subsamples, so it is compared at that precision.
    inside = rows["found"].between(rows["low"].round(2), rows["high"].round(2))
    figures = rows["found"].mean(), rows["best"].mean(), error.abs().mean(), inside.mean()
    print_row(name, str(len(rows)), *(f"{value:.2f}" for value in figures))


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("--pilots", type=int, default=3, help="for each of 4 random gene sets")
    parser.add_argument("--target", type=int, default=60, help="samples a group; a pilot has half")
    arguments = parser.parse_args()
    target = arguments.target
    large = [real for real in real_studies(arguments) if min(real.whole.unit_counts()) > target]
    if not large:
        parser.error(f"name a study with over {target} samples in each group")
    print_heading("Study", "Forecasts", "Power found", "Forecast", "Mean error", "Within the range")
    tables = []
    with serial_blas():
        for real in large:
            tables.append(pd.DataFrame(forecasts(real, arguments.pilots, target)))
            print_summary(real.name, tables[-1])
    table = pd.concat(tables)
    print_summary("**All**", table)
    print()
    errors = (table["best"] - table["found"]).abs()
    print("Median and 90th percentile of the error:", *np.quantile(errors, [0.5, 0.9]).round(2))
    print("Mean width of the range:", round((table["high"] - table["low"]).mean(), 2))
    for what, column in (("forecast", "best"), ("range's lower end", "low")):
        for side, rows in table.groupby(table[column] >= WANTED_POWER):
            enough = (rows["found"] >= WANTED_POWER).sum()
            print(
                f"Where the {what} was {'at least' if side else 'under'} {WANTED_POWER}, "
                f"{enough} of {len(rows)} reached it; the mean found was {rows['found'].mean():.2f}"
            )


if __name__ == "__main__":
    main()
