import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.check.trials import check
from omegadiff._files import write_text
from omegadiff._present.check.page import write_check
from omegadiff._present.check.sentences import headline
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        result = check(work.task.name, work.parts(), work.threads)
        with publishing(snakemake.params.recipe, work.plan) as folder:
            write_check(result, folder)
        write_text(snakemake.output.headline, headline(result))
