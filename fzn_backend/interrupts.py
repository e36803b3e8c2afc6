"""The clock and the signals that stop a run."""

import signal
import sys
import time
from types import FrameType

# A process keeps its processor time across `exec`, so more than this was not spent starting Python.
_LONGEST_START_S = 0.2
_SHORTEST_TIMER_S = 1e-6  # 0 would turn the timer off
_LONGEST_TIMER_S = 1e8  # some systems refuse more
_RETRY_S = 0.01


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
        """What first asked for a stop, once something has."""
        self.has_stopped = False
        """Whether `Stop` was raised. It may arrive wrapped, as by an import that it interrupts."""

    def elapsed(self) -> float:
        """Seconds since the process started."""
        return time.monotonic() - self._started

    def arm(self, time_limit_ms: int | None) -> None:
        self._armed = True
        sys.unraisablehook = self._retry_lost_stop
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
        reason = "the time limit" if number == signal.SIGALRM else signal.Signals(number).name
        self.reason = self.reason or reason
        self._stop_if_asked()

    def _stop_if_asked(self) -> None:
        if self.reason is not None and self._armed and not self._held and not self.has_stopped:
            self.has_stopped = True
            raise Stop

    def _retry_lost_stop(self, lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception that is raised in a finaliser, so the stop must come again."""
        if lost.exc_type is Stop:
            signal.setitimer(signal.ITIMER_REAL, _RETRY_S, _RETRY_S)
            self.has_stopped = False
        else:
            sys.__unraisablehook__(lost)
