import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.simulation import simulate
from omegadiff._results.tsv import write_table
from omegadiff._runtime.job import job

with job(snakemake) as work:
    config, batch = work.plan.config, int(snakemake.wildcards.batch)
    pvalues = simulate(config.simulation, config.seed, batch, work.plan.simulation_jobs())
    write_table(pvalues, snakemake.output.pvalues)
