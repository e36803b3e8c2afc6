"""Search annotations reach the solver, also from a model that was written for another."""

import re
from itertools import permutations, product

from fzn_backend.parser.expressions import Call, parse_annotations
from fzn_backend.parser.tokens import Tokens


def calls_in_solve_item(outcome):
    """Each annotation that holds no others, with its arguments."""

    def leaves(expression):
        if isinstance(expression, Call) and expression.name in ("seq_search", "warm_start_array"):
            return [leaf for part in expression.arguments[0] for leaf in leaves(part)]
        return [expression]

    tokens = Tokens(enumerate([re.search(r"(?m)^solve(.*)", outcome.flatzinc)[1]], 1))
    return [leaf for annotation in parse_annotations(tokens) for leaf in leaves(annotation)]


def test_a_warm_start_on_a_slice_gives_the_first_solution(driver):
    outcome = driver.solve("""
        array [1..2, 0..1] of var 1..3: x; array [1..2, 0..1] of var bool: b;
        array [1..1, 0..1] of var set of 1..2: s;
        array [int, int] of int: v = array2d(1..2, 0..1, [2, 2, 3, 2]);
        solve :: warm_start_array([
          warm_start(row(x, 2), row(v, 2)), warm_start(b[1, ..], array1d(0..1, [true, false])),
          warm_start(s[1, ..], array1d(0..1, [{2}, {1}]))]) satisfy;
    """)
    assert outcome.stderr == ""
    [found] = outcome.solutions
    assert (found["x"][1], found["b"][0]) == ([3, 2], [True, False])
    assert found["s"] == [[{"set": [2]}, {"set": [1]}]]


def test_the_annotations_of_chuffed_and_gecode_arrive(driver):
    outcome = driver.solve("""
        include "chuffed.mzn"; include "gecode.mzn";
        array [1..1, 0..1] of var 1..3: x;
        solve :: seq_search([
          priority_search(x[1, ..], [int_search([v], afc_max, indomain_min) | v in x],
                          smallest_largest, complete),
          int_assign(x[1, ..], indomain_max)])
          :: relax_and_reconstruct(x[1, ..], 80) :: relax_and_reconstruct(x[1, ..], 70, [1, 2])
          :: int_default_search(random, indomain_min) satisfy;
    """)
    calls = calls_in_solve_item(outcome)
    assert sorted((call.name, len(call.arguments)) for call in calls) == [
        ("int_default_search", 2),
        ("int_search", 4),
        ("priority_search", 4),
        ("relax_and_reconstruct", 2),
        ("relax_and_reconstruct", 3),
    ]
    priorities, searches, select, _ = next(c for c in calls if "priority" in c.name).arguments
    assert not isinstance(priorities, Call)
    assert [search.arguments[1] for search in searches] == ["afc_max", "afc_max"]
    assert select == "smallest_largest"


def test_assumptions_hold(driver):
    outcome = driver.solve_all("""
        include "chuffed.mzn";
        var 1..4: x;
        solve :: assume([x > 1, x != 3])
          :: int_search([range_size(x)], input_order, indomain_min) satisfy;
    """)
    assert sorted(solution["x"] for solution in outcome.solutions) == [2, 4]


def test_among_seq_counts_in_each_window(driver):
    outcome = driver.solve_all("""
        include "gecode.mzn";
        array [1..4] of var 1..3: x;
        constraint among_seq(x, {1, 3}, 3, 1, 2) /\\ among_seq([v = 1 | v in x], false, 2, 1, 2);
    """)
    assert sorted(tuple(solution["x"]) for solution in outcome.solutions) == [
        x
        for x in product((1, 2, 3), repeat=4)
        if all(1 <= 3 - x[i : i + 3].count(2) <= 2 for i in range(2))
        and all(x[i : i + 2] != (1, 1) for i in range(3))
    ]


def test_circuit_cost_adds_up_the_steps_of_each_tour(driver):
    outcome = driver.solve_all("""
        include "gecode.mzn";
        array [1..4] of var 1..4: next; array [1..4] of var int: steps; var int: total;
        constraint circuit_cost_array([k * k | k in 0..15], next, steps, total);
    """)
    expected = []
    for order in permutations((2, 3, 4)):
        successors = [b for _, b in sorted(zip((1, *order), (*order, 1), strict=True))]
        steps = [(4 * row + successor - 1) ** 2 for row, successor in enumerate(successors)]
        expected.append((successors, steps, sum(steps)))
    found = [(s["next"], s["steps"], s["total"]) for s in outcome.solutions]
    assert sorted(found) == sorted(expected)
