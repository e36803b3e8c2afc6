import io
import random

import pytest

from decision_diagrams.nnf import Nnf, is_decomposable, parse_nnf, read_nnf, smooth, write_c2d
from decision_diagrams.text_files import FileError
from tests.decision_diagrams.nnf.circuits import count_of, models_of, random_circuit

# The d4 files do not state these.
VARIABLES = {"VP9": 42, "auto1": 2513, "axTLS": 684, "sandwich.nnf": 19, "small": 4}


def test_what_is_written_is_read_back():
    rng = random.Random(1)
    for nnf in (random_circuit(rng) for _ in range(50)):
        file = io.StringIO()
        write_c2d(Nnf(nnf.nodes, nnf.variable_count), file)
        again = parse_nnf(file.getvalue())
        assert (again.nodes, again.variable_count) == (nnf.nodes, nnf.variable_count)


def test_finite_domains_are_not_dropped_in_writing():
    with pytest.raises(ValueError, match="only Boolean variables"):
        write_c2d(Nnf([1], 2, finite_domains=[[1, 2]]), io.StringIO())


def test_d4_arcs_carry_conjunctions_and_may_come_before_their_nodes():
    text = "c x\no 1 0\n1 2 1 0\n1 4 -1 0\n\na 2 0\nt 3 0\nf 4 0\n2 3 -2 0\n2 3 3 0\no 9 0"
    assert models_of(parse_nnf(text)) == {frozenset([1, -2, 3])}
    assert len(models_of(parse_nnf(text, variable_count=5))) == 4
    assert models_of(parse_nnf("f 1 0")) == set()


def test_depth_needs_no_recursion():
    depth = 3000
    text = "".join(f"o {i} 0\n{i} {i + 1} {i} 0\n" for i in range(1, depth)) + f"t {depth} 0\n"
    nnf = smooth(parse_nnf(text))
    assert is_decomposable(nnf)
    assert count_of(nnf) == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("c\n", 0, "has no circuit"),
        ("c\np cnf 1 1\n", 2, "not with `p`"),
        ("nnf 1 0\nL 1\n", 1, "header must be"),
        ("nnf 0 0 0\n", 1, "header must be"),
        ("nnf 3 2 2\nL 1\nL 2\n", 1, "declares 3 nodes; the file has 2"),
        ("nnf 1 0 6\nL 1\n", 1, "declares 6 variables, not 5"),
        ("nnf 1 0 2\nL 3\n", 2, "3 is no literal of the variables 1 to 2"),
        ("nnf 1 0 2\nL\n", 2, "a leaf must be"),
        ("nnf 1 0 2\nL x\n", 2, "found `x`"),
        ("nnf 1 0 2\nX 1\n", 2, "not with `X`"),
        ("nnf 2 1 2\nL 1\nA 2 0\n", 3, "`A COUNT`"),
        ("nnf 2 1 2\nL 1\nO 0\n", 3, "`O VARIABLE COUNT`"),
        ("nnf 2 1 2\nL 1\nA 1 1\n", 3, "child 1 of node 1 is not an earlier node"),
        ("o 2 0\n", 0, "no node 1"),
        ("o 1\n", 1, "`o NUMBER 0`"),
        ("o 1 0\na 1 0\n", 2, "already declared on line 1"),
        ("o 1 0\n1 2 0\n", 2, "node 2 is not declared"),
        ("o 1 0\nt 2 0\n1 2 3\n", 3, "closing 0"),
        ("o 1 0\nt 2 0\n1 2 6 0\n", 3, "6 is no literal"),
        ("o 1 0\nt 2 0\n2 1 0\n", 3, "is a constant"),
        ("o 1 0\nx 2 0\n", 2, "not `x`"),
        ("o 1 0\na 2 0\n1 2 0\n2 1 0\n", 4, "cycle through node 1"),
    ],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    with pytest.raises(FileError) as caught:
        parse_nnf(text, variable_count=5)
    assert caught.value.line == line
    assert cause in caught.value.cause


def test_public_files_have_their_published_counts(shared_folder):
    data = shared_folder / "data"
    rows = [line.split("\t") for line in (data / "answers.tsv").read_text().splitlines()]
    answers = {data / row[0]: int(row[1]) for row in rows if ".nnf" in row[0]}
    assert answers.keys() == set(data.glob("*/*.nnf*"))
    for path, count in answers.items():
        nnf = read_nnf(path, variable_count=VARIABLES.get(path.name.partition("_")[0]))
        assert is_decomposable(nnf)
        assert count_of(nnf) == count, path
