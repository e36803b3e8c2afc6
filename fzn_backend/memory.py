"""How much memory this process may still take, and the refusal of clauses that need more."""

import os
import resource
import sys
from collections.abc import Iterator
from typing import NamedTuple

from encoders import Size
from fzn_backend.errors import InputError

_MAX_VARIABLES = 2**30 - 1  # a literal must fit in 32 bits
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Prices(NamedTuple):
    """The bytes that some form of a CNF takes for each of its parts."""

    variable: int
    clause: int
    literal: int

    def of(self, size: Size) -> int:
        return sum(price * count for price, count in zip(self, size, strict=True))


PYTHON_LISTS = Prices(300, 90, 30)
FLAT_ARRAY = Prices(0, 5, 5)
NATIVE_ENGINE = Prices(260, 24, 6)
CADICAL = Prices(330, 70, 10)


class NoRoom(InputError):
    """Clauses would not fit. `shortage` says so without a cure, for those who have their own."""

    def __init__(self, shortage: str, cure: str) -> None:
        super().__init__(0, f"{shortage}; {cure}.")
        self.shortage = shortage


def require_room(subject: str, size: Size, needed: int, cure: str) -> None:
    """Raise `NoRoom` unless clauses of this size, which need these bytes, can be made."""
    available = available_bytes()
    if needed > available:
        limit = f"needs about {needed // 2**20:,} MB, but {available // 2**20:,} MB are free"
    elif size.variables > _MAX_VARIABLES:
        limit = f"there can be at most {_MAX_VARIABLES:,} variables"
    else:
        return
    counts = f"{size.variables:,} variables and {size.clauses:,} clauses"
    raise NoRoom(f"{subject} has {counts}, and {limit}", cure)


def available_bytes() -> int:
    """The least that the machine, a container and `ulimit` leave."""
    return max(0, min(_allowances()))


def resident_bytes(pid: int | None = None) -> int:
    """Of this process or another. Without Linux's /proc: the peak of this one, and 0 for others."""
    if pid is not None:
        return _kibibyte_field(f"/proc/{pid}/status", "VmRSS:")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return resident_bytes(os.getpid()) or peak * (1 if sys.platform == "darwin" else 1024)


def default_limit_bytes() -> int:
    """What is resident, and half of what is free: a table that doubles needs its size again."""
    return resident_bytes() + available_bytes() // 2


def _allowances() -> Iterator[int]:
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    yield _kibibyte_field("/proc/meminfo", "MemAvailable:") or physical
    for kind, used in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            yield limit - _kibibyte_field("/proc/self/status", used)
    for path in _CGROUP_LIMITS:
        if (text := _text(path).strip()).isdigit():
            yield int(text) - resident_bytes()


def _kibibyte_field(path: str, name: str) -> int:
    """In bytes, or 0 on a system that does not tell."""
    _, found, rest = _text(path).partition(name)
    return 1024 * int(rest.split(maxsplit=1)[0]) if found else 0


def _text(path: str) -> str:
    try:
        with open(path, encoding="ascii", errors="replace") as file:
            return file.read()
    except OSError:
        return ""
