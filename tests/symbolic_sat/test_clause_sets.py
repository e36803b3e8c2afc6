"""Each ZDD operation against the same operation on plain sets."""

import random

import pytest

from symbolic_sat import _kernel
from tests.symbolic_sat.oracles import plain_set, random_formula

VARIABLES = 7


def unsubsumed(a, b):
    return {clause for clause in a if not any(other <= clause for other in b)}


def minimal(clauses):
    return {clause for clause in clauses if not any(other < clause for other in clauses)}


def prefix_free(clauses):
    """The paper's union drops a clause that begins with another."""
    return {
        clause
        for clause in clauses
        if not any(
            frozenset(sorted(clause, key=abs)[:end]) in clauses for end in range(len(clause))
        )
    }


class Store:
    def __init__(self):
        self.sets = _kernel.ClauseSets()

    def add(self, clauses):
        return self.sets.from_formula(_kernel.Formula(VARIABLES, clauses))

    def read(self, root):
        plain = {0: set(), 1: {frozenset()}}
        for node, literal, having, lacking in self.sets.nodes(root):
            plain[node] = {clause | {literal} for clause in plain[having]} | plain[lacking]
        return plain[root]


def random_clauses(rng):
    return random_formula(rng, VARIABLES).clauses[: rng.randint(0, 14)]


def test_a_diagram_holds_its_clauses_and_equal_sets_are_one_diagram():
    rng, store = random.Random(1), Store()
    for _ in range(500):
        clauses = random_clauses(rng)
        root = store.add(clauses)
        assert store.read(root) == prefix_free(plain_set(clauses))
        assert store.add([clause[::-1] for clause in reversed(clauses)]) == root


@pytest.mark.parametrize(
    ("name", "operand", "expected"),
    [
        ("unite", prefix_free, lambda a, b: prefix_free(a | b)),
        ("subsumed_difference", prefix_free, unsubsumed),
        ("unite_minimal", minimal, lambda a, b: minimal(a | b)),
        ("distribute", minimal, lambda a, b: minimal(plain_set(x | y for x in a for y in b))),
    ],
)
def test_binary_operations(name, operand, expected):
    rng, store = random.Random(2), Store()
    for _ in range(600):
        a, b = (operand(plain_set(random_clauses(rng))) for _ in range(2))
        result = getattr(store.sets, name)(store.add(a), store.add(b))
        assert store.read(result) == expected(a, b)
        assert result == store.add(expected(a, b))


def test_removal_of_subsumed_clauses():
    rng, store = random.Random(3), Store()
    for _ in range(600):
        clauses = random_clauses(rng)
        result = store.sets.remove_subsumed(store.add(clauses))
        assert store.read(result) == minimal(plain_set(clauses))


def test_an_elimination_is_resolution_and_its_size_is_foreseen():
    rng = random.Random(4)
    for _ in range(200):
        clauses = random_formula(rng, VARIABLES, widths=(2, 3, 3, 4)).clauses
        state = _kernel.Elimination(_kernel.Formula(VARIABLES, clauses))
        plain, store = plain_set(clauses), Store()
        for v in rng.sample(range(1, VARIABLES + 1), VARIABLES):
            resolvents = [a - {v} | b - {-v} for a in plain if v in a for b in plain if -v in b]
            plain = minimal(plain_set(resolvents) | {c for c in plain if c.isdisjoint((v, -v))})
            size = (len(store.sets.nodes(store.add(plain))), len(plain))
            assert state.size_without(v) == size
            state.size_without(rng.randint(1, VARIABLES))
            state.eliminate(v)
            assert state.size() == size
            left = {abs(literal) for clause in plain for literal in clause}
            assert set(filter(state.occurs, range(1, VARIABLES + 1))) == left


def test_numbers_out_of_range_are_refused():
    for literal in (0, 3, -3):
        with pytest.raises(IndexError, match="no such variable"):
            _kernel.Formula(2, [[literal]])
    with pytest.raises(IndexError, match="no such set"):
        _kernel.ClauseSets().unite(0, 2)
