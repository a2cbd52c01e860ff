from pathlib import Path

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.joint.join import join_cohorts, join_groups
from omegadiff._analysis.records import Ranked
from omegadiff._archive import load, save
from omegadiff._runtime.handover import load_parts
from omegadiff._runtime.job import job

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as jobs:
        made, name, threads = snakemake.output, snakemake.wildcards.joint, snakemake.threads
        parts = load_parts(snakemake, jobs)
        ranked = [load(path, Ranked) for path in snakemake.input.ranked]
        Path(made.rankings).mkdir(exist_ok=True)
        if jobs.joints[name].kind == "cohorts":
            joined = join_cohorts(name, parts, ranked, jobs.config, threads)
        else:
            joined, rankings = join_groups(parts, ranked, threads)
            for part, ranking in zip(parts, rankings, strict=True):
                save(Path(made.rankings, f"{Path(part.name).name}.npz"), ranking)
        save(made.joined, joined)
