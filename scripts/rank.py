from omegadiff._archive import save
from omegadiff._pipeline.rank import rank
from omegadiff._pipeline.shared.extracted import Extracted
from omegadiff._pipeline.shared.job import job
from omegadiff._settings.config import AnalysisSettings

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake, AnalysisSettings) as settings:
        given, made = snakemake.input, snakemake.output
        extracted = Extracted.load(given, settings)
        save(made.ranked, rank(extracted, given.batches, settings, snakemake.threads))
