"""A problem without rows, made ready for the relaxation all the same.

A variable whose single values matter is a row of one layer, together with what is looked up from
it. That gives the convex hull of its values. Any other is a scalar, and so the relaxation is the
problem's linear program.
"""

from collections import Counter

from cp_solver.atoms import BOOLEAN, TRUE
from cp_solver.constraints import AllDifferent, Clause, Linear, Lookup, Maximum
from cp_solver.parameters import Parameters
from cp_solver.problem import Problem
from cp_solver.rows.discovery import Found, Likeness
from cp_solver.rows.finding import NO_ROW, Finder
from cp_solver.rows.sums import is_equation

_FEW_VALUES = 64
_LINEAR_KINDS = AllDifferent, Clause, Linear, Lookup, Maximum


def cells_of(problem: Problem, parameters: Parameters) -> Found | None:
    """None if the program would be too large, or would leave out much of the problem."""
    rules, domains = problem.constraints, problem.domains
    if not 0 < len(rules) <= parameters.most_lp_links:
        return None
    kinds = Counter(map(type, rules))
    conditional = sum(type(rule) is Linear and rule.condition != TRUE for rule in rules)
    if sum(map(kinds.__getitem__, _LINEAR_KINDS)) - conditional < parameters.least_linear * len(
        rules
    ):
        return None
    finder = Finder(problem)
    cells = set(finder.tested)
    for rule in rules:
        if type(rule) is Lookup or type(rule) is AllDifferent:
            cells.update(rule.arguments() if type(rule) is Lookup else rule.scope())
    cells = {x for x in cells if x and domains[x] is not BOOLEAN and domains[x].size <= _FEW_VALUES}
    if len(cells) > parameters.most_cells:
        return None
    row_of = [NO_ROW] * len(domains)
    for row, cell in enumerate(sorted(cells)):
        row_of[cell] = row
    scopes = list(map(finder.scope, rules))
    for rule, scope in zip(rules, scopes, strict=True):
        if type(rule) is Lookup and scope == {rule.position, rule.result}:
            _join(row_of, rule.position, rule.result)
        elif is_equation(rule) and len(scope) == 2:
            _join(row_of, *sorted(scope, key=row_of.__getitem__, reverse=True))
    owners = [{row_of[variable] for variable in scope} for scope in scopes]
    return Found(
        finder,
        row_of,
        [min(own) if len(own) == 1 else NO_ROW for own in owners],
        {},
        Likeness.CELLS,
    )


def _join(row_of: list[int], argument: int, function: int) -> None:
    if row_of[function] == NO_ROW:
        row_of[function] = row_of[argument]
