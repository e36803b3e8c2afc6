"""Diagrams made from diagrams, against the same operations on sets of words."""

import random
import signal

import pytest

from decision_diagrams import (
    MAX_VALUE,
    DiagramTooLarge,
    ValueSet,
    choice,
    complement,
    from_dfa,
    from_edges,
    from_sliding_sum,
    from_table,
    intersect,
    universal,
)
from tests.decision_diagrams.oracles import (
    all_words,
    assert_diagram,
    free_of_cost,
    random_diagram,
    random_domains,
)

BITS = ValueSet([0, 1])


def random_pairs(*, deterministic=False):
    """The arity and two diagrams, each over its own domains and with its (word, cost) pairs."""
    rng = random.Random(1)

    def operand(arity):
        domains = random_domains(rng, arity)
        if rng.random() < 0.15:
            return universal(domains), free_of_cost(all_words(domains))
        return random_diagram(rng, domains, deterministic=deterministic)

    for _ in range(400):
        arity = rng.randint(0, 3)
        yield arity, operand(arity), operand(arity)


def test_intersection_keeps_common_words_and_adds_costs():
    for arity, (a, in_a), (b, in_b) in random_pairs():
        expected = {(word, x + y) for word, x in in_a for other, y in in_b if word == other}
        assert_diagram(intersect(a, b), arity, expected)


def test_choice_selects_by_the_first_value():
    for arity, (a, in_a), (b, in_b) in random_pairs():
        sides = enumerate([in_a, in_b])
        expected = {((bit, *word), cost) for bit, side in sides for word, cost in side}
        assert_diagram(choice(a, b), arity + 1, expected)


def test_the_complement_has_the_other_words_of_any_domains():
    rng = random.Random(2)
    for arity, (mdd, accepted), _ in random_pairs(deterministic=True):
        domains = random_domains(rng, arity)
        others = set(all_words(domains)) - {word for word, _ in accepted}
        assert_diagram(complement(mdd, domains), arity, free_of_cost(others))


def test_operations_on_wide_domains():
    domains = [ValueSet.interval(-MAX_VALUE, MAX_VALUE)] * 2
    row = from_table([3, 4], domains)
    rest = complement(row, domains)
    assert (rest.node_count, rest.edge_count) == (4, 4)
    assert intersect(row, rest).is_empty
    assert list(complement(rest, domains).words()) == [(3, 4)]
    assert choice(rest, rest).node_count == 5


def test_wide_nodes_are_intersected_by_value():
    domains = [ValueSet.interval(0, 10**6)] * 2
    a, b = (
        from_table([cell for i in range(0, 200_000, step) for cell in (i, i)], domains)
        for step in (2, 3)
    )
    assert list(intersect(a, b).words()) == [(i, i) for i in range(0, 200_000, 6)]


def test_an_intersection_keeps_to_its_budget():
    mdd = universal([BITS] * 5)
    assert intersect(mdd, mdd, max_edges=5).edge_count == 5
    with pytest.raises(DiagramTooLarge, match="more than 4 edges"):
        intersect(mdd, mdd, max_edges=4)


def test_added_costs_overflow():
    dear = from_edges([1], [1], [BITS], [0], [BITS], costs=[MAX_VALUE])
    with pytest.raises(OverflowError):
        intersect(dear, dear)


def test_bad_operands_are_refused():
    one, two = universal([BITS]), universal([BITS] * 2)
    for operation in (intersect, choice):
        with pytest.raises(ValueError, match="1 and 2 layers"):
            operation(one, two)
    with pytest.raises(ValueError, match="2 domains for 1 layers"):
        complement(one, [BITS] * 2)
    with pytest.raises(ValueError, match="deterministic"):
        complement(from_edges([1], [1, 1], [BITS] * 2, [0, 0], [BITS], costs=[1, 2]), [BITS])
    with pytest.raises(ValueError, match="empty diagram"):
        universal([ValueSet()]).cost_range()


def long_dfa():
    counter = [(state + bit) % 2000 + 1 for state in range(2000) for bit in BITS]
    return lambda: from_dfa(counter, 1, [1], [BITS] * 4000, symbols=range(2))


def long_table():
    cells = tuple(random.Random(1).randbytes(3_000_000))
    return lambda: from_table(cells, [ValueSet.interval(0, 255)] * 10)


def long_sliding_sum():
    return lambda: from_sliding_sum(20, 30, 50, [BITS] * 200, max_edges=10**6)


@pytest.mark.parametrize("prepare", [long_dfa, long_table, long_sliding_sum])
def test_a_signal_handler_runs_during_a_build_and_can_end_it(prepare):
    """Signals that wait for the build to return reach the handler as one, never as five."""
    build = prepare()
    calls = []

    def handler(*_):
        calls.append(None)
        if len(calls) == 5:
            raise InterruptedError

    previous = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        with pytest.raises(InterruptedError):
            build()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
