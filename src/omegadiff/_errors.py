"""The one error and the one warning that omegadiff raises on purpose."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Python's own filters of warnings are shared by all threads, so they are never touched.
_caught: ContextVar[list[str] | None] = ContextVar("caught", default=None)


class OmegadiffError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown without a traceback."""


class OmegadiffWarning(UserWarning):
    """The result stands, but whoever reads it should know this."""


def warn(message: str) -> None:
    """Raise an `OmegadiffWarning`; the workflow carries it to the terminal and the report."""
    caught = _caught.get()
    if caught is None:
        warnings.warn(message, OmegadiffWarning, stacklevel=3)
    elif message not in caught:
        caught.append(message)


def listing(names: Iterable[object], most: int = 10) -> str:
    """Quote the first few names for a message, and count the rest."""
    quoted = [repr(str(name)) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence offering the known names nearest to `name`, or nothing if none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    near = difflib.get_close_matches(name.casefold(), by_folded, n=3)
    return f" Did you mean {' or '.join(repr(by_folded[key]) for key in near)}?" if near else ""


@contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """The list takes the block's own warnings, each once, and none of them is shown."""
    messages: list[str] = []
    token = _caught.set(messages)
    try:
        yield messages
    finally:
        _caught.reset(token)
