"""`--explain` as a modeller meets it."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.driver import HANG_SECONDS, UNSATISFIABLE
from tests.fzn_backend.explaining.reports import explanation_of
from tests.fzn_backend.explaining.test_shortfall import Roster
from tests.fzn_backend.native_runs import flatzinc

_ROOT = Path(__file__).parents[3]
_MINIMAL = (
    "% The set is minimal: without any one of its numbered entries, the others have a solution."
)

_JOBS = """\
include "fzn_disjunctive_strict_opt_decomp.mzn";
array [1..3] of var 1..9: start;
array [1..3] of int: length = [3, 2, 4];
predicate ends_by(int: i, int: t) =
  start[i] + length[i]  % a job is never cut
    <= t + start[1] * 0;
constraint :: "one \\"machine\\"\\n" fzn_disjunctive_strict_opt_decomp(start, length);
constraint forall (i in 1..3) (ends_by(i, 9) :: "job \\(i)");
constraint start[1] != start[2] + 1;
"""


def test_a_resource_is_shown_with_presences_only_if_a_task_may_be_absent(driver):
    model = """
        include "disjunctive.mzn";
        array [1..3] of var 1..2: s; var {}..2: d;
        constraint disjunctive(s, [2, 2, d]);
    """
    call = "disjunctive([s[1], s[2], s[3]], [2, 2, d]"
    assert f"{call})" in driver.solve(model.format(1), "--explain").stdout
    assert f"{call}, present: [true, true, " in driver.solve(model.format(0), "--explain").stdout


def test_a_decomposed_global_is_one_entry_and_a_folded_constraint_is_kept_on_request(driver):
    lines = driver.solve(_JOBS, "--explain", "--keep-paths", "-g").stdout.splitlines()
    assert lines[:4] == [
        UNSATISFIABLE,
        "% These 4 constraints cannot hold together:",
        '%   model.mzn:7 "one "machine" ": fzn_disjunctive_strict_opt_decomp(start, length)',
        "%     [1] on start[1..3]",
    ]
    assert (
        lines[4] == "%   model.mzn:5 (called on line 8): start[i] + length[i] <= t + start[1] * 0"
    )
    assert lines[5:] == [
        '%     [2] "job 1", i = 1: start[1] <= 6',
        '%     [3] "job 2", i = 2: start[2] <= 7',
        '%     [4] "job 3", i = 3: start[3] <= 5',
        _MINIMAL,
    ]


def test_an_array_that_is_not_output_is_named_by_its_paths(driver, tmp_path):
    cycle = "constraint forall (i in 0..2) (x[i] != x[(i + 1) mod 3]);"
    (tmp_path / "m.mzn").write_text(f"array [0..2] of var 1..2: x; output []; {cycle}")
    outcome = driver.run("--explain", "--keep-paths", tmp_path / "m.mzn")
    assert "[1] i = 0: array1d(x)[1] != array1d(x)[2]" in outcome.stdout


def start(path, *flags, **options):
    line = [sys.executable, "-m", "fzn_backend", "--explain", *flags, path]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(line, cwd=_ROOT, text=True, **pipes, **options)


@pytest.mark.parametrize(("engine", "hashing"), [("cadical", "1"), ("cp-sat", "2")])
def test_every_engine_and_hash_seed_gives_the_same_explanation(
    engine, hashing, tmp_path, monkeypatch
):
    explanation = explanation_of(Roster(3).text, tmp_path)
    explanation.find()
    explanation.repair()
    expected = "".join(f"% {line}\n" for line in explanation.lines(None))
    monkeypatch.setenv("PYTHONHASHSEED", hashing)
    process = start(tmp_path / "m.fzn", "--engine", engine)
    assert process.communicate(timeout=HANG_SECONDS) == (f"{UNSATISFIABLE}\n{expected}", "")


def test_a_solution_needs_no_explanation(driver):
    assert "%" not in driver.solve("var 1..3: x;", "--explain").stdout


def test_a_signal_brings_out_the_conflict_so_far(tmp_path):
    domains = {**{f"p{i}": "1..64" for i in range(65)}, "far": "100..110"}
    constraints = [f"mddsat_all_different([{','.join(domains)}])", "int_eq(p0,1)", "int_eq(p1,1)"]
    (tmp_path / "m.fzn").write_text(flatzinc(domains, constraints))
    with start(tmp_path / "m.fzn", "-v", "-t", str(1000 * HANG_SECONDS)) as process:
        assert any("a conflict among 3" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        lines = process.communicate(timeout=HANG_SECONDS)[0].splitlines()
    assert (process.returncode, lines[0], len(lines)) == (0, UNSATISFIABLE, 6)
    assert lines[-1] == "% The set may not be minimal: SIGINT ended the search."
