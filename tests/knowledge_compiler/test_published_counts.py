"""Public files against their known counts. `python -m benchmarks.compiler counts` has the rest."""

import pytest

from benchmarks.compiler_data import read_answers
from knowledge_compiler import compile_files
from tests.knowledge_compiler.networks import ignore

SLOW = (
    "big",
    "renault",
    "queens-12",
    "scen11",
    "bibd",
    "costas",
    "auto1",
    "wwtpp",
    "4-7",
    "bqwh-15",
    "m2",
)


def test_the_quick_files_have_their_known_counts(shared_folder):
    answers = read_answers(shared_folder / "data")
    quick = [a for a in answers if not any(word in a.name.lower() for word in SLOW)]
    assert len(quick) > 40
    found = {
        a.name: compile_files(a.path, variable_count=a.variable_count, warn=ignore).count()
        for a in quick
    }
    assert found == {a.name: a.solutions for a in quick}


@pytest.mark.parametrize("name", ["VP9_d4.nnf", "busybox_c2d.nnf", "axTLS_d4.nnf", "X264_c2d.nnf"])
def test_the_output_of_c2d_and_d4_is_not_compiled_again(name, shared_folder):
    warnings = []
    compile_files(shared_folder / "data" / "nnf" / name, warn=warnings.append)
    assert not [warning for warning in warnings if "anew" in warning]
