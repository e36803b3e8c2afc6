"""The clock and the signals that stop a run."""

import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import signal
else:
    import _signal as signal  # the same without the enums, which take a while to build

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)

# A process keeps its processor time across `exec`, so more than this was not spent starting Python.
_LONGEST_START_S = 0.2
_SHORTEST_TIMER_S = 1e-6  # 0 would turn the timer off
_LONGEST_TIMER_S = 1e8  # some systems refuse more
_RETRY_S = 0.01
# Ticks grow further apart, so that an hour's log stays short.
_SHORTEST_TICK_S = 1.0
_TICK_GROWTH = 0.1


class Stop(BaseException):
    """The time is up or a signal came. No `except Exception` on the way may catch it."""


class Interrupts:
    """While armed, raises `Stop` in the main thread. As a context, it holds it back.

    It takes the signals from the start, and one that comes while it is not armed waits until it is.
    """

    def __init__(self) -> None:
        # Starting Python is nearly all processor time, which thus dates the start of the process.
        self._started = time.monotonic() - min(time.process_time(), _LONGEST_START_S)
        self._limit_s: float | None = None
        self._armed = False
        self._held = False
        self._tick: Callable[[], None] | None = None
        self.reason: str | None = None
        """What first asked for a stop, once something has."""
        self.has_stopped = False
        """Whether `Stop` was raised. It may arrive wrapped, as by an import that it interrupts."""
        sys.unraisablehook = _report_unless_a_stop
        for number in STOP_SIGNALS:
            signal.signal(number, self._handle)

    def elapsed(self) -> float:
        """Seconds since the process started."""
        return time.monotonic() - self._started

    def arm(self, time_limit_ms: int | None) -> None:
        """The limit counts from the start of the process."""
        self._limit_s = None if time_limit_ms is None else time_limit_ms / 1000
        self._set_timer()
        self._armed = True
        self._stop_if_asked()

    def disarm(self) -> None:
        self._armed = False
        if self.has_stopped:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def tick_with(self, tick: Callable[[], None]) -> None:
        """Call a function now and then while armed, from a signal handler."""
        self._tick = tick
        self._set_timer()

    def __enter__(self) -> None:
        self._held = True

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._held = False
        if error_type is None:
            self._stop_if_asked()

    def _set_timer(self) -> None:
        """One timer serves the limit and the ticks, as no other runs while the process waits."""
        now = self.elapsed()
        waits = [] if self._limit_s is None else [self._limit_s - now]
        if self._tick is not None:
            waits.append(max(_SHORTEST_TICK_S, _TICK_GROWTH * now))
        if waits:
            wait = min(*waits, _LONGEST_TIMER_S)
            signal.setitimer(signal.ITIMER_REAL, max(wait, _SHORTEST_TIMER_S))

    def _handle(self, number: int, _frame: FrameType | None) -> None:
        is_late = self._limit_s is not None and self.elapsed() >= self._limit_s
        if number != signal.SIGALRM:
            self.reason = self.reason or ("SIGINT" if number == signal.SIGINT else "SIGTERM")
        elif self._tick is None or is_late:
            self.reason = self.reason or "the time limit"
        elif self.reason is None:
            if self._armed:
                self._tick()
            self._set_timer()
        self._stop_if_asked()

    def _stop_if_asked(self) -> None:
        """A finaliser drops a `Stop`, and so does a library that catches everything.

        So it comes again until the run is disarmed, but not into the handlers that it sets off.
        """
        is_unwinding = self.has_stopped and sys.exception() is not None
        if self.reason is not None and self._armed and not self._held and not is_unwinding:
            self.has_stopped = True
            signal.setitimer(signal.ITIMER_REAL, _RETRY_S, _RETRY_S)
            raise Stop


def _report_unless_a_stop(lost: "sys.UnraisableHookArgs") -> None:
    if lost.exc_type is not Stop:
        sys.__unraisablehook__(lost)
