from omegadiff._files import read_json
from omegadiff._pipeline.job import job
from omegadiff._sources.read_dataset import read_dataset

with job(snakemake):
    dataset = read_dataset(snakemake.params.settings, read_json(snakemake.input.manifest))
    dataset.save(snakemake.output.dataset)
