import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._analysis.gather import Analysed
from omegadiff._files import write_text
from omegadiff._present.folder import write_joint
from omegadiff._present.joint.report import wording
from omegadiff._runtime.job import job
from omegadiff._runtime.publishing import publishing

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        result = work.run()
        parts = [part.result for part in work.take_all(Analysed, "draw")]
        with publishing(snakemake.params.recipe, work.plan) as folder:
            write_joint(result, parts, folder)
        write_text(snakemake.output.headline, wording(result).headline())
