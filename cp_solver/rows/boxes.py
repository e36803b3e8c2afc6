"""A rule over a few cells of different rows, as links.

Such a rule, that a trainee works with a mentor for example, is compiled to the cost of each tuple
of the cells' values, whatever helpers it has. The tuples that it forbids are then covered by boxes.
A box has a set of values for each cell, and its link says that not all cells lie in theirs.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from cp_solver.constraints import Constraint
from cp_solver.rows.costs import compiled_over
from cp_solver.rows.parts import Parts
from cp_solver.rows.sums import Sum
from decision_diagrams._conjunction import Conjunction

MOST_CELLS = 4
_MOST_TUPLES = 2000
_MOST_BOXES = 40

Word = tuple[int, ...]


class Box(NamedTuple):
    sides: tuple[tuple[int, ...], ...]  # by cell
    cost: int | None  # above the least of all tuples; None if its tuples are forbidden


class Boxes(NamedTuple):
    """Those that have a cost share no tuple, so their costs add up."""

    cells: Sequence[int]
    least: int
    boxes: Sequence[Box]


def boxes_of(
    parts: Parts, constraints: Sequence[Constraint], objective: Sum, cells: set[int]
) -> Boxes | None:
    """None if that is too hard, or takes too many boxes."""
    domains, tables = parts.problem.domains, parts.compiler.pool.tables
    if prod(domains[cell].size for cell in cells) > _MOST_TUPLES:
        return None
    if (compiled := compiled_over(parts, constraints, objective, cells)) is None:
        return None
    result, block = compiled
    alphabets = tuple([block.operands.values[base] for base in result.variables])
    if (key := ("boxes", result.mdd, tuple(result.prices), alphabets)) not in tables:
        parts.compiler.spend(10 * prod(map(len, alphabets)))
        costs = _costs(result, alphabets)
        least = min(costs.values(), default=0)
        tables[key] = least, list(_cover(alphabets, {x: own - least for x, own in costs.items()}))
    least, boxes = tables[key]
    variables = [block.operands.variables[base] for base in result.variables]
    return Boxes(variables, least + block.constant, boxes) if len(boxes) <= _MOST_BOXES else None


def _costs(result: Conjunction, alphabets: Sequence[Word]) -> dict[Word, int]:
    paths: list[tuple[Word, int, int]] = [] if result.mdd.is_empty else [((), 0, 0)]
    for edges, values, own in zip(result.mdd.layers, alphabets, result.prices, strict=True):
        prices = dict(zip(values, own, strict=False))
        paths = [
            ((*word, value), edge.target, cost + edge.cost + prices.get(value, 0))
            for word, node, cost in paths
            for edge in edges
            if edge.source == node
            for value in edge.label
        ]
    return {word: cost for word, _, cost in paths}


def _cover(alphabets: Sequence[Word], costs: Mapping[Word, int]) -> Iterator[Box]:
    """Each tuple that is still uncovered grows into as large a box as it can, cell by cell."""
    covered: set[Word] = set()
    for word in product(*alphabets):
        if (cost := costs.get(word)) == 0 or word in covered:
            continue
        sides: list[Word] = [(value,) for value in word]
        for place, values in enumerate(alphabets):
            sides[place] = tuple(
                value
                for value in values
                if all(
                    costs.get(own) == cost and (cost is None or own not in covered)
                    for own in product(*sides[:place], [value], *sides[place + 1 :])
                )
            )
        covered.update(product(*sides))
        yield Box(tuple(sides), cost)
