"""The native search with a team in the place of its one engine."""

import os
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

from fzn_backend.engines.lowered import Solutions
from fzn_backend.engines.native import Listed, NativeSearch
from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.engines.native_steering import shown_variables
from fzn_backend.errors import InputError
from fzn_backend.model import Model
from fzn_backend.options import Options
from fzn_backend.parallel.members import Job, Member, Solution
from fzn_backend.parallel.pool import CubeSearch
from fzn_backend.parallel.team import Team, Worker
from fzn_backend.problem import Problem
from propagator import Engine
from propagator.sharing import new_helper

if TYPE_CHECKING:
    from fzn_backend.few_paths import Covers
    from fzn_backend.parallel.cluster import Cluster
    from fzn_backend.parallel.remote import Kind
    from fzn_backend.relaxation.formulation import Relaxation

# The first worker is alone for so many seconds, or for as long as it took to load.
_HEAD_START_S = 0.05
_COVER_HEAD_START_S = 0.005  # these helpers have nothing to load
_MOST_THREADS_BEYOND_CORES = 16


class ParallelSearch(NativeSearch):
    """The first worker searches as `NativeSearch` would, and helpers join it one by one."""

    def __init__(self, model: Model, options: Options) -> None:
        cores = _cores()
        self._threads = min(options.threads or cores, max(cores, _MOST_THREADS_BEYOND_CORES))
        self._cluster: Cluster | None = None
        self._teams: list[Team[Any]] = []
        self._helpers: list[Engine] = []
        self._tallies: list[Callable[[], Mapping[str, int]]] = []
        self._loading_s = 0.0
        super().__init__(model, options)

    def solutions(self) -> Iterator[Sequence[int]]:
        if self._options.cluster:
            self._cluster = _connect(self._options)
        try:
            yield from super().solutions()
        finally:
            if self._cluster is not None:
                self._cluster.close()

    def _load(self, problem: Problem) -> LoadedProblem:
        started = time.monotonic()
        loaded = super()._load(problem)
        self._loading_s = time.monotonic() - started
        return loaded

    # One solution, or ever better ones

    def _solve(self, loaded: LoadedProblem, relaxation: "Relaxation | None") -> Solutions:
        from fzn_backend.parallel.portfolio import race

        team: Team[Solution] = self._new_team()
        first = race(Member(loaded, team.exchange), team, self._guided(loaded, relaxation))
        remote = [self._dispatch("proving", loaded.problem, team)] if self._cluster else []
        helpers = chain(remote, self._rivals(loaded, relaxation, team))
        for values, objective in team.findings(first, helpers, self._head_start()):
            if objective is None or self.best is None or objective < self.best:
                self.found += 1
                self.best = objective
                yield values
            if objective is None:
                return False
        return True

    def _rivals(
        self, first: LoadedProblem, relaxation: "Relaxation | None", team: Team[Solution]
    ) -> Iterator[Worker[Solution]]:
        from fzn_backend.parallel.portfolio import race, styles

        rotation = styles(first, self._options, relaxation is not None)
        for number, style in zip(range(1, self._threads), rotation, strict=False):
            options = self._options._replace(
                strategy=style.strategy,
                free_search=style.free_search,
                seed=self._options.seed + number,
            )
            member = self._load_helper(first, options, team)
            opening: Iterable[None] = ()
            if relaxation is not None and style.is_guided:
                from fzn_backend.engines.guided import Guided

                log = partial(self._log, f"relaxation of worker {number + 1}")
                opening = Guided(member.loaded, relaxation, options.seed, log).solutions()
            self._log("parallel", f"worker {number + 1} joins: {style}")
            yield race(member, team, opening)

    # All solutions

    def _candidates(self, covers: "Covers", problem: Problem) -> Iterable[Sequence[int] | None]:
        from fzn_backend.parallel.covers import CoverCubes

        if problem.objective is not None:  # the bound in the statistics is the last team's
            return covers
        team: Team[Sequence[int] | None] = self._new_team()
        if self._cluster:
            return team.findings(self._dispatch("covers", problem, team), (), 0)

        def worker(covers: "Covers") -> Worker[Sequence[int] | None]:
            search = CoverCubes(covers)
            self._tallies.append(search.counters)
            return _conquer(search, team)

        helpers = map(worker, repeat(covers, self._threads - 1))
        return team.findings(worker(covers), helpers, _COVER_HEAD_START_S)

    def _enumerate(
        self, loaded: LoadedProblem, shown: Sequence[int], listed: Sequence[Listed]
    ) -> Iterator[Sequence[int]]:
        team: Team[Solution] = self._new_team()
        if self._cluster:
            findings = team.findings(self._dispatch("listing", loaded.problem, team), (), 0)
        else:
            listers = self._listers(loaded, shown, team)
            findings = team.findings(next(listers), listers, self._head_start())
        # Other engines have not been forbidden what was listed before.
        earlier = [(indices, set(map(tuple, rows))) for indices, rows in listed]
        for values, _ in findings:
            if not any(tuple(map(values.__getitem__, at)) in rows for at, rows in earlier):
                yield values

    def _listers(
        self, first: LoadedProblem, shown: Sequence[int], team: Team[Solution]
    ) -> Iterator[Worker[Solution]]:
        """All search alike, since each has cubes of its own."""
        from fzn_backend.parallel.cubes import Listing

        yield _conquer(Listing(Member(first, team.exchange), shown), team)
        for number in range(1, self._threads):
            member = self._load_helper(first, self._options, team)
            self._log("parallel", f"worker {number + 1} joins")
            its_shown = shown_variables(member.loaded, self._model.outputs)
            yield _conquer(Listing(member, its_shown), team)

    # Workers

    def _new_team(self) -> Team[Any]:
        self._teams.append(Team(partial(self._log, "parallel")))
        return self._teams[-1]

    def _head_start(self) -> float:
        return max(_HEAD_START_S, self._loading_s)

    def _job(self, problem: Problem, options: Options) -> Job:
        return Job(problem, self._model.goal, self._model.outputs, self._hints, options)

    def _load_helper(self, first: LoadedProblem, options: Options, team: Team[Any]) -> Member:
        engine = new_helper(first.engine, team.exchange, options.seed)
        member = Member(self._job(first.problem, options).load(engine), team.exchange)
        self._helpers.append(engine)
        return member

    def _dispatch(self, kind: "Kind", problem: Problem, team: Team[Any]) -> Worker[Any]:
        from fzn_backend.parallel.dispatch import Dispatcher

        assert self._cluster is not None
        dispatcher = Dispatcher(self._cluster, team.exchange, partial(self._log, "cluster"))
        self._tallies.append(dispatcher.counters)
        return dispatcher.run(kind, self._job(problem, self._options))

    # Reporting

    def statistics(self) -> Mapping[str, int | float | str]:
        from fzn_backend.engines.native_statistics import engine_counters

        counts: Counter[str] = Counter()
        for engine in self._helpers:
            counts.update(engine_counters(engine))
        for tally in self._tallies:
            counts.update(tally())
        for team in self._teams:
            counts.update(cubes=team.pool.finished, sharedNogoods=team.exchange.posted)
            counts["workers"] = max(counts["workers"], team.workers)
        statistics = dict(super().statistics())
        statistics.update({name: int(statistics.get(name, 0)) + n for name, n in counts.items()})
        return statistics

    def _lower_bound(self, engine: Engine, objective: int) -> int:
        if not self._teams:
            return engine.lower_bound(objective)
        # A solution that waits in the stream is not yet yielded, but has moved the upper limit.
        exchange = self._teams[-1].exchange
        return min(exchange.lower, exchange.upper + 1)


def _conquer(search: CubeSearch[Any], team: Team[Any]) -> Worker[Any]:
    yield from team.pool.conquer(search)
    return True


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _connect(options: Options) -> "Cluster":
    try:
        from fzn_backend.parallel.cluster import Cluster
    except ModuleNotFoundError as error:
        cure = "install mddsat with its extra `cluster`, or run `pip install distributed`"
        raise InputError(0, f"`--cluster` needs Dask, and {error}; {cure}.") from None
    return Cluster(options.cluster, options.time_limit_ms)
