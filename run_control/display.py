"""One line on a terminal that shows how far a run is, and is erased at the end."""

import os
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

from run_control import streams

_REDRAW_SECONDS = 0.25  # a run that ends sooner shows nothing
_USUAL_COLUMNS = 80


class Display:
    """Set `phase` and `facts`; a thread draws them, so the clock runs while the work is quiet.

    It draws only if standard error is a terminal. Meanwhile, write through `streams`.
    """

    def __init__(self, phase: str) -> None:
        self.phase = phase
        self.facts: Sequence[str] = ()
        self.is_live = os.isatty(streams.STDERR) and os.environ.get("TERM") != "dumb"
        self._started = time.monotonic()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> "Display":
        if self.is_live:
            # The thread inherits the mask, and so leaves each signal to wake the main thread.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
            try:
                self._thread.start()
                streams.share_terminal(True)
            except RuntimeError:  # a tight memory limit is no reason to end the run
                self.is_live = False
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        if self.is_live:
            self._thread.join()
            _show("")
            streams.share_terminal(False)

    def _draw(self) -> None:
        while not self._ended.wait(_REDRAW_SECONDS):
            seconds = f"{time.monotonic() - self._started:.0f} s"
            _show(f"{self.phase}: {', '.join([seconds, *self.facts])}")


def _show(line: str) -> None:
    """A line that wrapped could not be erased, so it is cut. A terminal may also be gone."""
    with suppress(OSError):
        if not _is_in_background():
            columns = os.get_terminal_size(streams.STDERR).columns or _USUAL_COLUMNS
            os.write(streams.STDERR, (streams.ERASE + line[: columns - 1]).encode())


def _is_in_background() -> bool:
    try:
        return os.tcgetpgrp(streams.STDERR) != os.getpgrp()
    except OSError:  # it is not this session's terminal
        return False
