"""Engines that share nogoods and cubes, taking turns on one thread so that runs repeat."""

import random
from functools import cache, cached_property
from itertools import combinations, product

import pytest

from decision_diagrams import ValueSet, from_table
from propagator import Engine, Status
from propagator.cubes import CubeWalk
from propagator.sharing import Cancelled, Exchange, new_helper, share

VALUES = range(5)
SIZE = 5


@cache
class Puzzle:
    """Tables over small variables, a sum through a wide one, and a switch."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.tables = []
        for _ in range(5):
            # Values 1 and 3 are alike in some columns, which gives them a literal together.
            rows = {row for row in product(VALUES, repeat=3) if rng.random() < 0.4}
            rows = {(a, b, c) for a, b, c in rows if a != 3}
            rows |= {(3, b, c) for a, b, c in rows if a == 1}
            self.tables.append((rng.sample(range(SIZE), 3), rows))
        self.weights = [rng.randint(-25, 25) for _ in range(SIZE)]
        self.parity = rng.sample(range(SIZE), 2)

    @cached_property
    def solutions(self):
        found = []
        for word in product(VALUES, repeat=SIZE):
            if all(tuple(word[i] for i in scope) in rows for scope, rows in self.tables):
                total = sum(w * value for w, value in zip(self.weights, word, strict=True))
                first, second = (word[i] for i in self.parity)
                found += [(*word, total, int(first < second))] * (-70 <= total <= 70)
        return found

    def load(self, exchange, style):
        """Each style numbers its literals differently. Returns the engine and its variables."""
        engine = Engine(seed=style)
        for _ in range(style):
            engine.new_literal()
        made = [engine.new_variable(ValueSet(VALUES)) for _ in range(SIZE)]
        word = made[::-1] if style else made
        total, less = engine.new_variable(ValueSet.interval(-70, 70)), engine.new_literal()
        for scope, rows in self.tables:
            mdd = from_table(sum(sorted(rows), ()), [ValueSet(VALUES)] * 3)
            if style == 1:
                engine.add_lazy_mdd(mdd, [word[i] for i in scope], patience=0)
            else:
                engine.add_mdd(mdd, [word[i] for i in scope])
        engine.add_linear([*zip(self.weights, word, strict=True), (-1, total)], "==", 0)
        difference = [(1, word[self.parity[0]]), (-1, word[self.parity[1]])]
        engine.add_linear(difference, "<=", -1, condition=less)
        engine.add_linear(difference, ">=", 0, condition=-less)
        if style == 2:
            engine.add_branching([total], "input_order", "indomain_median")
        share(engine, exchange, [*word, total], [less], None)
        return engine, [*word, total, engine.variable_of(less)]


def test_shared_nogoods_cost_no_solution():
    posted = 0
    for seed in range(10):
        puzzle, exchange = Puzzle(seed), Exchange()
        expected = sorted(puzzle.solutions)
        for style in (2, 0, 1, 2):
            engine, variables = puzzle.load(exchange, style)
            found = [tuple(engine.values(variables)) for _ in engine.solutions(variables)]
            assert sorted(found) == expected, seed
        posted += exchange.posted
    assert posted > 400


@pytest.mark.parametrize("places", [range(SIZE + 2), (5, 0), (6, 3, 1), ()])
def test_cubes_that_pass_between_engines_hold_each_solution_once(places):
    splits = 0
    for seed in range(5):
        rng, puzzle, exchange = random.Random(seed), Puzzle(seed), Exchange()
        walkers = []
        for style in range(3):
            engine, variables = puzzle.load(exchange, style)
            listed = [variables[place] for place in places]
            walkers.append((engine, listed, CubeWalk(engine, listed)))
        cubes, found = [()], []
        while cubes:
            engine, listed, walk = rng.choice(walkers)
            walk.enter(cubes.pop(rng.randrange(len(cubes))))
            found += [tuple(engine.values(listed)) for _ in walk.solutions(1, rng.randint(1, 2))]
            if not walk.exhausted:
                parts = [part for _ in range(rng.randint(0, 2)) if (part := walk.split())]
                cubes += [*parts, walk.rest()]
                splits += len(parts)
        expected = {tuple(solution[place] for place in places) for solution in puzzle.solutions}
        assert sorted(found) == sorted(expected), seed
    assert splits > 10 or not places


def pigeons(exchange, holes):
    engine = Engine()
    birds = [engine.new_variable(ValueSet.interval(1, holes)) for _ in range(holes + 1)]
    for a, b in combinations(birds, 2):
        engine.add_linear([(1, a), (-1, b)], "!=", 0)
    share(engine, exchange, birds, [], None)
    return engine, birds


def test_nogoods_spare_the_next_engine_most_of_a_proof():
    exchange = Exchange()
    conflicts = []
    for _ in range(2):
        engine, _ = pigeons(exchange, 5)
        assert engine.solve() is Status.EXHAUSTED
        conflicts.append(engine.statistics().conflicts)
    assert 4 * conflicts[1] < conflicts[0]


def test_bounds_go_both_ways():
    exchange = Exchange()
    engines = [Engine(), Engine()]
    costs = [engine.new_variable(ValueSet.interval(0, 10**9)) for engine in engines]
    for engine, cost in zip(engines, costs, strict=True):
        share(engine, exchange, [cost], [], cost)
    engines[0].add_linear([(1, costs[0])], ">=", 70)
    for _ in range(2):
        engines[0].propagate([], [])
    exchange.cut_upper(90)
    exchange.cut_upper(95)
    assert (exchange.lower, exchange.upper) == (70, 90)
    assert engines[1].propagate([], [costs[1]]) == [ValueSet.interval(70, 90)]


def test_cancelling_ends_searching_and_loading():
    exchange = Exchange()
    engine, _ = pigeons(exchange, 3)
    helper = new_helper(engine, exchange, 1)
    exchange.cancel()
    for step in (engine.solve, helper.new_literal):
        with pytest.raises(Cancelled):
            step()


def test_a_foreign_or_finished_cube_is_refused():
    engine, birds = pigeons(Exchange(), 2)
    walk = CubeWalk(engine, birds)
    with pytest.raises(ValueError, match="not listed"):
        walk.enter([(3, [(1, 1)], False)])
    assert not walk.find(100)
    with pytest.raises(RuntimeError, match="exhausted"):
        walk.rest()
