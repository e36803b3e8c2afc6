"""Finding what a set cannot do without, by dropping runs of its members."""

from collections.abc import Callable, Iterable
from typing import TypeVar

_Member = TypeVar("_Member")


def shrink(
    members: Iterable[_Member], suffices: Callable[[list[_Member], list[_Member]], bool]
) -> list[_Member]:
    """The members that are left once `suffices(rest, dropped)` has refused to drop each alone.

    Later members go first. A run doubles after a success and halves after a failure, so that k
    members out of n take about k log(n/k) questions.

    >>> shrink(range(1000), lambda rest, _: {3, 700} <= set(rest))
    [3, 700]
    """
    pending = list(members)
    kept: list[_Member] = []
    run = max(1, len(pending) // 2)
    while pending:
        run = min(run, len(pending))
        if suffices(pending[:-run] + kept, pending[-run:]):
            del pending[-run:]
            run *= 2
        elif run > 1:
            run //= 2
        else:
            kept.insert(0, pending.pop())
    return kept
