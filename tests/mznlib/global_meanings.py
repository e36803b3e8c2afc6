"""One call of each global that mznlib/ redefines, beside its meaning in plain Python.

Every call is over `x`, four variables in 0..3, and perhaps over `n` in -1..3.
"""

import operator
from collections.abc import Callable
from typing import NamedTuple


class Global(NamedTuple):
    call: str
    holds: Callable[[tuple[int, ...], int], bool]
    native: str | None = None  # the predicate that a plain call must reach the solver as


def _matrix(rows) -> str:
    return "[|" + "|".join(", ".join(map(_literal, row)) for row in rows) + "|]"


def _literal(value) -> str:
    if isinstance(value, set):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    return str(value).lower()


def _columns(edges) -> str:
    return ", ".join(f"[{', '.join(map(_literal, column))}]" for column in zip(*edges, strict=True))


def _path_costs(edges, word, start, ends) -> set[int]:
    """The costs of the paths that spell `word`. An edge is (source, label, cost, target)."""
    reached = {(start, 0)}
    for letter in word:
        reached = {
            (target, total + cost)
            for node, total in reached
            for source, label, cost, target in edges
            if source == node and letter in label
        }
    return {total for node, total in reached if node in ends}


def _run_costs(table, word, first_symbol=1, costs=None) -> set[int]:
    """The costs of an automaton's runs from state 2 to state 1 or 3."""
    edges = [
        (row + 1, {first_symbol + column}, costs[row][column] if costs else 0, target)
        for row, entries in enumerate(table)
        for column, entry in enumerate(entries)
        for target in (entry if isinstance(entry, set) else {entry} - {0})
    ]
    return _path_costs(edges, word, 2, {1, 3})


_DFA = [[1, 2, 0], [3, 2, 1], [0, 1, 3]]
_COSTS = [[1, -1, 9], [0, 2, -1], [9, 1, 0]]
_NFA = [[{1, 2}, set(), {3}], [{2, 3}, {1}, set()], [set(), {2, 3}, {1}]]
_ROWS = [(0, 1, 2, 3, 0, 1), (3, 3, 1, 0, 3, 3), (2, 0, 0, 7, 2, 0), (1, 2, 1, 2, 1, 3)]
_TRUTHS = [(True, False, False), (False, True, True), (True, True, False)]
_LEVELS = [1, 2, 2, 3, 3, 4]
_EDGES = [
    (1, {0, 1}, 1, 2),
    (1, {3, 8}, -2, 3),
    (2, {1, 2}, 0, 4),
    (2, {3}, 2, 5),
    (3, {0, 2}, 1, 5),
    (4, {0, 3}, -1, 6),
    (5, {1}, 1, 6),
    (6, {0, 1}, 0, 0),
    (6, {2}, 3, 0),
]
_OVERLAPPING = [*_EDGES, (1, {1, 2}, 0, 3), (3, {2, 3}, 0, 4)]


def _mdd(name, edges) -> Global:
    columns = _columns([(source, label, target) for source, label, _, target in edges])
    return Global(
        f"{name}(x, 6, {_LEVELS}, {len(edges)}, {columns})",
        lambda x, n: bool(_path_costs(edges, x, 1, {0})),
        f"mddsat_{name}",
    )


def _automaton(name, table, first_symbol) -> Global:
    symbols, matrix = "3", _matrix(table)
    if first_symbol != 1:
        symbols = f"{first_symbol}..{first_symbol + 2}"
        matrix = f"array2d(1..3, {symbols}, array1d({matrix}))"
    return Global(
        f"{name}(x, 3, {symbols}, {matrix}, 2, {{1, 3}})",
        lambda x, n: bool(_run_costs(table, x, first_symbol)),
        f"mddsat_{name}",
    )


DIAGRAMS = {
    "regular": _automaton("regular", _DFA, 1),
    "regular_set": _automaton("regular", _DFA, 0),
    "regular_nfa": _automaton("regular_nfa", _NFA, 1),
    "regular_nfa_set": _automaton("regular_nfa", _NFA, 0),
    "table_int": Global(
        f"table(x ++ x[1..2], {_matrix(_ROWS)})",
        lambda x, n: x + x[:2] in _ROWS,
        "mddsat_table_int",
    ),
    "table_bool": Global(
        f"table([x[i] < x[i + 1] | i in 1..3], {_matrix(_TRUTHS)})",
        lambda x, n: tuple(x[i] < x[i + 1] for i in range(3)) in _TRUTHS,
        "mddsat_table_bool",
    ),
    "mdd": _mdd("mdd", _EDGES),
    "mdd_nondet": _mdd("mdd_nondet", _OVERLAPPING),
    "cost_mdd": Global(
        f"cost_mdd(x, 6, {_LEVELS}, {len(_EDGES)}, {_columns(_EDGES)}, n)",
        lambda x, n: n in _path_costs(_EDGES, x, 1, {0}),
        "mddsat_cost_mdd",
    ),
    "cost_regular": Global(
        f"cost_regular(x, 3, 3, {_matrix(_DFA)}, 2, {{1, 3}}, {_matrix(_COSTS)}, n)",
        lambda x, n: n in _run_costs(_DFA, x, costs=_COSTS),
        "mddsat_cost_regular",
    ),
    "sliding_sum": Global(
        "sliding_sum(2, 4, 2, x)",
        lambda x, n: all(2 <= x[i] + x[i + 1] <= 4 for i in range(3)),
        "mddsat_sliding_sum",
    ),
}


def _count(relation, compare, native) -> Global:
    """Both the form with variables and the form with constants."""
    return Global(
        f"count_{relation}(x[2..4], x[1], n) /\\ count_{relation}(x, 2, 1)",
        lambda x, n: compare(n, x[1:].count(x[0])) and compare(1, x.count(2)),
        f"mddsat_count_{native}",
    )


def _load(starts, durations, demands):
    """The greatest at any time. An absent task starts at None."""
    tasks = [task for task in zip(starts, durations, demands, strict=True) if task[0] is not None]
    return max(sum(r for s, d, r in tasks if s <= time < s + d) for time in range(-1, 8))


def _apart(*sides):
    """Whether two boxes are, given the start and size of both in each dimension."""
    return any(a + size <= b or b + other <= a for a, size, b, other in sides)


def _cycles(successors):
    """The lengths of the cycles of a permutation of 0..3, or None."""
    if sorted(successors) != [0, 1, 2, 3]:
        return None
    orbits = [{i, successors[i], successors[successors[i]], successors.index(i)} for i in range(4)]
    return sorted(map(len, set(map(frozenset, orbits))))


# MiniZinc cannot reify all of these.
_OPTIONAL = "[if n > 0 then x[1] else <> endif, x[2], 1]"


def _loads(bins, weights) -> list[int]:
    return [sum(w for at, w in zip(bins, weights, strict=True) if at == b) for b in range(4)]


PLAIN_ONLY = {
    "circuit": Global(
        "circuit(array1d(0..3, x))", lambda x, n: _cycles(x) == [4], "mddsat_circuit"
    ),
    "subcircuit": Global(
        "subcircuit(array1d(0..3, x))",
        lambda x, n: _cycles(x) not in (None, [2, 2]),
        "mddsat_subcircuit",
    ),
    "cumulative_opt": Global(
        f"cumulative({_OPTIONAL}, [2, x[3], 1], [2, 1, x[4]], 2)",
        lambda x, n: _load([x[0] if n > 0 else None, x[1], 1], [2, x[2], 1], [2, 1, x[3]]) <= 2,
        "mddsat_cumulative",
    ),
    "disjunctive_opt": Global(
        f"disjunctive({_OPTIONAL}, [x[3], x[4], 2])",
        lambda x, n: _load([x[0] if n > 0 else None, x[1], 1], [x[2], x[3], 2], [1, 1, 1]) <= 1,
        "mddsat_disjunctive",
    ),
    "disjunctive_strict_opt": Global(
        "disjunctive_strict([if n > 0 then x[1] else <> endif, x[2]], [x[3], x[4]])",
        lambda x, n: n <= 0 or _apart((x[0], x[2], x[1], x[3])),
        "mddsat_disjunctive",
    ),
}

# The covers repeat a value, which the standard library's implied constraints get wrong.
OTHERS = {
    "bin_packing": Global(
        "bin_packing(3, x, [3, 2, 2, 1])", lambda x, n: max(_loads(x, [3, 2, 2, 1])) <= 3
    ),
    "bin_packing_capa": Global(
        "bin_packing_capa([2, 9, 3], x, [3, 2, 0, 1])",
        lambda x, n: 0 not in x and all(map(operator.le, _loads(x, [3, 2, 0, 1]), [0, 2, 9, 3])),
    ),
    "nvalue": Global("nvalue(n, x)", lambda x, n: len(set(x)) == n),
    "all_different": Global(
        "all_different([x[1], x[2], 2, n])",
        lambda x, n: len({x[0], x[1], 2, n}) == 4,
        "mddsat_all_different",
    ),
    "inverse": Global(
        "inverse(array1d(0..1, [x[1], x[2]]), array1d(2..3, [x[3], n]))",
        lambda x, n: (x[0], x[1], x[2], n) in ((2, 3, 0, 1), (3, 2, 1, 0)),
        "mddsat_all_different",
    ),
    "cumulative": Global(
        "cumulative([x[1], x[2], 1], [2, x[3], 1], [2, 1, x[4]], n)",
        lambda x, n: _load([x[0], x[1], 1], [2, x[2], 1], [2, 1, x[3]]) <= n,
        "mddsat_cumulative",
    ),
    "disjunctive": Global(
        "disjunctive([x[1], x[2], 1], [x[3], x[4], 2])",
        lambda x, n: _load([x[0], x[1], 1], [x[2], x[3], 2], [1, 1, 1]) <= 1,
        "mddsat_disjunctive",
    ),
    "disjunctive_strict": Global(
        "disjunctive_strict([x[1], x[2]], [x[3], n])",
        lambda x, n: n >= 0 and _apart((x[0], x[2], x[1], n)),
        "mddsat_disjunctive",
    ),
    "diffn": Global(
        "diffn([x[1], 1], [x[2], 1], [x[3], 2], [n, x[4]])",
        lambda x, n: _apart((x[0], x[2], 1, 2), (x[1], n, 1, x[3])),
        "mddsat_diffn",
    ),
    "diffn_nonstrict": Global(
        "diffn_nonstrict([x[1], 1], [x[2], 1], [x[3], 2], [n, x[4]])",
        lambda x, n: 0 in (x[2], x[3], n) or _apart((x[0], x[2], 1, 2), (x[1], n, 1, x[3])),
        "mddsat_diffn",
    ),
    "count_eq": _count("eq", operator.eq, "eq"),
    "count_neq": _count("neq", operator.ne, "eq"),
    "count_geq": _count("geq", operator.ge, "at_most"),
    "count_gt": _count("gt", operator.gt, "at_most"),
    "count_leq": _count("leq", operator.le, "at_least"),
    "count_lt": _count("lt", operator.lt, "at_least"),
    "among": Global("among(n, x, {0, 2})", lambda x, n: n == x.count(0) + x.count(2)),
    "at_least_at_most_exactly": Global(
        "at_least(1, x, 0) /\\ at_most(1, x, 1) /\\ exactly(1, x, 2)",
        lambda x, n: x.count(0) >= 1 and x.count(1) <= 1 and x.count(2) == 1,
        "mddsat_count_eq",
    ),
    "global_cardinality": Global(
        "global_cardinality(x, [1, 3, 1], [n, x[1], n])",
        lambda x, n: x.count(1) == n and x.count(3) == x[0],
        "mddsat_global_cardinality",
    ),
    "global_cardinality_closed": Global(
        "global_cardinality_closed(x, [1, 3, 1], [n, x[1], n])",
        lambda x, n: set(x) <= {1, 3} and x.count(1) == n and x.count(3) == x[0],
        "mddsat_global_cardinality",
    ),
    "global_cardinality_low_up": Global(
        "global_cardinality(x, [0, 2, 9], [1, -1, 0], [2, 1, 5])",
        lambda x, n: 1 <= x.count(0) <= 2 and x.count(2) <= 1,
        "mddsat_global_cardinality_low_up",
    ),
    "global_cardinality_low_up_closed": Global(
        "global_cardinality_closed(x, [0, 2, 0], [2, 1, 2], [4, 2, 3])",
        lambda x, n: set(x) == {0, 2} and 2 <= x.count(0) <= 3,
        "mddsat_global_cardinality_low_up",
    ),
    "maximum_minimum": Global(
        "maximum(n, x) /\\ minimum(x[1], x[2..4])",
        lambda x, n: n == max(x) and x[0] == min(x[1:]),
        "array_int_maximum",
    ),
    "lex_less": Global("lex_less(x[1..2], x[3..4])", lambda x, n: x[:2] < x[2:]),
}
