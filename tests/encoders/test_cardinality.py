import math

import pytest

from encoders import Strength, at_most_k, at_most_one, exactly_one, find_counterexample, one_of
from encoders.cnf import Numbering
from tests.encoders.oracles import measured, models_where, projections, propagation_misses

ONE = ["pairwise", "tree", "ladder", "linear"]


def mixed(count):
    return [v if v % 3 else -v for v in range(1, count + 1)]


def lacks(cnf, strength, count, allowed):
    literals = mixed(count)
    models = models_where(lambda model: len(model.intersection(literals)) in allowed, count)
    assert all(abs(v) <= cnf.variable_count for clause in cnf.clauses for v in clause)
    return find_counterexample(cnf.clauses, strength, inputs=literals, models=models)


@pytest.mark.parametrize("encoding", ONE)
def test_every_at_most_one_is_propagation_complete(encoding):
    for n in range(9):
        cnf = at_most_one(mixed(n), encoding, top=n)
        assert lacks(cnf, Strength.PROPAGATION_COMPLETE, n, {0, 1}) is None


@pytest.mark.parametrize("encoding", ONE)
def test_exactly_one_has_its_documented_strength(encoding):
    is_complete = encoding in ("pairwise", "linear")
    strength = Strength.PROPAGATION_COMPLETE if is_complete else Strength.DOMAIN_CONSISTENT
    for n in range(10):
        cnf = exactly_one(mixed(n), encoding, top=n)
        assert lacks(cnf, strength, n, {1}) is None
    assert (lacks(cnf, Strength.PROPAGATION_COMPLETE, n, {1}) is None) == is_complete


def test_a_ladder_and_a_clause_miss_what_kucera_and_savicky_say():
    one_of_the_first_two = 6
    clauses = exactly_one([1, 2, 3, 4], "ladder", top=4).clauses
    assert propagation_misses(clauses, [-3, -4], one_of_the_first_two)


@pytest.mark.parametrize("encoding", ["direct", "sequential", "parallel"])
def test_at_most_k_has_its_documented_strength(encoding):
    for n in range(8):
        for k in range(-1, n + 2):
            is_strong = encoding != "parallel" and n < 6
            strength = Strength.PROPAGATION_COMPLETE if is_strong else Strength.CORRECT
            cnf = at_most_k(mixed(n), k, encoding, top=n + 2)
            assert lacks(cnf, strength, n, range(k + 1)) is None


def test_the_parallel_counter_needs_search():
    assert lacks(at_most_k(mixed(7), 2, "parallel", top=7), Strength.CONSISTENT, 7, range(3))


@pytest.mark.parametrize("encoding", ["direct", "sequential", "parallel"])
def test_a_repeated_literal_counts_each_time(encoding):
    literals = [1, 2, 1, -3, 3]
    expected = models_where(lambda model: sum(v in model for v in literals) <= 2, 3)
    assert projections(at_most_k(literals, 2, encoding, top=3).clauses, 3) == expected


@pytest.mark.parametrize("n", [4, 5, 16, 17, 31, 100])
def test_sizes_are_within_the_published_bounds(n):
    def size(encode, *arguments):
        return measured(encode(mixed(n), *arguments, top=n), n)[:2]

    bits = math.ceil(math.log2(n))
    assert size(at_most_one, "pairwise") == (0, math.comb(n, 2))
    assert size(at_most_one, "tree") == (bits, n * bits)
    assert size(at_most_one, "ladder") == (n - 1, 3 * n - 4)
    assert size(at_most_one, "linear") == ((n - 3) // 2, 3 * n - 6)
    assert size(exactly_one, "linear")[1] <= 3.5 * n
    assert size(at_most_k, 2, "direct") == (0, math.comb(n, 3))
    for k in range(2, n, 7):
        variables, clauses = size(at_most_k, k, "sequential")
        assert variables <= n * k
        assert clauses <= 2 * n * k + n
        variables, clauses = size(at_most_k, k, "parallel")
        assert variables <= 2 * n
        assert clauses <= 7 * n


@pytest.mark.parametrize("form", ["pairwise", "linear"])
@pytest.mark.parametrize("constraint", ["at_most_one", "exactly_one"])
def test_predicted_sizes_are_exact(form, constraint):
    encode = getattr(one_of, f"{form}_{constraint}")
    for n in range(12):
        numbering = Numbering(n)
        assert measured(numbering.finish(encode(mixed(n), numbering)), n) == one_of.size_of(
            encode, n
        )


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="top is 2, but the variable 3 is in use"):
        at_most_one([1, -3], top=2)
    with pytest.raises(ValueError, match="0 is not a literal"):
        exactly_one([0], top=2)
    with pytest.raises(ValueError, match="'ladder'; use one of direct, sequential, parallel"):
        at_most_k([1], 1, "ladder", top=1)
