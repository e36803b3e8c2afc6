"""`mddsat.Model` against brute force."""

from itertools import pairwise

import pytest

from mddsat._modelling.checking import Evaluator
from tests.mddsat.modelling.random_models import RandomModel


def values_in(result, case):
    return tuple(map(result.value, case.variables))


def compare_lists(case):
    expected = case.solutions()
    results = list(case.model.solutions())
    assert sorted(values_in(result, case) for result in results) == sorted(expected)
    for at in case.assignments():  # the check must also refuse what is no solution
        assert all(map(Evaluator(at).holds, case.model._statements)) == (at in expected)
    for result in results[:2]:
        for expression, meaning in case.integers + case.conditions:
            assert result.value(expression) == meaning(values_in(result, case))
            assert repr(expression)
    return expected


def compare_optima(case, expected):
    objective, meaning = case.integer(case.rng.randint(0, 2))
    sign = case.rng.choice([1, -1])
    (case.model.minimize if sign > 0 else case.model.maximize)(objective)
    for variable, domain in zip(case.variables[:2], case.domains, strict=False):
        case.model.add_hint(variable, case.rng.choice(domain))
    seen = []
    result = case.model.solve(
        on_solution=case.rng.choice([None, seen.append]),
        seconds=case.rng.choice([None, None, 1000]),
        threads=case.rng.choice([1] * 9 + [2]),
    )
    if not expected:
        assert (result.status, result.objective, result.bound) == ("infeasible", None, None)
        return
    best = sign * min(sign * meaning(at) for at in expected)
    assert (result.status, result.objective, result.bound) == ("optimal", best, best)
    for found in (*seen, result):
        assert values_in(found, case) in expected
        assert found.objective == meaning(values_in(found, case))
        assert sign * found.bound <= sign * best
    assert all(sign * a.objective > sign * b.objective for a, b in pairwise(seen))


def compare_conflict(case):
    """The model grows until it has no solution."""
    while case.solutions():
        case.constrain()
    names, is_minimal = case.model.explain()
    assert is_minimal
    assert not case.solutions(names)
    assert all(case.solutions(set(names) - {name}) for name in names)
    return names


def compare(seed):
    case = RandomModel(seed)
    expected = compare_lists(case)
    compare_optima(case, expected)
    if expected:
        assert case.model.explain() is None
    return len(expected), len(compare_conflict(case))


@pytest.mark.parametrize("first", [0, 200, 300])
def test_solutions_optima_and_conflicts_are_those_of_brute_force(first):
    counts, sizes = zip(*map(compare, range(first, first + 100)), strict=True)
    assert 30 < sum(map(bool, counts)) < 90
    assert max(sizes) > 2
