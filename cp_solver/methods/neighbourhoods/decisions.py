"""The variables that a neighbourhood may keep, and the arrays in which the model has them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import prod

from cp_solver.atoms import TRUE
from cp_solver.directions import Branching, Priority
from cp_solver.problem import Problem

Axis = dict[int, int]
"""For some decisions, their index in one dimension of an array."""

_FEWEST = 4


class Decisions:
    """Those that the model names: to relax, or else to branch on, or else to show, or else all.

    Decisions are numbered from 0. Keeping a variable that follows from others would hold those too,
    which is why the model's own choice counts.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.places: list[int] = []
        """Where each is among the readings."""
        self._numbers: dict[tuple[int, int], int] = {}
        directions = problem.directions
        sources: list[Iterable[Sequence[int]]] = [
            [relaxation.variables for relaxation in directions.relaxations],
            _leaves(directions.branchings),
            [cells for _, cells in directions.arrays] or [directions.shown],
            [range(len(problem.readings.variables))],
        ]
        self.groups: list[list[int]] = []
        """The decisions of each annotation or array, in its order."""
        for source in sources:
            if len(self.places) < _FEWEST:
                self.groups += filter(None, map(self._enrol, source))

    def among(self, places: Iterable[int]) -> list[int]:
        """The decisions at these places, each once."""
        keys = dict.fromkeys(map(self._key, places))
        return [self._numbers[key] for key in keys if key in self._numbers]

    def variables(self) -> list[int]:
        """For each decision, the variable of the problem that it is or that its literal tests."""
        atoms = self._problem.atoms
        return [variable or atoms[literal].variable for variable, literal in self._numbers]

    def axes(self) -> list[Axis]:
        """Dimensions of equal length are taken to range over the same things, and are joined."""
        by_length: defaultdict[tuple[int, int], Axis] = defaultdict(dict)
        for shape, cells in self._problem.directions.arrays:
            numbers = [self._numbers.get(self._key(cell)) for cell in cells]
            for dimension, length in enumerate(shape):
                stride = prod(shape[dimension + 1 :])
                axis = by_length[length, list(shape[:dimension]).count(length)]
                for cell, number in enumerate(numbers):
                    if number is not None:
                        axis.setdefault(number, cell // stride % length)
        # An axis says nothing if each decision has an index of its own.
        return [
            axis
            for (length, _), axis in by_length.items()
            if length > 2 and len(axis) > length and 2 * len(axis) >= len(self.places)
        ]

    def _key(self, place: int) -> tuple[int, int]:
        variables, literals = self._problem.readings
        return (variables[place], 0) if variables[place] else (0, abs(literals[place]))

    def _enrol(self, places: Sequence[int]) -> list[int]:
        domains, objective = self._problem.domains, abs(self._problem.objective or 0)
        for place in places:
            variable, literal = key = self._key(place)
            is_open = domains[variable].min < domains[variable].max if variable else literal > TRUE
            if is_open and variable != objective and key not in self._numbers:
                self._numbers[key] = len(self.places)
                self.places.append(place)
        return self.among(places)


def _leaves(parts: Iterable[Branching | Priority]) -> Iterator[Sequence[int]]:
    for part in parts:
        if isinstance(part, Branching):
            yield part.variables
        else:
            yield [x for search in part.searches for leaf in _leaves(search) for x in leaf]
