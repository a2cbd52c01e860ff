from pathlib import Path

from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.job import job
from omegadiff._pipeline.testing import run_batch

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake):
        given, settings = snakemake.input, snakemake.params.settings
        extracted = Extracted.load(given.study, given.pathways, settings)
        batch, folder = int(snakemake.wildcards.batch), Path(snakemake.output.folder)
        run_batch(extracted, settings, batch, folder, snakemake.threads)
