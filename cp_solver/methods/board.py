"""The one place where methods read and post solutions and bounds. Any thread may use it."""

import math
from _thread import RLock  # `threading` takes a while to import
from collections import Counter, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from cp_solver.parameters import Parameters
from cp_solver.problem import Problem

_Shared = TypeVar("_Shared")


class Solution(NamedTuple):
    values: Sequence[int]  # of the problem's readings
    objective: int | None


class Board:
    """A solution is *wanted* if it is better than all so far or, in a list, not yet listed.

    Whatever a method tells the board must hold for all wanted solutions. So a method posts a
    solution before it forbids it. Its reward is a gain: about 1 for a solution of a list, and with
    an objective the share of the gap that it closed.
    """

    def __init__(self, is_listing: bool, problem: Problem, parameters: Parameters) -> None:
        self.best: Solution | None = None
        """The latest solution that was accepted."""
        self.least: float = -math.inf
        self.most: float = math.inf
        """The range of the objective in the wanted solutions. Without an objective, it is 0."""
        self.is_closed = False
        """Whether the search is over."""
        self.is_proved = False
        """Whether it is over because no wanted solution is left."""
        self.pending: deque[Solution] = deque()
        """Solutions that the caller has yet to take. Only the caller removes any."""
        self.interval = _interval(problem, parameters)
        """The work between solutions that the caller takes. Unless 0, it skips to the latest."""
        self.on_improvement: Callable[[int], None] = lambda _: None
        """Is told each new value of `most`."""
        self.name_origins: Callable[[Sequence[int]], str] = lambda _: ""
        """Says where in the user's model the constraints with these origins stand."""
        self.reporters: list[Callable[[], Mapping[str, int]]] = []
        self.leader: Hashable = None
        """The method that has won the race to list solutions, and now lists them alone."""
        self._is_listing = is_listing
        self._shown = problem.directions.shown
        self._race_length: float = parameters.race_length
        self._racing = False
        self._listed: set[tuple[int, ...]] = set()
        self._scores: Counter[Hashable] = Counter()
        self._commons: dict[Hashable, Any] = {}
        self._lock = RLock()
        self._making = RLock()
        if problem.objective is None:
            self.least = self.most = 0
        else:
            domain = problem.domains[abs(problem.objective)]
            ends = (domain.min, domain.max) if problem.objective > 0 else (-domain.max, -domain.min)
            self.least, self.most = ends

    @property
    def bound(self) -> float:
        """What the objective is not below in any solution."""
        least, best = self.least, self.best  # in this order, as `least` may rest on `best`
        return least if best is None or best.objective is None else min(least, best.objective)

    def counters(self) -> Mapping[str, int]:
        counts: Counter[str] = Counter()
        for report in list(self.reporters):
            counts.update(report())
        return counts

    def common(self, key: Hashable, make: Callable[[], _Shared]) -> _Shared:
        """What the first method to ask for it has made, on whichever thread."""
        if key not in self._commons:
            with self._making:
                if key not in self._commons:
                    self._commons[key] = make()
        shared: _Shared = self._commons[key]
        return shared

    def expect_rivals(self, *, to_the_end: bool = False) -> None:
        """Several methods will list, so each solution must be compared with the earlier ones."""
        self._racing = True
        self._race_length = math.inf if to_the_end else self._race_length

    def post(self, solution: Solution, lister: Hashable = None) -> float:
        """Take the solution if it is wanted. `lister` names a method that finds each one once."""
        with self._lock:
            if self.is_closed or not self._is_wanted(solution, lister):
                return 0
            is_first, self.best = self.best is None, solution
            self.pending.append(solution)
            if solution.objective is None:
                self.is_closed = not self._is_listing
                return 1
            gain = self._narrow(self.least, solution.objective - 1)
            self.on_improvement(solution.objective - 1)
            return 1 if is_first else gain

    def raise_bound(self, least: float) -> float:
        """No wanted solution has a lower objective. Infinity says that none is left."""
        with self._lock:
            return self._narrow(least, self.most) if least > self.least else 0

    def lower_most(self, most: int) -> None:
        """A solution that is known elsewhere leaves only those up to this objective wanted."""
        with self._lock:
            self._narrow(self.least, min(self.most, most))

    def finish_list(self, lister: Hashable) -> None:
        """The method has posted all its solutions, which counts unless some were turned away."""
        with self._lock:
            if self.leader in (None, lister):
                self._narrow(math.inf, self.most)

    def _narrow(self, least: float, most: float) -> float:
        before = self.most - self.least + 1
        if self.is_closed:
            return 0
        self.least, self.most = least, most
        if least > most:
            self.is_proved = self.is_closed = True
            return 1
        return 1 - (most - least + 1) / before

    def _is_wanted(self, solution: Solution, lister: Hashable) -> bool:
        if solution.objective is not None:
            return solution.objective <= self.most
        if not self._is_listing:
            return True
        # Earlier solutions may not have been kept, so one that comes by chance counts only first.
        if self.best is not None if lister is None else self.leader not in (None, lister):
            return False
        is_kept = self._racing or lister is None
        if is_kept or self._listed:
            key = tuple(map(solution.values.__getitem__, self._shown))
            if key in self._listed:
                return False
            if is_kept:
                self._listed.add(key)
        if self._racing:
            self._scores[lister] += 1
            if lister is not None and self._scores[lister] >= self._race_length:
                self.leader, self._racing = lister, False
        return True


def _interval(problem: Problem, parameters: Parameters) -> int:
    size = len(problem.constraints) + len(problem.atoms) + len(problem.readings.variables)
    interval = min(parameters.solution_interval_per_term * size, parameters.most_solution_interval)
    return interval if problem.objective is not None and size >= parameters.sparing_size else 0
