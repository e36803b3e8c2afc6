"""What a model says about its search. Variables are named by their place in `Problem.readings`."""

from collections.abc import Sequence
from typing import Literal, NamedTuple


class Branching(NamedTuple):
    """One `int_search` or `bool_search`, with the choices under their MiniZinc names."""

    variables: tuple[int, ...]
    variable_choice: str
    value_choice: str


class Priority(NamedTuple):
    """One `priority_search`: the variable choice picks a selector, whose search then runs whole."""

    selectors: tuple[int, ...]
    searches: tuple[tuple["Branching | Priority", ...], ...]
    variable_choice: str


class Restarts(NamedTuple):
    """A restart annotation. Only the geometric sequence has a base."""

    sequence: Literal["none", "constant", "linear", "geometric", "luby"]
    scale: int = 1
    base: float = 1.0


class Relaxation(NamedTuple):
    """One `relax_and_reconstruct`: search around a solution, keeping some of these at random."""

    variables: tuple[int, ...]
    kept_percentage: int


class Directions(NamedTuple):
    shown: Sequence[int] = ()  # the solutions of a list differ on these
    branchings: Sequence[Branching | Priority] = ()
    restarts: Restarts | None = None
    hints: Sequence[tuple[int, int]] = ()  # a variable, and the value to try first
    arrays: Sequence[tuple[Sequence[int], Sequence[int]]] = ()  # the shape of each, and its cells
    relaxations: Sequence[Relaxation] = ()
