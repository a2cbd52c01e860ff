import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._files import write_text
from omegadiff._present.folder import write_joint
from omegadiff._present.joint.sentences import headline
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        result = work.run()
        with publishing(snakemake.params.recipe, work.plan) as folder:
            write_joint(result, folder)
        write_text(snakemake.output.headline, headline(result))
