"""Lend an engine's propagators to the kernel of another package."""

from collections.abc import Sequence

from propagator import _kernel
from propagator.engine import Engine


def explorer_of(engine: Engine, variables: Sequence[int]) -> _kernel.Explorer:
    """The C++ `Explorer` over distinct variables. The engine must serve nothing else afterwards."""
    return engine._kernel.explorer(variables)
