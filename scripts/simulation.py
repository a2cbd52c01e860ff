from pathlib import Path

import pandas as pd

from omegadiff._pipeline.job import job
from omegadiff._pipeline.simulating import power_table
from omegadiff._present.power import write_power_figures
from omegadiff._present.tables import write_table

with job(snakemake):
    settings, alpha = snakemake.params.settings, snakemake.params.alpha
    pvalues = pd.concat(pd.read_csv(path, sep="\t") for path in snakemake.input)
    table = power_table(pvalues, settings["changed"], alpha)
    write_table(table, snakemake.output.table)
    write_power_figures(table, settings, alpha, Path(snakemake.output.table).parent)
