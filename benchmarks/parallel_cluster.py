"""A Dask cluster that listens on loopback only, with each worker a process that can be killed."""

import logging
import subprocess
import sys
import tempfile
import time

from distributed import LocalCluster, Scheduler

from benchmarks.errors import BenchmarkError
from benchmarks.machine import CHECKOUT

_HOST = "127.0.0.1"
_STARTING_S = 120


class LoopbackCluster:
    """The scheduler runs in this process. Worker i has the name i, and one thread."""

    def __init__(self, workers: int) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._cluster = LocalCluster(
            n_workers=0,
            host=_HOST,
            protocol="tcp",
            dashboard_address=f"{_HOST}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        self.address: str = self._cluster.scheduler_address
        assert isinstance(self._cluster.scheduler, Scheduler)
        self.scheduler: Scheduler = self._cluster.scheduler
        self.workers = [self._start_worker(number) for number in range(workers)]

    def _start_worker(self, number: int) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.address]
        command += ["--name", str(number), "--nthreads", "1", "--no-nanny", "--host", _HOST]
        command += ["--no-dashboard", "--dashboard-address", f"{_HOST}:0"]
        command += ["--local-directory", self._folder.name]
        return subprocess.Popen(command, cwd=CHECKOUT, stderr=subprocess.DEVNULL)

    def __enter__(self) -> "LoopbackCluster":
        deadline = time.monotonic() + _STARTING_S
        while len(self.scheduler.workers) < len(self.workers):
            if time.monotonic() > deadline or any(w.poll() is not None for w in self.workers):
                self.close()
                raise BenchmarkError("a Dask worker did not start")
            time.sleep(0.05)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for worker in self.workers:
            worker.kill()
            worker.wait()
        self._cluster.close()
        self._folder.cleanup()
