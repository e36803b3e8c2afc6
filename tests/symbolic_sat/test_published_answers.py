"""Every public CNF file against its known answer, by each method that is quick on it."""

import pytest

from benchmarks.compiler_data import read_answers
from encoders import read_dimacs
from symbolic_sat.solving import Options, solve
from tests.symbolic_sat.oracles import ignore

# How the names of the files start on which a method takes over half a second.
HARD_FOR_BDD = ("auto1", "dubois22", "pret60", "aim-50-1_6-no")
HARD_FOR_ZDD = ("uf50", "uuf50", "ais6", "par8-1.")
METHODS = {
    "auto": (Options(), ()),
    "cdcl": (Options("cdcl"), ()),
    "bdd": (Options("bdd"), HARD_FOR_BDD),
    "bdd via zdd": (Options("bdd", via_zdd=True), HARD_FOR_BDD),
    "zdd original": (Options("zdd", order="original"), (*HARD_FOR_ZDD, "hole7", "par8")),
    "zdd nodes": (Options("zdd", order="nodes"), (*HARD_FOR_ZDD, "auto1")),
    "zdd clauses": (Options("zdd", order="clauses"), (*HARD_FOR_ZDD, "auto1")),
}


@pytest.fixture(scope="module")
def formulas(shared_folder):
    data = shared_folder / "data"
    answers = [answer for answer in read_answers(data) if ".cnf" in answer.path.suffixes]
    assert {answer.path for answer in answers} == set(data.glob("*/*.cnf*"))
    return [(answer, read_dimacs(answer.path, warn=ignore)) for answer in answers]


@pytest.mark.parametrize("method", METHODS)
def test_the_answers_and_counts_are_the_known_ones(method, formulas):
    options, slow = METHODS[method]
    for known, cnf in formulas:
        if known.path.name.startswith(slow):
            continue
        model, facts = solve(cnf, options, ignore)
        assert (model is None) == (known.solutions == 0), known.name
        if model is not None:
            true = set(model)
            assert all(any((abs(x) in true) == (x > 0) for x in c) for c in cnf.clauses), known.name
        if options.method == "bdd":
            assert f"models: {known.solutions}" in facts, known.name
