"""`ValueSet` against Python's sets."""

import operator
import random

import pytest

from decision_diagrams import MAX_VALUE, ValueSet

UNIVERSE = range(-6, 7)


def random_sets(count):
    rng = random.Random(1)
    return [set(rng.sample(UNIVERSE, rng.randint(0, len(UNIVERSE)))) for _ in range(count)]


def test_a_set_has_the_values_it_was_given():
    for values in random_sets(200):
        ours = ValueSet([*values, *values])
        assert list(ours) == sorted(values)
        assert (ours.size, bool(ours)) == (len(values), bool(values))
        assert {value for value in range(-9, 10) if value in ours} == values
        assert len(ours.ranges) == sum(value - 1 not in values for value in values)
        if values:
            assert (ours.min, ours.max) == (min(values), max(values))


@pytest.mark.parametrize("operation", [operator.or_, operator.and_, operator.sub])
def test_operations_agree_with_sets(operation):
    sets = random_sets(40)
    for a in sets:
        for b in sets:
            assert operation(ValueSet(a), ValueSet(b)).ranges == ValueSet(operation(a, b)).ranges


def test_equal_sets_are_equal_however_they_were_made():
    rng = random.Random(2)
    for _ in range(200):
        ranges = [(rng.choice(UNIVERSE), rng.choice(UNIVERSE)) for _ in range(rng.randint(0, 4))]
        listed = ValueSet(value for low, high in ranges for value in range(low, high + 1))
        assert ValueSet.from_ranges(ranges) == listed
        assert hash(ValueSet.from_ranges(ranges)) == hash(listed)
        assert listed != listed | ValueSet([99])


def test_a_wide_set_costs_only_its_gaps():
    wide = ValueSet.interval(-MAX_VALUE, MAX_VALUE) - ValueSet([0])
    assert wide.ranges == ((-MAX_VALUE, -1), (1, MAX_VALUE))
    assert wide.size == 2 * MAX_VALUE
    assert not ValueSet.interval(1, 0)
