"""What the methods on one thread work with: the job, the board, and an engine that they share."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from cp_solver.engine.loading import LoadedProblem
from cp_solver.engine.steering import steer
from cp_solver.methods.board import Board, Solution
from cp_solver.options import Options
from cp_solver.problem import Problem
from propagator import Engine
from run_control.streams import write_message

Emphasis = Literal["all", "bounds", "solutions", "engine"]
"""The methods that a worker runs beside clause learning. A team divides them among its members."""

_READINGS_PER_UNIT_OF_WORK = 4


class Job(NamedTuple):
    """All that a worker needs, on any machine."""

    problem: Problem
    hints: Mapping[int, int]  # values for the problem's variables, where nothing else is asked for
    options: Options

    @property
    def is_listing(self) -> bool:
        return self.problem.objective is None and self.options.wants_several


class Worker:
    def __init__(self, job: Job, board: Board) -> None:
        self.job = job
        self.problem = job.problem
        self.options = job.options
        self.parameters = job.options.parameters
        self.board = board
        self.emphasis: Emphasis = "all"
        self.is_in_team = False
        self.new_engine: Callable[[], Engine] = lambda: Engine(seed=job.options.seed)
        self.on_load: Callable[[LoadedProblem], None] = lambda _: None
        """These two are how a team makes the worker's own engine one that shares its nogoods."""
        self.latest: LoadedProblem | None = None
        """The whole problem if that has been loaded, or else a part of it."""
        self.gain = 0.0
        """What the board has rewarded so far."""
        self.chores = 0
        """The work of reading and posting solutions so far, which no method counts."""
        self.has_row_neighbourhoods = False
        """Whether neighbourhoods are being searched over rows that state the whole problem."""
        self._known = -math.inf, math.inf  # the objective's range, as the engine was last told

    @cached_property
    def loaded(self) -> LoadedProblem:
        """The whole problem. A method may tell its engine only what holds in wanted solutions."""
        loaded = self.latest = self._load(self.problem, self.new_engine())
        self.on_load(loaded)
        return loaded

    def load_apart(self, problem: Problem) -> LoadedProblem:
        """A further engine for one method alone, on a problem with the same readings."""
        loaded = self._load(problem, Engine(seed=self.options.seed))
        self.latest = self.latest or loaded
        return loaded

    def _load(self, problem: Problem, engine: Engine) -> LoadedProblem:
        loaded = LoadedProblem(problem, engine, self.options)
        steer(loaded, self.job.hints, self.options.free_search)
        if self.options.verbose:
            for line in loaded.plan.lines():
                self.log("strategy", line)
        self.board.reporters.append(loaded.counters)
        return loaded

    def catch_up(self) -> None:
        """Tell the engine the board's range of the objective, as far as that is news."""
        known, now = self._known, (self.board.least, self.board.most)
        if now != known and self.problem.objective is not None:
            self._known = now
            self.loaded.confine_objective(*now)

    def post(self, loaded: LoadedProblem, lister: Hashable = None) -> Solution:
        """Post the solution that an engine has just found."""
        objective = loaded.objective and loaded.engine.value(loaded.objective)
        values: Sequence[int] = loaded.read()
        self.chores += len(values) // _READINGS_PER_UNIT_OF_WORK
        solution = Solution(values, objective)
        self.gain += self.board.post(solution, lister)
        return solution

    def raise_bound(self, least: float) -> None:
        self.gain += self.board.raise_bound(least)

    def log(self, topic: str, text: str) -> None:
        if self.options.verbose:
            write_message(f"% {topic}: {text}")
