"""Adapters from a parsed model to the engines that can search it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol


class Search(Protocol):
    """One run of an engine, made from a `Model` and `Options`.

    The clock and the signals belong to the caller, whose handlers raise an exception. An adapter
    lets that through promptly from any point, and leaves no thread or process behind.
    """

    complete: bool
    """Once `solutions` has ended: whether it is proved that no further or better one exists."""

    def solutions(self) -> Iterator[Sequence[int]]:
        """Yield a value for each of the model's variables.

        Solutions of a satisfaction model differ on the output variables. Those of an optimisation
        model improve strictly.
        """

    def statistics(self) -> Mapping[str, int | float | str]:
        """Counters under MiniZinc's standard names, valid at any time."""
