"""What a scheduler needs from an engine: its work, searches that take turns, and guidance.

Work is a count of what the engine's inner loops have read, weighted so that a unit takes about a
microsecond. It is the same in every run, so turns that are counted in work keep a search
deterministic.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from propagator import _kernel
from propagator._codes import VARIABLE_CHOICES, code_of
from propagator.engine import Engine, Status
from propagator.search import ValueChoice, VariableChoice


def work(engine: Engine) -> int:
    """All the work that the engine has done so far."""
    return engine._kernel.work()


def limit_work(engine: Engine, amount: int | None) -> None:
    """Stop every search once this much further work is done, until the limit is set again.

    `None` lifts the limit. It never holds for `Engine.propagate`, which cannot report a stop.
    """
    engine._kernel.limit_work(amount)


class OneSolution:
    """The search for a solution in which the assumed literals hold, in turns.

    Here and in the classes below, a step does at most the given work, or any amount for `None`. One
    that follows `STOPPED` goes on from the same place, so the turns do not change the search. The
    engine may be used for anything else in between; the search then restarts, with its nogoods.
    Let such turns grow, since one that ends before its first conflict or solution gains nothing.
    """

    def __init__(self, engine: Engine, assumptions: Sequence[int] = ()) -> None:
        self._engine = engine
        self._search = engine._kernel.satisfaction(assumptions)

    def step(self, work: int | None) -> Status:
        """After `SATISFIED` the engine has the values, and after `EXHAUSTED` the core."""
        engine = self._engine
        engine._status = Status.STOPPED
        status, engine._core = engine._kernel.satisfy(self._search, work)
        engine._status = Status(status)
        return engine._status


class _Series:
    def __init__(self, engine: Engine, search: _kernel.Enumeration | _kernel.Minimization) -> None:
        self._engine = engine
        self._search = search

    def step(self, work: int | None) -> Status:
        """`SATISFIED` at the next solution, and `EXHAUSTED` when there is no other."""
        return self._engine._resume(self._search, None, work)


class BetterSolutions(_Series):
    """Ever smaller values of the objective, in turns.

    The step after a solution adds the constraint that the objective is below that solution's.
    """

    def __init__(self, engine: Engine, objective: int) -> None:
        super().__init__(engine, engine._kernel.minimization(objective))


class AllSolutions(_Series):
    """One solution for each assignment of the variables that has one, in turns."""

    def __init__(self, engine: Engine, variables: Sequence[int]) -> None:
        super().__init__(engine, engine._kernel.enumeration(variables))


def suggest_solution(
    engine: Engine, variables: Sequence[int], values: Sequence[int], literals: Sequence[int] = ()
) -> None:
    """Steer free decisions towards a solution: these values, with these literals true."""
    engine._kernel.suggest_all(variables, values, literals)


def follow_hints(engine: Engine, hints: Iterable[tuple[int, int]]) -> None:
    """Give the variables these values before any other decision, until a solution is found.

    A hint that cannot hold together with the earlier ones is passed over. If the hints lead to no
    solution within some thousands of conflicts, they become mere suggestions.
    """
    for variable, value in hints:
        engine._kernel.hint(variable, value)


class Branching(NamedTuple):
    """A part of a `priority_search`, with the arguments of `Engine.add_branching`."""

    variables: Sequence[int]
    variable_choice: VariableChoice = "input_order"
    value_choice: ValueChoice = "indomain_min"


class Priority(NamedTuple):
    """A part of a `priority_search` that is one itself."""

    selectors: Sequence[int]
    searches: Sequence[Sequence["Branching | Priority"]]
    variable_choice: VariableChoice


def priority_search(
    engine: Engine,
    selectors: Sequence[int],
    searches: Sequence[Sequence[Branching | Priority]],
    variable_choice: VariableChoice,
) -> None:
    """As `Engine.add_branching`, but choose among whole searches, each a sequence of parts.

    The search whose selector the variable choice picks goes on until all its variables are fixed.
    """
    engine._kernel.add_branching(_node(engine, Priority(selectors, searches, variable_choice)))


def _node(engine: Engine, part: Branching | Priority) -> int:
    if isinstance(part, Branching):
        return engine._branching(*part)
    group, in_order = engine._kernel.branching_group, VARIABLE_CHOICES["input_order"]
    searches = [group([_node(engine, p) for p in parts], (), in_order) for parts in part.searches]
    return group(searches, part.selectors, code_of(part.variable_choice, VARIABLE_CHOICES))
