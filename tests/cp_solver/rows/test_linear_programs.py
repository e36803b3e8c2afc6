"""Branch and bound on the linear program of a problem without rows, against enumeration."""

import operator
import random
from collections import Counter
from itertools import islice, product

import pytest

from cp_solver.methods.clause_learning import ClauseLearning
from cp_solver.methods.rows import choosing
from cp_solver.methods.rows.branch_and_price import BranchAndPrice
from cp_solver.methods.rows.generation import Generation
from cp_solver.parameters import Parameters
from cp_solver.rows.cells import cells_of
from cp_solver.rows.structure import structure_of
from fzn_backend.lowering import lower
from fzn_backend.parser import parse
from tests.cp_solver.rows.test_tree import finish
from tests.fzn_backend.native_runs import flatzinc, run, tune

RELATIONS = {"le": operator.le, "eq": operator.eq}
RANGES = [range(2), range(2), range(-1, 3), range(1, 4), range(1, 4), range(1, 4)]


def random_program(seed):
    """Its text, and the cost of each solution: six variables, and a lookup by the last."""
    rng = random.Random(seed)
    names, table = [*"abcdef", "g"], rng.choices(range(-4, 5), k=3) if seed % 2 else [0] * 3
    points = [(*point, table[point[-1] - 1]) for point in product(*RANGES)]
    rules, planted = (
        [f"array_int_element(f,{table},g)" if seed % 2 else "int_eq(g,0)"],
        rng.choice(points),
    )
    for relation in rng.choices(["le", "le", "le", "eq"], k=3):
        weights = rng.choices(range(-3, 6), k=len(names))
        limit = sum(map(operator.mul, weights, planted)) + rng.choice([-1, 0, 0, 2])
        rules.append(f"int_lin_{relation}({weights},[{','.join(names)}],{limit})")
        holds = RELATIONS[relation]
        points = [x for x in points if holds(sum(map(operator.mul, weights, x)), limit)]
    if seed % 3 == 0:
        rules.append("mddsat_all_different([d,e,f])")
        points = [x for x in points if len(set(x[3:6])) == 3]
    costs = rng.choices(range(-9, 10), k=len(names))
    rules.append(f"int_lin_eq({[*costs, -1]},[{','.join(names)},cost],0)")
    domains = [*(f"{own[0]}..{own[-1]}" for own in RANGES), "-4..4", "-999..999"]
    text = flatzinc(dict(zip([*names, "cost"], domains, strict=True)), rules, "minimize cost")
    return text, {point: sum(map(operator.mul, costs, point)) for point in points}


@pytest.mark.parametrize("is_alone", [True, False])
def test_the_optimum_is_proved(monkeypatch, is_alone):
    monkeypatch.setattr(choosing, "find_rows", lambda *_: None)
    tune(monkeypatch, head_start=0, head_start_per_constraint=0, linear_head_start=0, turn=1)
    tune(monkeypatch, least_closed_gap=-1)
    if is_alone:
        monkeypatch.setattr(ClauseLearning, "applies", lambda _: False)
        tune(monkeypatch, lns_head_start=10**9, core_head_start=10**9)
        steps = BranchAndPrice.steps
        monkeypatch.setattr(BranchAndPrice, "steps", lambda self: islice(steps(self), 3000))
    seen = Counter()
    for seed in range(60):
        text, costs = random_program(seed)
        outcome = run(text)
        assert outcome.complete, seed
        assert min(outcome.values("cost"), default=(None,)) == (
            min(costs.values(), default=None),
        ), seed
        seen["solved" if costs else "refuted"] += 1
        seen["trees"] += outcome.statistics.get("branchNodes", 0) > 2
    assert min(seen["solved"], seen["refuted"]) >= 5, seen
    assert not is_alone or seen["trees"] >= 5, seen


def test_reduced_costs_keep_every_solution_within_the_limit():
    narrowed = 0
    for seed in range(60):
        text, solutions = random_program(seed)
        problem = lower(parse(text))
        structure = structure_of(cells_of(problem, Parameters()), Parameters(), needs_links=False)
        if not solutions:
            continue
        formulation, limit = structure.formulation, min(solutions.values()) + seed % 4
        generation = Generation(formulation.relaxation(), Parameters(), seed)
        finish(generation.settle(-999, 999, proves=True))
        most = (limit - formulation.offset) // formulation.divisor
        ranges = generation.master.scalar_ranges(most, (1, 1, 1))
        for scalar, (low, high) in zip(formulation.scalars, ranges, strict=True):
            narrowed += (low, high) != scalar[:2]
            if scalar.source in problem.readings.variables:
                place = problem.readings.variables.index(scalar.source)
                wanted = [point[place] for point, cost in solutions.items() if cost <= limit]
                assert low <= min(wanted) <= max(wanted) <= high, seed
    assert narrowed >= 20
