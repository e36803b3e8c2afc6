"""How long an explanation may take when nobody has set a time limit.

It is counted in processor time, on a timer of its own. So it nests within a run's time limit, and a
busy machine gives the same answer as an idle one.
"""

import math
import signal
import sys
import time
from collections.abc import Callable
from types import FrameType

_LEAST_SECONDS = 5.0
_TIMES_THE_PLAIN_RUN = 5
_RESERVE = 0.15  # of the whole, for wording and printing
_SHORTEST_TIMER_S = 1e-3  # 0 would turn the timer off
_RETRY_S = 0.02  # a finaliser drops the exception, so it must come again


def seconds_after(plain_seconds: float) -> float:
    """What is left for explaining after a run of this length.

    >>> seconds_after(0.25), seconds_after(4.0)
    (4.0, 13.0)
    """
    whole = max(_LEAST_SECONDS, _TIMES_THE_PLAIN_RUN * plain_seconds)
    return (1 - _RESERVE) * whole - plain_seconds


class _Spent(BaseException):
    """No `except Exception` on the way may catch it."""


class Allowance:
    """Seconds from now, to be spent on one task after another in the main thread."""

    def __init__(self, seconds: float) -> None:
        self._start = time.process_time()
        self._end = self._start + seconds
        self._is_running = False

    def extended_to(self, seconds: float) -> "Allowance":
        """One that ends no sooner than so long after this one began."""
        return Allowance(max(self._end, self._start + seconds) - time.process_time())

    def run(self, share: float, task: Callable[[], object]) -> bool:
        """Whether the task ends within this share of what is left. Otherwise it is cut off."""
        if math.isinf(self._end):
            task()
            return True
        if self._end <= time.process_time():
            return False
        handled = sys.exception()

        def interrupt(_number: int, _frame: FrameType | None) -> None:
            if self._is_running and sys.exception() is handled:  # and so nothing is unwinding
                raise _Spent

        before = signal.signal(signal.SIGPROF, interrupt)
        try:
            try:
                self._is_running = True
                self.renew(share)
                task()
            finally:
                self._is_running = False
        except _Spent:
            return False
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, before or signal.SIG_IGN)
        return True

    def renew(self, share: float) -> None:
        """Give the task that is running this share of what is left now."""
        if self._is_running:
            seconds = share * (self._end - time.process_time())
            signal.setitimer(signal.ITIMER_PROF, max(seconds, _SHORTEST_TIMER_S), _RETRY_S)
