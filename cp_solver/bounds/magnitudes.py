"""Which domains an engine can hold, and which stand for infinity."""

from cp_solver.atoms import UNBOUNDED
from cp_solver.problem import Problem
from decision_diagrams import MAX_VALUE, ValueSet

FINITE = 2**160
"""A bound beyond this was computed from `UNBOUNDED`, or is too large to be of any use."""

SUPPORTED = ValueSet.interval(-MAX_VALUE, MAX_VALUE)


def is_supported(domain: ValueSet) -> bool:
    return domain.min >= -MAX_VALUE and domain.max <= MAX_VALUE


def open_variables(problem: Problem) -> list[int]:
    """The variables that have several values, some of them beyond `MAX_VALUE`."""
    return variables_beyond(problem, MAX_VALUE)


def variables_beyond(problem: Problem, magnitude: int) -> list[int]:
    distinct = dict(zip(map(id, problem.domains), problem.domains, strict=True))
    wide = {
        key
        for key, domain in distinct.items()
        if max(-domain.min, domain.max) > magnitude and domain.size > 1
    }
    if not wide:
        return []
    return [variable for variable, domain in enumerate(problem.domains) if id(domain) in wide]


def saturated(low: int, high: int) -> ValueSet:
    """An interval that holds `low..high`, where either end may be computed from `UNBOUNDED`."""
    return ValueSet.interval(
        -UNBOUNDED if low < -FINITE else min(low, FINITE),
        UNBOUNDED if high > FINITE else max(high, -FINITE),
    )
