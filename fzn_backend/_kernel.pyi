from collections.abc import Sequence

from decision_diagrams._kernel import Mdd

_Entries = Sequence[tuple[int, int]]

class Pricing:
    def __init__(
        self,
        mdd: Mdd,
        choices: Sequence[Sequence[tuple[int, _Entries]]],
        cost_entries: _Entries,
        links: int,
        /,
    ) -> None: ...
    def price(self, multipliers: Sequence[int], /) -> int: ...
    def columns(
        self, limit: int, most: int, /
    ) -> list[tuple[tuple[int, ...], tuple[tuple[int, int], ...]]]: ...
    def edges_within(self, limit: int, /) -> list[bool]: ...

class Negotiation:
    def __init__(
        self,
        links: Sequence[Sequence[float]],
        multipliers: Sequence[float],
        unit: float,
        seed: int,
        /,
    ) -> None: ...
    def add_rows(self, group: Pricing, rows: int, /) -> None: ...
    def run(self, least: float, most: float, edges: int, /) -> float | None: ...
    def words(self) -> list[list[int]]: ...

class ExactCover:
    @staticmethod
    def of(
        values: Sequence[Sequence[int]], diagrams: Sequence[tuple[Mdd, Sequence[int]]], /
    ) -> ExactCover | None: ...
    def advance(self, steps: int, /) -> bool: ...
    def solution(self) -> list[int]: ...
    @property
    def exhausted(self) -> bool: ...
    @property
    def nodes(self) -> int: ...
    @property
    def options(self) -> int: ...
