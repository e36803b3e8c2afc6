"""The table of section 3 of Abío et al., cell by cell."""

import itertools
import random

import pytest

from encoders import MDD_ENCODINGS, Strength, encode_bdd, find_counterexample
from encoders.mdd import encodings, families
from tests.encoders.mdd.diagrams import case_of, random_cases
from tests.encoders.oracles import propagation_misses

FIGURE_1A = case_of(lambda a, b, c: b == 0 or (c == 0 and b - a == 1), [2, 3, 2])
FIGURE_1B = case_of(lambda a, b, c: b and (a or c), [2, 2, 2])
FIGURE_2 = case_of(lambda *bits: sum(bits) % 2, [2, 2, 2, 2])

# A diagram, and from its encoding an assignment with the literal or conflict that is missed.
EXAMPLES = {
    2: (FIGURE_1A, lambda _: ([-FIGURE_1A.values[1][0], FIGURE_1A.values[2][1]], None)),
    3: (FIGURE_1B, lambda _: ([], FIGURE_1B.values[1][1])),
    4: (FIGURE_2, lambda encoded: (encoded.nodes[1:3], None)),
    5: (FIGURE_1B, lambda _: ([], FIGURE_1B.values[1][1])),
    6: (FIGURE_2, lambda encoded: (encoded.nodes[3:5], None)),
}

YES = None
COLUMNS = list(Strength)[1:]
TABLE = {
    # consistent, domain consistent, refutation complete, propagation complete
    "minimal": (2, 2, 2, 2),
    "genminisat": (2, 2, 2, 2),
    "tseitin": (YES, 3, 4, 3),
    "basic-path": (YES, 5, 6, 5),
    "nnf-path": (YES, YES, 6, 6),
    "level-path": (YES, 5, YES, 5),
    "complete-path": (YES, YES, YES, YES),
}
CELLS = [(name, *cell) for name, row in TABLE.items() for cell in zip(COLUMNS, row, strict=True)]


def lacks(case, encoding, strength):
    clauses = case.encoded(encoding).clauses
    inputs = range(1, case.top + 1)
    return find_counterexample(clauses, strength, inputs=inputs, models=case.models(case.words))


def test_the_declared_strengths_are_the_table():
    assert list(MDD_ENCODINGS) == list(TABLE)
    for name, strength, example in CELLS:
        assert MDD_ENCODINGS[name].implies(strength) == (example is YES)


@pytest.mark.parametrize("encoding", TABLE)
def test_each_yes_holds_on_random_diagrams(encoding):
    """The checker goes through all the properties that the declared one implies."""
    cases = random_cases(random.Random(1), 80)
    assert sum(not case.mdd.is_deterministic for case in cases) > 15
    for case in [FIGURE_1A, FIGURE_1B, FIGURE_2, *cases]:
        assert lacks(case, encoding, MDD_ENCODINGS[encoding]) is None


@pytest.mark.parametrize(("encoding", "strength", "example"), [c for c in CELLS if c[2] is not YES])
def test_each_no_is_shown_by_the_papers_example(encoding, strength, example):
    case, witness = EXAMPLES[example]
    encoded = case.encoded(encoding)
    assert propagation_misses(encoded.clauses, *witness(encoded))
    assert lacks(case, encoding, strength).lacks is not Strength.CORRECT


def test_complete_path_needs_the_second_papers_exactly_one(monkeypatch):
    wide = case_of(lambda a, b: a == b, [7, 7])
    as_published = encodings.NNF_PATH._replace(
        families=(*encodings.NNF_PATH.families, families.one_node_per_layer)
    )
    monkeypatch.setitem(encodings._ENCODINGS, "as-published", as_published)
    assert lacks(wide, "as-published", Strength.PROPAGATION_COMPLETE).missed is not None
    assert lacks(wide, "complete-path", Strength.PROPAGATION_COMPLETE) is None
    assert lacks(wide, "level-path", Strength.UNIT_REFUTATION_COMPLETE) is None


@pytest.mark.parametrize("encoding", TABLE)
@pytest.mark.parametrize("link", ["implied_by", "equivalent_to"])
def test_reified_diagrams_have_their_documented_strength(encoding, link):
    for case in random_cases(random.Random(2), 16):
        control = case.top + 1
        words = set(itertools.product(*case.values))
        if_false = words if link == "implied_by" else words - case.words
        models = [*case.models(if_false), *({control, *m} for m in case.models(case.words))]
        encoded = case.encoded(encoding, **{link: control})
        strength = MDD_ENCODINGS[encoding] if link == "implied_by" else Strength.CORRECT
        inputs = range(1, control + 1)
        assert find_counterexample(encoded.clauses, strength, inputs=inputs, models=models) is None


def test_minisat_is_consistent_on_a_bdd_but_not_domain_consistent():
    rng = random.Random(3)
    for _ in range(30):
        case = case_of(lambda *_: rng.random() < 0.5, [2] * 4)
        clauses = encode_bdd(case.mdd, [1, 2, 3, 4], top=4).clauses
        models = case.models(case.words)
        assert not find_counterexample(
            clauses, Strength.CONSISTENT, inputs=[1, 2, 3, 4], models=models
        )
    assert propagation_misses(encode_bdd(FIGURE_1B.mdd, [1, 2, 3], top=3).clauses, [], 2)
