"""The shapes of neighbourhoods. Each orders some decisions, and the first so many are freed."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from random import Random
from typing import NamedTuple

from cp_solver.methods.neighbourhoods.decisions import Axis, Decisions
from cp_solver.methods.neighbourhoods.graph import Graph
from cp_solver.problem import Problem

_MOST_GROUPS = 3
_MOST_AXES = 3
# A variable with more values is likely to be a time or a position.
_WIDE = 25


class Shape(NamedTuple):
    name: str
    order: Callable[[Sequence[int], float], list[int]]
    """Given the value of each decision, and the share that will be freed."""
    may_advance: bool = False
    """Whether a kept value above the freed ones may fall, as later tasks do to close a gap."""
    share: float | None = None
    """What the model asks to be freed."""


class Shapes:
    def __init__(self, problem: Problem, decisions: Decisions, random: Random) -> None:
        self._problem = problem
        self._decisions = decisions
        self._variables = decisions.variables()
        self._all = list(range(len(decisions.places)))
        self._random = random
        self._has_graph = False

    def __iter__(self) -> Iterator[Shape]:
        decisions, domains = self._decisions, self._problem.domains
        for variables, kept_percentage in self._problem.directions.relaxations:
            if asked := decisions.among(variables):
                share = 1 - kept_percentage / 100
                yield Shape("annotated", partial(self._scattered, asked), share=share)
        yield Shape("scattered", partial(self._scattered, self._all))
        yield Shape("segment", partial(self._segment, decisions.groups))
        yield Shape("connected", self._connected)
        sizes = [domains[x].size for x in self._variables]
        if 2 * sum(size > 2 for size in sizes) > len(sizes):
            yield Shape("values", self._same_values)
            yield Shape("window", partial(self._window, decisions.groups))
        if 3 * sum(size > _WIDE for size in sizes) > len(sizes):
            yield Shape("shift", partial(self._window, decisions.groups), may_advance=True)
        for axis in sorted(decisions.axes(), key=len, reverse=True)[:_MOST_AXES]:
            yield Shape("slices", partial(self._slices, axis))
        if len(decisions.groups) > 1:
            for group in decisions.groups[:_MOST_GROUPS]:
                if 1 < len(group) < len(self._all):
                    yield Shape("group", partial(self._part_of, group))

    def collect_work(self) -> int:
        """What the graph has cost since the last call."""
        if not self._has_graph:
            return 0
        work, self._graph.work = self._graph.work, 0
        return work

    @cached_property
    def _graph(self) -> Graph:
        self._has_graph = True
        return Graph(self._problem, self._variables, self._random)

    def _scattered(self, numbers: list[int], _values: Sequence[int], _share: float) -> list[int]:
        random = self._random.random
        return sorted(numbers, key=lambda _: random())

    def _part_of(self, group: list[int], values: Sequence[int], share: float) -> list[int]:
        """Only one group is kept at all, as the others may follow from it."""
        shape = self._random.randrange(3)
        if shape == 0:
            return self._scattered(group, values, share)
        return (self._segment if shape == 1 else self._window)([group], values, share)

    def _segment(self, groups: list[list[int]], _values: Sequence[int], _share: float) -> list[int]:
        """The same stretch of each group."""
        centre = self._random.random()
        distances: dict[int, float] = {}
        for group in groups:
            step = 1 / len(group)
            distances.update({x: abs(i * step - centre) for i, x in enumerate(group)})
        return sorted(distances, key=distances.__getitem__)

    def _window(self, groups: list[list[int]], values: Sequence[int], share: float) -> list[int]:
        """The same stretch of each group in the order of its values, such as a span of time."""
        shuffled = (self._scattered(group, values, share) for group in groups)
        return self._segment([sorted(g, key=values.__getitem__) for g in shuffled], values, share)

    def _same_values(self, values: Sequence[int], share: float) -> list[int]:
        """All that have one of a few values, such as the items in a few bins."""
        ranks = {value: self._random.random() for value in dict.fromkeys(values)}
        return sorted(self._scattered(self._all, values, share), key=lambda x: ranks[values[x]])

    def _slices(self, axis: Axis, _values: Sequence[int], _share: float) -> list[int]:
        """All at a few indices of one dimension, either adjacent or not."""
        indices = range(max(axis.values()) + 1)
        centre = self._random.uniform(0, len(indices))
        is_adjacent = self._random.random() < 0.5
        ranks = [abs(i - centre) if is_adjacent else self._random.random() for i in indices]
        return sorted(axis, key=lambda x: ranks[axis[x]])

    def _connected(self, values: Sequence[int], share: float) -> list[int]:
        """A region of the constraint graph, grown at random."""
        random, graph = self._random, self._graph
        rest = self._scattered(self._all, values, share)
        region: dict[int, None] = {}
        frontier: list[int] = []
        seeds = iter(rest)
        while len(region) < share * len(rest):
            number = frontier.pop(random.randrange(len(frontier))) if frontier else next(seeds)
            if number not in region:
                region[number] = None
                frontier += [x for x in graph.nearest(self._variables[number]) if x not in region]
                graph.work += 4
        return list(dict.fromkeys([*region, *frontier, *rest]))
