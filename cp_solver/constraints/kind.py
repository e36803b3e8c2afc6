"""What the solver asks of a kind of constraint. Each is a named tuple with these methods.

Every kind but the basic ones (`Clause`, `Linear`, `Diagram`, `Product` and `Power`) also has
`decompose(builder)`, which states it in simpler kinds for those who do not know it: the CNF
translation, the knowledge compiler and the compiler of rows.

A kind whose field `result` is a function of its other variables may also have `arguments()`,
`evaluate(at)`, which is None where the function is undefined, and `shape()`, which is equal only
for the same function of the arguments. It can then be tabulated once, and without a look at the
result's domain, which is often huge.

A kind that comes in great numbers may have `post_all(constraints, loader)`, which takes them one by
one from an iterator.

A kind that knows which values its variables need may have `foresee(outlook)`, which is called
before the engine makes them.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from decision_diagrams import ValueSet
from propagator import Engine

NO_ORIGIN = -1
"""The origin of a constraint that stands for none of the model's."""


class Assignment(Protocol):
    def value(self, variable: int, /) -> int:
        """The variable may be negated."""

    def is_true(self, literal: int, /) -> bool: ...


class Outlook(Protocol):
    @property
    def domains(self) -> Sequence[ValueSet]:
        """As narrowed so far. None is empty."""

    def narrow(self, variable: int, key: Hashable, values: Callable[[], ValueSet]) -> None:
        """No solution has another value. Calls with equal keys must give equal values.

        This may be ignored, so `post` must still rule the others out.
        """

    def index(self, variable: int, length: int) -> None:
        """The variable lies in 1..length, and `post` will need a literal for each value."""


class Loader(Protocol):
    """An engine, and its numbers for the problem's variables and literals."""

    @property
    def engine(self) -> Engine: ...

    @property
    def variables(self) -> Mapping[int, int]: ...

    @property
    def literals(self) -> Sequence[int]:
        """A negative literal indexes this from the end."""

    def word(self, variables: Iterable[int]) -> list[int]:
        """`variables` of each."""

    def post_diagram(self, diagram: Any) -> None:
        """Post it by the strategy that was chosen for it."""


class Constraint(Protocol):
    @property
    def origin(self) -> int:
        """The number that the problem's maker has for the constraint that this came from."""

    def scope(self) -> Sequence[int]:
        """The variables that it names other than through literals, without signs."""

    def literal_scope(self) -> Sequence[int]:
        """The literals that it names."""

    def holds(self, at: Assignment) -> bool:
        """Its meaning."""

    def post(self, loader: Loader) -> None:
        """Give it to the engine. Raises `OverflowError` if its numbers are too large."""
