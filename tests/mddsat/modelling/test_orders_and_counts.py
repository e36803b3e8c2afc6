"""Orders, bins and distinct values, against counts that are known in closed form."""

from math import comb

import pytest

from mddsat import Model


def count(model):
    return sum(1 for _ in model.solutions())


def variables(model, number, values):
    return [model.int_var(values) for _ in range(number)]


@pytest.mark.parametrize(("strict", "pairs"), [(True, comb(9, 2)), (False, comb(10, 2))])
def test_words_in_order_are_unordered_pairs(strict, pairs):
    model = Model()
    first, second = (variables(model, 2, range(3)) for _ in range(2))
    model.add_lex_order(first, second, strict=strict)
    assert count(model) == pairs


def test_values_in_precedence_are_set_partitions():
    model = Model()
    model.add_value_precedence(variables(model, 5, range(5)), range(5))
    assert count(model) == 52  # the fifth Bell number


def test_even_bins_are_halves():
    model = Model()
    model.add_bin_packing(variables(model, 6, range(-1, 4)), [2] * 6, [6, 6])
    assert count(model) == comb(6, 3)


@pytest.mark.parametrize("values", [range(3), range(500)])
def test_two_distinct_values_among_four(values):
    """Wide domains are counted in another way. Only three of their values are allowed."""
    model = Model()
    items = variables(model, 4, values)
    model.add(model.max(items) <= 2)
    model.add_distinct_count(items, 2)
    assert count(model) == comb(3, 2) * (2**4 - 2)


def test_arguments_that_make_no_sense_are_refused():
    model = Model()
    items = variables(model, 2, range(2))
    with pytest.raises(ValueError, match="must differ"):
        model.add_value_precedence(items, [1, 1])
    with pytest.raises(ValueError, match="2 items, but 1 sizes"):
        model.add_bin_packing(items, [1], [1, 1])
