"""What a call of the library shows while it works: its progress, and its warnings."""

import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from omegadiff._errors import OmegadiffWarning, caught_warnings, warn
from omegadiff._progress import JobProgress, reporting_to

_QUIET_FOR = 2  # seconds; a quicker stage needs no bar
_CALLER = 4  # frames from a warning here, through the public function, to the user's line

# pandas' filters of warnings, Matplotlib's settings and BLAS's threads belong to the whole process.
# Two calls at once would each put back what the other had set, so calls from threads take turns.
_turn = threading.RLock()


def _renew_turn() -> None:
    """A forked process lacks the thread whose turn it was, and would wait for it for ever."""
    global _turn
    _turn = threading.RLock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_renew_turn)


@contextmanager
def stage(title: str, record: list[str] | None = None) -> Iterator[None]:
    """In a terminal or a notebook, a bar for the block. Its warnings are added to `record`."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    form = "{desc} |{bar:12}|{percentage:3.0f}% {postfix}"
    bar = tqdm(
        None, title, 1, False, miniters=0, delay=_QUIET_FOR, disable=not watched, bar_format=form
    )

    def show(progress: JobProgress) -> None:
        bar.set_postfix_str(progress.note, refresh=False)
        bar.update(0 if progress.share is None else min(progress.share, 0.999) - bar.n)

    raised = list[str]()
    try:
        with _turn, bar, reporting_to(show), caught_warnings() as raised:
            yield
    finally:
        for message in raised:
            warn(message)
    if record is not None:
        record += raised


@contextmanager
def warning_the_caller() -> Iterator[list[str]]:
    """Each of the block's warnings is raised once, at its end. The list takes further ones."""
    raised, more = list[str](), list[str]()
    with _turn:
        try:
            with caught_warnings() as raised:
                yield more
        finally:
            for message in dict.fromkeys(raised + more):
                warnings.warn(message, OmegadiffWarning, stacklevel=_CALLER)
