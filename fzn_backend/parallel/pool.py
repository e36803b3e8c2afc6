"""Disjoint cubes that together hold all that is unsearched, and the threads' way through them."""

from collections.abc import Iterator, Mapping, Sequence
from threading import Condition
from typing import Any, Protocol, TypeVar

from propagator.sharing import Cancelled

Cube = Sequence[Any]
"""Plain data that only the kind of search that made it can read."""
WHOLE: Cube = ()

_Finding = TypeVar("_Finding")
_Finding_co = TypeVar("_Finding_co", covariant=True)


class CubeSearch(Protocol[_Finding_co]):
    """A search that can start on any cube, stop at any time, and say exactly what it has left."""

    @property
    def exhausted(self) -> bool: ...

    def enter(self, cube: Cube) -> None: ...

    def advance(self) -> Sequence[_Finding_co]:
        """Search for a moment, mostly without the GIL."""

    def split(self) -> Cube | None:
        """Give a part of the cube away, if it can be split. It must not be exhausted."""

    def rest(self) -> Cube:
        """What is left of the cube. It must not be exhausted."""

    def counters(self) -> Mapping[str, int]:
        """All the work so far. Any thread may ask."""


class Pool:
    """A cube is split only when a thread has nothing to do, so a hard one is split again."""

    def __init__(self) -> None:
        self._changed = Condition()
        self._waiting = [WHOLE]
        self._taken = 0
        self._idle = 0
        self._is_closed = False
        self.finished = 0
        """The number of cubes that have been searched to the end."""

    @property
    def is_exhausted(self) -> bool:
        with self._changed:
            return not self._waiting and not self._taken

    def conquer(
        self, search: CubeSearch[_Finding], *, until_found: bool = False
    ) -> Iterator[Sequence[_Finding]]:
        """Yield what each step finds, until no thread has any cube left.

        A cube counts as finished only after its findings were taken.
        """
        while (cube := self._take()) is not None:
            search.enter(cube)
            while not search.exhausted:
                findings = search.advance()
                yield findings
                if search.exhausted:
                    break
                if findings and until_found:
                    self._add(search.rest(), returned=1)
                    return
                if self._idle > len(self._waiting) and (part := search.split()) is not None:
                    self._add(part, returned=0)
            self._finish()

    def close(self) -> None:
        """Make the threads that wait for a cube raise `Cancelled`."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def _take(self) -> Cube | None:
        with self._changed:
            self._idle += 1
            self._changed.wait_for(lambda: self._waiting or not self._taken or self._is_closed)
            self._idle -= 1
            if self._is_closed:
                raise Cancelled
            if not self._waiting:
                return None
            self._taken += 1
            return self._waiting.pop()

    def _add(self, cube: Cube, returned: int) -> None:
        with self._changed:
            self._waiting.append(cube)
            self._taken -= returned
            self._changed.notify()

    def _finish(self) -> None:
        with self._changed:
            self._taken -= 1
            self.finished += 1
            if not self._taken:
                self._changed.notify_all()
