"""The conformance runner, on a small tests/spec of its own."""

import pytest
from minizinc import Status

from benchmarks.checking import GecodeChecker
from benchmarks.command import main
from benchmarks.spec.cases import read_cases
from benchmarks.spec.judging import judge_reply
from benchmarks.stream import Reply

ODD = "var 1..5: x; constraint x mod 2 = 1;"
ONE = "expected: !Result {solution: !Solution {x: 1}}"
BEST = "expected: !Result {solution: !Solution {x: 5, objective: 5}}"
ALL = (
    "options: {all_solutions: true}\nexpected: !Result {solution: !SolutionSet "
    "[!Solution {x: 1}, !Solution {x: 3}, !Solution {x: 5}]}"
)


def write_test(checkout, name, header, model):
    spec = checkout / "tests" / "spec"
    spec.mkdir(parents=True, exist_ok=True)
    (spec / f"{name}.mzn").write_text(f"/***\n!Test\n{header}\n***/\n{model}\n")
    return spec


@pytest.mark.parametrize(
    ("header", "status", "values", "outcome"),
    [
        (ONE, Status.SATISFIED, [1], "right"),
        (ONE, Status.SATISFIED, [3], "right"),
        (ONE, Status.SATISFIED, [2], "wrong"),
        (ONE, Status.UNSATISFIABLE, [], "wrong"),
        (ONE, Status.UNKNOWN, [], "timed out"),
        (ONE, Status.ERROR, [], "crash"),
        ("expected: !Result {status: SATISFIED}", Status.SATISFIED, [2], "wrong"),
        ("expected: !Result {status: UNSATISFIABLE}", Status.SATISFIED, [1], "wrong"),
        (ALL, Status.ALL_SOLUTIONS, [5, 1, 3], "right"),
        (ALL, Status.ALL_SOLUTIONS, [1, 3], "wrong"),
        (ALL, Status.ALL_SOLUTIONS, [1, 3, 3], "wrong"),
        (ALL, Status.SATISFIED, [1, 3], "timed out"),
        (ALL, Status.SATISFIED, [1, 2], "wrong"),
        (BEST, Status.OPTIMAL_SOLUTION, [5], "right"),
        (BEST, Status.OPTIMAL_SOLUTION, [3], "wrong"),
        (BEST, Status.SATISFIED, [3], "timed out"),
    ],
)
def test_replies_are_judged(driver, tmp_path, header, status, values, outcome):
    optimising = header == BEST
    goal = "solve maximize x;" if optimising else "solve satisfy;"
    (case,) = read_cases(write_test(tmp_path, "odd", header, ODD + goal))
    solutions = [{"x": x, "_objective": x} if optimising else {"x": x} for x in values]
    finding = judge_reply(case, Reply(status, solutions, ""), GecodeChecker(driver, seconds=60))
    assert finding.outcome == outcome


def test_the_tally_counts_each_reason_and_lists_a_wrong_answer(tmp_path, capsys):
    sets = "expected: !Result {solution: !Solution {s: [!Range 1..2, !!set {3}]}}"
    write_test(
        tmp_path, "sets", sets, "array [1..2] of var set of 1..3: s; constraint s = [1..2, {3}];"
    )
    write_test(tmp_path, "even", "expected: !Result {status: UNSATISFIABLE}", "var {2, 4}: x;")
    write_test(tmp_path, "mislisted", ALL, "var {2, 4}: x;")
    write_test(tmp_path, "empty", "expected: !Result {status: SATISFIED}", "solve satisfy;")
    write_test(tmp_path, "reflective", ONE, "var 2..3: x; constraint not is_fixed(x);")
    write_test(tmp_path, "float", ONE, "var 1.0..2.0: x;")
    write_test(tmp_path, "foreign", ONE, 'include "another_solver.mzn";')
    write_test(tmp_path, "error", "expected: !Error", ODD)
    write_test(tmp_path, "compile", "type: compile\nexpected: !FlatZinc x.fzn", ODD)
    assert main(["spec", str(tmp_path), "--limit", "60"]) == 1
    tally = " ".join(capsys.readouterr().out.split())
    for line in (
        "| right | as the test lists | 1 |",
        "| right | confirmed by Gecode | 2 |",
        "| unchecked | | 1 |",
        "| wrong | | 1 |",
        "| crash | | 0 |",
        "| skipped | float variables | 1 |",
        "| skipped | does not compile with the standard library | 1 |",
        "| skipped | expects an error | 1 |",
        "| skipped | a test of type compile | 1 |",
        "- wrong: even.mzn: SATISFIED, but the test expects UNSATISFIABLE",
    ):
        assert line in tally
