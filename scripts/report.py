import shutil

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.gather import gather
from omegadiff._analysis.records import Ranked
from omegadiff._archive import load
from omegadiff._files import read_json, write_text
from omegadiff._present.folder import write_summary
from omegadiff._present.headline import headline
from omegadiff._results.types import Asked
from omegadiff._runtime.handover import load_extracted, load_warnings
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

with job(snakemake) as jobs:
    given, made = snakemake.input, snakemake.output
    manifests = map(read_json, [given.dataset_files, given.gene_set_files])
    analysed = gather(
        load_extracted(snakemake, jobs),
        load(given.ranked, Ranked),
        load(given.details, list),
        Asked(jobs.named[snakemake.wildcards.analysis.partition("/")[0]]),
        [entry for manifest in manifests for entry in manifest["files"]],
        load_warnings(given.warnings),
    )
    with publishing(snakemake.params.recipe, jobs) as folder:
        shutil.copytree(given.figures, folder / "pathways", ignore=shutil.ignore_patterns(".*"))
        write_summary(analysed, folder)
    write_text(made.headline, headline(analysed.result))
