"""What the counting constraints mean, and the builtins that are not in `columns`.

Each definition takes `v`, the value of every variable, and then the constraint's arguments.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from operator import mul

from decision_diagrams import ValueSet
from fzn_backend.checker.global_constraints import GLOBALS

Ints = Sequence[int]
Definition = Callable[..., bool]


def _weighted_sum(v: Ints, coefficients: Ints, variables: Ints) -> int:
    total: int = sum(map(mul, coefficients, map(v.__getitem__, variables)))
    return total


def _member(v: Ints, x: int, values: ValueSet) -> bool:
    return v[x] in values


def _truncated_quotient(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def _divide(v: Ints, x: int, y: int, z: int) -> bool:
    return v[y] != 0 and v[z] == _truncated_quotient(v[x], v[y])


def _remainder(v: Ints, x: int, y: int, z: int) -> bool:
    return v[y] != 0 and v[z] == v[x] - v[y] * _truncated_quotient(v[x], v[y])


def _is_power(base: int, exponent: int, result: int) -> bool:
    """A negative exponent means `1 div base^-exponent`."""
    if base == 0:
        return exponent >= 0 and result == (1 if exponent == 0 else 0)
    if abs(base) == 1:
        return result == (base if exponent % 2 else 1)
    if exponent < 0:
        return result == 0
    # The power is at least 2^exponent, so a large exponent is refuted without computing it.
    return exponent < result.bit_length() and result == pow(base, exponent)


def _element(v: Ints, index: int, array: Ints, result: int) -> bool:
    return 1 <= v[index] <= len(array) and array[v[index] - 1] == v[result]


def _variable_element(v: Ints, index: int, array: Ints, result: int) -> bool:
    return 1 <= v[index] <= len(array) and v[array[v[index] - 1]] == v[result]


def _occurrences(v: Ints, variables: Ints, value: int) -> int:
    return [v[x] for x in variables].count(v[value])


def _cardinality(v: Ints, variables: Ints, cover: Ints, counts: Ints) -> bool:
    seen = Counter(map(v.__getitem__, variables))
    return all(seen[value] == v[count] for value, count in zip(cover, counts, strict=True))


def _cardinality_bounds(v: Ints, variables: Ints, cover: Ints, lows: Ints, ups: Ints) -> bool:
    seen = Counter(map(v.__getitem__, variables))
    return all(low <= seen[value] <= up for value, low, up in zip(cover, lows, ups, strict=True))


BUILTINS: dict[str, Definition] = {
    "bool_and": lambda v, a, b: v[a] + v[b] == 2,
    "bool_or": lambda v, a, b: v[a] + v[b] >= 1,
    **GLOBALS,
    "set_in": _member,
    "int_abs": lambda v, x, y: abs(v[x]) == v[y],
    "int_plus": lambda v, x, y, z: v[x] + v[y] == v[z],
    "int_times": lambda v, x, y, z: v[x] * v[y] == v[z],
    "int_div": _divide,
    "int_mod": _remainder,
    "int_pow": lambda v, x, y, z: _is_power(v[x], v[y], v[z]),
    "int_pow_fixed": lambda v, x, k, z: _is_power(v[x], k, v[z]),
    "int_min": lambda v, x, y, z: min(v[x], v[y]) == v[z],
    "int_max": lambda v, x, y, z: max(v[x], v[y]) == v[z],
    "array_int_minimum": lambda v, m, xs: v[m] == min(map(v.__getitem__, xs)),
    "array_int_maximum": lambda v, m, xs: v[m] == max(map(v.__getitem__, xs)),
    "array_int_element": _element,
    "array_bool_element": _element,
    "array_var_int_element": _variable_element,
    "array_var_bool_element": _variable_element,
    "bool_lin_eq": lambda v, cs, bs, x: _weighted_sum(v, cs, bs) == v[x],
    "array_bool_xor": lambda v, bs: sum(map(v.__getitem__, bs)) % 2 == 1,
    "mddsat_all_different": lambda v, xs: len({v[x] for x in xs}) == len(xs),
    "mddsat_count_eq": lambda v, xs, y, n: _occurrences(v, xs, y) == v[n],
    "mddsat_count_at_most": lambda v, xs, y, n: _occurrences(v, xs, y) <= v[n],
    "mddsat_count_at_least": lambda v, xs, y, n: _occurrences(v, xs, y) >= v[n],
    "mddsat_global_cardinality": _cardinality,
    "mddsat_global_cardinality_low_up": _cardinality_bounds,
}
