"""The memory limit while this process works itself, and has no child that it could end."""

import contextlib
import signal
from collections.abc import Iterator

from fzn_backend.memory import resident_bytes

POLL_SECONDS = 0.02


@contextlib.contextmanager
def watched(limit: int) -> Iterator[None]:
    """Raises MemoryError once this process holds over `limit` bytes.

    A hard cap would leave Python no room to unwind in. The timer is not that of the time limit.
    """

    def check(*_: object) -> None:
        if resident_bytes() > limit:
            signal.setitimer(signal.ITIMER_PROF, 0)
            raise MemoryError

    signal.signal(signal.SIGPROF, check)
    signal.setitimer(signal.ITIMER_PROF, POLL_SECONDS, POLL_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
