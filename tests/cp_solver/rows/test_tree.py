"""Branch and price alone, on problems that are their own relaxation, against enumeration."""

import random
from collections import Counter

import pytest

from cp_solver import _kernel
from cp_solver.methods.rows.generation import Generation
from cp_solver.methods.rows.tree import Tree
from cp_solver.parameters import Parameters
from tests.cp_solver.rows.programs import VALUES, Program, choices_of

LIMIT = 999
NARROW = Parameters(pricing=((1, 1, 1),), ascent_delay=0)


def finish(steps):
    for _ in range(100_000):
        try:
            next(steps)
        except StopIteration as end:
            return end.value
    raise AssertionError("the computation does not end")


class Goal:
    def __init__(self, program):
        self._program = program
        self.least, self.most = -LIMIT, LIMIT

    def offer(self, roster, objective, is_sure, scalars):
        cost = self._program.cost([tuple(x % len(VALUES) for x in word) for word in roster])
        assert cost <= objective or not is_sure
        self.most = min(self.most, cost - 1)


def search(program, optimum, parameters, seed):
    """The root's bound, the last bound and the best cost. No bound may pass the optimum."""
    generation = Generation(program.formulation.relaxation(), parameters, seed)
    root = finish(generation.settle(-LIMIT, LIMIT, proves=True)).bound
    assert min(root, LIMIT + 1) <= optimum, seed
    goal = Goal(program)
    tree = Tree(generation, goal, random.Random(seed), proves=True)
    while tree.has_work and tree.nodes < 2000:
        finish(tree.step(dives=tree.nodes % 3 == 1))
        assert min(tree.bound, goal.most + 1) <= optimum, seed
    return root, tree.bound, goal.most + 1


@pytest.mark.parametrize("resources", [False, True])
def test_the_tree_reaches_the_optimum_and_never_passes_it(resources):
    seen = Counter()
    for seed in range(70):
        program = Program(seed, resources=resources)
        optimum = min(program.costs().values(), default=LIMIT + 1)
        search(program, optimum, NARROW, seed)
        root, bound, best = search(program, optimum, Parameters(), seed)
        seen["open" if bound < best else "refuted" if best > LIMIT else "solved"] += 1
        seen["gaps"] += root < optimum
    assert seen["open"] <= 2, seen
    assert min(seen["refuted"], seen["solved"], seen["gaps"]) >= 5, seen


def test_the_ascent_alone_comes_near_the_bound_of_the_simplex_method():
    near = Counter()
    for seed in range(40):
        relaxation = Program(seed, resources=False).formulation.relaxation()
        root = finish(Generation(relaxation, Parameters(), seed).settle(-LIMIT, LIMIT, proves=True))
        ascent = Generation(relaxation, Parameters(), seed)
        if root.is_solved:
            bound = max(ascent.ascend() for _ in range(60))
            assert bound <= root.bound, seed
            near[bound >= root.bound - 1] += 1
    assert near[True] >= 4 * near[False] + 15, near


@pytest.mark.parametrize("resources", [False, True])
def test_narrowing_keeps_every_roster_within_the_limit(resources):
    narrowed = 0
    for seed in range(40):
        program, rng = Program(seed, resources=resources), random.Random(seed)
        if not (costs := program.costs()):
            continue
        whole, most = program.formulation.relaxation(), min(costs.values()) + seed % 3
        generation = Generation(whole, Parameters(), seed)
        finish(generation.settle(-LIMIT, LIMIT, proves=True))
        master = generation.master
        for noise in (0, 2):  # wrong duals may only weaken it
            master.centre = [dual + rng.uniform(-noise, noise) for dual in master.centre]
            narrower = master.narrowed(most, rng.choice([(1, 1, 1), (3, 150, 2)]))
            narrowed += narrower.edges < whole.edges
            other = _kernel.Master(narrower, seed)
            for roster in (roster for roster, cost in costs.items() if cost <= most):
                for group, word in zip(whole.row_groups, roster, strict=True):
                    assert other.add(group, choices_of(word)) >= 0, seed
    assert narrowed >= 10
