"""What the library hands the solver, and the corners that it must settle or pass on."""

import re
from itertools import product
from pathlib import Path

import pytest

from fzn_backend.floats.part import SIGNATURES as FLOAT_SIGNATURES
from fzn_backend.signatures import SIGNATURES
from tests.driver import includes

LIBRARY = Path(__file__).parents[2] / "mznlib"


def test_the_front_end_accepts_every_predicate_that_the_library_declares():
    text = "".join(path.read_text() for path in LIBRARY.glob("*.mzn"))
    declared = {
        name: [re.sub(r"\[int\] |:.*", "", parameter).strip() for parameter in text.split(",")]
        for name, text in re.findall(r"predicate (\w+)\(([^()]*)\);", text)
    }
    assert tuple(declared.pop("mddsat_int2float")) == FLOAT_SIGNATURES["mddsat_int2float"]
    assert {name for name in SIGNATURES if re.fullmatch(r"mddsat_\w+(?<!_imp)", name)} <= {
        *declared
    }
    assert declared == {name: [kind.value for kind in SIGNATURES[name]] for name in declared}


def test_including_all_globals_draws_no_warning(driver):
    assert driver.solve('include "globals.mzn"; var 1..2: x;').stderr == ""


def test_comparisons_with_a_constant_arrive_once_and_fully_reified(driver):
    outcome = driver.solve("""
        array [1..4] of var 1..5: x;
        constraint sum (i in 1..4) (x[i] = 2) >= 1;
        constraint sum (i in 1..4) (x[i] = 2) <= 3;
        constraint sum (i in 1..4) (x[i] <= 3) >= 2;
        constraint sum (i in 1..4) (x[i] in {1, 4}) >= 1;
    """)
    assert outcome.predicates == {
        "int_eq_reif": 4,
        "int_le_reif": 4,
        "set_in_reif": 4,
        "bool2int": 12,
        "int_lin_le": 4,
    }


def test_membership_of_a_wide_constant_set_is_one_constraint(driver):
    outcome = driver.solve_all("""
        var {-5, 0, 7, 1000000000}: x; var bool: b;
        constraint b -> x in {-5, 3, 1000000000};
    """)
    assert outcome.predicates == {"set_in_reif": 1, "bool_clause": 1}
    assert sorted(s["x"] for s in outcome.solutions if s["b"]) == [-5, 1000000000]
    assert len(outcome.solutions) == 6


RISES = "[x[i] < x[i + 1] | i in 1..2]"


def rises(x):
    return [x[0] < x[1], x[1] < x[2]]


# With half reifications declared, MiniZinc 2.6.4 or 2.10 admits wrong solutions to each of these.
MISJUDGED_CONTEXTS = {
    "not (sum (i in 1..2) (x[i] < x[i + 1]) >= 1 + b)": lambda x, b: sum(rises(x)) <= b,
    "not (sum (v in x) (v in {0, 2}) >= 1 + b)": lambda x, b: 3 - x.count(1) <= b,
    "[3, 0][bool2int(x[1] < x[2]) + 1] >= 1 + b": lambda x, b: x[0] >= x[1],
    f"b -> xorall({RISES})": lambda x, b: not b or sum(rises(x)) == 1,
    f"b + sliding_sum(1, 1, 2, {RISES}) >= 1": lambda x, b: b or sum(rises(x)) == 1,
    "b -> xorall([table([x[i], x[i + 1]], [| 0, 1 | 1, 2 |]) | i in 1..2])": (
        lambda x, b: not b or (x[1] == x[0] + 1) != (x[2] == x[1] + 1)
    ),
}


def assert_solutions(driver, constraint, holds):
    outcome = driver.solve_all(f"""
        include "table.mzn"; include "sliding_sum.mzn";
        array [1..3] of var 0..2: x; var bool: b;
        constraint {constraint};
    """)
    assignments = product(product(range(3), repeat=3), (False, True))
    expected = [(x, b) for x, b in assignments if holds(x, b)]
    assert sorted((tuple(s["x"]), s["b"]) for s in outcome.solutions) == expected


@pytest.mark.parametrize("constraint", MISJUDGED_CONTEXTS)
def test_a_context_that_the_compiler_takes_for_positive_is_still_right(driver, constraint):
    assert_solutions(driver, constraint, MISJUDGED_CONTEXTS[constraint])


def test_iffall_can_be_reified(driver):
    assert_solutions(driver, f"b <-> iffall({RISES})", lambda x, b: b == (sum(rises(x)) != 1))


def test_a_power_with_a_fixed_exponent_is_native(driver):
    outcome = driver.solve_all("var -3..3: x; var -30..30: y; constraint y = pow(x, 3);")
    assert sorted((s["x"], s["y"]) for s in outcome.solutions) == [(x, x**3) for x in range(-3, 4)]
    assert outcome.predicates == {"int_pow_fixed": 1}


@pytest.mark.parametrize("call", ["all_different(x)", "inverse(x, y)"])
def test_a_domain_annotation_refutes_pigeons_whose_holes_are_no_interval(driver, call):
    outcome = driver.solve(
        f"""{includes(call)}
        array [1..66] of var 1..66: x; array [1..66] of var 1..66: y;
        constraint forall (i in 1..31) (x[i] in {{2 * k | k in 1..30}});
        constraint {call} :: domain;
    """,
        "-s",
    )
    assert outcome.status == "=====UNSATISFIABLE====="
    assert int(outcome.statistics["failures"]) <= 1


def test_a_packing_without_room_is_refuted_without_search(driver):
    outcome = driver.solve(
        """include "bin_packing.mzn"; array [1..37] of var 1..12: x;
        constraint bin_packing(99, x, [33 + i mod 3 - 1 | i in 1..37]);""",
        "-s",
    )
    assert outcome.status == "=====UNSATISFIABLE====="
    assert int(outcome.statistics.get("failures", 0)) <= 1


def test_nvalue_over_wide_domains_does_not_list_the_values(driver):
    outcome = driver.solve_all("""
        include "nvalue.mzn"; array [1..3] of var 0..1000000000: x; var 0..3: n;
        constraint nvalue(n, x) /\\ sum(x) <= 2;
    """)
    found = sorted((*s["x"], s["n"]) for s in outcome.solutions)
    words = [(a, b, c) for a in range(3) for b in range(3 - a) for c in range(3 - a - b)]
    assert found == [(*word, len(set(word))) for word in words]


DEGENERATE_CALLS = {
    "regular(none, 2, 1, [|2|1|], 1, {1})": True,
    "regular(none, 2, 1, [|2|1|], 1, {2})": False,
    "regular([1, 1], 2, 1, [|2|1|], 1, {1})": True,
    "regular([x, 2], 2, 1, [|2|1|], 1, {1, 2})": False,
    "regular([x], 2, 1, [|2|1|], 1, {})": False,
    "regular_nfa(none, 1, 1, [|{1}|], 1, {1})": True,
    "regular_nfa(none, 2, 1, [|{2}|{1}|], 1, {2})": False,
    "cost_regular(none, 1, 1, [|1|], 1, {1}, [|5|], 0)": True,
    "cost_regular(none, 1, 1, [|1|], 1, {1}, [|5|], 5)": False,
    "table(none, array2d(1..2, 1..0, no_ints))": True,
    "table(none, array2d(1..0, 1..0, no_ints))": False,
    "table(no_truths, array2d(1..2, 1..0, no_bools))": True,
    "table(no_truths, array2d(1..0, 1..0, no_bools))": False,
    "table([x], array2d(1..0, 1..1, no_ints))": False,
    "sliding_sum(5, 6, 2, none)": True,
    "sliding_sum(5, 6, 2, [x])": True,
    "sliding_sum(3, 2, 1, [x])": False,
    "all_different(none)": True,
    "all_different([x, x])": False,
    "count_eq(none, x, 0)": True,
    "count_leq(none, x, 1)": False,
}
DEGENERATE_MODEL = f"""{includes(" ".join(DEGENERATE_CALLS))}
    array [1..0] of var 1..2: none; array [1..0] of var bool: no_truths;
    array [1..0] of int: no_ints = []; array [1..0] of bool: no_bools = [];
    var 1..2: x;
"""


@pytest.mark.parametrize("operator", ["<->", "->"])
def test_degenerate_calls_reify_to_their_truth(driver, operator):
    true_when = "".join(
        f"constraint b[{index}] {operator} {call};\n"
        for index, call in enumerate(DEGENERATE_CALLS, 1)
    )
    goal = "maximize" if operator == "->" else "minimize"
    outcome = driver.solve(
        f"{DEGENERATE_MODEL} array [1..{len(DEGENERATE_CALLS)}] of var bool: b;"
        f"{true_when} solve {goal} sum(b);"
    )
    assert dict(zip(DEGENERATE_CALLS, outcome.solutions[-1]["b"], strict=True)) == DEGENERATE_CALLS


def test_true_degenerate_calls_constrain_nothing(driver):
    calls = "".join(f"constraint {call};\n" for call, truth in DEGENERATE_CALLS.items() if truth)
    assert sorted(s["x"] for s in driver.solve_all(DEGENERATE_MODEL + calls).solutions) == [1, 2]


@pytest.mark.parametrize("call", [call for call, truth in DEGENERATE_CALLS.items() if not truth])
def test_a_false_degenerate_call_refutes_the_model(driver, call):
    assert driver.solve_all(f"{DEGENERATE_MODEL} constraint {call};").solutions == []


def test_unbounded_and_unified_variables_take_their_values_from_the_automaton(driver):
    outcome = driver.solve_all("""
        include "regular.mzn";
        array [1..3] of var int: x;
        constraint x[1] = x[3];
        constraint regular(x, 2, 2, [| 1, 2 | 1, 0 |], 1, 1..2);
    """)
    assert sorted(s["x"] for s in outcome.solutions) == [[1, 1, 1], [1, 2, 1], [2, 1, 2]]


def test_regular_takes_states_and_symbols_from_the_index_sets_of_its_table(driver):
    outcome = driver.solve_all("""
        include "regular.mzn";
        array [1..3] of var -1..2: x;
        constraint regular(x, array2d(3..4, 0..1, [3, 4, 3, <>]), 4, {3});
    """)
    assert sorted(s["x"] for s in outcome.solutions) == [[0, 0, 0], [0, 1, 0]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("regular(x, 2, 2, [| 1, 3 | 1, 0 |], 1, {1})", "leads to a state outside 0..2"),
        ("regular(x, 2, 2, [| 1, -1 | 1, 0 |], 1, {1})", "leads to a state outside 0..2"),
        ("regular(x, 1, 4, [| 1, 1 | 1, 0 |], 1, {1})", "a row for each state in 1..1"),
        ("regular(x, 2, 0..1, [| 1, 1 | 1, 0 |], 1, {1})", "a column for each of 0..1"),
        ("regular(x, 2, 2, [| 1, 1 | 1, 0 |], 3, {1})", "start state 3"),
        ("regular(x, 2, 2, [| 1, 1 | 1, 0 |], 1, {0})", "accepting states"),
        ("mdd(x, 3, [1, 2], 2, [1, 2], [{1}, {1}], [2, 0])", "indexed by the nodes, 1..3"),
        ("mdd(x, 2, [1, 2], 2, [1, 2], [{1}], [2, 0])", "indexed by the edges, 1..2"),
        ("cost_mdd(x, 2, [1, 2], 2, [1, 2], [{1}, {1}], [7], [2, 0], 7)", "by the edges, 1..2"),
        ("mdd(x, 2, [1, 2], 3, [1, 1, 2], [{1}, 1..2, {1}], [2, 2, 0])", "mdd_nondet"),
        ("mdd(x, 2, [1, 2], 2, [1, 2], [{1}, {1}], [0, 0])", "level"),
    ],
)
def test_a_malformed_diagram_is_an_error_that_names_its_cause(driver, call, cause):
    outcome = driver.attempt(f"{includes(call)} array [1..2] of var 1..2: x; constraint {call};")
    assert outcome.exit_code != 0
    assert cause in outcome.stderr
    assert outcome.solutions == []


@pytest.mark.parametrize("name", ["mdd", "cost_mdd"])
def test_a_diagram_of_fifty_thousand_edges_is_solved(driver, name):
    # The standard library would compare 1.25 billion pairs of edges, and run into HANG_SECONDS.
    length, width, letters = 52, 100, 10

    def node(level, residue):
        return 0 if level == length else 2 + (level - 1) * width + residue

    # The word is read as a decimal number, modulo the width, of which only 37 is accepted.
    edges = [(1, letter, node(1, letter)) for letter in range(letters)] + [
        (node(level, residue), letter, node(level + 1, (residue * letters + letter) % width))
        for level in range(1, length)
        for residue, letter in product(range(width), range(letters))
        if level < length - 1 or (residue * letters + letter) % width == 37
    ]
    assert len(edges) >= 50_000
    sources, labels, targets = map(list, zip(*edges, strict=True))
    levels = [1] + [level + 1 for level in range(1, length) for _ in range(width)]
    costs, total = (f"{labels}, ", ", 11") if name == "cost_mdd" else ("", "")
    outcome = driver.solve(f"""
        include "{name}.mzn";
        array [1..{length}] of var 0..{letters - 1}: x;
        constraint {name}(x, {len(levels)}, {levels}, {len(edges)}, {sources},
                          [v..v | v in {labels}], {costs}{targets}{total});
    """)
    [solution] = outcome.solutions
    assert solution["x"][-2:] == [3, 7]
    assert name == "mdd" or sum(solution["x"]) == 11


@pytest.mark.parametrize(
    ("files", "diagrams"),
    [
        ("nurse/nurse.mzn nurse/rules_1.dzn nurse/demand/01.dzn", 18),
        ("shift/shift.mzn shift/rules_2.dzn shift/demand/a2_1.dzn", 6),
        ("pentomino/pentomino.mzn pentomino/boards/05.dzn", 12),
    ],
)
def test_the_benchmark_models_keep_their_automata(driver, shared_folder, files, diagrams):
    outcome = driver.run("-c", *(shared_folder / "bench" / name for name in files.split()))
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert outcome.predicates["mddsat_regular"] == diagrams
    assert not any("element" in name for name in outcome.predicates)
