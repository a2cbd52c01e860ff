import sys
import time
from pathlib import Path

from omegadiff import __version__
from omegadiff._config.freshness import markers, renew_markers
from omegadiff._config.interpreter import shell_safe_python
from omegadiff._config.load import check_files_exist, load_config
from omegadiff._config.locks import clear_stale_locks
from omegadiff._config.plan import Plan
from omegadiff._config.terminal import failures, findings, refuse
from omegadiff._errors import OmegadiffError

STARTED = time.time() - 1  # file times are coarser than the clock

try:
    # The files are read again, since Snakemake's own reading turns the label `no` into false.
    given = workflow.config_settings
    config = load_config(Path(workflow.basedir), given.configfiles, given.config)
    check_files_exist(config)
    plan = Plan(config)
    sys.executable = shell_safe_python()
    if workflow.is_main_process:
        clear_stale_locks(plan.work)
        renew_markers(plan, workflow.dryrun)
except (OmegadiffError, OSError) as error:
    refuse(error)

ENVIRONMENT = "../../envs/omegadiff.yaml"
RESULTS = str(Path(plan.outdir, "{analysis}"))
WORK = f"{plan.work}/{{analysis}}"
SOURCE = f"{plan.work}/_sources/{{source}}"
LOGS = f"{plan.work}/_logs"
EXTRACTED = {"study": f"{WORK}/study.npz", "pathways": f"{WORK}/pathways.json"}


wildcard_constraints:
    analysis=plan.name_pattern,
    source="[0-9a-f]+",
    batch=r"\d+",


def say(text):
    if text:
        print(f"\n{text}\n", file=sys.stderr, flush=True)
