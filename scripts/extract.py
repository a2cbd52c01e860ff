from omegadiff._pipeline.extraction import extract
from omegadiff._pipeline.job import job

with job(snakemake):
    given, made = snakemake.input, snakemake.output
    extract(given.dataset, given.gene_sets, snakemake.params.settings, made.study, made.pathways)
