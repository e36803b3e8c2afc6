"""The cost of a link as a function of its total, given by the points at which it bends."""

from bisect import bisect_left
from collections.abc import Sequence, Set
from itertools import pairwise

from cp_solver.atoms import TRUE
from cp_solver.constraints import Constraint, Linear
from cp_solver.rows.operands import TooWide
from cp_solver.rows.parts import Parts
from cp_solver.rows.rules import Block
from cp_solver.rows.sums import Sum
from decision_diagrams import DiagramTooLarge
from decision_diagrams._conjunction import CONSTANT, Conjunction, arrange

Points = tuple[tuple[int, int], ...]
"""Totals in increasing order, each with its cost. With none, no total is allowed."""

_MOST_STEPS = 1_000_000


def points_within(low: int, high: int, reach: tuple[int, int]) -> Points:
    """No cost from `low` to `high`, and no other total."""
    low, high = max(low, reach[0]), min(high, reach[1])
    return tuple([(total, 0) for total in sorted({low, high})]) if low <= high else ()


def summed(functions: Sequence[Points]) -> Points:
    if len(functions) == 1 or not all(functions):
        return min(functions, key=len)
    low = max(points[0][0] for points in functions)
    high = min(points[-1][0] for points in functions)
    totals = sorted({total for points in functions for total, _ in points if low <= total <= high})
    return tuple([(total, sum(cost_at(points, total) for points in functions)) for total in totals])


def cost_at(points: Points, total: int) -> int:
    place = bisect_left(points, (total,))
    if points[place][0] == total:
        return points[place][1]
    (before, start), (after, end) = points[place - 1], points[place]
    return start + (end - start) * (total - before) // (after - before)


def cost_of_total(
    parts: Parts, constraints: Sequence[Constraint], objective: Sum, total: int
) -> Points | None:
    """The least objective that the constraints allow at each total, or None if that is too hard."""
    domain = parts.problem.domains[total]
    if len(constraints) == 1 and (limits := _limits(constraints[0])) and not objective:
        return points_within(*limits, (domain.min, domain.max))
    if (compiled := compiled_over(parts, constraints, objective, {total})) is None:
        return None
    (result, block), compiler = compiled, parts.compiler
    values = block.operands.values[result.variables[0]]
    key = result.mdd, result.prices[0], block.constant
    if key not in compiler.pool.tables:
        compiler.pool.tables[key] = _bends(result, values, block.constant)
    points: Points = compiler.pool.tables[key]
    return points


def compiled_over(
    parts: Parts, constraints: Sequence[Constraint], objective: Sum, kept: Set[int]
) -> tuple[Conjunction, Block] | None:
    """A diagram with a layer for each of these variables, or None if that is too hard."""
    compiler = parts.compiler
    try:
        block = Block(parts.problem, compiler.pool, constraints, objective, kept, lambda _: True)
        bases = {block.operands.of_variable[variable][0] for variable in sorted(kept)}
        if block.left_out or CONSTANT in bases:
            return None
        rules, values = [*block.rules, *block.sums, *block.prices], block.operands.values
        is_anchor = [number in bases for number in range(len(values))]
        order = arrange(is_anchor, [rule.variables for rule in rules], [], [])[0]
        return compiler.conjoiner.conjoin(values, rules, order, bases, _MOST_STEPS), block
    except (TooWide, DiagramTooLarge):
        return None


def _limits(constraint: Constraint) -> tuple[int, int] | None:
    """Those of a constraint that only limits one variable."""
    if type(constraint) is not Linear or constraint.condition != TRUE or constraint.literal_terms:
        return None
    if len(constraint.terms) != 1 or constraint.relation == "!=":
        return None
    ((weight, _),), far = constraint.terms, 2**200
    has_most = constraint.relation != (">=" if weight > 0 else "<=")
    has_least = constraint.relation != ("<=" if weight > 0 else ">=")
    low, high = -(-constraint.constant // weight), constraint.constant // weight
    return low if has_least else -far, high if has_most else far


def _bends(result: Conjunction, values: Sequence[int], constant: int) -> Points:
    """A total between two others that is not allowed gets a cost too, which only relaxes."""
    prices = dict(zip(values, result.prices[0], strict=False))
    edges = () if result.mdd.is_empty else result.mdd.layers[0]
    costs = {x: constant + edge.cost + prices.get(x, 0) for edge in edges for x in edge.label}
    for before, after in pairwise(sorted(costs)):
        costs.update(dict.fromkeys(range(before + 1, after), costs[before]))
    return tuple(
        (total, cost)
        for total, cost in sorted(costs.items())
        if total - 1 not in costs
        or total + 1 not in costs
        or costs[total - 1] + costs[total + 1] != 2 * cost
    )
