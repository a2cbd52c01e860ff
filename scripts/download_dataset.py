from pathlib import Path

from omegadiff._files import write_json
from omegadiff._pipeline.job import job
from omegadiff._sources.fetch_dataset import fetch_dataset

with job(snakemake):
    params = snakemake.params
    manifest = fetch_dataset(params.settings, snakemake.config["mirrors"], Path(params.downloads))
    write_json(snakemake.output.manifest, manifest)
