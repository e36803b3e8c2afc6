import random
from itertools import product

import pytest

from decision_diagrams import DiagramTooLarge, ValueSet, from_dfa, universal
from decision_diagrams._conjunction import CONSTANT, Conjoiner, Rule, arrange


def random_rule(rng, values):
    """A rule, and a function from what it reads to its cost, or to None if it is broken."""
    kind = rng.choice(["sum", "sum", "word", "word", "prices"])
    if kind == "prices":
        variable = rng.randrange(len(values))
        return Rule([variable], [tuple(rng.randint(-3, 3) for _ in values[variable])], None), sum
    variables = rng.choices([*range(len(values)), CONSTANT], k=rng.randint(1, 4))
    sizes = [1 if x == CONSTANT else len(values[x]) for x in variables]
    if kind == "sum":
        symbols = [tuple(rng.randint(-2, 3) for _ in range(size)) for size in sizes]
        totals = ValueSet(rng.choice([rng.sample(range(-5, 8), 10), range(-99, 4), range(99)]))
        rule = Rule(variables, symbols, sum(totals.ranges, ()))
        return rule, lambda read: 0 if sum(read) in totals else None
    symbols = [tuple(rng.randrange(3) for _ in range(size)) for size in sizes]
    moves = [rng.choice([0, 1, 1, 1, 2, 2, 2, 2]) for _ in range(6)]
    costs, weight = [rng.randint(-3, 3) for _ in moves], rng.choice([0, 1, 1, 3])

    def cost(read):
        state, total = 1, 0
        for symbol in read:
            place = 3 * (state - 1) + symbol
            state, total = moves[place], total + costs[place]
            if state == 0:
                return None
        return weight * total

    domains = [ValueSet(range(3))] * len(variables)
    mdd = from_dfa(moves, 1, [1, 2], domains, symbols=range(3), costs=costs)
    return Rule(variables, symbols, mdd._native, weight), cost


def path_cost(mdd, word):
    node, total = 0, 0
    for layer, value in zip(mdd.layers, word, strict=True):
        (edge,) = [edge for edge in layer if edge.source == node and value in edge.label]
        node, total = edge.target, total + edge.cost
    return total


def costs_of(conjunction, values):
    mdd, variables, prices, runs = conjunction
    costs = {}
    for word in mdd.words():
        letters = [(x, own) for x, run in zip(word, runs, strict=False) for own in run]
        spelt = tuple(
            values[variable][own[x]] if own else x
            for variable, (x, own) in zip(variables, letters, strict=False)
        )
        spelt = spelt if runs else word
        priced = zip(variables, spelt, prices, strict=True)
        costs[spelt] = path_cost(mdd, word)
        costs[spelt] += sum(own[values[x].index(value)] for x, value, own in priced if own)
    return costs


def least_costs(values, rules, layers):
    least = {}
    for places in product(*(range(len(own)) for own in values)):
        costs = []
        for rule, cost in rules:
            readings = zip(rule.variables, rule.symbols, strict=True)
            costs.append(cost([own[0 if x == CONSTANT else places[x]] for x, own in readings]))
        if None not in costs:
            word = tuple(values[x][places[x]] for x in layers)
            least[word] = min(sum(costs), least.get(word, sum(costs)))
    return least


def test_a_conjunction_has_the_words_and_least_costs_that_all_its_rules_give():
    conjoiner, accepted, fused = Conjoiner(), 0, 0
    for seed in range(500):
        rng = random.Random(seed)
        count = rng.randint(1, 6)
        values = [tuple(sorted(rng.sample(range(-2, 5), rng.randint(1, 3)))) for _ in range(count)]
        rules = [random_rule(rng, values) for _ in range(rng.randint(0, 5))]
        order, kept = (
            rng.sample(range(count), count),
            rng.sample(range(count), rng.randint(1, count)),
        )
        major = rng.choice([None, kept, kept[1:]])
        found = conjoiner.conjoin(values, [rule for rule, _ in rules], order, kept, 100_000, major)
        fused += any(len(run) > 1 and len(run[0]) > 2 for run in found.runs)
        assert found.variables == [x for x in order if x in kept], seed
        assert costs_of(found, values) == least_costs(values, rules, found.variables), seed
        accepted += not found.mdd.is_empty
    assert 200 < accepted < 450
    assert fused > 10


def test_rows_that_differ_only_in_prices_share_their_diagram():
    conjoiner, values = Conjoiner(), [(0, 1)] * 4
    rules = [Rule([i, i + 1], [(0, 1)] * 2, (0, 1)) for i in range(3)]
    first, second = (
        conjoiner.conjoin(values, [*rules, Rule([2], [(0, price)], None)], range(4), range(4), 1000)
        for price in (3, 5)
    )
    assert first.mdd is second.mdd
    assert [costs_of(own, values)[0, 0, 1, 0] for own in (first, second)] == [3, 5]


def test_a_conjunction_gives_up_at_its_budget():
    mirrors = [Rule([i, 39 - i], [(0, 1), (0, -1)], (0, 0)) for i in range(20)]
    with pytest.raises(DiagramTooLarge):
        Conjoiner().conjoin([(0, 1)] * 40, mirrors, range(40), range(40), 1000)


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (Rule([0], [(0,)], (0, 0)), "do not fit"),
        (Rule([CONSTANT], [(0, 1)], (0, 0)), "do not fit"),
        (Rule([0], [(0, 1)], universal([ValueSet([0, 1])] * 2)._native), "not as long"),
    ],
)
def test_a_malformed_rule_is_refused(rule, cause):
    with pytest.raises(ValueError, match=cause):
        Conjoiner().conjoin([(0, 1)] * 2, [rule], range(2), range(2), 1000)


def test_an_arrangement_has_each_variable_once():
    for seed in range(200):
        rng = random.Random(seed)
        count = rng.randint(1, 12)
        scopes, words = (
            [rng.choices(range(CONSTANT, count), k=length) for _ in range(rng.randint(0, most))]
            for length, most in ((3, 10), (6, 2))
        )
        best, *others = arrange(
            [rng.random() < 0.5 for _ in range(count)], scopes, words, scopes[0] if scopes else []
        )
        for order in [best, *filter(None, others)]:
            assert sorted(order) == list(range(count)), seed
