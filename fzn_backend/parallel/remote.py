"""What runs on a Dask worker: a task searches a cube for a while, and reports what it has left.

A task has no effect but its report, so Dask may run it again, anywhere, and nothing is found twice.
"""

import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any, Literal

from distributed import Worker, WorkerPlugin, get_worker

from fzn_backend.engines.native_steering import shown_variables
from fzn_backend.few_paths import find_covers
from fzn_backend.parallel.covers import CoverCubes
from fzn_backend.parallel.cubes import Listing, Proving
from fzn_backend.parallel.members import Job, Member, Solution
from fzn_backend.parallel.pool import Cube, CubeSearch
from fzn_backend.parallel.shipping import unpack
from fzn_backend.version import installed_version
from propagator import Engine
from propagator.sharing import Cancelled, Exchange, new_helper

Kind = Literal["covers", "listing", "proving"]

_MOST_FINDINGS = 2000
# After a better solution, a task goes on for this long, since the next often follows at once.
_IMPROVING_S = 0.02


class VersionError(Exception):
    """The arguments are a worker's address and its version of mddsat."""


# These two are no tuples, which Dask would search for tasks.
@dataclass(frozen=True)
class Order:
    site: str  # the name of the plugin
    cube: Cube
    seconds: float
    splits: int  # of what is left afterwards
    upper: int  # the most that the objective may be


@dataclass(frozen=True)
class Report:
    findings: Sequence[Any]
    cubes: Sequence[Cube]  # disjoint; with the findings, they account for the order's cube
    seconds: float
    counters: Mapping[str, int]


class Site(WorkerPlugin):
    """A job on one worker, with an engine for each thread. Engines keep their nogoods."""

    def __init__(self, kind: Kind, shipment: bytes) -> None:
        self._kind = kind
        self._shipment = shipment

    def setup(self, worker: Worker) -> None:
        self.exchange = Exchange()
        self._loading = Lock()
        self._improving = Lock()
        self._job: Job | None = None
        self._first = Engine()  # it only holds the diagrams that the others share
        self._idle: list[CubeSearch[Any]] = []
        self._best: Solution | None = None

    @cached_property
    def version(self) -> str:
        return installed_version()

    def teardown(self, worker: Worker) -> None:
        self.exchange.cancel()

    def carry_out(self, order: Order) -> Report:
        self.exchange.cut_upper(order.upper)
        with self._search() as search:
            started, before = time.monotonic(), Counter(search.counters())
            search.enter(order.cube)
            run = self._prove if self._kind == "proving" else self._list
            findings = run(search, started + order.seconds)
            cubes = _remains(search, order.splits)
            counters = Counter(search.counters()) - before
        # The engines here rely on the best solution, whose own report may have been lost.
        if self._best is not None:
            findings = [self._best]
        return Report(findings, cubes, time.monotonic() - started, dict(counters))

    def _list(self, search: CubeSearch[Any], deadline: float) -> Sequence[Any]:
        findings = [*search.advance()]
        while not search.exhausted and time.monotonic() < deadline:
            if len(findings) >= _MOST_FINDINGS or self.exchange.is_cancelled:
                break
            findings += search.advance()
        return findings

    def _prove(self, search: CubeSearch[Solution], deadline: float) -> Sequence[Solution]:
        while True:
            for solution in search.advance():
                if solution.objective is None:
                    return [solution]
                with self._improving:
                    if solution.objective <= self.exchange.upper:
                        self._best = solution
                        self.exchange.cut_upper(solution.objective - 1)
                deadline = min(deadline, time.monotonic() + _IMPROVING_S)
            if search.exhausted or time.monotonic() >= deadline:
                return []

    @contextmanager
    def _search(self) -> Iterator[CubeSearch[Any]]:
        with self._loading:
            search = self._idle.pop() if self._idle else self._load()
        yield search
        self._idle.append(search)

    def _load(self) -> CubeSearch[Any]:
        job = self._job = self._job or unpack(self._shipment)
        if self._kind == "covers":
            covers = find_covers(job.problem)
            assert covers is not None
            return CoverCubes(covers)
        loaded = job.load(new_helper(self._first, self.exchange, job.options.seed))
        member = Member(loaded, self.exchange)
        if self._kind == "listing":
            return Listing(member, shown_variables(loaded, job.outputs))
        return Proving(member)


def _remains(search: CubeSearch[Any], splits: int) -> list[Cube]:
    if search.exhausted:
        return []
    parts = (search.split() for _ in range(splits))
    return [*(part for part in parts if part is not None), search.rest()]


def search_cube(version: str, order: Order) -> Report:
    """The task. It checks the version, for a worker that has joined since the run began."""
    worker = get_worker()
    site = worker.plugins[order.site]
    assert isinstance(site, Site)
    if site.version != version:
        raise VersionError(worker.address, site.version)
    try:
        return site.carry_out(order)
    except Cancelled:  # the run is over, which is no fault for the worker's log
        return Report([], [order.cube], 0, {})


def cut_upper(name: str, upper: int, dask_worker: Worker) -> None:
    """Bind the tasks that are running. Dask calls this beside them."""
    if isinstance(site := dask_worker.plugins.get(name), Site):
        site.exchange.cut_upper(upper)
