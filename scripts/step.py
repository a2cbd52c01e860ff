from contextlib import nullcontext

import omegadiff._runtime.job_start  # noqa: F401
from omegadiff._runtime.job import job
from omegadiff._runtime.receipts import unchanged_inputs
from omegadiff._steps.graph import STEPS

if __name__ == "__main__":  # worker processes import this file
    with job(snakemake) as work:
        reads_files = STEPS[work.task.step].module == "reading"
        with unchanged_inputs(snakemake.params.recipe) if reads_files else nullcontext():
            product = work.run()
        if product is not None:
            work.store.save(work.task, product)
