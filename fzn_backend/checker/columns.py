"""What the commonest builtins mean, for all their calls at once and with no Python for each.

A definition takes a column for each argument. It returns a test, which gives the truth of each call
when it is given the value of every variable.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate, chain
from operator import eq, ge, gt, le, lt, mul, ne, not_, or_, sub

Ints = Sequence[int]
Test = Callable[[Ints], Iterable[bool]]
_Comparison = Callable[[int, int], bool]


def _sums(arrays: Sequence[Ints], weights: Sequence[Ints] = ()) -> Callable[[Ints], Iterable[int]]:
    """The sum of each array of variables, as a difference within one running total of them all."""
    variables, factors = list(chain.from_iterable(arrays)), list(chain.from_iterable(weights))
    ends = [0, *accumulate(map(len, arrays))]

    def sums(v: Ints) -> Iterable[int]:
        terms = map(v.__getitem__, variables)
        running = [0, *accumulate(map(mul, factors, terms) if weights else terms)]
        at_ends = list(map(running.__getitem__, ends))
        return map(sub, at_ends[1:], at_ends)

    return sums


def _comparison(compare: _Comparison, xs: Ints, ys: Ints) -> Test:
    return lambda v: map(compare, map(v.__getitem__, xs), map(v.__getitem__, ys))


def _linear(
    compare: _Comparison, weights: Sequence[Ints], arrays: Sequence[Ints], constants: Ints
) -> Test:
    sums = _sums(arrays, weights)
    return lambda v: map(compare, sums(v), constants)


def _any(arrays: Sequence[Ints]) -> Test:
    counts = _sums(arrays)
    return lambda v: map(bool, counts(v))


def _all(arrays: Sequence[Ints]) -> Test:
    counts, lengths = _sums(arrays), list(map(len, arrays))
    return lambda v: map(eq, counts(v), lengths)


def _clause(positive: Sequence[Ints], negative: Sequence[Ints]) -> Test:
    any_positive, all_negative = _any(positive), _all(negative)
    return lambda v: map(or_, any_positive(v), map(not_, all_negative(v)))


BY_COLUMNS: dict[str, Callable[..., Test]] = {
    **dict.fromkeys(("int_eq", "bool_eq", "bool2int"), partial(_comparison, eq)),
    **dict.fromkeys(("int_ne", "bool_not", "bool_xor"), partial(_comparison, ne)),
    **dict.fromkeys(("int_le", "bool_le"), partial(_comparison, le)),
    **dict.fromkeys(("int_lt", "bool_lt"), partial(_comparison, lt)),
    "int_ge": partial(_comparison, ge),
    "int_gt": partial(_comparison, gt),
    "int_lin_eq": partial(_linear, eq),
    "int_lin_ne": partial(_linear, ne),
    **dict.fromkeys(("int_lin_le", "bool_lin_le"), partial(_linear, le)),
    "array_bool_or": _any,
    "array_bool_and": _all,
    "bool_clause": _clause,
}
