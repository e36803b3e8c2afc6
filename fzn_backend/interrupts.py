"""The clock and the signals that stop a run."""

import signal
import time
from types import FrameType

# A process keeps its processor time across `exec`, so more than this was not spent starting Python.
_LONGEST_START_S = 0.2
_SHORTEST_TIMER_S = 1e-6  # 0 would turn the timer off
_LONGEST_TIMER_S = 1e8  # some systems refuse more


class Stop(BaseException):
    """The time is up or a signal came. No `except Exception` on the way may catch it."""


class Interrupts:
    """Raises `Stop` in the main thread, at most once. As a context, it holds `Stop` back."""

    def __init__(self) -> None:
        # Starting Python is nearly all processor time, which thus dates the start of the process.
        self._started = time.monotonic() - min(time.process_time(), _LONGEST_START_S)
        self._armed = False
        self._held = False
        self.reason: str | None = None
        """What asked for a stop, once something has."""

    def elapsed(self) -> float:
        """Seconds since the process started."""
        return time.monotonic() - self._started

    def arm(self, time_limit_ms: int | None) -> None:
        self._armed = True
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, self._handle)
        if time_limit_ms is not None:
            left = min(time_limit_ms / 1000 - self.elapsed(), _LONGEST_TIMER_S)
            signal.setitimer(signal.ITIMER_REAL, max(left, _SHORTEST_TIMER_S))

    def disarm(self) -> None:
        """Ignore the clock and the signals from now on, since the run is ending anyway."""
        self._armed = False

    def __enter__(self) -> None:
        self._held = True

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._held = False
        if error_type is None:
            self._stop_if_asked()

    def _handle(self, number: int, _frame: FrameType | None) -> None:
        self.reason = "the time limit" if number == signal.SIGALRM else signal.Signals(number).name
        self._stop_if_asked()

    def _stop_if_asked(self) -> None:
        if self.reason is not None and self._armed and not self._held:
            self._armed = False
            raise Stop
