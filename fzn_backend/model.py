"""A FlatZinc model as parsed: names resolved, arguments checked, floats scaled to integers.

The records are named tuples because importing `dataclasses` would cost as much as starting Python.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from cp_solver.directions import Branching, Priority, Relaxation, Restarts
from decision_diagrams import ValueSet


class Variable(NamedTuple):
    """A declared variable, or a constant that stands where a variable may (its name is empty).

    A Boolean has the values 0 and 1. The domain is None for an integer declared without one.
    """

    name: str
    domain: ValueSet | None
    is_boolean: bool
    line: int


class Constraint(NamedTuple):
    """A call whose arguments fit its predicate's signature.

    A `var` argument is an index into `Model.variables`, also where the file has a constant. A
    parameter is an int (Booleans as 0 and 1) or a `ValueSet`, and an array is a tuple. Every use of
    a named parameter array is the same tuple object.
    """

    predicate: str
    arguments: tuple[Any, ...]
    annotations: tuple[str, ...]  # those without arguments, such as `domain`
    line: int


class Scale(NamedTuple):
    """How an integer stands for a float. A greater integer never stands for a lesser float."""

    step: int
    offset: int
    denominator: int

    def value(self, integer: int) -> float:
        """
        >>> Scale(step=3, offset=1, denominator=10).value(2)
        0.7
        """
        return (integer * self.step + self.offset) / self.denominator


class Output(NamedTuple):
    """An `output_var`, whose `dimensions` are None, or an `output_array`.

    The name says what the variables hold. For floats that is a multiple, as in `2/15*hours`.
    """

    name: str
    variables: tuple[int, ...]
    is_boolean: bool
    dimensions: tuple[tuple[int, int], ...] | None
    scale: Scale | None = None  # only for floats


class Goal(NamedTuple):
    """The solve item."""

    sense: Literal["satisfy", "minimize", "maximize"]
    objective: int | None
    branchings: tuple[Branching | Priority, ...]
    restarts: Restarts | None
    warm_start: tuple[tuple[int, int], ...]  # variable and value
    line: int
    relaxations: tuple[Relaxation, ...] = ()


class Model(NamedTuple):
    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    outputs: Sequence[Output]
    goal: Goal
    warnings: Sequence[tuple[int, str]] = ()  # line and text, for what the parser had to ignore
    objective_scale: Scale | None = None  # only for an objective that is a float
