import random
from itertools import product

import pytest

from decision_diagrams import DiagramTooLarge, ValueSet, from_dfa, from_table, universal
from decision_diagrams._conjunction import Rule, conjoin, restrict_edges


def random_rule(rng, alphabet):
    """A rule, and a function from what it reads to its cost, or to None if it is broken."""
    layers = sorted(rng.choices(range(len(alphabet)), k=rng.randint(1, 4)))
    if rng.random() < 0.5:
        readings = tuple((i, tuple(rng.randint(-2, 3) for _ in alphabet[i])) for i in layers)
        totals = ValueSet(rng.sample(range(-5, 8), 9))
        return Rule(readings, totals), lambda symbols: 0 if sum(symbols) in totals else None
    readings = tuple((i, tuple(rng.randrange(3) for _ in alphabet[i])) for i in layers)
    moves = [rng.choice([0, 1, 1, 2, 2, 2]) for _ in range(6)]
    costs = [rng.randint(-3, 3) for _ in moves]

    def cost(symbols):
        state, total = 1, 0
        for symbol in symbols:
            place = 3 * (state - 1) + symbol
            state, total = moves[place], total + costs[place]
            if state == 0:
                return None
        return total

    domains = [ValueSet(range(3))] * len(layers)
    return Rule(readings, from_dfa(moves, 1, [1, 2], domains, symbols=range(3), costs=costs)), cost


def path_cost(mdd, word):
    node, total = 0, 0
    for layer, value in zip(mdd.layers, word, strict=True):
        (edge,) = [edge for edge in layer if edge.source == node and value in edge.label]
        node, total = edge.target, total + edge.cost
    return total


def test_a_conjunction_has_the_words_and_costs_that_all_its_rules_give():
    accepted = 0
    for seed in range(200):
        rng = random.Random(seed)
        alphabet = tuple(
            tuple(sorted(rng.sample(range(-2, 5), rng.randint(1, 3))))
            for _ in range(rng.randint(1, 5))
        )
        rules = [random_rule(rng, alphabet) for _ in range(rng.randint(0, 3))]
        expected = {}
        for word in product(*alphabet):
            costs = [
                cost([symbols[alphabet[i].index(word[i])] for i, symbols in rule.readings])
                for rule, cost in rules
            ]
            if None not in costs:
                expected[word] = sum(costs)
        mdd = conjoin(alphabet, [rule for rule, _ in rules], 10_000)
        assert {word: path_cost(mdd, word) for word in mdd.words()} == expected, seed
        accepted += bool(expected)
    assert 50 < accepted < 200


def test_a_conjunction_gives_up_at_its_budget():
    alphabet = ((0, 1),) * 40
    mirrors = [Rule(((i, (0, 1)), (39 - i, (0, -1))), ValueSet([0])) for i in range(20)]
    with pytest.raises(DiagramTooLarge):
        conjoin(alphabet, mirrors, 1000)


@pytest.mark.parametrize(
    "rule",
    [
        Rule((), ValueSet([0])),
        Rule(((1, (0, 1)), (0, (0, 1))), ValueSet([0])),
        Rule(((2, (0, 1)),), ValueSet([0])),
        Rule(((0, (0,)),), ValueSet([0])),
        Rule(((0, (0, 1)),), universal([ValueSet([0, 1])] * 2)),
    ],
)
def test_a_malformed_rule_is_refused(rule):
    with pytest.raises(ValueError, match="read"):
        conjoin(((0, 1), (0, 1)), [rule], 1000)


def test_a_restriction_keeps_the_paths_over_marked_edges():
    mdd = from_table([1, 1, 2, 2, 3, 3], [ValueSet([1, 2, 3])] * 2)
    kept = [2 not in edge.label for edge in mdd.layers[0]]
    kept += [3 not in edge.label for edge in mdd.layers[1]]
    assert list(restrict_edges(mdd, kept).words()) == [(1, 1)]
