"""Integer functions and element constraints."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from decision_diagrams import ValueSet
from fzn_backend.engines.cp_sat.conditions import (
    INFINITY,
    AllOf,
    AnyOf,
    Condition,
    at_most,
    between,
    equals,
    has_value,
    member,
    negated,
    same,
)
from fzn_backend.engines.cp_sat.formulation import Formulation, checked


def absolute(f: Formulation, x: int, result: int) -> None:
    f.model.add_abs_equality(f.variables[result], f.variables[x])


def times(f: Formulation, x: int, y: int, result: int) -> None:
    f.model.add_multiplication_equality(f.variables[result], f.select([x, y]))


def minimum(f: Formulation, result: int, xs: Sequence[int]) -> None:
    f.model.add_min_equality(f.variables[result], f.select(xs))


def maximum(f: Formulation, result: int, xs: Sequence[int]) -> None:
    f.model.add_max_equality(f.variables[result], f.select(xs))


def divide(f: Formulation, x: int, y: int, result: int) -> None:
    """CP-SAT truncates as FlatZinc does, but takes no divisor with 0 in its domain."""
    divisor = f.new_variable(f.domains[y] - ValueSet([0]))
    f.require(same(divisor, y))
    f.model.add_division_equality(*f.select([result, x, divisor]))


def remainder(f: Formulation, x: int, y: int, result: int) -> None:
    """CP-SAT takes only a positive modulus, and the divisor's sign makes no difference."""
    modulus = f.new_variable(ValueSet.interval(1, f.magnitude(y)))
    absolute(f, y, modulus)
    f.model.add_modulo_equality(*f.select([result, x, modulus]))


def power(f: Formulation, base: int, exponent: int, result: int) -> None:
    """Cases by exponent. From the result's bit length on, only bases -1, 0 and 1 can fit."""
    small = ValueSet.interval(0, f.magnitude(result).bit_length())
    for value in f.domains[exponent] & small:
        _small_power(f, base, value, result, f.literal(has_value(exponent, value)))
    if f.domains[exponent] - small:
        _extreme_power(f, base, exponent, result, ~f.literal(member(exponent, small)))


def fixed_power(f: Formulation, base: int, exponent: int, result: int) -> None:
    power(f, base, f.new_variable(ValueSet([exponent])), result)


def _small_power(f: Formulation, base: int, exponent: int, result: int, when: int) -> None:
    if exponent == 0:
        f.require(has_value(result, 1), [when])
        return
    # The copy is no larger than the result allows, so its powers cannot overflow.
    limit = min(f.magnitude(base), _root(f.magnitude(result), exponent))
    product = copy = f.new_variable(ValueSet.interval(-limit, limit))
    f.require(has_value(copy, 0), [~when])
    for factors in range(2, exponent + 1):
        larger = f.new_variable(ValueSet.interval(-(limit**factors), limit**factors))
        times(f, product, copy, larger)
        product = larger
    f.require(AllOf([same(copy, base), same(product, result)]), [when])


def _root(number: int, degree: int) -> int:
    root = 0
    for bit in reversed(range(number.bit_length())):
        if (root | 1 << bit) ** degree <= number:
            root |= 1 << bit
    return root


def _extreme_power(f: Formulation, base: int, exponent: int, result: int, when: int) -> None:
    """The exponent is negative, which means `1 div base^-exponent`, or very large."""
    parity = f.new_variable(ValueSet.interval(-1, 1))
    f.model.add_modulo_equality(f.variables[parity], f.variables[exponent], 2)
    is_even, is_negative = has_value(parity, 0), at_most([(1, exponent)], -1)
    is_large = negated(between([(1, base)], -1, 1))
    cases: list[list[Condition]] = [
        [has_value(base, 1), has_value(result, 1)],
        [has_value(base, -1), is_even, has_value(result, 1)],
        [has_value(base, -1), negated(is_even), has_value(result, -1)],
        [has_value(base, 0), between([(1, exponent)], 1, INFINITY), has_value(result, 0)],
        [is_large, is_negative, has_value(result, 0)],
    ]
    f.require(AnyOf([AllOf(case) for case in cases]), [when])


def element(f: Formulation, index: int, values: Sequence[int], result: int) -> None:
    _element(f, index, [checked(value) for value in values], result)


def variable_element(f: Formulation, index: int, variables: Sequence[int], result: int) -> None:
    _element(f, index, f.select(variables), result)


def _element(
    f: Formulation, index: int, entries: Sequence[cp_model.IntVar | int], result: int
) -> None:
    position = f.new_variable(ValueSet.interval(0, len(entries) - 1))
    f.require(equals([(1, index), (-1, position)], 1))
    if entries:
        f.model.add_element(f.variables[position], entries, f.variables[result])
