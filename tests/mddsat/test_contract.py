"""The registered solver under the `minizinc` driver: flags, output, errors and stopping."""

import json
import signal
import subprocess
from contextlib import suppress
from itertools import combinations, pairwise, product

import pytest

from tests.driver import COMPLETE, HANG_SECONDS, SEPARATOR, UNKNOWN, UNSATISFIABLE

PAIRS = "var 1..3: x; var 1..3: y; constraint x != y;"
CLIMB = "var 1..6: x; solve :: int_search([x], input_order, indomain_min) maximize x;"

# Pigeons in holes, spelled out so that only a search of astronomical length refutes it.
# With `spare` the pigeons fit, so minimising finds that at once and can never prove it best.
PIGEONS = """
    array [1..40] of var 1..40: hole; var bool: spare;
    constraint forall (i, j in 1..40 where i < j) (hole[i] != hole[j]);
    constraint forall (i in 1..40) (hole[i] = 40 -> spare);
"""
UNPROVABLE = PIGEONS + "solve :: bool_search([spare], input_order, indomain_max) minimize spare;"


@pytest.mark.parametrize(
    ("flags", "count", "status"),
    [
        ("", 1, None),
        ("-a", 6, COMPLETE),
        ("-n 1", 1, None),
        ("-n 4", 4, None),
        ("-n 9", 6, COMPLETE),
        ("-n 0", 6, COMPLETE),
        ("-a -n 2", 2, None),
        ("-a -f -p 2 -r 4000000000 --strategy propagate --engine native", 6, COMPLETE),
        ("-a --engine cp-sat", 6, COMPLETE),
    ],
)
def test_flags_set_the_number_of_solutions(driver, flags, count, status):
    outcome = driver.solve(PAIRS, "--non-unique", *flags.split())
    pairs = [(s["x"], s["y"]) for s in outcome.solutions]
    assert len(pairs) == len(set(pairs)) == count
    assert all(x != y for x, y in pairs)
    assert outcome.status == status


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_improving_solutions_are_printed_on_request(driver, flag):
    outcome = driver.solve(CLIMB, flag)
    values = [s["x"] for s in outcome.solutions]
    assert (values[0], values[-1], outcome.status) == (1, 6, COMPLETE)
    assert all(earlier < later for earlier, later in pairwise(values))


def test_only_the_best_solution_is_printed_otherwise(driver):
    outcome = driver.solve(CLIMB)
    assert ([s["x"] for s in outcome.solutions], outcome.status) == ([6], COMPLETE)


def test_statistics_reach_the_user_and_the_log_stays_on_stderr(driver):
    outcome = driver.solve(CLIMB, "-s", "-v")
    assert outcome.statistics["objective"] == "6"
    for name in ("nodes", "failures", "initTime", "solveTime", "peakMem"):
        assert float(outcome.statistics[name]) >= 0
    assert "searching with" in outcome.stderr
    assert "searching with" not in outcome.stdout


def test_an_unknown_choice_is_refused_by_the_solver_since_the_driver_does_not_check(driver):
    outcome = driver.attempt(PAIRS, "--strategy", "guess")
    assert outcome.exit_code != 0
    assert "`--strategy` takes" in outcome.stderr


def test_arrays_keep_their_shapes(driver, tmp_path):
    model = tmp_path / "shapes.mzn"
    model.write_text("""
        array [0..1, 2..3] of var 0..9: grid;
        array [-1..0, 1..1, 5..6] of var bool: cube;
        array [1..0] of var 1..2: empty;
        array [1..2, 1..0] of var 1..2: flat;
        constraint forall (i in 0..1, j in 2..3) (grid[i, j] + grid[0, 2] = 4 * i + j + 2);
        constraint forall (i in -1..0, k in 5..6) (cube[i, 1, k] = (grid[i + 1, k - 3] > 2));
        output ["\\(grid[1, 2]) \\(grid) \\(cube[-1, 1, 6]) \\(cube) \\(empty) \\(flat)"];
    """)
    lines = driver.run(model).stdout.splitlines()
    assert lines == ["6 [2, 3, 6, 7] true [false, true, true, true] [] []", SEPARATOR]


def test_solutions_differ_in_their_output_variables(driver):
    outcome = driver.solve_all("""
        var 1..3: shown :: add_to_output; var 1..4: hidden;
        constraint shown < hidden;
    """)
    assert sorted(s["shown"] for s in outcome.solutions) == [1, 2, 3]


def test_set_variables_are_searched_and_printed(driver, tmp_path):
    model = tmp_path / "sets.mzn"
    model.write_text("""
        var set of {1, 2, 4, 7}: s;
        constraint card(s) = 2;
        solve :: set_search([s], input_order, indomain_min, complete) satisfy;
        output [show([v | v in fix(s)])];
    """)
    *lines, status = driver.run("-a", "--non-unique", model).stdout.splitlines()
    sets = sorted(tuple(json.loads(line)) for line in lines[::2])
    assert (sets, status) == (list(combinations((1, 2, 4, 7), 2)), COMPLETE)


def test_annotations_with_awkward_strings_and_floats_are_read(driver):
    outcome = driver.solve("""
        array [1..2] of var 1..3: x;
        constraint :: "a; \\"b\\"" x[1] != x[2];
        solve :: restart_geometric(1.5, 10)
              :: seq_search([int_search([x[2], 2], input_order, indomain_max),
                             int_search(x, first_fail, indomain_min)]) satisfy;
    """)
    assert outcome.solutions == [{"x": [1, 3]}]


def test_a_model_refuted_in_compilation_is_unsatisfiable(driver):
    assert driver.solve("var 1..3: x; constraint x > 5;").status == UNSATISFIABLE


def test_integers_of_more_than_32_bits_pass_unchanged(driver):
    outcome = driver.solve("""
        var 0..4000000000000: x; var 0..9: y;
        constraint x = 300000000007 * y + 1 /\\ x mod 2 = 0;
        solve maximize x;
    """)
    assert outcome.solutions[-1]["x"] == 300000000007 * 9 + 1


@pytest.mark.parametrize(
    "model",
    [
        "var 0.0..1.0: rate;",
        "var 0.0..1.0: rate; var 1..3: x; constraint x * rate <= 2.0; output [show(x)];",
        "array [1..3] of var 1..3: x; constraint max([0.5 * v | v in x]) >= sqrt(x[1]);",
    ],
)
def test_float_variables_are_refused(driver, model):
    outcome = driver.attempt(model)
    assert outcome.exit_code != 0
    assert "float variable" in outcome.stderr
    assert "Traceback" not in outcome.stderr


def test_float_parameters_are_allowed(driver):
    outcome = driver.solve_all("""
        float: share = max([0.25, 0.5]); var 1..9: x; var bool: b;
        constraint x <= ceil(share * 5);
    """)
    found = sorted((s["x"], s["b"]) for s in outcome.solutions)
    assert found == list(product((1, 2, 3), (False, True)))


def test_a_time_limit_before_any_solution_is_unknown(driver):
    outcome = driver.solve(PIGEONS + "constraint not spare;", "-s", "--solver-time-limit", "300")
    assert (outcome.solutions, outcome.status) == ([], UNKNOWN)
    assert "solveTime" in outcome.statistics  # so the solver ended by itself


def test_an_interrupt_keeps_the_best_solution_and_claims_no_optimum(driver, tmp_path):
    model = tmp_path / "pigeons.mzn"
    model.write_text(UNPROVABLE + 'output ["spare: \\(spare)"];')
    limit = str(1000 * HANG_SECONDS)
    with subprocess.Popen(
        driver.command("--verbose-solving", "--time-limit", limit, model),
        env=driver.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any("solution 1 has the objective" in line for line in process.stderr)
        # The driver overlooks a signal that comes while it is passing that line on.
        while process.poll() is None:
            process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout=2)
        # The driver of 2.10 adds UNKNOWN to any interrupted run.
        lines = [line for line in process.stdout.read().splitlines() if line != UNKNOWN]
        assert lines == ["spare: true", SEPARATOR]
        assert "stopped by SIGINT" in process.stderr.read()
