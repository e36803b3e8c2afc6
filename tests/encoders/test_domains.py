import math

import pytest

from encoders import log_domain, one_hot_domain
from tests.encoders.oracles import projections


@pytest.mark.parametrize("count", range(18))
def test_models_and_values_correspond_one_to_one(count):
    values = [3 * i - 7 for i in range(count)]
    log = log_domain(values * 2, top=0)
    assert list(log.codes) == values
    assert log.variable_count == (math.ceil(math.log2(count)) if count else 0)
    assert projections(log.clauses, log.variable_count) == set(map(frozenset, log.codes.values()))
    assert len(set(map(frozenset, log.codes.values()))) == count

    hot = one_hot_domain(values * 2, top=0)
    models = projections(hot.clauses, hot.variable_count)
    taken = [[value for value in values if hot.literals[value] in model] for model in models]
    assert sorted(taken) == [[value] for value in values]


def test_variables_follow_top():
    assert one_hot_domain("ab", top=9).literals == {"a": 10, "b": 11}
    assert log_domain([5, 6], top=9) == (10, [], {5: [-10], 6: [10]})
