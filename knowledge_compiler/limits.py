"""Time and memory limits."""

import os
import resource
import sys
import time


class LimitReached(Exception):
    """Compilation ran out of time or memory. Nothing of it is kept."""


class Limits:
    """The clock starts when this is made. Memory is all that the process has resident."""

    def __init__(self, seconds: float | None, megabytes: float | None) -> None:
        for name, limit in (("seconds", seconds), ("megabytes", megabytes)):
            if limit is not None and not limit > 0:
                raise ValueError(f"{name} must be positive, not {limit}")
        self._seconds = seconds
        self._megabytes = megabytes
        self._started = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def check(self) -> None:
        if self._seconds is not None and self.elapsed >= self._seconds:
            raise LimitReached(f"the time limit of {self._seconds:g} s was reached")
        if self._megabytes is not None and resident_megabytes() >= self._megabytes:
            raise LimitReached(f"the memory limit of {self._megabytes:.0f} MB was reached")


def resident_megabytes() -> float:
    try:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except OSError:  # other systems tell only the peak
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak / (2**20 if sys.platform == "darwin" else 2**10)
