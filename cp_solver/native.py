"""The search by our own methods, on one thread or on a team."""

import math
from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from cp_solver.engine.loading import COUNTERS, LoadedProblem
from cp_solver.methods.board import Board
from cp_solver.methods.catalogue import schedule
from cp_solver.methods.worker import Job, Worker
from cp_solver.options import Options
from cp_solver.problem import Problem
from propagator import Engine, Status

if TYPE_CHECKING:
    from cp_solver.widening import Solutions


class NativeSearch:
    """A `BoundedSearch`."""

    def __init__(
        self, problem: Problem, options: Options, name_origins: Callable[[Sequence[int]], str]
    ) -> None:
        self._name_origins = name_origins
        self.found = 0
        self.best: int | None = None
        self._problem = problem
        self._options = options
        self._first: Worker | None = None
        self._retired: Counter[str] = Counter()  # the counters of earlier searches
        if options.verbose:
            from cp_solver.engine.statistics import plan_lines
            from run_control.streams import write_message

            for line in plan_lines(problem):
                write_message(f"% plan: {line}")

    def search(self, problem: Problem, hints: Mapping[int, int]) -> "Solutions":
        if self._first is not None:
            self._retired.update(self._first.board.counters())
        job = Job(problem, hints, self._options)
        first = self._first = Worker(job, Board(job.is_listing, problem, self._options.parameters))
        first.board.name_origins = self._name_origins
        if self._options.threads == 1 and not self._options.cluster:
            return self._solutions(first.board, schedule(first).turns())
        from cp_solver.parallel.team import Team

        return self._solutions(first.board, Team(first).turns())

    @property
    def waiting(self) -> int:
        return 0 if self._first is None else len(self._first.board.pending)

    def is_satisfiable(self, problem: Problem) -> bool:
        engine = LoadedProblem(problem, Engine(seed=self._options.seed), self._options).engine
        return engine.solve() is not Status.EXHAUSTED

    def _solutions(self, board: Board, turns: Generator[None, None, None]) -> "Solutions":
        if self._first is not None and self._problem.directions.hints:
            from cp_solver.methods.warm_start import after_warm_start

            turns = after_warm_start(self._first, turns)
        with closing(turns):
            for _ in turns:
                while board.pending:
                    solution = board.pending.popleft()
                    if not (board.interval and board.pending):
                        self.found, self.best = self.found + 1, solution.objective
                        yield solution.values
        return board.is_proved

    def lower_bound(self) -> int | None:
        if self._first is None or self._problem.objective is None:
            return None
        bound = self._first.board.bound
        return int(bound) if math.isfinite(bound) else None

    def statistics(self) -> Mapping[str, int | float | str]:
        from cp_solver.engine.statistics import diagram_sizes, engine_sizes

        counters = Counter({**dict.fromkeys(COUNTERS, 0), **self._retired})
        if self._first is None:
            return {**counters, **diagram_sizes(self._problem)}
        counters.update(self._first.board.counters())
        sizes = engine_sizes(self._first.latest) if self._first.latest else {}
        return {**counters, **sizes, **diagram_sizes(self._problem)}
