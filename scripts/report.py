import shutil
from pathlib import Path

from omegadiff._files import link_or_copy
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing


def copy(source: str, target: str) -> None:
    """A user may edit a table or a figure, and that must not reach the copy in `_work`."""
    (link_or_copy if source.endswith(".npz") else shutil.copyfile)(source, target)


with job(snakemake) as work:
    drawn, hidden = Path(snakemake.input.draw[0]), shutil.ignore_patterns(".*")
    with publishing(snakemake.params.recipe, work.plan) as folder:
        shutil.copytree(drawn, folder, ignore=hidden, copy_function=copy, dirs_exist_ok=True)
    shutil.copyfile(drawn / ".headline", snakemake.output.headline)
