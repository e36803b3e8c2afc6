"""Search guided by the linear relaxation, once the engine alone has not been enough."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fzn_backend.engines.native_loading import LoadedProblem
from fzn_backend.relaxation.formulation import Relaxation
from propagator import Status

if TYPE_CHECKING:
    from fzn_backend.relaxation.guidance import Guidance

# In conflicts. An easy model thus follows its search annotation, and never pays for loading GLOP.
_HEAD_START = 100
_CONFLICTS_PER_SOLUTION = 10


class Guided:
    def __init__(
        self, loaded: LoadedProblem, relaxation: Relaxation, seed: int, log: Callable[[str], None]
    ) -> None:
        self._loaded = loaded
        self._relaxation = relaxation
        self._seed = seed
        self._log = log
        self._guidance: Guidance | None = None

    def solutions(self) -> Iterator[None]:
        """As `Guidance.solutions`."""
        engine = self._loaded.engine
        found = 0
        while (
            left := _HEAD_START - engine.statistics().conflicts - found * _CONFLICTS_PER_SOLUTION
        ) > 0:
            status = engine.solve(conflicts=left)
            if status is Status.EXHAUSTED:
                return
            if status is Status.SATISFIED:
                found += 1
                yield

        from fzn_backend.relaxation.guidance import Guidance

        groups, links = self._relaxation.groups, self._relaxation.links
        rows = sum(len(group.rows) for group in groups)
        self._log(f"{rows} rows in {len(groups)} groups, with {len(links) - 1} links")
        self._guidance = Guidance(self._loaded, self._relaxation, self._seed, self._log)
        yield from self._guidance.solutions()

    def statistics(self) -> dict[str, int]:
        return {} if self._guidance is None else self._guidance.statistics()
