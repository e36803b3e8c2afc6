"""The tractable classes against their definitions, and their answers against enumeration."""

import random
from collections import Counter

import pytest
from pysat.solvers import Cadical195

from benchmarks import sat_formulas
from encoders import Cnf
from symbolic_sat import _kernel
from symbolic_sat.answer import check_model
from tests.symbolic_sat.oracles import assignments, is_right, models, plain_set, random_formula


def is_horn(clauses, flipped=()):
    return all(sum((each > 0) != (abs(each) in flipped) for each in c) <= 1 for c in clauses)


def is_xor(clauses):
    """With each clause comes each one that differs from it in two signs."""
    return all(clauses) and all(
        c - {a, b} | {-a, -b} in clauses for c in clauses for a in c for b in c if a < b
    )


def class_by_definition(cnf):
    clauses = plain_set(cnf.clauses)
    tests = {
        "all-positive": lambda: all(each > 0 for clause in clauses for each in clause),
        "all-negative": lambda: all(each < 0 for clause in clauses for each in clause),
        "2-SAT": lambda: all(len(clause) <= 2 for clause in clauses),
        "Horn": lambda: is_horn(clauses),
        "inverted Horn": lambda: is_horn(clauses, range(cnf.variable_count + 1)),
        "hidden Horn": lambda: any(is_horn(clauses, s) for s in assignments(cnf.variable_count)),
        "XOR": lambda: is_xor(clauses),
    }
    return next((name for name, test in tests.items() if test()), None)


def random_parities(rng, variables, count, widths):
    pool = range(1, variables + 1)
    rows = (rng.sample(pool, rng.choice(widths)) for _ in range(count))
    return [c for row in rows for c in sat_formulas.parity_clauses(row, rng.random() < 0.5)]


def near_a_class(rng):
    kind = rng.randrange(7)
    if kind == 0:
        clauses = random_parities(rng, 6, rng.randint(1, 7), (1, 2, 3, 3, 4))
        rng.shuffle(clauses)
        return Cnf(6, clauses[rng.random() < 0.3 :] + clauses[-2:])
    if kind == 1:
        return random_formula(rng, 6, widths=(1, 2, 2, 2, 2))
    count, clauses = random_formula(rng, 6)
    if kind == 2:
        sign = rng.choice((1, -1))
        clauses = [[sign * abs(each) for each in clause] for clause in [*clauses, [1]]]
        return Cnf(count, clauses + [[]] * (rng.random() < 0.3))
    if kind > 3:
        signs = [rng.choice([(1,), (-1,), (1, -1)][kind - 4]) for _ in range(count + 1)]
        horn = [clause[:1] + [-abs(each) for each in clause[1:]] for clause in clauses]
        clauses = [[each * signs[abs(each)] for each in clause] for clause in horn]
    return Cnf(count, clauses)


def test_each_class_is_recognised_and_decided():
    rng, seen = random.Random(1), Counter()
    for _ in range(1400):
        cnf = near_a_class(rng)
        formula = _kernel.Formula(*cnf)
        clauses = plain_set(cnf.clauses)
        assert formula.is_mixed_horn() == is_horn(c for c in clauses if len(c) > 2)
        decision = formula.decide_tractable()
        assert (decision and decision.class_name) == class_by_definition(cnf)
        if decision:
            assert is_right(decision.model, models(cnf))
            assert decision.class_name != "hidden Horn" or is_horn(clauses, decision.renaming)
            seen[decision.class_name, decision.model is None] += 1
    assert len(seen) == 14


def test_parity_systems_wider_than_a_word_agree_with_cadical():
    rng, seen = random.Random(2), set()
    for _ in range(40):
        clauses = random_parities(rng, 200, rng.randint(120, 190), (2, 3, 3))
        decision = _kernel.Formula(200, clauses).decide_tractable()
        assert decision.class_name == "XOR"
        with Cadical195(bootstrap_with=clauses) as solver:
            assert solver.solve() == (decision.model is not None)
        if decision.model is not None:
            check_model(clauses, decision.model)
        seen.add(decision.model is None)
    assert seen == {False, True}


@pytest.mark.parametrize(
    ("family", "name"),
    [(sat_formulas.implication_chain, "2-SAT"), (sat_formulas.horn_chain, "Horn")],
)
def test_a_long_chain_needs_no_stack(family, name):
    count, clauses = family(120_000)
    decision = _kernel.Formula(count, clauses).decide_tractable()
    assert (decision.class_name, decision.model) == (name, list(range(1, count + 1)))
    assert _kernel.Formula(count, [*clauses, [-count]]).decide_tractable().model is None


def test_a_wide_clause_is_renamed_without_listing_its_pairs():
    count = 100_000
    clauses = [list(range(1, count + 1)), [-1, -2, 3]]
    decision = _kernel.Formula(count, clauses).decide_tractable()
    assert decision.class_name == "hidden Horn"
    assert is_horn(clauses, set(decision.renaming))
