import omegadiff._runtime.job_start  # noqa: F401

# isort: split
import pandas as pd

from omegadiff._analysis.simulation import power_table
from omegadiff._present.power import write_power_figures
from omegadiff._results.tsv import write_table
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

with job(snakemake) as work:
    settings, alpha = work.plan.config.simulation, work.plan.config.test.alpha
    pvalues = pd.concat(pd.read_csv(path, sep="\t") for path in snakemake.input.pvalues)
    table = power_table(pvalues, settings.changed, alpha)
    with publishing(snakemake.params.recipe, work.plan) as folder:
        write_table(table, folder / "power.tsv")
        write_power_figures(table, settings, alpha, folder, work.plan.config.figures.formats)
