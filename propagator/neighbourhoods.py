"""What a search in the neighbourhood of a solution needs from an engine."""

from collections.abc import Sequence
from enum import Enum

from propagator.engine import Engine


class Style(Enum):
    """How a search decides."""

    NEARBY = False, -1
    """By activity, on the suggested values."""
    SAVED = False, 0
    """By activity, on the value that a Boolean had last."""
    FALSE = False, 1
    """By activity, on high bounds and excluded values."""
    TRUE = False, 2
    """By activity, on low bounds and taken values."""
    ANNOTATED = True, -1
    """By the branchings."""


def set_style(engine: Engine, style: Style) -> None:
    """From now on every search of the engine has this style, in place of its own succession."""
    engine._kernel.begin_run(*style.value)


def suggest_latest(engine: Engine) -> None:
    """Steer free decisions towards the solution that the engine found last."""
    engine._kernel.suggest_latest()


def confine(
    engine: Engine,
    assumptions: Sequence[int],
    variables: Sequence[int],
    lows: Sequence[int],
    highs: Sequence[int],
) -> list[int] | None:
    """The assumptions, and further ones that keep each variable in turn within its limits.

    A limit is passed over if propagation refutes it, given the earlier ones, and after many such
    failures so are the rest. The result is None if propagation refutes the assumptions themselves.
    A search under it starts where this stopped.

    >>> from decision_diagrams import ValueSet
    >>> engine = Engine()
    >>> x, y = (engine.new_variable(ValueSet.interval(0, 9)) for _ in range(2))
    >>> engine.add_linear([(1, x), (1, y)], "==", 9)
    >>> kept = confine(engine, [], [x, y], [2, 3], [2, 3])
    >>> engine.solve(kept), engine.values([x, y])
    (<Status.SATISFIED: 0>, [2, 7])
    """
    return engine._kernel.confine(assumptions, variables, lows, highs)
