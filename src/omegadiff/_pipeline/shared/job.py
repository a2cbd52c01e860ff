"""What every job does round its work: keep a log, pass warnings on, and fail in plain words."""

import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from omegadiff._config.receipts import write_receipt
from omegadiff._config.terminal import ERROR_MARK
from omegadiff._errors import OmegadiffError, OmegadiffWarning
from omegadiff._files import write_json
from omegadiff._settings.block import Block

Settings = TypeVar("Settings", bound=Block)


@contextmanager
def caught_warnings() -> Iterator[list[str]]:
    """The list holds the block's own warnings once it ends. Other kinds are raised again."""
    messages: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", OmegadiffWarning)
            yield messages
    finally:
        for entry in caught:
            if not issubclass(entry.category, OmegadiffWarning):
                warnings.warn_explicit(entry.message, entry.category, entry.filename, entry.lineno)
            elif str(entry.message) not in messages:
                messages.append(str(entry.message))


@contextmanager
def job(snakemake: Any, kind: type[Settings]) -> Iterator[Settings]:
    """Yields the settings that the rule may read, and leaves a receipt if the block succeeds.

    If the rule has an output named `warnings`, they are written there for the report.
    """
    log, recipe = Path(snakemake.log[0]), snakemake.params.recipe
    Path(recipe["receipt"]).unlink(missing_ok=True)
    ending, raised = "Finished.", list[str]()
    try:
        with caught_warnings() as raised:
            yield kind.holding_only(recipe["settings"])
        if snakemake.output.get("warnings"):
            write_json(snakemake.output.warnings, raised)
        write_receipt(recipe)
        return
    except (OmegadiffError, OSError) as error:
        ending = f"{ERROR_MARK}{error}"
    except MemoryError:
        ending = f"{ERROR_MARK}Out of memory. Use fewer cores, or lower pathways.max_genes."
    except Exception as error:
        cause = f"An internal fault in {snakemake.rule}: {error!r}. Please report it, with {log}."
        ending = f"{traceback.format_exc()}{ERROR_MARK}{cause}"
    except KeyboardInterrupt:
        ending = "Interrupted."
    finally:
        said = "".join(f"omegadiff warning: {message}\n" for message in raised)
        print(said, end="", file=sys.stderr)
        log.write_text(f"{said}{ending}\n", encoding="utf-8", errors="backslashreplace")
    sys.exit(1)
