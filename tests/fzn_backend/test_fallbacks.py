"""What outgrows its budget takes another form, and the model is still solved in modest memory."""

import random
import subprocess
import sys

import pytest

from tests.fzn_backend.native_runs import flatzinc

_CAPPED = """
import resource
from fzn_backend.command import main
resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
main()
"""


def automaton(states, seed):
    moves = random.Random(seed).choices(range(1, states + 1), k=6 * states)
    return f"mddsat_regular(WORD,{states},1,6,{moves},1,1..{states * 9 // 10})"


@pytest.mark.parametrize(
    ("length", "constraints", "sign"),
    [
        (400, ["mddsat_sliding_sum(130,200,50,WORD)"], "diagramConstraints=0"),
        (40, [automaton(200, seed) for seed in range(4)], "diagramConstraints=4"),
        (100, [automaton(1500, 0) + " :: mddsat_eager"], "the encoding does not fit in memory"),
    ],
    ids=["sliding sum", "merge", "encoding"],
)
def test_the_model_is_solved(length, constraints, sign, tmp_path, pytestconfig):
    word = [f"x{i}" for i in range(length)]
    text = flatzinc(dict.fromkeys(word, "1..6"), constraints)
    (tmp_path / "m.fzn").write_text(text.replace("WORD", f"[{','.join(word)}]"))
    command = [sys.executable, "-c", _CAPPED, "-s", tmp_path / "m.fzn"]
    printed = subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True)
    assert "----------" in printed
    assert sign in printed
