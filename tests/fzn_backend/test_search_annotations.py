"""Warm starts, `priority_search`, and the warnings about what is ignored."""

import re
from itertools import product

import pytest

from fzn_backend.engines.origins import Origins
from fzn_backend.parser import parse
from tests.cp_solver.rosters import Roster
from tests.fzn_backend.native_runs import flatzinc, run, tune

WAYS = [
    {},
    {"free_search": True},
    {"threads": 2},
    *({"strategy": strategy} for strategy in ("propagate", "lazy", "eager")),
    {"engine": "cadical"},
    {"engine": "cp-sat"},
    {"engine": "cp-sat", "free_search": True},
]
PRIORITY = (
    "priority_search([x,y,2],[int_search([x],input_order,indomain_min,complete),"
    "seq_search([int_search([y],input_order,indomain_max,complete)]),"
    "bool_search([b],input_order,indomain_max,complete)],smallest,complete)"
)


def rows(text, names, **options):
    if options.get("engine") == "cp-sat":
        pytest.importorskip("ortools")
    outcome = run(text, **options)
    return [tuple(solution[name] for name in names) for solution in outcome.solutions]


def hinted(hints, goal="satisfy"):
    search = (
        ":: seq_search([int_search([x,y,z],input_order,indomain_min,complete),warm_start_array(["
        f"warm_start([x,y,z],{hints}),warm_start([b],[true])])]) {goal}"
    )
    variables = {**dict.fromkeys("xyz", "1..4"), "b": "bool"}
    return flatzinc(variables, ["int_lin_le([-1,-1,-1],[x,y,z],-6)"], search)


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_a_feasible_warm_start_is_the_first_solution(way):
    text, start = hinted([3, 2, 4]), (3, 2, 4, 1)
    assert rows(text, "xyzb", all_solutions=False, **way) == [start]
    listed = rows(text, "xyzb", **way)
    assert listed[0] == start
    assert sorted(listed) == [
        (*word, b) for word in product(range(1, 5), repeat=3) if sum(word) >= 6 for b in (0, 1)
    ]
    improving = rows(hinted([3, 2, 4], "minimize x"), "xyzb", **way)
    assert (improving[0], improving[-1][0]) == (start, 1)


@pytest.mark.parametrize("engine", ["native", "cadical", "cp-sat"])
@pytest.mark.parametrize("hints", [[1, 1, 1], [9, 2, -(2**63) + 1]])
def test_an_infeasible_warm_start_loses_no_solution(engine, hints):
    listed = rows(hinted(hints), "xyzb", engine=engine)
    assert len(listed) == len(set(listed)) == 108


@pytest.mark.parametrize("goal", ["satisfy", "minimize z"])
@pytest.mark.parametrize(
    ("engine", "hint"), [("native", 40_000), ("native", -(10**9)), ("cp-sat", 40_000)]
)
def test_a_far_hint_on_an_unbounded_variable_is_followed(hint, goal, engine):
    variables = {"x": "int", "y": "int", "z": "0..1"}
    search = f":: warm_start([x],[{hint}]) {goal}"
    text = flatzinc(variables, ["int_lin_eq([1000,-1],[x,y],0)"], search)
    first = rows(text, "xy", engine=engine, all_solutions=goal != "satisfy")[0]
    assert first == (hint, 1000 * hint)


def test_a_far_hint_that_fails_loses_no_solution():
    constraints = ["int_times(x,x,y)", "int_lin_eq([1,-3],[y,x],0)", "int_ne(x,0)"]
    text = flatzinc({"x": "int", "y": "int"}, constraints, ":: warm_start([x],[100000]) satisfy")
    assert rows(text, "xy") == [(3, 9)]


def test_a_warm_start_with_undefined_values_is_a_warning():
    model = parse("var 1..3: x; solve :: warm_start([x], lost) satisfy;")
    assert model.goal.warm_start == ()
    assert "`lost`, a name that is not defined" in model.warnings[0][1]


def test_a_warm_start_holds_for_a_model_of_diagrams(driver):
    model = """
        include "table.mzn";
        array [1..3] of var 1..3: x;
        constraint table(x, [| 1, 2, 3 | 2, 3, 1 | 3, 1, 2 | 3, 2, 1 |]);
        solve :: seq_search([warm_start(x[1..2], [3, 1]),
                             int_search(x, input_order, indomain_min)]) satisfy;
    """
    assert [found["x"] for found in driver.solve(model).solutions] == [[3, 1, 2]]
    listed = [found["x"] for found in driver.solve_all(model).solutions]
    assert (listed[0], len(listed)) == ([3, 1, 2], 4)


def test_a_priority_search_runs_the_search_of_the_smallest_selector_first():
    text = flatzinc({"x": "3..4", "y": "0..1", "b": "bool"}, [], f":: {PRIORITY} satisfy")
    assert not parse(text).warnings
    assert rows(text, "ybx", strategy="propagate") == list(product((1, 0), (1, 0), (3, 4)))


def test_each_ignored_name_has_one_warning():
    search = (
        ":: priority_search([x,x],[int_search([x],afc_max,indomain,lds(2)),mine],afc_max,complete)"
        ":: mine :: restart_luby(0) :: restart_luby(1.5) satisfy"
    )
    warnings = parse(flatzinc({"x": "1..2"}, [], search)).warnings
    assert [text.split("`")[1] for _, text in warnings] == [
        *("afc_max", "lds", "mine", "restart_luby")
    ]


@pytest.mark.parametrize(
    ("way", "names"),
    [
        ({}, []),
        ({"engine": "cadical"}, ["priority_search", "int_search", "bool_search", "restart_luby"]),
        ({"engine": "cp-sat"}, ["priority_search", "restart_luby"]),
        ({"engine": "cadical", "free_search": True}, []),
    ],
)
def test_an_engine_names_what_it_ignores(way, names, capfd):
    search = f":: {PRIORITY} :: restart_luby(9) satisfy"
    assert len(rows(flatzinc({"x": "3..4", "y": "0..1", "b": "bool"}, [], search), "x", **way)) == 8
    assert [line.split("`")[3] for line in capfd.readouterr().err.splitlines()] == names


def test_origins_are_the_lines_of_the_model_or_else_of_the_flatzinc(tmp_path):
    placed = "int_ne(x,y) :: mzn_path(\"/home/ward.mzn|12|1|12|9|bin|'!=';\")"
    text = flatzinc({"x": "1..2", "y": "1..2"}, [*["int_ne(x,y)"] * 5, placed, placed])
    (path := tmp_path / "a.fzn").write_text(text)
    origins = Origins(parse(text), str(path))
    assert origins.name([]) == ""
    assert origins.name([0, 5, 6]) == "ward.mzn:12, FlatZinc line 3"
    assert origins.name(range(7)).endswith("FlatZinc line 5 and 2 more")
    assert Origins(parse(text), "").name([5]) == "FlatZinc line 8"


def test_verbose_says_where_the_constraints_outside_the_rows_stand(monkeypatch, capfd):
    tune(monkeypatch, head_start=0, head_start_per_constraint=0, turn=1)
    for seed in range(30):
        roster = Roster(seed, optimise=True)
        lines, names = roster.text.splitlines(), roster.names
        cells = ",".join([*names[1:3], *names[-3:-1]])
        lines.insert(-1, f"constraint array_var_int_element({names[0]},[{cells}],{names[-1]});")
        run("\n".join(lines), verbose=True)
        log = capfd.readouterr().err
        if re.search(rf"left to the engine, .*FlatZinc line {len(lines) - 1}\b", log):
            return
    pytest.fail("no run names the lookup across two rows")
