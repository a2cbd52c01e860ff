from pathlib import Path

from omegadiff._pipeline.drawing import Folders, draw
from omegadiff._pipeline.extraction import Extracted
from omegadiff._pipeline.job import job
from omegadiff._pipeline.records import detailed, load_tested

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake):
        given, settings = snakemake.input, snakemake.params.settings
        extracted = Extracted.load(given.study, given.pathways, settings)
        chosen = detailed(load_tested(given.ranked), settings["details"])
        folders = given.edges, given.networks, snakemake.output.details, snakemake.output.pathways
        draw(extracted, chosen, settings, Folders(*map(Path, folders)), snakemake.threads)
