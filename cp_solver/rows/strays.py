"""Variables outside the rows that are really constants.

A day of leave is fixed, so the compiler takes it out of its row's rules, but may leave it in the
cover. As a free variable it would let an absent person work.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from cp_solver.constraints import Constraint
from cp_solver.constraints.builder import Builder
from decision_diagrams import ValueSet

_MOST_VALUES = 300
_MOST_VARIABLES = 4


class _Trial:
    """An `Assignment` in which one variable has a value, and all others are fixed."""

    def __init__(self, problem: Builder, variable: int, value: int) -> None:
        self._problem, self._variable, self._value = problem, variable, value

    def value(self, variable: int) -> int:
        if variable < 0:
            return -self.value(-variable)
        if (literal := self._problem.indicators.get(variable)) is not None:
            return int(self.is_true(literal))
        return self._value if variable == self._variable else self._problem.domains[variable].min

    def is_true(self, literal: int) -> bool:
        variable, values = self._problem.atoms[abs(literal)]
        return (self.value(variable) in values) == (literal > 0)


def fix_strays(
    problem: Builder,
    constraints: Sequence[Constraint],
    scope_of: Callable[[Constraint], set[int]],
    is_stray: Callable[[int], bool],
) -> tuple[set[int], list[Constraint]]:
    """Give one value to each stray that a constraint on it alone leaves no other.

    Returns those variables, and the constraints that still say something.
    """
    scopes = {
        index: scope
        for index, constraint in enumerate(constraints)
        if len(constraint.scope()) + len(constraint.literal_scope()) <= _MOST_VARIABLES
        if all(map(is_stray, scope := scope_of(constraint)))
    }
    users: defaultdict[int, list[int]] = defaultdict(list)
    for index, scope in scopes.items():
        for variable in scope:
            users[variable].append(index)
    fixed: set[int] = set()
    pending, settled = list(scopes), set()
    for index in pending:  # which grows
        free = scopes[index] - fixed
        variable = min(free, default=0)
        if len(free) > 1 or index in settled or problem.domains[variable].size > _MOST_VALUES:
            continue
        holds, domain = constraints[index].holds, problem.domains[variable]
        values = [value for value in domain if holds(_Trial(problem, variable, value))]
        if len(values) == 1:
            settled.add(index)
            problem.domains[variable] = ValueSet(values) if variable else domain
            fixed.add(variable)
            pending += users.pop(variable, ())
    return fixed - {0}, [own for index, own in enumerate(constraints) if index not in settled]
