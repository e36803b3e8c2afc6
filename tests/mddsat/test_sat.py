"""`mddsat sat` as a process."""

import contextlib
import os
import signal
import subprocess
import sysconfig
import time
from pathlib import Path

import pytest

from benchmarks import sat_formulas
from encoders import Cnf, read_dimacs, write_dimacs
from mddsat import command

MDDSAT = Path(sysconfig.get_path("scripts")) / "mddsat"
# Beyond every method: too large for CaDiCaL, and without structure for the diagrams.
HOPELESS = sat_formulas.random_cnf(1000, 4600, 3, seed=1)


@pytest.fixture
def sat(tmp_path):
    """The command line for a formula."""

    def arguments(cnf, *flags):
        with (tmp_path / "in.cnf").open("w") as file:
            write_dimacs(cnf, file)
        return [MDDSAT, "sat", tmp_path / "in.cnf", *flags]

    return arguments


def run(arguments):
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=120)
    assert done.stderr == ""
    return done.returncode, done.stdout.splitlines()


def test_a_hidden_horn_formula_is_printed_with_its_renaming_and_every_variable(sat):
    # Flipping 7 is the only way to make it Horn.
    clauses = [[-5, 7, -9], [5, 7, -9], [-5, 7, 9], [-5, -7, -9], [9], [7]]
    assert run(sat(Cnf(13, clauses))) == (
        10,
        [
            "c formula: 13 variables, 6 clauses",
            "c class: hidden Horn",
            "c answered by: hidden Horn",
            "c renaming: 7",
            "s SATISFIABLE",
            "v -1 -2 -3 -4 -5 -6 7 -8 9 -10",
            "v -11 -12 -13",
            "v 0",
        ],
    )


def test_mixed_horn_is_reported_and_solved(sat):
    count, clauses = sat_formulas.pigeonhole(3)
    code, lines = run(sat(Cnf(count, [[-literal for literal in each] for each in clauses])))
    assert (code, lines[-1]) == (20, "s UNSATISFIABLE")
    assert lines[1:3] == ["c class: mixed Horn, which is NP-complete", "c answered by: cdcl"]


def test_a_count_is_exact_however_long(sat):
    code, lines = run(sat(Cnf(20_000, [[1, 20_000]]), "--method", "bdd", "--threads", "2"))
    [digits] = [line.split()[-1] for line in lines if line.startswith("c models: ")]
    assert code == 10
    assert int(digits[:-3000]) * 10**3000 + int(digits[-3000:]) == 3 * 2**19_998


@pytest.mark.parametrize("method", ["zdd", "bdd"])
def test_a_deep_diagram_does_not_overflow_the_stack(sat, method):
    # The clauses differ only in the last variable, so operations go all the way down.
    count = 100_000
    path = list(range(1, count))
    cnf = Cnf(count, [[*path, count], [*path, -count]])
    code, lines = run(sat(cnf, "--method", method))
    assert (code, lines[-1]) == (10, "v 0")


def test_preprocessing_writes_what_is_left(sat, tmp_path):
    count, clauses = sat_formulas.random_cnf(12, 150, 4, seed=1)
    out = tmp_path / "out.cnf"
    cnf = Cnf(5000, [*clauses, [1, 4000], [-4000, 2]])
    code, lines = run(sat(cnf, "--preprocess", out))
    assert (code, lines[-1]) == (0, "s UNKNOWN")
    smaller = read_dimacs(out)
    assert smaller.variable_count == 5000
    assert [1, 2] in smaller.clauses
    assert max(abs(literal) for clause in smaller.clauses for literal in clause) <= count


@pytest.mark.parametrize(
    ("output", "cause"), [("in.cnf", "is an input too"), ("no/out.cnf", "a folder that exists")]
)
def test_preprocessing_refuses_a_bad_output_before_it_starts(sat, output, cause, tmp_path, capsys):
    _, *arguments = sat(Cnf(2, [[1, 2]]), "--preprocess", tmp_path / output)
    assert command.main(list(map(str, arguments))) == 1
    assert cause in capsys.readouterr().err
    assert read_dimacs(tmp_path / "in.cnf").clauses == [[1, 2]]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--time-limit 0.5", "c stopped by the time limit"),
        ("--time-limit 0.001", "c stopped by the time limit"),
        ("--method zdd --order original --memory-limit 55", "c zdd gave up: memory limit"),
        ("--method bdd --memory-limit 55", "c bdd gave up: "),
    ],
)
def test_a_limit_gives_unknown(sat, flags, cause):
    code, lines = run(sat(HOPELESS, *flags.split()))
    assert (code, lines[-1]) == (0, "s UNKNOWN")
    assert any(line.startswith(cause) for line in lines)


def test_the_memory_limit_holds_while_reading(tmp_path):
    path = tmp_path / "long.cnf"
    path.write_text("p cnf 2 2000000\n" + "1 2 0\n" * 2_000_000)
    code, lines = run([MDDSAT, "sat", path, "--memory-limit", "60"])
    assert (code, lines) == (0, ["c stopped by the memory limit", "s UNKNOWN"])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_child(sat, number):
    arguments = sat(HOPELESS, "--method", "cdcl")
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
            while process.poll() is None and not children.read_text():
                time.sleep(0.01)
            # Ctrl-C goes to the whole group.
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
            # A child holds the pipe too, so the output ends only once it is gone.
            output = process.communicate(timeout=60)[0].decode()
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    if number == signal.SIGKILL:
        assert process.returncode == -number
    else:
        assert process.returncode == 0
        assert output.endswith(f"c stopped by {number.name}\ns UNKNOWN\n")


def test_a_reader_may_leave_early(sat):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(sat(Cnf(10**7, [[1]])), **pipes) as process:
        assert b"s SATISFIABLE\n" in process.stdout
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 128 + signal.SIGPIPE)


def test_a_fault_in_the_file_names_its_line(tmp_path):
    path = tmp_path / "bad.cnf"
    path.write_text("p cnf 2 2\n1 2 0\n1 x 0\n")
    done = subprocess.run([MDDSAT, "sat", path], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith(f"mddsat: {path}:3: `x` is not a literal")


@pytest.mark.parametrize("flag", ["--time-limit=nan", "--threads=0", "--memory-limit=2G"])
def test_a_bad_number_is_refused(flag, capsys):
    with pytest.raises(SystemExit, match="2"):
        command.main(["sat", "a.cnf", flag])
    assert "above 0" in capsys.readouterr().err


def test_an_option_of_another_method_is_refused(capsys):
    assert command.main(["sat", "a.cnf", "--method", "cdcl", "--via-zdd"]) == 1
    assert capsys.readouterr().err == "mddsat: --via-zdd needs --method auto or bdd.\n"
