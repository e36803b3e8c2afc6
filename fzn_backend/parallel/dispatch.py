"""Keep a cluster busy with the cubes of one job, and account for each of them."""

import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

from distributed import Future

from fzn_backend.errors import InputError
from fzn_backend.parallel.cluster import Cluster
from fzn_backend.parallel.members import Job, Solution
from fzn_backend.parallel.pool import WHOLE, Cube
from fzn_backend.parallel.remote import Kind, Order, Report, cut_upper, search_cube
from fzn_backend.parallel.team import Worker
from fzn_backend.streams import write_message
from propagator.sharing import Exchange

# With fewer open cubes than this for each thread, a task takes so many seconds and splits so often.
_PACES = ((2, 0.1, 3), (4, 0.5, 1), (inf, 1.0, 0))
_WAIT_S = 0.05
_CENSUS_S = 1.0


class Dispatcher:
    """A cube is open from its order until its report is taken, which happens once."""

    def __init__(self, cluster: Cluster, exchange: Exchange, log: Callable[[str], None]) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._exchange = exchange
        self._log = log
        self._site = ""
        self._open: set[Future[Report]] = set()
        self._done: SimpleQueue[Future[Report]] = SimpleQueue()
        self._announced = exchange.upper
        self._threads: int | None = None
        self._next_census = 0.0
        self._counters: Counter[str] = Counter()

    def counters(self) -> Mapping[str, int]:
        return self._counters.copy()

    def run(self, kind: Kind, job: Job) -> Worker[Any]:
        """A proof has rivals here that can finish it, so only a list ends with the cluster."""
        try:
            return (yield from self._conquer(kind, job))
        except InputError as error:
            if kind != "proving":
                raise
            if not self._exchange.is_cancelled:
                write_message(f"warning: {error.cause} The search goes on without the cluster.")
            return False

    def _conquer(self, kind: Kind, job: Job) -> Worker[Any]:
        with self._cluster.explaining_faults():
            self._site = self._cluster.send(kind, job)
            self._order([WHOLE])
            while self._open:
                self._count_threads()
                self._announce_bound()
                reports = self._take_reports()
                self._order([cube for report in reports for cube in report.cubes])
                findings = [finding for report in reports for finding in report.findings]
                yield findings
                if kind == "proving":
                    self._demand_better(findings)
        return True

    def _order(self, cubes: Sequence[Cube]) -> None:
        supply = (len(self._open) + len(cubes)) / (self._threads or 1)
        _, seconds, splits = next(pace for pace in _PACES if supply < pace[0])
        for cube in cubes:
            order = Order(self._site, cube, seconds, splits, self._exchange.upper)
            key = f"cube-{uuid4().hex}"
            future = self._client.submit(search_cube, self._cluster.version, order, key=key)
            future.add_done_callback(self._done.put)
            self._open.add(future)

    def _take_reports(self) -> Sequence[Report]:
        """If a worker is lost with a report, `gather` waits until Dask has made it again."""
        futures = []
        with suppress(Empty):
            futures.append(self._done.get(timeout=_WAIT_S))
            while True:
                futures.append(self._done.get_nowait())
        reports: list[Report] = self._client.gather(futures) if futures else []
        for future, report in zip(futures, reports, strict=True):
            self._open.remove(future)
            future.release()
            self._counters.update(report.counters, cubes=not report.cubes, tasks=1)
            self._log(f"a task took {report.seconds:.3f} s and left {len(report.cubes)} cubes")
        return reports

    def _demand_better(self, solutions: Sequence[Solution]) -> None:
        for solution in solutions:
            if solution.objective is not None:
                self._exchange.cut_upper(solution.objective - 1)

    def _announce_bound(self) -> None:
        if (upper := self._exchange.upper) < self._announced:
            self._announced = upper
            self._client.run(cut_upper, self._site, upper, on_error="ignore")

    def _count_threads(self) -> None:
        if time.monotonic() < self._next_census:
            return
        self._next_census = time.monotonic() + _CENSUS_S
        threads = sum(self._client.nthreads().values())
        if threads != self._threads:
            self._log(f"{threads} threads")
            if not threads:
                address = self._cluster.address
                write_message(f"warning: the Dask scheduler at {address} has no workers yet.")
        self._threads = threads
