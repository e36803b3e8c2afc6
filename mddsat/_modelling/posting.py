"""Global constraints as the records of `cp_solver`."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from cp_solver.atoms import FALSE, TRUE
from cp_solver.building.diagrams import DiagramBuilder
from cp_solver.building.sliding_sum import add_sliding_sum
from cp_solver.constraints import AllDifferent
from cp_solver.constraints.circuit import Circuit
from cp_solver.constraints.connectives import at_most, conjunction
from cp_solver.constraints.cumulative import Cumulative, Task
from cp_solver.constraints.no_overlap import Box, NoOverlap

_Word = Sequence[int]

_FEW_VALUES = 128


def _all_different(builder: DiagramBuilder, word: _Word) -> None:
    if len(word) > 1:
        builder.constraints.append(AllDifferent(word, False, builder.origin))


def _sliding_sum(builder: DiagramBuilder, word: _Word, window: int, low: int, high: int) -> None:
    add_sliding_sum(builder, TRUE, FALSE, low, high, window, word)


def _cumulative(
    builder: DiagramBuilder,
    starts: _Word,
    durations: _Word,
    demands: _Word,
    present: _Word,
    capacity: _Word,
) -> None:
    tasks = list(map(Task, starts, durations, demands, _literals(builder, present)))
    builder.constraints.append(Cumulative(tasks, capacity[0], builder.origin))


def _no_overlap(builder: DiagramBuilder, *columns: _Word) -> None:
    """The columns are the starts in each dimension, the sizes in each, and the presences."""
    dimensions = len(columns) // 2
    starts, sizes = columns[:dimensions], columns[dimensions:-1]
    boxes = []
    for box, present in enumerate(_literals(builder, columns[-1])):
        sides = [(start[box], size[box]) for start, size in zip(starts, sizes, strict=True)]
        for _, size in sides:
            builder.add_linear([(1, size)], ">=", 0)
        boxes.append(Box(sides, present))
    if len(boxes) > 1:
        builder.constraints.append(NoOverlap(boxes, builder.origin))


def _circuit(builder: DiagramBuilder, successors: _Word, may_skip: bool) -> None:
    if successors:
        builder.constraints.append(Circuit(successors, 0, may_skip, builder.origin))


def _lex_order(builder: DiagramBuilder, first: _Word, second: _Word, strict: bool) -> None:
    """While the words are tied, the next pair is in order."""
    is_tied = TRUE
    for x, y in zip(first, second, strict=False):
        if x != y:
            builder.add_linear([(1, x), (-1, y)], "<=", 0, condition=is_tied)
            is_tied = conjunction(builder, is_tied, at_most(builder, [(1, y), (-1, x)], 0))
    if len(first) + strict > len(second):
        builder.add_clause([-is_tied])


def _value_precedence(builder: DiagramBuilder, word: _Word, *order: int) -> None:
    for earlier, later in pairwise(order):
        is_unseen = TRUE
        for x in word:
            builder.add_clause([-is_unseen, -builder.compare(x, "==", later)])
            is_unseen = conjunction(builder, is_unseen, -builder.compare(x, "==", earlier))


def _bin_packing(builder: DiagramBuilder, bins: _Word, loads: _Word, *sizes: int) -> None:
    """The total is redundant, and shows early when too much room is wasted."""
    for x in bins:
        builder.add_clause([builder.compare(x, ">=", 0)])
        builder.add_clause([builder.compare(x, "<=", len(loads) - 1)])
    for place, load in enumerate(loads):
        items = [
            (size, builder.compare(x, "==", place)) for x, size in zip(bins, sizes, strict=True)
        ]
        builder.add_linear([(-1, load)], "==", 0, items)
    builder.add_linear([(1, load) for load in loads], "==", sum(sizes))


def _distinct_count(builder: DiagramBuilder, word: _Word, count: _Word) -> None:
    """It counts the values that are taken or, if those are too many, the first taker of each."""
    domains = [builder.domains[x] for x in word]
    if sum(domain.size for domain in domains) <= len(word) * max(len(word), _FEW_VALUES):
        values = sorted(set().union(*domains))
        others = [[-builder.compare(x, "==", value) for x in word] for value in values]
        counted = [-conjunction(builder, *own) for own in others]
    else:
        others = [[_differ(builder, x, y) for y in word[:place]] for place, x in enumerate(word)]
        counted = [conjunction(builder, *own) for own in others]
    builder.add_linear([(-1, count[0])], "==", 0, [(1, literal) for literal in counted])


def _differ(builder: DiagramBuilder, x: int, y: int) -> int:
    literal = builder.new_literal()
    builder.add_linear([(1, x), (-1, y)], "!=", 0, condition=literal)
    builder.add_linear([(1, x), (-1, y)], "==", 0, condition=-literal)
    return literal


def _literals(builder: DiagramBuilder, conditions: _Word) -> list[int]:
    return [builder.compare(variable, "==", 1) for variable in conditions]


POSTINGS: dict[str, Callable[..., None]] = {
    "all_different": _all_different,
    "sliding_sum": _sliding_sum,
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "circuit": _circuit,
    "lex_order": _lex_order,
    "value_precedence": _value_precedence,
    "bin_packing": _bin_packing,
    "distinct_count": _distinct_count,
}
"""Each takes a builder, the variables for a `Global`'s arrays, and then its parameters."""
