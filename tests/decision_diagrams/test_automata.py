"""`from_dfa`, `from_nfa` and `from_edges` against running the automaton on every word."""

import random

import pytest

from decision_diagrams import MAX_VALUE, ValueSet, from_dfa, from_edges, from_nfa
from tests.decision_diagrams.oracles import (
    VALUES,
    all_words,
    assert_diagram,
    random_diagram,
    random_domains,
    random_subset,
    weighted_words,
)

BITS = ValueSet([0, 1])
EVERYTHING = ValueSet.interval(-MAX_VALUE, MAX_VALUE)


def random_frame(rng):
    states = range(1, rng.randint(1, 5) + 1)
    first = rng.randint(-2, 1)
    symbols = range(first, first + rng.randint(0, 5))
    cells = [(state, symbol) for state in states for symbol in symbols]
    return states, symbols, cells, rng.choice(states), random_subset(rng, states)


def check_random_dfa(rng):
    states, symbols, cells, start, accepting = random_frame(rng)
    domains = random_domains(rng, rng.randint(0, 4))
    targets = {cell: rng.choice([0, *states]) for cell in cells}
    costs = {cell: rng.randint(-1, 1) for cell in cells} if rng.random() < 0.5 else {}

    def moves(*cell):
        return [(targets[cell], costs.get(cell, 0))] if targets.get(cell) else []

    mdd = from_dfa(
        targets.values(), start, accepting, domains, symbols=symbols, costs=costs.values() or None
    )
    assert_diagram(mdd, len(domains), weighted_words(moves, start, accepting, domains))
    assert mdd.is_deterministic


def check_random_nfa(rng):
    states, symbols, cells, start, accepting = random_frame(rng)
    domains = random_domains(rng, rng.randint(0, 4))
    targets = {cell: random_subset(rng, states, 0.4) for cell in cells}

    def moves(*cell):
        return [(target, 0) for target in targets.get(cell, ())]

    mdd = from_nfa(targets.values(), start, accepting, domains, symbols=symbols)
    assert_diagram(mdd, len(domains), weighted_words(moves, start, accepting, domains))


def check_random_edges(rng):
    domains = random_domains(rng, rng.randint(0, 4))
    mdd, expected = random_diagram(rng, domains)
    assert_diagram(mdd, len(domains), expected)
    accepted = set(filter(mdd.accepts, all_words([VALUES] * len(domains))))
    assert accepted == {word for word, _ in expected}
    assert not any(mdd.accepts((*word, 0)) for word in accepted)


@pytest.mark.parametrize("check", [check_random_dfa, check_random_nfa, check_random_edges])
def test_a_diagram_has_the_runs_of_its_automaton(check):
    for seed in range(400):
        check(random.Random(seed))


def test_an_nfa_is_not_made_deterministic():
    """A deterministic diagram for "two ones stand 30 apart" would have 2**30 nodes in a layer."""
    last = 32
    moves = [ValueSet([1]), ValueSet([1, 2])]
    moves += [ValueSet([state + 1]) for state in range(2, last - 1) for _ in BITS]
    moves += [ValueSet(), ValueSet([last]), ValueSet([last]), ValueSet([last])]
    mdd = from_nfa(moves, 1, [last], [BITS] * 100, symbols=range(2))
    assert mdd.node_count <= 101 * last
    assert mdd.accepts(int(i in (50, 80)) for i in range(100))
    assert not mdd.accepts(int(i in (50, 81)) for i in range(100))


def test_many_layers_need_no_deep_stack():
    mdd = from_dfa([2, 0, 0, 1], 1, [1], [BITS] * 50_000, symbols=range(2))
    assert list(mdd.words()) == [(0, 1) * 25_000]


def test_wide_labels_stay_ranges():
    labels = [
        ValueSet.interval(1, 10**9),
        ValueSet.interval(10**9 + 1, 10**30),
        ValueSet([-(9**99)]),
    ]
    mdd = from_edges([1], [1, 1, 1], labels, [0, 0, 0], [EVERYTHING])
    assert mdd.layers == (((0, 1, ValueSet.interval(1, MAX_VALUE), 0),),)
    assert next(mdd.words()) == (1,)


def chain(costs):
    nodes = range(1, len(costs) + 1)
    sets = [BITS] * len(costs)
    return from_edges(nodes, nodes, sets, [*nodes[1:], 0], sets, costs=costs)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "costs",
    [[MAX_VALUE, 1], [2**70], [MAX_VALUE, 1, -1], [-1, 1, MAX_VALUE], [-9, MAX_VALUE + 1, -9]],
)
def test_a_cost_past_the_limit_overflows(costs, sign):
    with pytest.raises(OverflowError, match="costs more than"):
        chain([sign * cost for cost in costs])


def test_costs_may_reach_the_limit_and_pass_it_off_the_paths():
    assert chain([MAX_VALUE - 1, 1]).cost_range() == (MAX_VALUE, MAX_VALUE)
    mdd = from_dfa([1, 2, 2, 2], 1, [1], [BITS] * 3, symbols=range(2), costs=[1] + [2**70] * 3)
    assert mdd.cost_range() == (3, 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"transitions": [1, 1, 1]}, "3 transitions do not make rows of 2 symbols"),
        ({"symbols": range(0)}, "4 transitions do not make rows of 0 symbols"),
        ({"transitions": [1, 1, 3, 1]}, "from state 2 leads to 3, which is not in 0..2"),
        ({"transitions": [-1, 1, 1, 1]}, "from state 1 leads to -1"),
        ({"transitions": []}, "start state 1 is not in 1..0"),
        ({"start": 0}, "start state 0 is below 1"),
        ({"start": 2**70}, "start state .* is not in 1..2"),
        ({"accepting": [3]}, "accepting state 3 is not in 1..2"),
        ({"symbols": range(0, 4, 2)}, "must be consecutive"),
        ({"symbols": range(2**62, 2**62 + 2)}, "a symbol is past"),
        ({"domains": [BITS, ValueSet([MAX_VALUE + 1])]}, r"domains\[1\] has a value past"),
    ],
)
def test_a_bad_automaton_is_refused(change, message):
    good = {"transitions": [1, 2, 2, 1], "start": 1, "accepting": [1], "symbols": range(2)}
    arguments = good | {"domains": [BITS]} | change
    with pytest.raises(ValueError, match=message):
        from_dfa(**arguments)
    arguments["transitions"] = [ValueSet([target]) for target in arguments["transitions"]]
    with pytest.raises(ValueError, match=message):
        from_nfa(**arguments)


def test_a_dfa_needs_a_cost_for_each_transition():
    with pytest.raises(ValueError, match="1 costs for 2 transitions"):
        from_dfa([1, 1], 1, [1], [BITS], symbols=range(2), costs=[0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"levels": []}, "root, node 1, must have level 1"),
        ({"levels": [2, 2]}, "root, node 1, must have level 1"),
        ({"sources": [1, 0]}, "edge 2 starts at 0"),
        ({"sources": [3, 2]}, "edge 1 starts at 3"),
        ({"targets": [2, 3]}, "edge 2 ends at 3"),
        ({"targets": [-1, 0]}, "edge 1 ends at -1"),
        ({"targets": [0, 0]}, "edge 1 goes from level 1 to level 3"),
        ({"targets": [2]}, "1 targets for 2 sources"),
        ({"labels": [BITS]}, "1 labels for 2 sources"),
        ({"costs": []}, "0 costs for 2 sources"),
    ],
)
def test_a_bad_edge_list_is_refused(change, message):
    good = {"levels": [1, 2], "sources": [1, 2], "labels": [BITS] * 2, "targets": [2, 0]}
    with pytest.raises(ValueError, match=message):
        from_edges(**good | change, domains=[BITS] * 2)
