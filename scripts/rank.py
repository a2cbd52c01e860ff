from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.job import job
from omegadiff._pipeline.ranking import rank
from omegadiff._pipeline.records import save_tested

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake):
        given, settings = snakemake.input, snakemake.params.settings
        extracted = Extracted.load(given.study, given.pathways, settings)
        ranked = rank(extracted, given.batches, settings | settings["test"], snakemake.threads)
        save_tested(snakemake.output.ranked, ranked)
