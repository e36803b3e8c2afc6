"""The choice among the ways to see rows in a problem."""

import math
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from cp_solver.constraints import Diagram, Linear
from cp_solver.options import Options
from cp_solver.problem import Problem
from cp_solver.rows.assignments import by_value
from cp_solver.rows.chains import ordering_chains
from cp_solver.rows.finding import NO_ROW, Finder, Rows, Source

_FEW = 3
_SEVERAL = 5
_MANY_COVERS = 20
_TINY_CUT = 0.12
_SMALL_CUT = 0.4
# Rows in the usual sense that cut no more than this are taken without a look at rows by value.
_CLEAR_CUT = 0.45


class Likeness(Enum):
    """How much rows look like a roster's. Nearly any problem can be cut into parts somehow."""

    PLAIN = auto()  # named by diagrams, and joined by covers
    EVIDENT = auto()  # alike in size, and joined by little but many covers
    LIKELY = auto()
    DOUBTFUL = auto()
    CELLS = auto()  # no rows at all, but single variables


class Found(NamedTuple):
    """Rows of a restated problem, whose further variables have sources in the given one."""

    finder: Finder
    row_of: list[int]  # by variable
    owners: list[int]  # by constraint
    sources: Mapping[int, Source]
    likeness: Likeness = Likeness.PLAIN
    is_neat: bool = True  # whether they cut little, and sums join them rather than pairs


def given_rows(problem: Problem, words: list[list[int]]) -> Found:
    """Rows that grow from these sequences of variables."""
    from cp_solver.rows.copies import with_copies

    restated, sources, ties = with_copies(problem)
    finder = Finder(restated)
    for index in ties:
        finder.graph.ignore(index)
    partition = finder.grown(words)
    return Found(finder, partition.variables, partition.constraints, sources)


def find_rows(problem: Problem, options: Options, allowance: float = math.inf) -> Found | None:
    """This is quick, and imports little, since most problems have no rows.

    Only rows by value take long. They raise `PutOff` if that is more work than the allowance.
    """
    from cp_solver.rows.copies import with_copies

    restated, sources, ties = with_copies(problem)
    finder = Finder(restated)
    if not options.merge:
        return _as_stated(finder, sources)
    finder.chains = set(ordering_chains(finder))
    for index in [*ties, *finder.chains]:
        finder.graph.ignore(index)
    rows = finder.best()
    if rows is not None and rows.partition.rows == 1:
        if len(finder.words[0]) >= options.parameters.lone_row_length:
            return _lone(finder, sources)
        rows = None
    if not sources and (rows is None or not _is_clear(rows)):
        other = by_value(finder, rows.partition.cut if rows and _rank(rows)[0] else 1, allowance)
        if other is not None and (rows is None or _rank(other[1]) > _rank(rows)):
            finder, rows, sources = other
    if rows is None or not (rows.is_named or rows.partition.cut <= options.parameters.most_cut):
        return None
    own = rows.partition
    is_neat = own.cut <= _SMALL_CUT and own.covers >= _FEW * max(own.pairs, 1)
    return Found(finder, own.variables, own.constraints, sources, _likeness(rows), is_neat)


def _is_clear(rows: Rows) -> bool:
    partition = rows.partition
    is_plain = _FEW * partition.pairs <= partition.covers and _rank(rows)[0]
    return partition.cut <= _CLEAR_CUT and (rows.is_named or is_plain)


def _rank(rows: Rows) -> tuple[bool, float]:
    """Any horizon can be cut into a few stretches at little cost, but few sums join those."""
    partition = rows.partition
    is_covered = partition.covers >= max(_FEW, min(partition.pairs, _MANY_COVERS))
    return is_covered and partition.large_rows >= _FEW, -partition.cut * (1 + _pair_share(rows))


def _pair_share(rows: Rows) -> float:
    return rows.partition.pairs / (1 + rows.partition.covers)


def _likeness(rows: Rows) -> Likeness:
    """A roster has several rows of like size, and its links are sums over many of them."""
    partition = rows.partition
    is_covered = partition.covers >= max(partition.pairs, _FEW)
    # An order on alike rows joins them in pairs, which can outnumber the covers.
    has_many, cuts_little = partition.covers >= _MANY_COVERS, partition.cut <= _SMALL_CUT
    if rows.is_named and (is_covered or has_many or cuts_little):
        return Likeness.PLAIN
    are_alike = partition.large_rows == partition.rows >= _SEVERAL
    if are_alike and has_many and is_covered and partition.cut <= _TINY_CUT:
        return Likeness.EVIDENT
    # So does a limit on the difference between any two loads, with one or two links for each pair.
    is_fair = partition.pairs <= 2 * partition.rows**2 and partition.large_rows == partition.rows
    has_covers = is_covered or (has_many and (cuts_little or is_fair))
    return Likeness.LIKELY if has_covers and partition.large_rows >= _FEW else Likeness.DOUBTFUL


def _lone(finder: Finder, sources: Mapping[int, Source]) -> Found:
    """In a lone row, such as a rotating roster, the sums that reach across it are the links.

    Without any, its diagram would be that of the whole problem, which seldom compiles.
    """
    (word,), has_links = finder.words, False
    places = {variable: place for place, variable in enumerate(word)}
    for index, constraint in enumerate(finder.problem.constraints):
        if type(constraint) is Linear:
            own = [places[variable] for variable in finder.scope(constraint) if variable in places]
            if own and 2 * (max(own) - min(own)) > len(word):
                finder.graph.ignore(index)
                has_links = True
    partition = finder.grown([word])
    return Found(finder, partition.variables, partition.constraints, sources, is_neat=has_links)


def _as_stated(finder: Finder, sources: Mapping[int, Source]) -> Found | None:
    """Without merging, a row is one long diagram."""
    row_of = [NO_ROW] * len(finder.under)
    owners = [NO_ROW] * len(finder.problem.constraints)
    rows = {frozenset(word): row for row, word in enumerate(finder.words)}
    diagrams = [(i, c) for i, c in enumerate(finder.problem.constraints) if type(c) is Diagram]
    for index, diagram in sorted(diagrams, key=lambda pair: -pair[1].mdd.edge_count):
        scope = frozenset(map(finder.under.__getitem__, diagram.variables)) - {0}
        if (row := rows.pop(scope, None)) is not None:
            owners[index] = row
            for variable in map(finder.under.__getitem__, diagram.scope()):
                row_of[variable] = (
                    row if variable and row_of[variable] == NO_ROW else row_of[variable]
                )
    return Found(finder, row_of, owners, sources) if finder.words else None
