"""Search annotations, statistics and the limits of arithmetic."""

import pytest

from cp_solver.errors import InputError
from tests.fzn_backend.native_runs import flatzinc, run

LARGEST = 2**63 - 1


def in_order(outcome, *names):
    return [tuple(solution[name] for name in names) for solution in outcome.solutions]


def test_branchings_set_the_order_of_solutions():
    search = (
        ":: seq_search([bool_search([b],input_order,indomain_max,complete),"
        "int_search([3,x],input_order,indomain_min,complete)]) satisfy"
    )
    outcome = run(flatzinc({"x": "1..4", "b": "bool"}, ["int_le_reif(3,x,b)"], search))
    assert in_order(outcome, "x") == [(3,), (4,), (1,), (2,)]


def test_a_warm_start_is_tried_first():
    text = flatzinc(
        {"x": "1..9", "y": "1..9"}, ["int_ne(x,y)"], ":: warm_start([x,y],[6,4]) satisfy"
    )
    assert in_order(run(text, all_solutions=False), "x", "y") == [(6, 4)]


@pytest.mark.parametrize(
    ("options", "is_listed"),
    [
        ({"all_solutions": False}, False),
        ({"all_solutions": True, "solution_limit": 1}, False),
        ({"all_solutions": False, "solution_limit": 0}, True),
        ({"all_solutions": False, "solution_limit": 5}, True),
    ],
)
def test_one_solution_claims_no_complete_list(options, is_listed):
    outcome = run(flatzinc({"x": "1..3"}, []), **options)
    assert (len(outcome.solutions), outcome.complete) == ((3, True) if is_listed else (1, False))


@pytest.mark.parametrize("text", ["solve satisfy;", "int: k = 4; solve maximize k;"])
def test_a_model_without_variables_has_one_solution(text):
    outcome = run(text)
    assert (outcome.solutions, outcome.complete) == ([{}], True)


def test_statistics_and_the_plan_describe_the_run(capfd):
    tables = [f"mddsat_table_int([{word}],[1,2,2,3])" for word in ("x,y", "y,z")]
    outcome = run(flatzinc(dict.fromkeys("xyz", "1..3"), tables, "maximize z"), verbose=True)
    expected = {"objective": 3, "objectiveBound": 3, "diagramConstraints": 2, "diagrams": 1}
    assert outcome.statistics.items() >= {**expected, "diagramNodes": 4, "diagramEdges": 4}.items()
    assert outcome.statistics.keys() >= {"nodes", "failures", "restarts", "propagations"}
    assert "2 constraints over 1 diagrams" in capfd.readouterr().err


@pytest.mark.parametrize(
    "constraint",
    [
        f"int_lin_le([{LARGEST},1,1],[{LARGEST},x,y],0)",
        f"int_max(x,{LARGEST},y)",
        f"mddsat_all_different([x,{LARGEST}])",
        f"mddsat_table_int([u],[{LARGEST}])",
        f"mddsat_table_int_reif([u],[{LARGEST}],b)",
        f"mddsat_cost_regular([x,y],1,2,[1,1],1,{{1}},[1,{LARGEST}],u)",
        f"mddsat_cost_regular_reif([x,y],1,2,[1,1],1,{{1}},[1,{LARGEST}],x,b)",
    ],
)
def test_arithmetic_past_the_range_names_its_line(constraint):
    text = flatzinc(
        {"x": "1..3", "y": "1..3", "u": "int", "b": "bool"}, ["int_ne(x,y)", constraint]
    )
    with pytest.raises(InputError, match="past the supported range") as caught:
        run(text, all_solutions=False)
    assert caught.value.line == 6


@pytest.mark.parametrize("before", [0, 3, 4, 6])
def test_a_sum_past_the_range_is_told_from_its_neighbours(before, monkeypatch):
    monkeypatch.setattr("cp_solver.engine.loading._BATCH", 4)
    sums = ["int_lin_le([1,2],[x,y],9)"] * 6
    sums.insert(before, f"int_lin_le([{LARGEST},1,1],[{LARGEST},x,y],0)")
    with pytest.raises(InputError, match="past the supported range") as caught:
        run(flatzinc({"x": "1..3", "y": "1..3"}, sums), all_solutions=False)
    assert caught.value.line == 3 + before


def test_huge_constants_are_fine_where_they_only_compare():
    constraints = [f"int_le(x,{LARGEST})", f"int_lt_reif({-LARGEST},x,b)", f"int_ne(x,{LARGEST})"]
    assert run(flatzinc({"x": "1..2", "b": "bool"}, constraints)).values("x", "b") == [
        (1, 1),
        (2, 1),
    ]


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("int_pow_fixed(x,2,2500)", [-50, 50]),
        ("int_pow_fixed(x,3,-1000)", [-10]),
        ("int_pow_fixed(x,4,2401)", [-7, 7]),
        ("int_pow_fixed(x,6,1000000000000)", [-100, 100]),
        ("int_pow(10,x,1000000000000)", [12]),
        ("int_div(x,-2,1000000)", [-2000001, -2000000]),
        ("int_div(-7000000,x,1000000)", [-7]),
    ],
)
def test_arithmetic_over_wide_domains(constraint, expected):
    outcome = run(flatzinc({"x": "-3000000..3000000"}, [constraint]))
    assert (outcome.values("x"), outcome.complete) == ([(x,) for x in expected], True)
