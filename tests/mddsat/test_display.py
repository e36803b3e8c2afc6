"""The live line of the commands that can run for long. That of `solve` is tested with it."""

import random
import subprocess
import sys

import pytest

from tests.terminals import Terminal

COMMAND = [sys.executable, "-m", "mddsat"]


@pytest.fixture
def folder(tmp_path):
    """It holds a random formula at the threshold, far too large for any method."""
    rng = random.Random(1)
    clauses = [[x * rng.choice((1, -1)) for x in rng.sample(range(1, 801), 3)] for _ in range(3410)]
    lines = ["p cnf 800 3410", *(f"{a} {b} {c} 0" for a, b, c in clauses)]
    (tmp_path / "hard.cnf").write_text("\n".join(lines))
    return tmp_path


@pytest.mark.parametrize(
    ("words", "live", "left"),
    [
        (
            ["compile", "-o", "out.mddg"],
            r"compiling: \d+ s, about .* nodes",
            "mddsat: interrupted.",
        ),
        (["sat", "--method", "cdcl"], r"searching: \d+ s", "s UNKNOWN"),
    ],
)
def test_a_terminal_shows_a_line_that_is_erased(folder, words, live, left):
    with Terminal([*COMMAND, *words, "hard.cnf", "--time-limit", "60"], folder) as screen:
        screen.wait_for(live)
        screen.press_ctrl_c()
    assert [line for line in screen.lines() if not line.startswith("c ")] == [left]


def test_a_pipe_gets_no_such_line(folder):
    words = ["sat", "--method", "cdcl", "hard.cnf", "--time-limit", "0.6"]
    run = subprocess.run([*COMMAND, *words], cwd=folder, capture_output=True)
    assert run.stderr == b""
    assert run.stdout.endswith(b"\nc stopped by the time limit\ns UNKNOWN\n")
