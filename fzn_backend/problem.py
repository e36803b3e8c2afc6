"""The intermediate form between a FlatZinc model and an engine.

A variable is a positive index into `Problem.domains`, and a constant is a variable with one value.
`-variable` is its arithmetic negative, which occurs only in `Maximum` and as the objective. A
literal is a signed index into `Problem.atoms`, or `TRUE` or `FALSE`. A constraint's `origin` is the
index of the FlatZinc constraint that it came from, or `NO_ORIGIN`.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from decision_diagrams import Mdd, ValueSet

TRUE = 1
FALSE = -TRUE
NO_ORIGIN = -1

BOOLEAN = ValueSet.interval(0, 1)
ONE = ValueSet.interval(1, 1)

UNBOUNDED = 2**400
"""Stands for infinity at the end of a range. No sum or product of real bounds comes near it."""
INTEGERS = ValueSet.interval(-UNBOUNDED, UNBOUNDED)

Relation = Literal["<=", ">=", "==", "!="]
Terms = Sequence[tuple[int, int]]


class Atom(NamedTuple):
    """`variable in values`. The values may span holes of the domain, so a bound is one range.

    Among the variables that were declared with bounds, no two atoms are equivalent or opposite and
    none is constant. A free Boolean is the atom `variable in ONE` over the domain `BOOLEAN`.
    """

    variable: int
    values: ValueSet


class Clause(NamedTuple):
    """At least one of the literals holds."""

    literals: Sequence[int]
    origin: int


class Linear(NamedTuple):
    """If `condition` holds, the sum of all terms stands in the relation to the constant."""

    terms: Terms  # coefficient and variable
    literal_terms: Terms  # coefficient and literal, which counts as 1 or 0
    relation: Relation
    constant: int
    condition: int
    origin: int


class Diagram(NamedTuple):
    """The variables spell a word of the diagram. Equal diagrams are usually one object."""

    mdd: Mdd
    variables: Sequence[int]
    cost: int | None  # a variable that equals the cost of the path
    origin: int
    strategy: str | None = None  # what an annotation on the constraint asks for


class Element(NamedTuple):
    """`result == variables[position]`, counted from 1."""

    position: int
    variables: Sequence[int]
    result: int
    origin: int


class Lookup(NamedTuple):
    """`result == values[position]` for constants, counted from 1."""

    position: int
    values: Sequence[int]
    result: int
    origin: int


class Maximum(NamedTuple):
    """`result == max(variables)`, where each may be negated."""

    variables: Sequence[int]
    result: int
    origin: int


class Product(NamedTuple):
    """`result == left * right`."""

    left: int
    right: int
    result: int
    origin: int


class Power(NamedTuple):
    """`result == base ** exponent`, truncated if the exponent is negative."""

    base: int
    exponent: int
    result: int
    origin: int


class AllDifferent(NamedTuple):
    """No two variables are equal. `hall_intervals` reasons on bounds, and `matching` on values."""

    variables: Sequence[int]
    hall_intervals: bool
    origin: int
    matching: bool = False


Constraint = Clause | Linear | Diagram | Element | Lookup | Maximum | Product | Power | AllDifferent


class Readings(NamedTuple):
    """What each variable of the `Model` is: `variables[i]`, or where that is 0, `literals[i]`."""

    variables: Sequence[int]
    literals: Sequence[int]


class Problem(NamedTuple):
    """A model in a few kinds of constraint.

    No domain is empty. One with several values that reaches beyond `MAX_VALUE` is called open, and
    `lowering.unbounded` must confine it before an engine or an encoding is given the problem.
    """

    domains: Sequence[ValueSet]  # entry 0 is a filler
    atoms: Sequence[Atom]  # entries 0 and TRUE are fillers
    indicators: Mapping[int, int]  # 0..1 variables that equal a literal, and have no atoms
    constraints: Sequence[Constraint]
    objective: int | None  # to be minimised
    readings: Readings


def variables_in(constraint: Constraint) -> Sequence[int]:
    """The variables that a constraint names other than through literals, without signs."""
    match constraint:
        case Clause():
            return ()
        case Linear(terms):
            return [variable for _, variable in terms]
        case Diagram(_, variables, cost):
            return variables if cost is None else [*variables, cost]
        case Element(position, variables, result):
            return [position, *variables, result]
        case Lookup(position, _, result):
            return [position, result]
        case Maximum(variables, result):
            return [*map(abs, variables), abs(result)]
        case Product(first, second, result) | Power(first, second, result):
            return [first, second, result]
        case AllDifferent(variables):
            return variables
