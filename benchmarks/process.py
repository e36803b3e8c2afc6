"""Running one command under a time and a memory cap, and measuring it. Linux only."""

import contextlib
import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.errors import BenchmarkError

MEMORY_CAP_MB = 8000


@dataclass(frozen=True)
class Execution:
    seconds: float
    exit_code: int | None  # None: killed at the deadline
    stdout: bytes
    stderr: str

    @property
    def complaint(self) -> str:
        """The end of stderr, on one line."""
        return " ".join(self.stderr.split())[-400:] or f"exit code {self.exit_code}"


def execute(
    command: Sequence[str | Path],
    *,
    deadline: float,
    memory_mb: int | None = MEMORY_CAP_MB,
    folder: Path | None = None,
) -> Execution:
    """Runs a command for at most `deadline` seconds, and ends whatever it leaves running.

    Output goes to files, so that the command never waits for a reader.
    """
    if memory_mb is not None:
        command = ["sh", "-c", f'ulimit -v {memory_mb * 1024}; exec "$@"', "sh", *command]
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            cwd=folder,
            start_new_session=True,
        )
        try:
            finished = _await_exit(process.pid, deadline)
            seconds = time.perf_counter() - start
        finally:
            # Until the leader is reaped, no stranger can be given its session's number.
            _kill_session(process.pid)
            exit_code = process.wait()
        stdout.seek(0)
        stderr.seek(0)
        return Execution(
            seconds,
            exit_code if finished else None,
            stdout.read(),
            stderr.read().decode(errors="replace"),
        )


def _await_exit(pid: int, deadline: float) -> bool:
    # Popen.wait polls when given a timeout, which would round times up by as much as 50 ms.
    handle = os.pidfd_open(pid)
    try:
        return bool(select.select([handle], [], [], deadline)[0])
    finally:
        os.close(handle)


def _kill_session(session: int) -> None:
    # MiniZinc moves its solver to another process group, but the session stays the same.
    for pid in (int(name) for name in os.listdir("/proc") if name.isdigit()):
        with contextlib.suppress(ProcessLookupError):
            if os.getsid(pid) == session:
                os.kill(pid, signal.SIGKILL)


class MemoryMeter:
    """A prefix for a command line that records the peak resident memory of that command alone."""

    def __init__(self, folder: Path) -> None:
        program = folder / "peak-memory"
        source = Path(__file__).with_name("peak_memory.cpp")
        compiler = os.environ.get("CXX", "c++").split()
        build = execute([*compiler, "-std=c++17", "-O1", source, "-o", program], deadline=120)
        if build.exit_code != 0:
            raise BenchmarkError(f"{source}: cannot be compiled: {build.complaint}")
        self._report = folder / "peak-memory.txt"
        self.prefix = (str(program), str(self._report))

    def take_megabytes(self) -> float | None:
        """The last command's peak, once; None if it never started or was killed unwarned."""
        kibibytes = self._report.read_text() if self._report.exists() else ""
        self._report.unlink(missing_ok=True)
        return int(kibibytes) / 1024 if kibibytes else None
