"""The engine as a `CubeSearch`: for all solutions, and for a proof."""

from collections.abc import Mapping, Sequence

from fzn_backend.engines.native_statistics import engine_counters
from fzn_backend.parallel.members import Member, Solution
from propagator.cubes import CubeWalk

# A step is the longest that an idle worker waits for a cube, or a solution for its printing.
_CONFLICTS_PER_STEP = 100
_MOST_SOLUTIONS_PER_STEP = 128
_MOST_VALUES_PER_STEP = 2**15


class _EngineCubes(CubeWalk):
    def __init__(self, member: Member, variables: Sequence[int]) -> None:
        super().__init__(member.engine, variables)
        self._member = member

    def counters(self) -> Mapping[str, int]:
        return engine_counters(self._member.engine)


class Listing(_EngineCubes):
    """Finds one solution for each assignment of the variables that has any."""

    def __init__(self, member: Member, variables: Sequence[int]) -> None:
        super().__init__(member, variables)
        size = len(member.loaded.problem.readings.variables) + 1
        self._most = min(_MOST_SOLUTIONS_PER_STEP, _MOST_VALUES_PER_STEP // size + 1)
        self._wanted = 1  # it grows, so that the first few come at once

    def advance(self) -> Sequence[Solution]:
        pauses = self.solutions(_CONFLICTS_PER_STEP, self._wanted)
        found = [self._member.solution() for _ in pauses]
        self._wanted = min(self._wanted + len(found), self._most)
        return found


class Proving(_EngineCubes):
    """Refutes a cube. It finds the same solution again until a better one is demanded."""

    def __init__(self, member: Member) -> None:
        super().__init__(member, member.variables())

    def advance(self) -> Sequence[Solution]:
        return [self._member.solution()] if self.find(_CONFLICTS_PER_STEP) else []
