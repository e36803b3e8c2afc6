import itertools
import random
from collections import Counter

import pytest

from encoders import Counterexample, Strength, find_counterexample
from tests.encoders.oracles import models_where, propagated, propagation_misses

COUNT, INPUTS = 4, 3


def random_clauses(rng):
    width = rng.choice([0, 0, 2, 3])

    def clause():
        variables = rng.sample(range(1, COUNT + 1), width or rng.choice([2, 2, 3]))
        return [rng.choice([v, -v]) for v in variables]

    return [clause() for _ in range(rng.randint(1, 14))]


def by_definition(clauses, scope):
    """Whether propagation refutes all that it should on the first variables, and finds all."""
    models = models_where(lambda model: all(model.intersection(c) for c in clauses), COUNT)
    refutes = finds = True
    for signs in itertools.product((-1, 0, 1), repeat=scope):
        assignment = {sign * v for v, sign in enumerate(signs, 1) if sign}
        found = propagated(clauses, assignment)
        extensions = [model for model in models if assignment <= model]
        if found is not None and not extensions:
            refutes = finds = False
        elif found is not None:
            implied = frozenset.intersection(*extensions)
            finds &= all(literal in found for literal in implied if abs(literal) <= scope)
    return refutes, finds


def test_verdicts_are_those_of_the_definitions_and_witnesses_are_minimal():
    rng = random.Random(1)
    verdicts = Counter()
    for _ in range(120):
        clauses = random_clauses(rng)
        expected = (*by_definition(clauses, INPUTS), *by_definition(clauses, COUNT))
        for strength, holds in zip(list(Strength)[1:], expected, strict=True):
            witness = find_counterexample(clauses, strength, inputs=range(1, INPUTS + 1))
            assert (witness is None) == holds, (clauses, strength)
            verdicts[strength, holds] += 1
            if witness is not None:
                assert strength.implies(witness.lacks)
                assert_is_witness(clauses, witness)
    assert len(verdicts) == 8
    assert min(verdicts.values()) >= 10


def assert_is_witness(clauses, witness):
    lacks, assignment, missed = witness
    assert propagation_misses(clauses, assignment, missed)
    for fewer in itertools.combinations(assignment, len(assignment) - 1) if assignment else ():
        assert not propagation_misses(clauses, fewer, missed)
    if lacks in (Strength.CONSISTENT, Strength.DOMAIN_CONSISTENT):
        assert all(abs(literal) <= INPUTS for literal in [*assignment, missed or 0])


@pytest.mark.parametrize("strength", Strength)
def test_a_lost_or_an_extra_model_is_a_witness_against_every_property(strength):
    def check(clauses):
        return find_counterexample(clauses, strength, inputs=[1, 2], models=[[1], [-1, 2]])

    assert check([[1, 2], [-1, -2]]) is None
    assert check([[1, 2]]) == Counterexample(Strength.CORRECT, [1, 2])
    assert check([[1], [-2]]) == Counterexample(Strength.CORRECT, [-1, 2])


def test_an_input_that_is_in_no_clause_is_free():
    witness = find_counterexample([[1]], Strength.CORRECT, inputs=[1, 2], models=[[1, -2]])
    assert witness.assignment == [1, 2]
    assert find_counterexample([[1]], Strength.PROPAGATION_COMPLETE, inputs=range(1, 99)) is None


@pytest.mark.parametrize("clauses", [[], [[]], [[1, -1]], [[1, 1], [-1, 2, 2]], [[1], [-1]]])
def test_degenerate_formulas_are_complete(clauses):
    assert find_counterexample(clauses, Strength.PROPAGATION_COMPLETE) is None


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="against `models`"):
        find_counterexample([[1]], Strength.CORRECT)
    with pytest.raises(ValueError, match="0 is not a literal"):
        find_counterexample([[1, 0]], Strength.CONSISTENT)
