"""Adapters from a parsed model to the engines that can search it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

from fzn_backend.model import Model
from fzn_backend.options import Options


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


def _native(model: Model, options: Options) -> Search:
    if options.threads != 1 or options.cluster:
        from fzn_backend.parallel.search import ParallelSearch

        return ParallelSearch(model, options)
    from fzn_backend.engines.native import NativeSearch

    return NativeSearch(model, options)


def _cadical(model: Model, options: Options) -> Search:
    from fzn_backend.engines.cadical import CadicalSearch

    return CadicalSearch(model, options)


def _cp_sat(model: Model, options: Options) -> Search:
    from fzn_backend.engines.cp_sat import CpSatSearch

    return CpSatSearch(model, options)


ENGINES: dict[str, Callable[[Model, Options], Search]] = {
    "native": _native,
    "cadical": _cadical,
    "cp-sat": _cp_sat,
}
"""The choices of `--engine`. Each imports its engine only when it is chosen."""
