from pathlib import Path

from omegadiff._archive import load
from omegadiff._pipeline.edges import score_edges
from omegadiff._pipeline.shared.extracted import Extracted
from omegadiff._pipeline.shared.job import job
from omegadiff._pipeline.shared.records import detailed
from omegadiff._settings.config import AnalysisSettings

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake, AnalysisSettings) as settings:
        given, made = snakemake.input, snakemake.output
        extracted = Extracted.load(given, settings)
        chosen = detailed(load(given.ranked, list), settings.screen.details)
        pathways = extracted.pathways(tested.index for tested in chosen)
        score_edges(pathways, settings, Path(made.folder), snakemake.threads)
