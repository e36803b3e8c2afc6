"""Search a problem with open variables in ever wider ranges, and claim only what is proved."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Protocol

from cp_solver.bounds.magnitudes import open_variables
from cp_solver.bounds.unbounded import (
    assume_range,
    bounded_part,
    confined,
    hinted_range,
    improving_on,
    nearest_zero,
)
from cp_solver.errors import InputError, OutOfRange
from cp_solver.problem import Problem
from decision_diagrams import MAX_VALUE, ValueSet
from run_control.streams import write_message

Solutions = Generator[Sequence[int], None, bool]
"""Yields solutions, and returns whether no further or better one exists."""

Describe = Callable[[Problem, int], tuple[int, str]]
"""The line and the name that the user knows a variable of the problem by."""

# Each round takes the first of its radii for which the engine can hold the arithmetic.
_ROUNDS = ((2**15,), (2**31, 2**24), (2 * MAX_VALUE, 2**56, 2**48, 2**40))


class BoundedSearch(Protocol):
    """An engine for problems without open variables. Its methods may raise `OutOfRange`."""

    found: int
    """The number of solutions so far."""
    best: int | None
    """The least value of the problem's objective so far."""

    def search(self, problem: Problem, hints: Mapping[int, int]) -> Solutions:
        """Load the problem at once, and search it lazily, trying the hinted values first."""

    def is_satisfiable(self, problem: Problem) -> bool: ...

    def lower_bound(self) -> int | None:
        """What the objective is not below in any solution of the latest problem, if it is known."""

    def statistics(self) -> Mapping[str, int | float | str]:
        """Counters under MiniZinc's standard names, valid at any time."""


def search_widening(describe: Describe, problem: Problem, engine: BoundedSearch) -> Solutions:
    """The solutions within assumed ranges. Satisfaction ends with the first range that has any."""
    searched: Mapping[int, ValueSet] = {}
    for radii in _ROUNDS:
        started = _start_round(describe, problem, engine, radii, is_first=not searched)
        if started is None:
            break
        searched, solutions = started
        before = engine.found
        if not (yield from solutions):
            return False
        if engine.found > before:
            if engine.best is None:
                break
            better = improving_on(problem, engine.best)
            if better is None or not any(better.domains[x] - searched[x] for x in searched):
                return True
            problem = better
        if not open_variables(problem):
            try:
                return (yield from engine.search(problem, {}))
            except OutOfRange:
                break
        if (engine.found > before or radii is _ROUNDS[0]) and _is_refuted(problem, engine):
            return True
    _warn(describe, problem, searched)
    return False


def _start_round(
    describe: Describe,
    problem: Problem,
    engine: BoundedSearch,
    radii: Sequence[int],
    *,
    is_first: bool,
) -> tuple[Mapping[int, ValueSet], Solutions] | None:
    if is_first and problem.directions.hints:
        assumed = hinted_range(problem, radii[0])
        if all(assumed.values()):
            boxed, is_at_rest = confined(problem, assumed)
            if is_at_rest:
                with suppress(OutOfRange):  # then the warm start is too far out to be followed
                    return assumed, _search_from_zero(engine, boxed, assumed)
    for radius in radii:
        assumed = assume_range(problem, radius)
        for variable, domain in assumed.items():
            if is_first and not domain:
                line, name = describe(problem, variable)
                raise InputError(line, f"{name} has no value of a magnitude below 2^62.")
        if not all(assumed.values()):
            return None
        boxed, is_at_rest = confined(problem, assumed)
        # Bounds that creep here would creep in the engine, through the whole of a wide range.
        if not is_at_rest and not is_first:
            return None
        try:
            return assumed, _search_from_zero(engine, boxed, assumed)
        except OutOfRange:
            if is_first:
                raise
    return None


def _search_from_zero(engine: BoundedSearch, boxed: Problem, variables: Iterable[int]) -> Solutions:
    hints = {x: nearest_zero(boxed.domains[x]) for x in variables if x < len(boxed.domains)}
    return engine.search(boxed, hints)


def _is_refuted(problem: Problem, engine: BoundedSearch) -> bool:
    try:
        return not engine.is_satisfiable(bounded_part(problem))
    except OutOfRange:
        return False


def _warn(describe: Describe, problem: Problem, searched: Mapping[int, ValueSet]) -> None:
    variable = next(x for x in searched if problem.domains[x] - searched[x])
    line, name = describe(problem, variable)
    write_message(
        f"warning: {name} (line {line}) has no bounds within the supported range, and the search"
        f" ended with {searched[variable].min}..{searched[variable].max}, so nothing is proved."
        " Give it a domain."
    )
