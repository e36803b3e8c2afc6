"""The exact-cover search as a `CubeSearch`."""

from collections.abc import Mapping, Sequence

from fzn_backend.few_paths import STEPS_PER_PAUSE, Covers
from fzn_backend.parallel.pool import Cube

# Steps start short, so that a run that is over at once does not wait for one to end. They grow
# until waiting for the GIL between two of them is a small share.
_FIRST_STEPS = STEPS_PER_PAUSE // 16
_MOST_STEPS = STEPS_PER_PAUSE * 4
_MOST_COVERS_PER_STEP = 128


class CoverCubes:
    """Finds what iterating over `Covers` gives: assignments, and None for work without one."""

    def __init__(self, covers: Covers) -> None:
        self._search = covers.new_search()
        self._steps = _FIRST_STEPS
        self._wanted = 1
        self._fruitless = 0
        self._nodes = 0

    @property
    def exhausted(self) -> bool:
        return self._search.exhausted

    def enter(self, cube: Cube) -> None:
        self._search.enter(cube)

    def advance(self) -> Sequence[Sequence[int] | None]:
        found = self._search.gather(self._steps, self._wanted)
        self._nodes = self._search.nodes
        if not found and not self.exhausted:
            self._fruitless += self._steps
        pauses, self._fruitless = divmod(self._fruitless, STEPS_PER_PAUSE)
        self._steps = min(2 * self._steps, _MOST_STEPS)
        self._wanted = min(self._wanted + len(found), _MOST_COVERS_PER_STEP)
        return [*found, *[None] * pauses]

    def split(self) -> Cube | None:
        return self._search.split()

    def rest(self) -> Cube:
        return self._search.rest()

    def counters(self) -> Mapping[str, int]:
        return {"coverNodes": self._nodes}
