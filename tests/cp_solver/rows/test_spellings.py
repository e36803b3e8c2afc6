"""However a roster is spelt, the methods over rows must find its optimum without other help."""

from collections import Counter
from itertools import product

import pytest

from cp_solver.options import Options
from cp_solver.parameters import Parameters
from cp_solver.rows.discovery import find_rows
from cp_solver.rows.structure import structure_of
from fzn_backend.lowering import lower
from fzn_backend.parser import parse
from tests.cp_solver.rosters import FairRoster, Roster
from tests.cp_solver.rows.spellings import (
    GRIDS,
    PEOPLE,
    STYLES,
    UNROLLED,
    Instance,
    Spelling,
    solved,
)
from tests.cp_solver.test_rosters import rosters
from tests.fzn_backend.native_runs import flatzinc, run, tune

# Long diagrams name their own variables as rows, so rows by value are not looked for beside them.
SPELLINGS = [*product(GRIDS[:2], STYLES), *product(GRIDS[2:], STYLES[:3])]


@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize(("grid", "style"), SPELLINGS)
def test_branch_and_price_proves_the_optimum(grid, style):
    for seed in (1, 3, 4, 6):
        instance, optimum = solved(seed, grid == "tasks" or seed >= 4)
        outcome = run(Spelling(instance, grid, style).text)
        assert min(outcome.values("objective"), default=(None,)) == (optimum,), seed
        assert outcome.complete, seed


@pytest.mark.parametrize("grid", GRIDS)
def test_all_methods_together_prove_the_optimum(monkeypatch, grid):
    tune(monkeypatch, head_start=0, head_start_per_constraint=0, turn=20, warming_rounds=0)
    for seed, style in enumerate(STYLES):
        tune(monkeypatch, unrolled_edges=seed % 2 * UNROLLED["diagrams"])
        instance, optimum = solved(seed, grid == "tasks" or seed >= 4)
        outcome = run(Spelling(instance, grid, style).text)
        assert min(outcome.values("objective"), default=(None,)) == (optimum,), seed
        assert outcome.complete, seed


@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize("make", [Roster, FairRoster])
def test_a_proof_holds_though_constraints_are_left_out(make):
    seen = Counter()
    for roster, solutions in rosters(range(300, 316), make, optimise=True):
        outcome = run(roster.text)
        costs = [roster.sign * solution["objective"] for solution in outcome.solutions]
        if outcome.complete:
            assert min(costs, default=None) == min(solutions.values(), default=None), roster.text
            seen["solved" if solutions else "refuted"] += 1
    assert min(seen["solved"], seen["refuted"]) >= 2, seen


def groups_of(text, **changes):
    parameters = Parameters(**changes)
    found = find_rows(lower(parse(text)), Options(parameters=parameters))
    return structure_of(found, parameters, needs_links=False).formulation.groups


@pytest.mark.parametrize("grid", ["integers", "booleans"])
@pytest.mark.parametrize("seed", [0, 1, 3])
def test_spellings_over_the_same_variables_give_diagrams_of_one_size(grid, seed):
    instance, sizes = Instance(seed, is_exact=True, length=10), {}
    for style in STYLES[:4]:
        groups = groups_of(Spelling(instance, grid, style).text)
        assert sum(len(group.rows) for group in groups) == PEOPLE
        sizes[style] = frozenset((g.mdd.arity, g.mdd.node_count, g.resources) for g in groups)
    assert len(set(sizes.values())) == 1, sizes


def test_rows_whose_rules_mean_the_same_are_one_group():
    rules = [
        f"mddsat_regular([{','.join(row + str(day) for day in range(6))}],2,1,2,[2,1,0,1],1,1..2)"
        for row in "xy"
    ]
    cells = {f"{row}{day}": "1..2" for row in "xy" for day in range(6)}
    covers = [f"int_lin_le([1,1],[x{day},y{day}],3)" for day in range(6)]
    implied = "int_lin_le([-1,-1],[x2,x3],-3)"
    (group,) = groups_of(flatzinc(cells, [*rules, implied, *covers]))
    assert len(group.rows) == 2


@pytest.mark.parametrize(("unrolled_edges", "resources"), [(0, 2), (30_000, 0)])
def test_sums_over_a_row_are_resources_unless_they_are_unrolled(unrolled_edges, resources):
    text = Spelling(Instance(0, is_exact=False), "integers", "sums").text
    groups = groups_of(text, unrolled_edges=unrolled_edges)
    assert {min(2, len(group.resources)) for group in groups} == {resources}


DAYS = [f"x{day}" for day in range(40)]
WORD = f"[{','.join(DAYS)}]"
ANY_ONE = [
    *(f"int_eq_reif({day},1,is_{day})" for day in DAYS),
    f"array_bool_or([{','.join(f'is_{day}' for day in DAYS)}],a)",
]
TWO_REIFIED = [
    f"mddsat_regular_reif({WORD},2,1,2,[1,2,1,0],1,1..2,a)",
    f"mddsat_regular_reif({WORD},2,1,2,[2,1,1,2],1,1..1,b)",
]


@pytest.mark.parametrize("rules", [ANY_ONE, TWO_REIFIED], ids=["disjunction", "reified diagrams"])
def test_a_helper_that_speaks_of_a_whole_row_keeps_its_diagram_small(rules):
    flags = dict.fromkeys(["a", "b", *(f"is_{day}" for day in DAYS)], "bool")
    no_two_ones = f"mddsat_regular({WORD},2,1,2,[2,1,0,1],1,1..2)"
    text = flatzinc(dict.fromkeys(DAYS, "1..2") | flags, [no_two_ones, *rules])
    (group,) = groups_of(text, lone_row_length=0)
    assert group.mdd.node_count < 10 * len(DAYS)
