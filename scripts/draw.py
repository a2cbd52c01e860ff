from dataclasses import replace
from pathlib import Path

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._files import write_text
from omegadiff._present.folder import write_pathways, write_summary
from omegadiff._present.headline import headline
from omegadiff._runtime.job import job

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        analysed, folder = work.run(), Path(snakemake.output.drawn)
        result = analysed.result
        formats = result.settings.figures.formats
        details = write_pathways(result.details, folder, formats, work.threads)
        write_summary(replace(analysed, result=replace(result, details=details)), folder)
        write_text(folder / ".headline", headline(result))
