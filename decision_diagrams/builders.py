"""Diagrams from automata, tables and other rules, and from other diagrams.

`domains` holds one set for each layer, and the result accepts only words within them. A domain
costs its gaps, not its values. A bad argument raises ValueError, and a cost past `MAX_VALUE`, of
an edge or of a path from the root or to the terminal, raises OverflowError. An automaton or a list
of edges that unfolds into more than 100 million edges raises `DiagramTooLarge`. Signal handlers run
during a build, and their exceptions end it.
"""

from collections.abc import Iterable

from decision_diagrams import _kernel
from decision_diagrams.mdd import Mdd
from decision_diagrams.value_set import MAX_VALUE, ValueSet

_Ranges = tuple[tuple[int, int], ...]


def from_dfa(
    transitions: Iterable[int],
    start: int,
    accepting: Iterable[int],
    domains: Iterable[ValueSet],
    *,
    symbols: range,
    costs: Iterable[int] | None = None,
) -> Mdd:
    """The words that a deterministic automaton accepts.

    `transitions` and `costs` are flat, with a row for each state and a column for each symbol.
    States count from 1, and a transition to 0 rejects.

    >>> no_two_ones = from_dfa([1, 2, 1, 0], 1, [1, 2], [ValueSet([0, 1])] * 2, symbols=range(2))
    >>> list(no_two_ones.words())
    [(0, 0), (0, 1), (1, 0)]
    """
    return Mdd(
        _kernel.from_dfa(
            tuple(transitions),
            None if costs is None else tuple(costs),
            _ends(symbols),
            start,
            _states(accepting),
            _ranges(domains),
        )
    )


def from_nfa(
    transitions: Iterable[ValueSet],
    start: int,
    accepting: Iterable[int],
    domains: Iterable[ValueSet],
    *,
    symbols: range,
) -> Mdd:
    """The words that a nondeterministic automaton accepts, with no more nodes a layer than states.

    `transitions` is laid out as for `from_dfa`, with a set of states in each place.

    >>> moves = [ValueSet([1]), ValueSet([1, 2]), ValueSet(), ValueSet()]
    >>> list(from_nfa(moves, 1, [2], [ValueSet([0, 1])] * 2, symbols=range(2)).words())
    [(0, 1), (1, 1)]
    """
    return Mdd(
        _kernel.from_nfa(
            _ranges(transitions), _ends(symbols), start, _states(accepting), _ranges(domains)
        )
    )


def from_table(rows_flat: Iterable[int], domains: Iterable[ValueSet]) -> Mdd:
    """The rows of a table, given one after the other. There must be at least one column.

    >>> list(from_table([2, 1, 1, 9, 1, 2], [ValueSet([1, 2])] * 2).words())
    [(1, 2), (2, 1)]
    """
    return Mdd(_kernel.from_table(tuple(rows_flat), _ranges(domains)))


def from_edges(
    levels: Iterable[int],
    sources: Iterable[int],
    labels: Iterable[ValueSet],
    targets: Iterable[int],
    domains: Iterable[ValueSet],
    *,
    costs: Iterable[int] | None = None,
) -> Mdd:
    """A diagram written out as for MiniZinc's `mdd`. It may be nondeterministic.

    Node 1 is the root and node 0 the terminal. `levels` has the layer, counted from 1, of each node
    from 1 on, and every edge goes from one level to the next.

    >>> labels = [ValueSet([1, 2]), ValueSet([3])]
    >>> list(from_edges([1, 2], [1, 2], labels, [2, 0], [ValueSet.interval(1, 9)] * 2).words())
    [(1, 3), (2, 3)]
    """
    return Mdd(
        _kernel.from_edges(
            tuple(levels),
            tuple(sources),
            _ranges(labels),
            tuple(targets),
            None if costs is None else tuple(costs),
            _ranges(domains),
        )
    )


def from_sliding_sum(
    low: int, high: int, window: int, domains: Iterable[ValueSet], *, max_edges: int
) -> Mdd:
    """The words in which every `window` consecutive values sum to between `low` and `high`.

    Raises `DiagramTooLarge` once it has drafted `max_edges` edges and needs more. The count is
    taken before reduction, and an edge counts once more for each 32 windows that overlap on it, so
    the budget bounds time and memory.

    >>> list(from_sliding_sum(1, 1, 2, [ValueSet([0, 1])] * 3, max_edges=100).words())
    [(0, 1, 0), (1, 0, 1)]
    """
    for bound in (low, high):
        if not -(2**63) <= bound < 2**63:
            raise ValueError(f"the bound {bound} does not fit in 64 bits")
    return Mdd(_kernel.from_sliding_sum(low, high, window, _ranges(domains), _budget(max_edges)))


def universal(domains: Iterable[ValueSet]) -> Mdd:
    """All words within the domains.

    >>> universal([ValueSet.interval(1, 10**9)] * 3)
    <Mdd: 3 layers, 4 nodes, 3 edges>
    """
    return Mdd(_kernel.universal(_ranges(domains)))


def complement(mdd: Mdd, domains: Iterable[ValueSet]) -> Mdd:
    """The words within the domains that a deterministic diagram rejects. They have no costs.

    >>> bits = [ValueSet([0, 1])] * 2
    >>> list(complement(from_table([0, 0, 1, 1], bits), bits).words())
    [(0, 1), (1, 0)]
    """
    return Mdd(_kernel.complement(mdd._native, _ranges(domains)))


def intersect(a: Mdd, b: Mdd, *, max_edges: int | None = None) -> Mdd:
    """The words that two diagrams of equal arity both accept, at the sum of their costs.

    Raises `DiagramTooLarge` if the product has more than `max_edges` edges before reduction.

    >>> list(intersect(universal([ValueSet([1, 2])]), universal([ValueSet([2, 3])])).words())
    [(2,)]
    """
    budget = MAX_VALUE if max_edges is None else _budget(max_edges)
    return Mdd(_kernel.intersect(a._native, b._native, budget))


def choice(if_false: Mdd, if_true: Mdd) -> Mdd:
    """The words of `if_false` after a 0 and those of `if_true` after a 1, at the same costs.

    >>> list(choice(universal([ValueSet([7])]), universal([ValueSet([8, 9])])).words())
    [(0, 7), (1, 8), (1, 9)]
    """
    return Mdd(_kernel.choice(if_false._native, if_true._native))


def _ranges(sets: Iterable[ValueSet]) -> tuple[_Ranges, ...]:
    return tuple([values.ranges for values in sets])


def _states(states: Iterable[int]) -> _Ranges:
    return (states if isinstance(states, ValueSet) else ValueSet(states)).ranges


def _ends(symbols: range) -> tuple[int, int]:
    if symbols.step != 1:
        raise ValueError(f"the symbols must be consecutive, which {symbols} is not")
    return (symbols.start, symbols.stop - 1) if symbols else (1, 0)


def _budget(max_edges: int) -> int:
    if max_edges < 0:
        raise ValueError(f"max_edges, {max_edges}, is negative")
    return min(max_edges, MAX_VALUE)
