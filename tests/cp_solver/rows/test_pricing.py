"""Shortest paths within resources, and the Lagrangian bound, against enumeration."""

import random
from itertools import product
from operator import mul

import pytest

from cp_solver import _kernel
from cp_solver.methods.rows.shared import new_local_search
from cp_solver.parameters import Parameters
from cp_solver.rows.compiling import Resource
from cp_solver.rows.formulation import Formulation, Group, LinkCost
from decision_diagrams import ValueSet, from_dfa
from decision_diagrams._conjunction import Conjoiner, Rule
from tests.cp_solver.rows.programs import Program, added, choices_of, random_group, total

WIDE = 6, 20_000, 2
LINKS = 5


def master_of(group):
    links = [LinkCost(((-99, 0), (99, 0)), (-999, 999), ())] * LINKS
    return _kernel.Master(Formulation([group], links, [], 0, 1, 0).relaxation(), 0)


def test_a_wide_beam_is_exact_and_a_narrow_one_a_lower_bound():
    inexact = 0
    for seed in range(120):
        rng = random.Random(seed)
        group, words = random_group(rng, rng.randint(3, 8), 1, LINKS, rng.randint(0, 4))
        master = master_of(group)
        columns = [(cost, added(group, word, LINKS)) for word, cost in words.items()]
        for _ in range(12):  # each call starts from what the one before has learnt
            scale, multipliers = rng.choice([0, 1, 16]), rng.choices(range(-40, 40), k=LINKS)
            least = min(scale * cost + sum(map(mul, own, multipliers)) for cost, own in columns)
            effort = rng.choice([WIDE, (1, 20_000, 1), (1, 1, 1), (3, 2, 2)])
            _, (bound,) = master.bound_at(multipliers, scale, effort)
            assert bound == least if effort[1] == WIDE[1] else bound <= least, seed
            inexact += bound < least
    assert inexact >= 10


def with_totals(rng, group, words):
    """Further layers that each name a sum. Their prices are linear or not, and links read them."""
    days, totals = len(group.values), tuple(range(-2, 9))
    values = [*group.values, totals, totals]
    rule = Rule(range(days), group.values, group.mdd._native, 1)
    order = range(len(values))
    prices, entries, resources = list(group.prices), list(group.entries), list(group.resources)
    for layer in (days, days + 1):
        uses = tuple((day, tuple(rng.choices([0, 1, 1, 2], k=3))) for day in range(days))
        resources.append(Resource((*uses, (layer, tuple(-x for x in totals))), 0, 0))
        own = rng.choice([[3 * x for x in totals], [x * x for x in totals], rng.sample(totals, 11)])
        prices.append((layer, tuple(own)))
        entries.append((rng.randrange(LINKS), layer, totals))
        places = {word: total(uses, word) - totals[0] for word in words}
        words = {(*w, x): words[w] + own[x] for w, x in places.items() if x < len(totals)}
    mdd, _, moved, _ = Conjoiner().conjoin(values, [rule], order, order, 10**6)
    prices += [(layer, own) for layer, own in enumerate(moved) if own]
    return Group(mdd, tuple(values), tuple(prices), tuple(resources), tuple(entries), [()]), words


def test_pricing_is_exact_where_layers_name_sums_and_some_values_are_ruled_out():
    confined = 0
    for seed in range(80):
        rng = random.Random(seed)
        days = rng.randint(3, 6)
        group, words = with_totals(rng, *random_group(rng, days, 1, LINKS, rng.randint(0, 1)))
        master = master_of(group)
        for _ in range(10):
            low = rng.randint(0, 6)
            closed = [x for x in range(11) if not low <= x <= low + rng.choice([1, 2, 9])]
            master.confine([((0, 0, 3 * days + x), (0, 0)) for x in closed])
            multipliers = rng.choices(range(-40, 40), k=LINKS)
            lengths = [
                16 * cost + sum(map(mul, added(group, word, LINKS), multipliers))
                for word, cost in words.items()
                if word[days] not in closed
            ]
            effort = rng.choice([WIDE, WIDE, (1, 1, 1)])
            _, (bound,) = master.bound_at(multipliers, 16, effort)
            least = min(lengths, default=2**60)
            assert bound == least if effort == WIDE else bound <= least, seed
            confined += 0 < len(lengths) < len(words)
    assert confined >= 100


def test_resources_that_no_path_keeps_together_leave_no_bound():
    group, _ = random_group(random.Random(0), 6, 1, LINKS, 0)
    evens = tuple((layer, (0, 2, 4)) for layer in range(6))
    master = master_of(group._replace(resources=(Resource(evens, 11, 11),)))
    assert master.bound_at([0] * LINKS, 1, WIDE)[0] >= 2**60


@pytest.mark.parametrize("resources", [False, True])
def test_no_multipliers_lift_the_bound_above_the_optimum(resources):
    checked = 0
    for seed in range(30):
        program, rng = Program(seed, resources=resources), random.Random(seed)
        master = _kernel.Master(program.formulation.relaxation(), seed)
        if costs := program.costs():
            checked += 1
            for _ in range(30):
                multipliers = rng.choices(range(-12, 13), k=len(program.links))
                bound, _ = master.bound_at(multipliers, 4, rng.choice([WIDE, (1, 1, 1)]))
                assert bound <= 4 * min(costs.values()), seed
    assert checked >= 10


def test_multipliers_that_would_overflow_are_refused():
    master = master_of(random_group(random.Random(0), 6, 1, LINKS, 1)[0])
    with pytest.raises(OverflowError):
        master.bound_at([2**61] * LINKS, 1, WIDE)


@pytest.mark.parametrize("seed", range(5))
def test_a_long_row_whose_limits_are_all_tight_gets_a_path(seed):
    """No value comes three times in a row, and eight sums must be just those of a hidden word."""
    rng, days, values, word = random.Random(seed), 300, (0, 1, 2), [0, 1]
    while len(word) < days:
        word.append(rng.choice([x for x in values if word[-2:] != [x, x]]))
    moves = [2, 4, 6, 3, 4, 6, 0, 4, 6, 2, 5, 6, 2, 0, 6, 2, 4, 7, 2, 4, 0]
    mdd = from_dfa(moves, 1, range(1, 8), [ValueSet(values)] * days, symbols=range(3))
    sums = [
        tuple((day, tuple(int(x == value) for x in values)) for day in range(first, days, 4))
        for first in range(4)
        for value in (0, 1)
    ]
    resources = tuple(Resource(uses, total(uses, word), total(uses, word)) for uses in sums)
    prices = tuple((day, tuple(rng.choices(range(9), k=3))) for day in range(days))
    group = Group(mdd, (values,) * days, prices, resources, (), [()])
    search = new_local_search(Formulation([group], [], [], 0, 1, 0).relaxation(), Parameters(), 0)
    cost = search.run(0, 10**6, 1)
    (found,) = ([choice % 3 for choice in own] for own in search.roster())
    assert mdd.accepts(found)
    assert cost == total(prices, found)
    assert [total(uses, found) for uses in sums] == [total(uses, word) for uses in sums]
    assert search.work < 50_000


def test_the_master_forgets_columns_only_while_none_is_fixed():
    group, _ = random_group(random.Random(0), 6, 1, LINKS, 0)
    mdd = from_dfa([1, 1, 1], 1, [1], [ValueSet(group.values[0])] * 6, symbols=range(3))
    master = master_of(group._replace(mdd=mdd))
    columns = [master.add(0, choices_of(word)) for word in product(range(3), repeat=6)]
    for times in (1, 0):
        master.fix(columns[0], times)
        for _ in range(6):
            assert master.solve(10**6)
        assert all(map(master.word, columns)) == bool(times)
