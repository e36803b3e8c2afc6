"""What the constraints over words mean: automata, tables, diagrams and sliding sums."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from decision_diagrams import ValueSet
from fzn_backend.checker.builtins import Definition, Ints

Sets = Sequence[ValueSet]

# Hashing a table costs several scans and far more memory than the table, so it must be earned.
_SCANS_BEFORE_HASHING = 8


def _regular(
    v: Ints, word: Ints, _: int, first: int, last: int, moves: Ints, state: int, final: ValueSet
) -> bool:
    width = last - first + 1
    for x in word:
        symbol = v[x]
        if state == 0 or not first <= symbol <= last:
            return False
        state = moves[(state - 1) * width + symbol - first]
    return state in final


def _regular_nfa(
    v: Ints, word: Ints, _: int, first: int, last: int, moves: Sets, start: int, final: ValueSet
) -> bool:
    width = last - first + 1
    states = {start}
    for x in word:
        if not first <= v[x] <= last:
            return False
        states = {after for state in states for after in moves[(state - 1) * width + v[x] - first]}
    return any(state in final for state in states)


def _cost_regular(
    v: Ints,
    word: Ints,
    _: int,
    symbols: int,
    moves: Ints,
    state: int,
    final: ValueSet,
    costs: Ints,
    total: int,
) -> bool:
    cost = 0
    for x in word:
        if state == 0 or not 1 <= v[x] <= symbols:
            return False
        cell = (state - 1) * symbols + v[x] - 1
        state, cost = moves[cell], cost + costs[cell]
    return state in final and cost == v[total]


def _sliding_sum(v: Ints, low: int, up: int, window: int, word: Ints) -> bool:
    sums = [0, *accumulate(map(v.__getitem__, word))]
    return all(low <= sums[end] - sums[end - window] <= up for end in range(window, len(sums)))


class _Rows:
    """The rows of a flat table."""

    def __init__(self, entries: Ints, width: int) -> None:
        self._entries = entries
        self._width = width
        self._scans = 0
        self._hashed: frozenset[tuple[int, ...]] | None = None

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return zip(*[iter(self._entries)] * self._width, strict=True)

    def __contains__(self, row: tuple[int, ...]) -> bool:
        if self._scans < _SCANS_BEFORE_HASHING:
            self._scans += 1
            return row in iter(self)
        if self._hashed is None:
            self._hashed = frozenset(self)
        return row in self._hashed


class Languages:
    """The definitions, with an index made once for each array that needs one."""

    def __init__(self) -> None:
        # The keys hold identities of arrays, which the model keeps alive.
        self._rows: dict[tuple[int, int], _Rows] = {}
        self._edges: dict[int, dict[int, list[int]]] = {}
        self.definitions: dict[str, Definition] = {
            "mddsat_regular": _regular,
            "mddsat_regular_nfa": _regular_nfa,
            "mddsat_cost_regular": _cost_regular,
            "mddsat_sliding_sum": _sliding_sum,
            "mddsat_table_int": self._table,
            "mddsat_table_bool": self._table,
            "mddsat_mdd": self._mdd,
            "mddsat_mdd_nondet": self._mdd,
            "mddsat_cost_mdd": self._cost_mdd,
        }

    def _table(self, v: Ints, word: Ints, entries: Ints) -> bool:
        key = id(entries), len(word)
        if key not in self._rows:
            self._rows[key] = _Rows(entries, len(word))
        return tuple(map(v.__getitem__, word)) in self._rows[key]

    def _mdd(
        self, v: Ints, word: Ints, _: Ints, sources: Ints, labels: Sets, targets: Ints
    ) -> bool:
        leaving = self._edges_by_source(sources)
        nodes = {1}
        for x in word:
            edges = (edge for node in nodes for edge in leaving.get(node, ()))
            nodes = {targets[edge] for edge in edges if v[x] in labels[edge]}
        return 0 in nodes

    def _cost_mdd(
        self,
        v: Ints,
        word: Ints,
        _: Ints,
        sources: Ints,
        labels: Sets,
        costs: Ints,
        targets: Ints,
        total: int,
    ) -> bool:
        leaving = self._edges_by_source(sources)
        node, cost = 1, 0
        for x in word:
            taken = next((edge for edge in leaving.get(node, ()) if v[x] in labels[edge]), None)
            if taken is None:
                return False
            node, cost = targets[taken], cost + costs[taken]
        return node == 0 and cost == v[total]

    def _edges_by_source(self, sources: Ints) -> dict[int, list[int]]:
        if id(sources) not in self._edges:
            leaving: dict[int, list[int]] = {}
            for edge, source in enumerate(sources):
                leaving.setdefault(source, []).append(edge)
            self._edges[id(sources)] = leaving
        return self._edges[id(sources)]
