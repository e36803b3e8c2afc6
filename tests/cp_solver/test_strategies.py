"""Every strategy, encoding and engine gives the same solutions, each once."""

import itertools
import random

import pytest

from cp_solver.building import arithmetic as lowered_arithmetic
from cp_solver.cadical import process, search
from cp_solver.cnf import arithmetic, integers, sums
from cp_solver.errors import InputError
from fzn_backend.flags import ENCODINGS
from run_control import memory
from tests.fzn_backend import random_models
from tests.fzn_backend.native_runs import flatzinc, run
from tests.fzn_backend.random_models import PREDICATES, random_model

DIAGRAMS = [p for p in PREDICATES if any(n in p for n in ("regular", "table", "_mdd", "sliding"))]
ALONE = {"merge": False, "relaxation": False}
EAGER = [{"strategy": "eager", "encoding": name} for name in ENCODINGS]
NATIVE = [*({"strategy": name} for name in ("auto", "propagate", "lazy")), *EAGER]
CADICAL = [{"engine": "cadical", "encoding": name} for name in ENCODINGS]


class Unforked(process.CadicalProcess):
    """A fork of the test process for each of a thousand models would take most of the time."""

    def __enter__(self):
        self.solver = process.Solver(self._take_clauses(), self._watched, self._phases, self._seed)
        return self

    def solve(self, assumptions=(), conflicts=None):
        return self.solver.solve(self._take_clauses(), assumptions, conflicts)


@pytest.fixture(autouse=True)
def quick_runs(monkeypatch):
    monkeypatch.setattr(random_models, "_MAX_ASSIGNMENTS", 300)
    monkeypatch.setattr(search, "CadicalProcess", Unforked)


def name_of(options):
    return "-".join(options.values())


def check(model, **options):
    outcome = run(model.text, **ALONE, **options)
    assert outcome.complete, model.text
    assert all(map(model.satisfies, outcome.solutions)), model.text
    if model.objective is None:
        assert outcome.values(*model.outputs) == sorted(model.solutions()), model.text
    else:
        values = [solution[model.objective] for solution in outcome.solutions]
        assert values == sorted(set(values), reverse=model.sense == "minimize"), model.text
        assert (values[-1] if values else None) == model.optimum(), model.text


@pytest.mark.parametrize("options", NATIVE + CADICAL, ids=name_of)
def test_diagrams_of_every_kind_keep_their_solutions(options):
    rng = random.Random(name_of(options))
    for predicate in DIAGRAMS:
        model = random_model(rng.randrange(10**6), predicate, optimise=rng.random() < 0.25)
        check(model, free_search=rng.random() < 0.5, **options)


@pytest.mark.parametrize("form", ["unary", "adders", "binary"])
def test_cadical_takes_every_predicate(form, monkeypatch):
    """Small models also go the ways that are kept for large sums and for wide domains."""
    if form != "unary":
        monkeypatch.setattr(sums, "_TOTALIZER_CLAUSES_PER_LITERAL", 0)
        monkeypatch.setattr(arithmetic, "_MAX_LISTED_PRODUCTS", 0)
        monkeypatch.setattr(lowered_arithmetic, "_MAX_POWER_ROWS", 0)
    if form == "binary":
        monkeypatch.setattr(integers, "_MAX_UNARY_SIZE", 1)
    rng = random.Random(form)
    plain = [p for p in PREDICATES if not p.endswith(("_reif", "_imp"))]
    for predicate in PREDICATES if form == "unary" else plain:
        model = random_model(rng.randrange(10**6), predicate, optimise=rng.random() < 0.3)
        check(model, engine="cadical")


def random_tables(seed):
    """Tables over five of 12 variables each, and their solutions by joining them one by one."""
    rng = random.Random(seed)
    words = list(itertools.product(range(3), repeat=5))
    tables = [(rng.sample(range(12), 5), set(rng.sample(words, 120))) for _ in range(13)]
    solutions = [()]
    for last in range(12):
        # What a table allows of the variables so far.
        allowed = [
            ([x for x in scope if x <= last], {prefix(scope, row, last) for row in rows})
            for scope, rows in tables
            if last in scope
        ]
        longer = ((*solution, value) for solution in solutions for value in range(3))
        solutions = [
            values
            for values in longer
            if all(tuple(values[x] for x in scope) in rows for scope, rows in allowed)
        ]
    calls = [
        f"mddsat_table_int([{','.join(f'x{x}' for x in scope)}],{[*itertools.chain(*rows)]})"
        for scope, rows in tables
    ]
    return flatzinc({f"x{x}": "0..2" for x in range(12)}, calls), solutions


def prefix(scope, row, last):
    return tuple(value for x, value in zip(scope, row, strict=True) if x <= last)


@pytest.mark.parametrize("free_search", [False, True])
def test_decomposing_in_the_middle_of_a_listing_loses_and_repeats_nothing(free_search):
    text, expected = random_tables(int(free_search))
    outcome = run(text, strategy="lazy", free_search=free_search, **ALONE)
    assert outcome.values(*(f"x{x}" for x in range(12))) == expected != []
    assert outcome.statistics["decomposedLayers"] >= outcome.statistics["decomposedConstraints"] > 0


XYZ = dict.fromkeys("xyz", "1..3")
TABLE = "mddsat_table_int([x,y,z],[1,2,3,2,3,1,3,3,3])"
COSTED = "mddsat_cost_regular([x,y],1,3,[1,1,1],1,{1},[0,1,1],z)"


@pytest.mark.parametrize(
    ("constraint", "strategy", "report"),
    [
        (TABLE, "propagate", "1 propagate: --strategy"),
        (TABLE, "eager", "1 eager (nnf-path): --strategy"),
        (TABLE + " :: mddsat_lazy", "eager", "1 lazy: an annotation"),
        (TABLE + " :: mddsat_eager", "auto", "1 eager (nnf-path): an annotation"),
        (TABLE + " :: mddsat_propagate", "auto", "1 propagate: an annotation"),
        (COSTED + " :: mddsat_eager", "lazy", "1 propagate: a diagram with a cost"),
        ("mddsat_table_int([x,y],[1,2,2,3,3,3])", "auto", "1 supports: two layers"),
    ],
)
def test_the_choice_and_its_reason_are_reported(constraint, strategy, report, capfd):
    outcome = run(flatzinc(XYZ, [constraint]), strategy=strategy, verbose=True, **ALONE)
    assert outcome.statistics["strategies"].startswith(report)
    assert f"% strategy: {report}" in capfd.readouterr().err
    assert bool(outcome.statistics["propagators"]) == ("propagate" in report or "lazy" in report)


@pytest.mark.parametrize("length", [3, 200])
def test_auto_propagates_a_diagram_of_any_length(length):
    word = [f"x{i}" for i in range(length)]
    alternating = f"mddsat_regular([{','.join(word)}],3,1,2,[2,3,0,3,2,0],1,2..3)"
    outcome = run(flatzinc(dict.fromkeys(word, "1..2"), [alternating]), **ALONE)
    assert outcome.statistics["strategies"].startswith("1 propagate: ")
    assert len(outcome.solutions) == 2


@pytest.mark.parametrize(("annotation", "strategy"), [("", "eager"), (":: mddsat_eager", "auto")])
def test_an_encoding_that_would_not_fit_is_propagated(annotation, strategy, monkeypatch, capfd):
    monkeypatch.setattr(memory, "available_bytes", lambda: 1000)
    outcome = run(flatzinc(XYZ, [TABLE + annotation]), strategy=strategy)
    assert outcome.values(*XYZ) == [(1, 2, 3), (2, 3, 1), (3, 3, 3)]
    assert outcome.statistics["strategies"] == "1 propagate: the encoding does not fit in memory"
    assert "MB are free; they are propagated instead." in capfd.readouterr().err


def test_cadical_refuses_an_encoding_that_would_not_fit(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 1000)
    with pytest.raises(InputError, match=r"minimal encoding .* has \d+ variables and \d+ clauses"):
        run(flatzinc(XYZ, [TABLE]), **CADICAL[0])


def test_an_annotation_in_minizinc_reaches_its_diagram(driver):
    outcome = driver.solve_all(
        """
        include "table.mzn"; include "mddsat.mzn";
        array [1..4] of var 1..2: x;
        array [int, int] of int: rows = [| 1, 1, 2 | 1, 2, 2 | 2, 1, 1 |];
        constraint forall (i in 1..1) (table([x[i], x[2], x[3]], rows)) :: mddsat_eager;
        constraint table([x[2], x[3], x[4]], rows) :: mddsat_propagate;
        """,
        *("-s", "--strategy", "lazy", "--encoding", "tseitin", "--no-merge"),
    )
    assert sorted(solution["x"] for solution in outcome.solutions) == [[1, 1, 2, 2], [2, 1, 1, 2]]
    assert "1 eager (tseitin): an annotation" in outcome.statistics["strategies"]
    assert "1 propagate: an annotation" in outcome.statistics["strategies"]
