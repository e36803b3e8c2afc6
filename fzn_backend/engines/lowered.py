"""What the engines that search a lowered `Problem` have in common."""

import gc
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator, Mapping, Sequence

from fzn_backend.lowering import lower
from fzn_backend.lowering.magnitudes import open_variables
from fzn_backend.lowering.overflow import OutOfRange
from fzn_backend.model import Model
from fzn_backend.options import Options
from fzn_backend.problem import Problem

Solutions = Generator[Sequence[int], None, bool]
"""Yields solutions, and returns whether no further or better one exists."""


class LoweredSearch(ABC):
    """Lowers a model, and searches it whole or, if it has open variables, in widening ranges.

    It is a `Search` and a `BoundedSearch`. `__init__` already loads the problem, so a subclass
    sets its own state before it calls that.
    """

    def __init__(self, model: Model, options: Options) -> None:
        self.complete = False
        self.found = 0
        self.best: int | None = None
        self._model = model
        self._options = options
        self._retired: Counter[str] = Counter()  # the counters of engines that were replaced
        # Lowering makes many records and no cycles, so collecting would only cost time.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            self._problem = lower(model)
            self._is_open = bool(open_variables(self._problem))
            self._solutions = self._start()
        except OutOfRange as overflow:
            raise overflow.as_input_error(model) from overflow
        finally:
            if was_collecting:
                gc.enable()

    def solutions(self) -> Iterator[Sequence[int]]:
        try:
            self.complete = yield from self._solutions
        except OutOfRange as overflow:
            raise overflow.as_input_error(self._model) from overflow

    @abstractmethod
    def search(self, problem: Problem, hints: Mapping[int, int]) -> Solutions:
        """Load the problem now, and search it when the result is iterated."""

    @abstractmethod
    def is_satisfiable(self, problem: Problem) -> bool: ...

    def _start(self) -> Solutions:
        if not self._is_open:
            return self.search(self._problem, {})
        from fzn_backend.engines.widening import search_widening  # rare, and slow to import

        return search_widening(self._model, self._problem, self)
