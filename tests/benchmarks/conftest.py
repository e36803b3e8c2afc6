"""A tiny suite with answers that can be worked out by hand."""

from pathlib import Path

import minizinc
import pytest

from benchmarks.solvers import find_driver

# Words of n letters from {1, 2} without two 2s in a row: the Fibonacci numbers count them.
WORDS = """\
include "regular.mzn";
int: n;
array [1..n] of var 1..2: word;
constraint regular(word, 2, 2, [| 1, 2 | 1, 0 |], 1, 1..2);
"""


@pytest.fixture(scope="session")
def driver() -> minizinc.Driver:
    return find_driver("minizinc")


@pytest.fixture
def models(tmp_path: Path) -> Path:
    """With four.dzn there are 8 words, none has a sum above 6, and none.mzn has no solution."""
    (tmp_path / "any.mzn").write_text(WORDS + "solve satisfy;")
    (tmp_path / "most.mzn").write_text(WORDS + "solve maximize sum(word);")
    (tmp_path / "none.mzn").write_text(WORDS + "constraint sum(word) > 6; solve satisfy;")
    (tmp_path / "four.dzn").write_text("n = 4;")
    return tmp_path
