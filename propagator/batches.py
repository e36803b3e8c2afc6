"""Many variables or constraints in one call, which spares the Python that would run for each."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import groupby

from decision_diagrams import ValueSet
from propagator import _kernel
from propagator._codes import RELATIONS
from propagator.engine import Engine

_Names = Sequence[int] | Mapping[int, int]


def new_variables(
    engine: Engine, domains: Sequence[ValueSet], eager_values: int, eager: Set[int] = frozenset()
) -> list[int]:
    """`Engine.new_variable` of each, with at most about so many values that get literals at once.

    The narrowest variables have those, and the others get their literals on demand. The variables
    at the places in `eager` get theirs at once in any case.
    """
    usual, least, most = next(row[1:4] for row in _kernel.parameters() if row[0] == "eager_size")
    limit = usual
    if len(domains) * usual > eager_values:
        sizes = Counter[int]()
        for domain, copies in Counter(domains).items():
            sizes[domain.size] += copies
        for size in sorted(sizes):
            eager_values -= size * sizes[size]
            if eager_values < 0:
                limit = min(usual, max(least, size - 1))
                break
    if limit == usual and not eager:
        return list(map(engine.new_variable, domains))
    variables: list[int] = []
    for is_eager, places in groupby(range(len(domains)), eager.__contains__):
        engine._kernel.tune("eager_size", most if is_eager else limit)
        variables += map(engine.new_variable, map(domains.__getitem__, places))
    engine._kernel.tune("eager_size", usual)
    return variables


def add_clauses(engine: Engine, clauses: Iterable[Sequence[int]], literals: _Names) -> None:
    """`Engine.add_clause` of each, where `x` in a clause stands for `literals[x]`.

    >>> from propagator import Engine
    >>> engine = Engine()
    >>> a, b = engine.new_literal(), engine.new_literal()
    >>> add_clauses(engine, [[0, 1], [2]], [a, b, -a])
    >>> engine.solve([-b])
    <Status.EXHAUSTED: 1>
    """
    engine._kernel.add_clauses(clauses, literals)


def add_linears(
    engine: Engine, rows: Iterable[Sequence[object]], variables: _Names, literals: _Names
) -> None:
    """`Engine.add_linear` of each, renamed likewise. No row is taken after one that fails.

    A row starts with the terms, the literal terms, the relation, the constant and the condition.
    """
    engine._kernel.add_linears(rows, variables, literals, RELATIONS)
