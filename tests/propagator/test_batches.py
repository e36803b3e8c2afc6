"""A batch has the solutions that brute force finds, and fails as single calls would."""

import operator
import random
from itertools import product

import pytest

from decision_diagrams import ValueSet
from propagator import TRUE, Engine
from propagator.batches import add_clauses, add_linears, new_variables

TESTS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}
DOMAINS = [ValueSet.interval(0, 2), ValueSet([-3, 0, 1, 4]), ValueSet.interval(1, 6)]


@pytest.mark.parametrize("eager_values", [0, 7, 100])
@pytest.mark.parametrize("seed", range(10))
def test_batches_have_the_solutions_of_brute_force(seed, eager_values):
    rng, engine = random.Random(seed), Engine()
    variables = new_variables(engine, DOMAINS, eager_values)
    # The name n + 1 is "variable n is 1", and its negative indexes the list from the end.
    ones = [engine.equals(variable, 1) for variable in variables]
    literals = [TRUE, *ones, *(-literal for literal in reversed(ones))]
    names = [1, 2, 3, -1, -2, -3]
    clauses = [rng.sample(names, 3) for _ in range(2)]
    rows = [
        (
            [(rng.randint(-3, 3), x) for x in rng.sample(range(3), 2)],
            [(rng.randint(-3, 3), rng.choice(names))],
            rng.choice(list(TESTS)),
            rng.randint(-3, 6),
            rng.choice([0, *names]),
        )
        for _ in range(2)
    ]
    add_clauses(engine, clauses, literals)
    add_linears(engine, rows, variables, literals)

    def holds(point):
        def truth(name):
            return name == 0 or (point[abs(name) - 1] == 1) == (name > 0)

        return all(any(map(truth, clause)) for clause in clauses) and all(
            not truth(condition)
            or TESTS[relation](
                sum(a * point[x] for a, x in terms) + sum(a * truth(n) for a, n in flags), constant
            )
            for terms, flags, relation, constant, condition in rows
        )

    found = sorted(tuple(engine.values(variables)) for _ in engine.solutions(variables))
    assert found == list(filter(holds, product(*DOMAINS)))


def test_the_widest_variables_give_up_their_literals():
    def booleans(eager_values):
        engine = Engine()
        new_variables(engine, [ValueSet.interval(1, n) for n in (5, 100, 5)], eager_values)
        before = engine.statistics().booleans
        engine.new_variable(ValueSet.interval(1, 100))
        assert engine.statistics().booleans > before + 100  # later variables are as ever
        return before

    assert booleans(0) < booleans(10) == booleans(109) < 50 < booleans(110)


def test_no_row_is_taken_after_one_that_fails():
    engine = Engine()
    variables = new_variables(engine, DOMAINS, 100)
    rows = iter([([(1, 0), (1, 1)], (), "<=", constant, 0) for constant in (5, 2**63, 4)])
    with pytest.raises(OverflowError):
        add_linears(engine, rows, variables, [TRUE])
    assert [row[3] for row in rows] == [4]
    with pytest.raises(ValueError, match="not a literal"):
        add_clauses(engine, [[0]], [10**6])
