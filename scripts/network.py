from pathlib import Path

from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.job import job
from omegadiff._pipeline.records import detailed, load_tested
from omegadiff._pipeline.wiring import estimate_networks

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake):
        given, settings = snakemake.input, snakemake.params.settings
        extracted = Extracted.load(given.study, given.pathways, settings)
        chosen = detailed(load_tested(given.ranked), settings["details"])
        pathways = extracted.pathways(tested.index for tested in chosen)
        estimate_networks(pathways, settings, Path(snakemake.output.folder), snakemake.threads)
