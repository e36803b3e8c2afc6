"""Measuring and capping memory. A running process can be measured only on Linux."""

import contextlib
import os
import resource
from collections.abc import Iterator

_PAGE = os.sysconf("SC_PAGE_SIZE")


def default_limit() -> int:
    """Half of the machine's memory, in bytes."""
    return os.sysconf("SC_PHYS_PAGES") * _PAGE // 2


def resident_bytes(pid: int) -> int:
    try:
        with open(f"/proc/{pid}/statm", "rb") as file:
            return int(file.read().split()[1]) * _PAGE
    except (FileNotFoundError, ProcessLookupError):
        return 0


@contextlib.contextmanager
def capped(limit: int) -> Iterator[None]:
    """Makes this process's allocations fail beyond `limit` bytes, for work that nobody watches."""
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or limit < soft:
        resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
