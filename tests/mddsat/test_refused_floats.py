"""Every command that compiles a model names the user's line for a float that it refuses."""

import subprocess
import sys

import pytest

MODEL = 'include "table.mzn";\nvar 1..3: x;\nvar 0.0..1.0: rate;\nconstraint rate * x <= 2.0;\n'


@pytest.mark.parametrize("words", [["count"], ["solve"], ["draw", "-o", "m.svg"]])
def test_the_message_has_the_variable_and_its_line(tmp_path, words):
    (tmp_path / "m.mzn").write_text(MODEL)
    command = [sys.executable, "-m", "mddsat", *words, "m.mzn"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr.startswith("mddsat: m.mzn:3: `rate` is a float variable.")
