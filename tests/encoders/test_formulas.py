import random

import pytest

from encoders import encode_formula
from tests.encoders.oracles import models_where, projections

COUNT = 4


def random_formula(rng):
    parts = [sign * v for v in range(1, COUNT + 1) for sign in (1, -1)]
    for _ in range(rng.randint(0, 8)):
        kind = rng.choice(["and", "or", "not"])
        count = 1 if kind == "not" else rng.choice([0, 1, 2, 2, 2, 3, 3])
        parts.append((kind, *(rng.choice(rng.choice([parts, parts[-3:]])) for _ in range(count))))
    return parts[-1]


def holds(formula, model):
    if isinstance(formula, int):
        return formula in model
    operands = [holds(operand, model) for operand in formula[1:]]
    return {"and": all(operands), "or": any(operands), "not": not any(operands)}[formula[0]]


def test_both_keep_the_models_and_tseitin_their_number():
    rng = random.Random(1)
    for _ in range(200):
        formula = random_formula(rng)
        expected = models_where(lambda model, formula=formula: holds(formula, model), COUNT)
        full = encode_formula(formula, "tseitin", top=COUNT)
        half = encode_formula(formula, "plaisted-greenbaum", top=COUNT)
        assert projections(full.clauses, COUNT) == projections(half.clauses, COUNT) == expected
        assert len(projections(full.clauses, full.variable_count)) == len(expected)
        assert all(clause in full.clauses for clause in half.clauses)


def test_the_example_of_the_lecture_has_its_sizes():
    x, y, z, w = 1, 2, 3, 4
    formula = ("or", ("and", x, -y), ("or", z, ("and", x, -w)))
    assert len(encode_formula(formula, "tseitin", top=4).clauses) == 13
    assert len(encode_formula(formula, "plaisted-greenbaum", top=4).clauses) == 7


def test_a_deep_shared_formula_costs_its_gates():
    formula = 1
    for _ in range(3000):
        formula = ("or", ("not", formula), formula)
    assert encode_formula(formula, top=1).variable_count == 3001


@pytest.mark.parametrize("formula", [("xor", 1, 2), ("not", 1, 2), (), ("and", True), ["or", 1]])
def test_a_malformed_formula_is_refused(formula):
    with pytest.raises(ValueError, match="is not a literal, "):
        encode_formula(formula, top=2)
