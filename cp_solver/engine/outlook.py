"""What the constraints tell of the variables before the engine makes any.

A value that the engine removes at the root keeps its place among the variable's literals, and each
move of a bound has to pass it. One that is never declared costs nothing.
"""

from collections.abc import Callable, Hashable, Sequence

from decision_diagrams import ValueSet


class Outlook:
    """A `kind.Outlook`. It learns nothing of negated variables."""

    def __init__(self, domains: Sequence[ValueSet]) -> None:
        self.domains = list(domains)
        self.indices: set[int] = set()
        self._meets: dict[Hashable, ValueSet] = {}

    def narrow(self, variable: int, key: Hashable, values: Callable[[], ValueSet]) -> None:
        # A Boolean keeps its very domain, by which it is known.
        if variable < 0 or (domain := self.domains[variable]).max - domain.min <= 1:
            return
        if (meet := self._meets.get((key, domain))) is None:
            meet = self._meets[key, domain] = (domain & values()) or domain
        self.domains[variable] = meet

    def index(self, variable: int, length: int) -> None:
        self.narrow(variable, length, lambda: ValueSet.interval(1, length))
        if variable > 0 and self.domains[variable].max - self.domains[variable].min < length:
            self.indices.add(variable)
