"""Running Snakemake in this process, with its output in a log and the stages on the screen."""

import contextlib
import gc
import hashlib
import io
import json
import os
import re
import sys
import threading
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import TextIO

from omegadiff._cli.display import showing
from omegadiff._cli.last_words import UP_TO_DATE, last_words, plan
from omegadiff._cli.stages import Stages
from omegadiff._errors import OmegadiffError
from omegadiff._files import write_json
from omegadiff._runtime.document import read_document
from omegadiff._runtime.home import ROOT, snakefile
from omegadiff._runtime.jobs import Jobs
from omegadiff._runtime.load import check_files_exist, load_config
from omegadiff._runtime.staleness import finished_answers

# Snakemake's options that ask for something other than a run, or for its own kind of output.
SHOWN_BY_SNAKEMAKE = (
    *("archive", "cleanup_metadata", "cleanup_shadow", "conda_cleanup_envs"),
    *("conda_create_envs_only", "container_cleanup_images", "containerize", "d3dag", "dag"),
    *("debug", "debug_dag", "delete_all_output", "delete_temp_output", "detailed_summary"),
    *("filegraph", "generate_unit_tests", "immediate_submit", "lint", "list_changes"),
    *("list_conda_envs", "list_input_changes", "list_params_changes", "list_rules"),
    *("list_target_rules", "list_untracked", "logger", "print_compilation", "printshellcmds"),
    *("report", "reporter", "rulegraph", "summary", "touch", "unlock", "verbose"),
)
_INTERRUPTED = 130  # the status that a shell gives a program that Ctrl-C has ended

_TARGETS = ("all", "check", "simulation")
_SETS_CORES = re.compile(r"-[a-z]?[cje]|--(cores|jobs|profile|executor)")


def run_workflow(typed: Sequence[str], verbose: bool) -> int:
    """Returns the exit status."""
    configs, flags = split_configs(typed)

    gc.disable()  # collecting while modules load takes time and frees nothing
    if not verbose and _asks_only_for_reports(flags):
        config = load_config(ROOT, configs, {})
        check_files_exist(config)
        if answers := finished_answers(Jobs(config)):  # Snakemake takes seconds just to load
            print(f"{UP_TO_DATE}\n{answers}", file=sys.stderr)
            return 0
    elif configs:
        load_config(ROOT, configs, {})  # here, since Snakemake gives no line for a fault

    from snakemake.logging import logger

    parser, options, said = _parse(snakemake_arguments(configs, flags))
    gc.freeze()
    gc.enable()

    if verbose or _is_for_snakemake_to_show(options):
        print(said, end="", file=sys.stderr)
        return 0 if _execute(parser, options) else 1

    log = Path(".snakemake", "log", f"{datetime.now():%Y-%m-%dT%H%M%S.%f}.omegadiff.log")
    stages = Stages()
    logger.addFilter(stages)
    with _output_to(log) as screen:
        print(said, end="", file=sys.stderr)
        with contextlib.nullcontext() if options.dryrun else showing(stages, screen):
            succeeded = _execute(parser, options)
    if options.dryrun and succeeded:
        print(plan(stages), file=sys.stderr)
    else:
        if stages.current():  # an empty line parts the stages from the answer
            print(file=sys.stderr)
        print(last_words(succeeded, stages, log), file=sys.stderr)
    return 0 if succeeded else _INTERRUPTED if stages.stopped else 1


def _asks_only_for_reports(flags: Sequence[str]) -> bool:
    """Any other flag, or a profile, may force jobs to run or change the config."""
    plain = re.fullmatch(r"((--cores|-c)[ =]?(\d+|all))?", " ".join(flags))
    return bool(plain) and "SNAKEMAKE_PROFILE" not in os.environ


def _parse(arguments: list[str]) -> tuple[ArgumentParser, Namespace, str]:
    """Snakemake's parser and options, and what it said about the profiles."""
    from snakemake.cli import parse_args

    sys.argv = ["snakemake", *arguments]
    with contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            parser, options = parse_args(None)
            return parser, options, said.getvalue()
        except SystemExit as end:
            if not end.code:  # -h or --version
                raise
            # Snakemake puts a hundred lines of usage before the cause.
            cause = re.split(r"(?:^|snakemake: )[Ee]rror: ", said.getvalue(), flags=re.M)[-1]
        except Exception as error:
            cause = str(error)
    raise OmegadiffError(f"{cause.strip().rstrip('.')}. `omegadiff run -h` lists the flags.")


def _is_for_snakemake_to_show(options: Namespace) -> bool:
    asked_for_quiet = {str(kind) for kind in options.quiet or ()} - {"reason", "host"}
    return bool(asked_for_quiet) or any(map(vars(options).get, SHOWN_BY_SNAKEMAKE))


def _execute(parser: ArgumentParser, options: Namespace) -> bool:
    from snakemake.cli import args_to_api

    try:
        return bool(args_to_api(options, parser))
    except Exception as error:  # from before Snakemake has a logger, such as an unknown executor
        raise OmegadiffError(str(error)) from None
    finally:
        # Snakemake leaves timers of a second, which Python would wait for before it exits.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()


@contextlib.contextmanager
def _output_to(log: Path) -> Iterator[TextIO]:
    """Send all that this process and its children print to `log`, and yield the real screen."""
    log.parent.mkdir(parents=True, exist_ok=True)
    streams = {stream: os.dup(stream.fileno()) for stream in (sys.stdout, sys.stderr)}
    screen = os.fdopen(streams[sys.stderr], "w", errors="replace", closefd=False)
    try:
        with log.open("ab") as file:
            for stream in streams:
                stream.flush()
                os.dup2(file.fileno(), stream.fileno())
        yield screen
    finally:
        for stream, original in streams.items():
            stream.flush()
            os.dup2(original, stream.fileno())
            os.close(original)


def split_configs(arguments: Sequence[str]) -> tuple[list[Path], list[str]]:
    """The configs, bare or after --configfile, and the rest. Snakemake takes only one list."""
    configs, rest, listing = [], list[str](), False
    for place, argument in enumerate(arguments):
        flag, _, value = argument.partition("=")
        if flag in ("--configfile", "--configfiles"):
            configs += [value] if value else []
            listing = True
        elif argument.startswith("-") or argument in _TARGETS:
            rest.append(argument)
            listing = False
        elif listing or place == 0 or _is_config(argument, arguments[place - 1]):
            configs.append(argument)
        else:
            rest.append(argument)
    return [Path(config) for config in configs], rest


def _is_config(argument: str, before: str) -> bool:
    taken = "=" in argument or before.endswith(("profile", "metadata"))
    return argument.lower().endswith((".yaml", ".yml")) and not taken


def snakemake_arguments(configs: Sequence[Path], flags: Sequence[str]) -> list[str]:
    given = ["--configfile", *(str(_plain_copy(config)) for config in configs)] if configs else []
    if not any(_SETS_CORES.match(flag) for flag in flags) and "SNAKEMAKE_PROFILE" not in os.environ:
        given += ["--cores", "all"]
    return [*given, "--snakefile", snakefile(), *map(_with_bundled_profile, flags)]


def _with_bundled_profile(flag: str) -> str:
    """The bundled profiles go by the names that they have in a clone."""
    name, equals, path = flag.rpartition("=")
    if path.startswith("workflow/profiles/") and not Path(path).exists():
        return f"{name}{equals}{ROOT / path}"
    return flag


def _plain_copy(study: Path) -> Path:
    """The same settings as JSON, since Snakemake itself reads only UTF-8."""
    with warnings.catch_warnings(action="ignore"):
        document = read_document(study)
    digest = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:12]
    copy = Path(".snakemake", "configs", digest, study.name)
    write_json(copy, document)
    return copy
