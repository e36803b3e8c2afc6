"""Search within cubes: parts of the search space that one engine splits off for another."""

from collections.abc import Iterator, Sequence

from propagator.engine import Engine, Status

Cube = Sequence[tuple[int, Sequence[tuple[int, int]], bool]]
"""Steps from the root. Each has the place of a variable, the ranges that it lies in, and whether
the step's other side belongs to the cube too. The empty cube is the whole space."""


class CubeWalk:
    """An engine's place in a cube over some variables. It adds no constraint to the engine."""

    def __init__(self, engine: Engine, variables: Sequence[int]) -> None:
        self._kernel = engine._kernel
        self._search = self._kernel.enumeration(variables)

    @property
    def exhausted(self) -> bool:
        return self._search.exhausted

    def enter(self, cube: Cube) -> None:
        self._kernel.enter(self._search, cube)

    def solutions(self, conflicts: int, most: int) -> Iterator[None]:
        """Pause at each of the next few solutions that differ on the variables."""
        for number in range(self._kernel.gather(self._search, conflicts, most)):
            self._kernel.recall(number)
            yield

    def find(self, conflicts: int) -> bool:
        """Look for a solution, which stays in the cube until a constraint forbids it."""
        return Status(self._kernel.find(self._search, conflicts)) is Status.SATISFIED

    def split(self) -> Cube | None:
        """Give away a part of what is left, unless propagation alone decides it."""
        return self._kernel.split(self._search)

    def rest(self) -> Cube:
        """All that is left."""
        return self._kernel.rest(self._search)
