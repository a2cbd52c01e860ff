import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]
if not find_spec("omegadiff"):
    # A clone with only Snakemake installed, whose jobs get the other libraries through conda.
    if not (ROOT / "src/omegadiff").is_dir():
        sys.exit("omegadiff error: This workflow needs the package omegadiff. See docs/install.md.")
    sys.path.append(str(ROOT / "src"))

from omegadiff._runtime import home
from omegadiff._runtime.interpreter import shell_safe_python
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import check_files_exist, load_config, load_module_config
from omegadiff._runtime.locks import end_with_the_run, hold_until_exit
from omegadiff._runtime.receipts import START_MARK, is_current, mark_start
from omegadiff._runtime.terminal import NOT_INSTALLED, WARNING_MARK, Ending, refuse, say
from omegadiff._runtime.work_folder import drop_unneeded
from omegadiff._errors import OmegadiffError

IS_MODULE = not workflow.modifier.is_main_snakefile()
if not (ROOT / "config.yaml").is_file():  # a module that was fetched, as with github()
    ROOT = home.ROOT

try:
    if IS_MODULE:
        settings = load_module_config(ROOT, config)
        # Other rules may make the study's files.
        check_files_exist(settings, ["pathways", "modules"])
    else:
        # The files are read again, since Snakemake's own reading turns the label `no` into false.
        given = workflow.config_settings
        settings = load_config(ROOT, given.configfiles, given.config)
        check_files_exist(settings)
        if workflow.output_settings.dryrun and find_spec("pandas"):
            from omegadiff._study.sheet_check import check_sheet  # it loads pandas

            for each in settings.analyses:
                check_sheet(each)
    jobs = Jobs(settings)
    config = settings.model_dump()
    sys.executable = shell_safe_python()
    if workflow.is_main_process:
        if not workflow.output_settings.dryrun:
            hold_until_exit(Path(jobs.work))  # before the jobs are planned from what is there
        mark_start()
    else:
        end_with_the_run()  # the Snakemake that a cluster starts for a job
except (OmegadiffError, OSError) as error:
    refuse(error)

ENVIRONMENT = "../../envs/omegadiff.yaml"
FORMATS = settings.figures.formats
RESULTS = str(Path(jobs.outdir, "{analysis}"))
JOINT_RESULTS = str(Path(jobs.outdir, "{joint}"))
LOGS = f"{jobs.work}/_logs"

ending = Ending(workflow, jobs, LOGS)


wildcard_constraints:
    analysis=jobs.comparison_pattern,
    joint=jobs.joint_pattern,
    source="[0-9a-f]+",
    batch=r"\d+",
