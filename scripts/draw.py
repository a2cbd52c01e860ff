from pathlib import Path

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.detail import describe
from omegadiff._analysis.records import Ranked
from omegadiff._archive import load, save
from omegadiff._present.folder import write_pathways
from omegadiff._runtime.handover import load_detailed
from omegadiff._runtime.job import job

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as jobs:
        given, made, threads = snakemake.input, snakemake.output, snakemake.threads
        scores, networks = load(given.edges, dict), load(given.networks, dict)
        (extracted, chosen), ranked = load_detailed(snakemake, jobs), load(given.ranked, Ranked)
        details = describe(extracted, ranked, chosen, scores, networks, threads)
        folder, formats = Path(made.pathways).parent, jobs.config.figures.formats
        save(made.details, write_pathways(details, folder, formats, threads))
