"""Speculative eliminations, tried side by side on one copy of the diagram for each thread."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future
from itertools import islice
from typing import Final

from symbolic_sat import _kernel

Size = tuple[int, float]
NODES: Final = 0
CLAUSES: Final = 1


class Trials:
    """The results do not depend on the number of copies."""

    def __init__(self, formula: _kernel.Formula, copies: int, pool: Executor) -> None:
        self.state = _kernel.Elimination(formula)
        """The copy that is always up to date. The calling thread works on it."""
        self._others = [_kernel.Elimination(formula) for _ in range(copies - 1)]
        self._pool = pool
        self._catching_up: list[Future[None]] = []

    def sizes_without(self, variables: Iterator[int]) -> Iterator[tuple[int, Size]]:
        # The first is often taken. It is tried alone, while the other copies catch up.
        for first in islice(variables, 1):
            yield first, self.state.size_without(first)
        self._await_copies()
        while batch := list(islice(variables, 1 + len(self._others))):
            futures = [
                self._pool.submit(copy.size_without, variable)
                for copy, variable in zip(self._others, batch[1:], strict=False)
            ]
            sizes = [self.state.size_without(batch[0]), *(each.result() for each in futures)]
            yield from zip(batch, sizes, strict=True)

    def eliminate(self, variable: int) -> None:
        self._await_copies()
        self._catching_up = [self._pool.submit(copy.eliminate, variable) for copy in self._others]
        self.state.eliminate(variable)

    def _await_copies(self) -> None:
        while self._catching_up:
            self._catching_up.pop().result()
