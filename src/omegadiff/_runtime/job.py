"""What every job does round its work: keep a log, pass warnings on, and fail in plain words."""

import gc
import sys
import traceback
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from omegadiff._errors import OmegadiffError, caught_warnings
from omegadiff._progress import reporting_beside
from omegadiff._runtime.failures import ERROR_MARK, MORE_MEMORY, explained, naming
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.locks import end_with_the_run
from omegadiff._runtime.receipts import write_receipt
from omegadiff._runtime.terminal import WARNING_MARK
from omegadiff._runtime.work_folder import WorkFolder
from omegadiff._settings.config import Config
from omegadiff._steps.plan import Task
from omegadiff._steps.work import Work

_COLLECT_AFTER = 100_000  # new objects; Python's own 700 costs a job a fifth of its start


@contextmanager
def job(snakemake: Any) -> Iterator[Work]:
    """Yields the job's work, and leaves a receipt if the block succeeds."""
    end_with_the_run()
    gc.freeze()  # what is imported stays to the end, so the collector need not walk through it
    # A step's libraries are loaded after this. Collecting at the usual pace would slow that down.
    gc.set_threshold(_COLLECT_AFTER)
    gc.enable()
    log, recipe = Path(snakemake.log[0]), snakemake.params.recipe
    jobs, task = Jobs(Config.restored(snakemake.config)), Task(*recipe["task"])
    work = Work(task, jobs, WorkFolder(jobs), snakemake.threads)
    raised, trace, cause, ending = list[str](), "", "", "Finished."
    try:
        Path(recipe["receipt"]).unlink(missing_ok=True)
        if shares := snakemake.output.get("shares"):
            Path(shares).mkdir(exist_ok=True)  # cohorts get none
        with reporting_beside(str(log)), caught_warnings() as raised:
            yield work
        write_receipt(recipe, raised, work.sizes)
    except (OmegadiffError, OSError) as error:
        cause = explained(error)
    except MemoryError:
        cause = f"The step {snakemake.rule} ran out of memory. {MORE_MEMORY}"
    except BrokenExecutor:
        cause = f"A process was killed, most often for lack of memory. {MORE_MEMORY}"
    except Exception as error:
        trace = traceback.format_exc()
        cause = f"An internal fault in {snakemake.rule}: {error!r}. Please report it, with {log}."
    except KeyboardInterrupt:
        ending = "Interrupted."
    if cause:
        ending = ERROR_MARK + naming(jobs.served_by(dict(snakemake.wildcards.items())), cause)
    said = "".join(f"{WARNING_MARK}{message}\n" for message in raised)
    failure = "" if ending == "Finished." else f"{ending}\n"
    with suppress(OSError):  # the disk may be full
        log.write_text(f"{said}{trace}{ending}\n", encoding="utf-8", errors="backslashreplace")
    # A workflow that imports this one has no `onerror` of ours to fetch the cause from the log.
    print(said + failure, end="", file=sys.stderr)
    if failure:
        sys.exit(1)
