"""Measuring memory. A running process can be measured only on Linux."""

import contextlib
import os
import signal
from collections.abc import Iterator

from fzn_backend.memory import available_bytes

POLL_SECONDS = 0.02
_PAGE = os.sysconf("SC_PAGE_SIZE")


def default_limit() -> int:
    """In bytes: what this process has, and half of what is free."""
    return resident_bytes(os.getpid()) + available_bytes() // 2


def resident_bytes(pid: int) -> int:
    try:
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * _PAGE
    except (FileNotFoundError, ProcessLookupError):
        return 0


@contextlib.contextmanager
def watched(limit: int) -> Iterator[None]:
    """Raises MemoryError once this process holds over `limit` bytes.

    A hard cap would leave Python no room to unwind in. The timer is not that of the time limit.
    """

    def check(*_: object) -> None:
        if resident_bytes(os.getpid()) > limit:
            signal.setitimer(signal.ITIMER_PROF, 0)
            raise MemoryError

    signal.signal(signal.SIGPROF, check)
    signal.setitimer(signal.ITIMER_PROF, POLL_SECONDS, POLL_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
