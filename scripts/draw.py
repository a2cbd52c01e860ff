from pathlib import Path

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._files import write_text
from omegadiff._present.folder import write_folder
from omegadiff._present.headline import headline
from omegadiff._runtime.job import job

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        analysed, folder = work.run(), Path(snakemake.output.drawn)
        write_folder(analysed, folder, work.threads)
        write_text(folder / ".headline", headline(analysed.result))
