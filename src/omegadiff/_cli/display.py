"""One line a stage: with a progress bar in a terminal, and as plain lines anywhere else."""

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import TextIO

from tqdm import tqdm

from omegadiff._cli.stages import Stage, Stages
from omegadiff._names import printable
from omegadiff._progress import COMPILING

_TICK = 0.2  # seconds: the clock runs smoothly, and the jobs' files are seldom read
_TITLE_WIDTH = 33  # leaves room in 80 columns for the time, the bar and the time left


class PlainLines:
    """A line when a stage starts. A long one says how far it is, less and less often."""

    FIRST_AFTER = 20.0  # seconds; a stage that ends sooner needs no second line
    WORTH_SAYING = 15.0  # seconds left; with fewer, the next stage's line comes soon enough

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._due: dict[str, float] = {}
        self._explained = False

    def show(self, stages: list[Stage]) -> None:
        for stage in stages:
            if stage.title not in self._due:
                self._due[stage.title] = self.FIRST_AFTER
                print(stage.title, file=self._stream, flush=True)
            elif stage.note == COMPILING and not self._explained:
                self._explained = True
                print(f"{stage.title}: {stage.note}", file=self._stream, flush=True)
            elif not stage.finished and stage.seconds >= self._due[stage.title]:
                left = stage.seconds_left()
                if left and left >= self.WORTH_SAYING:
                    self._due[stage.title] = stage.seconds + min(stage.seconds, 600)
                    line = f"{stage.title}: {stage.share:.0%}, about {duration(left)} left"
                    print(line, file=self._stream, flush=True)

    def close(self) -> None:
        pass


class LiveLine:
    """A line for each finished stage, above one that is redrawn for the stage that is running."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._said: set[str] = set()

    def show(self, stages: list[Stage]) -> None:
        for stage in stages:
            if stage.finished and stage.title not in self._said:
                self._said.add(stage.title)
                self._draw(f"{stage.title:{_TITLE_WIDTH}} {duration(stage.seconds):>6}\n")
        if running := next((stage for stage in stages if stage.running), None):
            width = self._columns() - 1
            self._draw(self._line(running, width)[:width])  # a wrapped line cannot be redrawn

    def close(self) -> None:
        self._draw("")

    def _columns(self) -> int:
        with contextlib.suppress(OSError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80

    def _line(self, stage: Stage, width: int) -> str:
        title = stage.title[: max(_TITLE_WIDTH, width - 45)]
        line = f"{title:{_TITLE_WIDTH}} {duration(stage.seconds):>6}"
        if stage.share > 0 and stage.seconds >= 1:
            blocks = self._stream.encoding.lower().startswith("utf")
            form = "|{bar:12}|{percentage:3.0f}%"
            line += "  " + tqdm.format_meter(stage.share, 1, 0, ascii=not blocks, bar_format=form)
            if left := stage.seconds_left():
                line += f"  about {duration(left)} left"
        return f"{line}  {printable(stage.note)}"

    def _draw(self, text: str) -> None:
        print(f"\r\033[K{text}", end="", file=self._stream, flush=True)


@contextlib.contextmanager
def showing(stages: Stages, stream: TextIO) -> Iterator[None]:
    """Keep `stream` up to date while the block runs."""
    live = stream.isatty() and os.environ.get("TERM") != "dumb"
    display = LiveLine(stream) if live else PlainLines(stream)
    ended = threading.Event()

    def keep_showing() -> None:
        with contextlib.suppress(OSError):  # the run goes on if nobody is reading
            while not ended.wait(_TICK):
                display.show(stages.current())
            display.show(stages.current())
            display.close()

    thread = threading.Thread(target=keep_showing, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
