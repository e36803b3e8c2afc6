import io
import random

import pytest

from decision_diagrams.text_files import FileError
from encoders import Cnf, dimacs, parse_dimacs, read_dimacs, write_dimacs
from tests.encoders.oracles import solver_for

FORMULA = Cnf(3, [[1, -2], [3]])


def parsed(text):
    notes = []
    return parse_dimacs(text, path="f.cnf", warn=notes.append), notes


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n1 -2 0\n3 0\n",
        "c 0 % p\n\n  p  cnf\t3 2 \n1 -2 0 +3 0",
        "p cnf 3 2\n1\nc within a clause\n -2\n 0\n3\n0\nc",
        "p cnf 3 2\n1 -2 0\n3 0\n%\n0\n\n",
        "P CNF 3 2\r\n1\xa0-2 0\r\n3 0\r\n",
    ],
)
def test_layout_does_not_matter(text):
    assert parsed(text) == (FORMULA, [])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("c\np cnf 3 1\n1 -2 0\n3 0\n", "2: the header declares 1 clauses, but the file has 2."),
        ("p cnf 3 5\n1 -2 0\n3 0\n", "1: the header declares 5 clauses, but the file has 2."),
        ("p cnf 3 2\n1 -2 0\n3 0\n0\n\n", "4: a 0 after the last declared clause is ignored."),
        ("p cnf 3 2\n1 -2 0\n3\n", "3: the last clause has no closing 0."),
    ],
)
def test_a_slip_is_a_warning(text, note):
    assert parsed(text) == (FORMULA, [f"f.cnf:{note}"])


def test_warnings_go_to_python_by_default():
    with pytest.warns(UserWarning, match="declares 1 clauses"):
        parse_dimacs("p cnf 0 1\n")


def test_a_declared_empty_clause_is_kept():
    assert parsed("p cnf 1 2\n1 0\n0\n") == (Cnf(1, [[1], []]), [])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("c only\n", 0, "has no formula"),
        ("c\n1 2 0\n", 2, "expected a header"),
        ("p wcnf 1 1 9\n", 1, "found `p wcnf 1 1 9`"),
        ("p cnf -1 1\n", 1, "expected a header"),
        ("p cnf 9999999999 1\n", 1, "at most 2147483647 variables"),
        ("p cnf 2 2\nc\n1 0\n-3 0\n", 4, "literal -3 is beyond the header's 2 variables"),
        ("p cnf 20 1\n\n1_0 0\n", 3, "`1_0` is not a literal"),
        ("p cnf 2 1\n\u0661 0\n", 2, "is not a literal"),
        ("p cnf 2 1\n1.0 0\n", 2, "`1.0` is not a literal"),
        ("p cnf 2 1\n\x1b[2J 0\n", 2, r"`\x1b[2J` is not"),
        pytest.param("p cnf 2 1\n" + "9" * 5000 + " 0\n", 2, "9...` is not", id="long number"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", 3, "second header; the first is on line 1"),
        ("p cnf 2 3\n1 0\n2 -1\n", 3, "ends inside a clause"),
        ("p cnf 2 2\n1 0\n% note\n2 0\n", 3, "more follows"),
    ],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    with pytest.raises(FileError) as caught:
        parsed(text)
    assert (caught.value.path, caught.value.line) == ("f.cnf", line)
    assert cause in caught.value.cause


def test_what_is_written_is_read_back_wherever_blocks_end(monkeypatch):
    rng = random.Random(1)
    for block in range(1, 40):
        monkeypatch.setattr(dimacs, "_BLOCK", block)
        clauses = [rng.choices([-12, -1, 1, 2, 7], k=rng.randint(0, 9)) for _ in range(12)]
        file = io.StringIO()
        write_dimacs(Cnf(12, clauses), file, comments=["two\n1 0", ""])
        *head, body = file.getvalue().split("\n", 4)
        rewrapped = "".join(word + rng.choice(" \n") for word in body.split())
        assert parsed("\n".join([*head, rewrapped])) == (Cnf(12, clauses), [])


def test_public_files_have_their_published_answers(shared_folder):
    data = shared_folder / "data"
    rows = [line.split("\t") for line in (data / "answers.tsv").read_text().splitlines()]
    answers = {data / row[0]: row[1] not in ("0", "UNSAT") for row in rows if ".cnf" in row[0]}
    assert answers.keys() == set(data.glob("*/*.cnf*"))
    notes = []
    for path, is_satisfiable in answers.items():
        with solver_for(read_dimacs(path, warn=notes.append).clauses) as solver:
            assert solver.solve() == is_satisfiable, path
    assert len(notes) == 2
