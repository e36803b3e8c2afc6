"""Which decisions are near each other in the constraint graph."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from random import Random
from typing import TypeVar

from cp_solver.problem import Problem

_Item = TypeVar("_Item")

_NEIGHBOURS = 8
_VISITS = 60
_WIDEST = 12


class Graph:
    """Two variables are the nearer, the fewer and the narrower the constraints between them."""

    def __init__(self, problem: Problem, decisions: Sequence[int], random: Random) -> None:
        """`decisions` has a variable of the problem for each."""
        self._random = random
        self._decisions: defaultdict[int, list[int]] = defaultdict(list)
        self._scopes: defaultdict[int, list[list[int]]] = defaultdict(list)
        self._nearest: dict[int, list[int]] = {}
        self.work = 0
        """So far, for the owner to collect."""
        tested = [0, 0, *(atom.variable for atom in problem.atoms[2:])]
        self._under = under = [x if d.min < d.max else 0 for x, d in enumerate(problem.domains)]
        for variable, literal in problem.indicators.items():
            under[variable] = tested[abs(literal)]
        for number, variable in enumerate(decisions):
            self._decisions[under[variable]].append(number)
        for constraint in problem.constraints:
            named = {under[x] for x in constraint.scope()}
            named.update([tested[abs(literal)] for literal in constraint.literal_scope()])
            named.discard(0)
            scope = list(named)
            self.work += 2 + len(scope) // 2
            for variable in scope:
                self._scopes[variable].append(scope)

    def nearest(self, variable: int) -> list[int]:
        """A few decisions near a variable of the problem, the nearest first."""
        variable = self._under[variable]
        if variable not in self._nearest or self._random.random() < 1 / _VISITS:
            self._nearest[variable] = self._explore(variable)
        return self._nearest[variable]

    def _explore(self, start: int) -> list[int]:
        """Dijkstra's algorithm, on a sample wherever the graph is dense."""
        random, found = self._random, list[int]()
        frontier, settled = [(0.0, start)], set[int]()
        while frontier and len(settled) < _VISITS and len(found) <= _NEIGHBOURS:
            distance, variable = heappop(frontier)
            if variable in settled:
                continue
            settled.add(variable)
            found += self._decisions.get(variable, ())
            for scope in self._sample(self._scopes.get(variable, [])):
                further = distance + len(scope) * (1 + random.random())
                for other in self._sample(scope):
                    if other not in settled:
                        heappush(frontier, (further, other))
        self.work += 10 * len(settled) + len(frontier)
        return found

    def _sample(self, items: list[_Item]) -> list[_Item]:
        return items if len(items) <= _WIDEST else self._random.choices(items, k=_WIDEST)
