"""`import mddsat`, against enumeration."""

import ast
import random
import subprocess
import sys
from importlib import import_module
from itertools import combinations, product
from pathlib import Path

import pytest
from pysat.solvers import Solver

import mddsat
from encoders import MDD_ENCODINGS
from mddsat import ValueSet
from tests.decision_diagrams.oracles import VALUES, random_diagram, random_domains
from tests.pictures import integers, members, panels

LESS = mddsat.from_table([1, 2, 1, 3, 2, 3], [ValueSet([1, 2, 3])] * 2)


def random_cases(count):
    """Rules that may be empty, nondeterministic, shared, with costs or with a variable twice."""
    rng = random.Random(7)
    for _ in range(count):
        rules, languages = [], []
        while len(rules) < 2:
            mdd, pairs = random_diagram(rng, random_domains(rng, rng.randint(0, 3)))
            for _ in range(rng.randint(1, 2) if len(pairs) > 2 or rng.random() < 0.03 else 0):
                rules.append((mdd, rng.choices("abcd", k=mdd.arity)))
                languages.append(({word for word, _ in pairs}, rules[-1][1]))
        names = sorted({name for _, word in rules for name in word})
        every = (dict(zip(names, row, strict=True)) for row in product(VALUES, repeat=len(names)))
        yield (
            rules,
            [x for x in every if all(tuple(map(x.get, w)) in words for words, w in languages)],
        )


CASES = [
    *random_cases(60),
    ([], [{}]),
    ([(mddsat.universal([]), [])], [{}]),
    ([(mddsat.complement(mddsat.universal([]), []), [])], []),
]


def ordered(solutions):
    return sorted(sorted(solution.items()) for solution in solutions)


def test_the_cases_have_both_answers():
    assert 15 < sum(bool(expected) for _, expected in CASES) < len(CASES) - 5


def test_solving_and_compiling_find_every_solution_once():
    for rules, expected in CASES:
        assert mddsat.solve(iter(rules)) in (expected or [None])
        assert ordered(mddsat.solutions(iter(rules))) == ordered(expected)
        assert ordered(mddsat.compile(iter(rules)).solutions()) == ordered(expected)


@pytest.mark.parametrize("encoding", MDD_ENCODINGS)
def test_the_clauses_have_the_solutions_and_leave_the_callers_variables_alone(encoding):
    for rules, expected in CASES:
        count, clauses, literals = mddsat.encode(iter(rules), encoding, top=5)
        assert all(5 < abs(literal) <= count for clause in clauses for literal in clause)
        found = []
        with Solver("glucose3") as solver:
            solver.append_formula(clauses)
            while solver.solve():
                model = set(solver.get_model())
                pairs = [(x, v) for x in literals for v in literals[x] if literals[x][v] in model]
                found.append(sorted(pairs))
                solver.add_clause([-literals[x][v] for x, v in pairs])
        assert sorted(found) == ordered(expected)


def test_a_compiled_graph_can_be_saved_and_asked_again(tmp_path):
    mddsat.compile([(LESS, ["größe", 'a "b"'])]).save(tmp_path / "a.mddg")
    assert mddsat.Mddg.load(tmp_path / "a.mddg").given({'a "b"': 3}).count() == 2


def test_a_wide_domain_is_solved_and_counted_but_not_encoded():
    rules = [(mddsat.universal([ValueSet.interval(1, 10**12)]), ["x"])]
    assert 1 <= mddsat.solve(rules)["x"] <= 10**12
    assert mddsat.compile(rules).count() == 10**12
    with pytest.raises(ValueError, match="'x' has 1,000,000,000,000 values"):
        mddsat.encode(rules)


@pytest.mark.parametrize("function", [mddsat.solve, mddsat.compile])
def test_running_out_of_time_is_not_taken_for_an_answer(function):
    holes = [ValueSet(range(24))] * 2
    differ = mddsat.complement(mddsat.from_table([v // 2 for v in range(48)], holes), holes)
    pigeons = [(differ, pair) for pair in combinations(map(str, range(25)), 2)]
    with pytest.raises(mddsat.LimitReached, match=r"time limit of 0\.05 s"):
        function(pigeons, seconds=0.05)
    with pytest.raises(ValueError, match="seconds must be positive"):
        function(pigeons, seconds=0)


@pytest.mark.parametrize("function", [mddsat.solutions, mddsat.encode, mddsat.compile])
@pytest.mark.parametrize(
    ("rules", "error", "message"),
    [
        (LESS, TypeError, "not a bare diagram"),
        ((LESS, ["x", "y"]), TypeError, r"list of pairs.*rules\[0\] is <Mdd"),
        ([(LESS, "xy")], TypeError, "list of its variables' names"),
        ([(LESS, ["x", 2])], TypeError, r"rules\[0\] has 2"),
        ([(LESS, ["x", "y"]), (LESS, ["x"])], ValueError, r"rules\[1\] has 2 layers, but 1 "),
    ],
)
def test_malformed_rules_are_refused(function, rules, error, message):
    with pytest.raises(error, match=message):
        function(rules)


def test_drawing_rules_and_a_bare_diagram(tmp_path):
    path = tmp_path / "a.svg"
    mddsat.draw([(LESS, ["x", "y"]), (LESS, ["y", "z"])], path, value_names=dict(enumerate("-abc")))
    [panel] = panels(path)
    assert panel.caption[:3] == ["diagram, used 2 times", "x, y", "y, z"]
    assert panel.words(members(*"-abc")) == set(combinations("abc", 2))
    mddsat.draw(LESS, str(path))
    assert panels(path)[0].words(integers) == set(combinations((1, 2, 3), 2))
    with pytest.raises(mddsat.FileError, match="cannot write"):
        mddsat.draw(LESS, tmp_path / "absent" / "a.svg")


def test_a_type_checker_sees_the_names_that_a_program_gets():
    tree = ast.parse(Path(mddsat.__file__).read_text(encoding="utf-8"))
    [typed] = [node.body for node in tree.body if isinstance(node, ast.If)]
    seen = {
        alias.name: getattr(import_module(node.module), alias.name)
        for node in typed
        for alias in node.names
    }
    assert seen == {name: getattr(mddsat, name) for name in mddsat.__all__}
    assert set(seen) <= set(dir(mddsat))
    assert not hasattr(mddsat, "encode_mdd")


def test_solving_loads_no_other_part():
    script = "import mddsat, sys; mddsat.solve([]); print(*sys.modules)"
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    loaded = set(process.stdout.decode().split())
    assert "propagator" in loaded
    assert not loaded & {"encoders", "fzn_backend", "graphviz", "knowledge_compiler"}
