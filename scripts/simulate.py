from omegadiff._pipeline.job import job
from omegadiff._pipeline.simulating import simulate
from omegadiff._present.tables import write_table

with job(snakemake):
    params = snakemake.params
    pvalues = simulate(params.settings, params.seed, int(snakemake.wildcards.batch), params.jobs)
    write_table(pvalues, snakemake.output.pvalues)
