"""`from_table` against the set of its rows."""

import itertools
import random

import pytest

from decision_diagrams import MAX_VALUE, ValueSet, from_table
from tests.decision_diagrams.oracles import assert_diagram, free_of_cost, random_domains


def assert_table(rows, domains):
    fitting = [row for row in rows if all(map(ValueSet.__contains__, domains, row))]
    mdd = from_table(itertools.chain.from_iterable(rows), domains)
    assert_diagram(mdd, len(domains), free_of_cost(fitting))
    assert mdd.is_deterministic


def test_small_tables():
    rng = random.Random(1)
    for _ in range(300):
        domains = random_domains(rng, rng.randint(1, 4))
        count = rng.choice([0, 1, 5, 30, 300])
        assert_table([tuple(rng.randint(-2, 3) for _ in domains) for _ in range(count)], domains)


@pytest.mark.parametrize("seed", range(8))
def test_rows_that_span_several_words_and_digits(seed):
    rng = random.Random(seed)
    limits = [rng.choice([0, 1, 300, 2**20, 2**31, MAX_VALUE]) for _ in range(7)]
    columns = [
        [-limit, limit, *(rng.randint(-limit, limit) for _ in range(rng.choice([0, 2, 200])))]
        for limit in limits
    ]
    rows = [tuple(map(rng.choice, columns)) for _ in range(1500)]
    assert_table(rows + rows[:50], [ValueSet.interval(-limit, limit) for limit in limits])


def test_a_value_of_any_size_is_just_outside_the_domain():
    rows = [(2**64 + 1,), (MAX_VALUE + 1,), (MAX_VALUE,), (-(2**64),)]
    assert_table(rows, [ValueSet.interval(-MAX_VALUE, MAX_VALUE)])


def test_a_bad_table_is_refused():
    with pytest.raises(ValueError, match="at least one column"):
        from_table([], [])
    with pytest.raises(ValueError, match="3 values do not make rows of 2 columns"):
        from_table([1, 1, 1], [ValueSet([1])] * 2)
    with pytest.raises(TypeError, match="integer"):
        from_table([1.5], [ValueSet([1])])
