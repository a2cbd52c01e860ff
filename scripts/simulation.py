import omegadiff._runtime.job_start  # noqa: F401

# isort: split
import pandas as pd

from omegadiff._analysis.simulation import power_table
from omegadiff._present.power import write_power_figures
from omegadiff._results.tsv import write_table
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

with job(snakemake) as jobs:
    settings, alpha = jobs.config.simulation, jobs.config.test.alpha
    pvalues = pd.concat(pd.read_csv(path, sep="\t") for path in snakemake.input.pvalues)
    table = power_table(pvalues, settings.changed, alpha)
    with publishing(snakemake.params.recipe, jobs) as folder:
        write_table(table, folder / "power.tsv")
        write_power_figures(table, settings, alpha, folder, jobs.config.figures.formats)
