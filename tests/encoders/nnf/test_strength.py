"""The table of section 4 of Abío et al., and Theorem 6.1 of Kučera and Savický."""

import random

import pytest

from decision_diagrams.nnf import Gate, Nnf, NotDecomposable, from_mdd, parse_nnf
from encoders import NNF_ENCODINGS, Strength, encode_nnf, find_counterexample
from encoders.cnf import Numbering
from encoders.nnf.encodings import ENCODINGS
from encoders.nnf.families import Circuit
from tests.decision_diagrams.nnf.circuits import models_of, random_circuit
from tests.encoders.mdd.diagrams import random_cases
from tests.encoders.oracles import propagated, propagation_misses


def circuit(formula, variable_count):
    positions = {}

    def add(part):
        node = part if isinstance(part, int) else Gate(part[0], tuple(map(add, part[1:])))
        return positions.setdefault(node, len(positions))

    add(formula)
    return Nnf(positions, variable_count)


def equal(a, b):
    return ("or", ("and", a, b), ("and", -a, -b))


X, P, Q = 3, 1, 2
FIGURE_3A = circuit(("or", ("and", X, ("or", P, Q)), ("and", -X, ("or", -P, -Q))), 3)
FIGURE_3B = circuit(("or", ("and", -Q, P), ("and", P, Q)), 2)
FIGURE_1 = circuit(
    ("or", ("and", equal(1, 2), equal(3, 4)), ("and", equal(1, -2), equal(3, -4))), 4
)

VARIANTS = [
    ("base-nnf", {}, Strength.CONSISTENT),
    ("ext-nnf", {}, Strength.CONSISTENT),
    ("full-nnf", {}, Strength.DOMAIN_CONSISTENT),
    *(
        (name, {"cardinality": cardinality, "level_function": level_function}, strength)
        for name, strength in [
            ("dnnf-urc", Strength.UNIT_REFUTATION_COMPLETE),
            ("dnnf-pc", Strength.PROPAGATION_COMPLETE),
        ]
        for cardinality in ("linear", "pairwise")
        for level_function in (1, 2)
    ),
]


def lacks(nnf, strength, encoding, **options):
    clauses = encode_nnf(nnf, encoding, **options).clauses
    inputs = range(1, nnf.variable_count + 1)
    return find_counterexample(clauses, strength, inputs=inputs, models=models_of(nnf))


def unprepared(nnf, encoding):
    """The clauses for the circuit as it is, with neither the check nor the smoothing."""
    labelled = Circuit(nnf, Numbering(nnf.variable_count))
    return [clause for family in ENCODINGS[encoding].families for clause in family(labelled)]


@pytest.mark.parametrize(("encoding", "options", "strength"), VARIANTS)
def test_each_yes_holds_on_random_dnnfs(encoding, options, strength):
    assert strength.implies(NNF_ENCODINGS[encoding])
    rng = random.Random(1)
    diagrams = [from_mdd(c.mdd, c.values) for c in random_cases(rng, 8) if c.top < 9]
    for nnf in [
        FIGURE_3A,
        FIGURE_3B,
        FIGURE_1,
        *diagrams,
        *(random_circuit(rng) for _ in range(40)),
    ]:
        assert lacks(nnf, strength, encoding, **options) is None
        if encoding == "dnnf-urc" and not nnf.finite_domains:
            assert lacks(nnf, Strength.DOMAIN_CONSISTENT, encoding, **options) is None


def test_base_nnf_is_always_correct():
    rng = random.Random(2)
    for nnf in (random_circuit(rng, decomposable=False) for _ in range(100)):
        assert lacks(nnf, Strength.CORRECT, "base-nnf") is None


@pytest.mark.parametrize("encoding", ["ext-nnf", "full-nnf"])
def test_example_7_without_smoothing_a_model_is_lost(encoding):
    assert FIGURE_3A.accepts([X, P, -Q])
    assert propagated(unprepared(FIGURE_3A, encoding), [X, -Q]) is None
    assert propagated(encode_nnf(FIGURE_3A, encoding).clauses, [X, -Q]) is not None


@pytest.mark.parametrize("encoding", ["base-nnf", "ext-nnf"])
def test_example_8_only_n4_finds_a_literal_that_is_at_no_leaf(encoding):
    assert propagation_misses(encode_nnf(FIGURE_3B, encoding).clauses, [], P)
    assert lacks(FIGURE_3B, Strength.DOMAIN_CONSISTENT, encoding).missed == P


def test_figure_1_only_separators_refute_c_and_d():
    def c_and_d(encoded):
        nodes = encoded.circuit.nodes
        return [encoded.literals[nodes[child].children[0]] for child in nodes[-1].children]

    for encoding in ("base-nnf", "ext-nnf", "full-nnf"):
        encoded = encode_nnf(FIGURE_1, encoding)
        assert propagation_misses(encoded.clauses, c_and_d(encoded))
    assert lacks(FIGURE_1, Strength.UNIT_REFUTATION_COMPLETE, "full-nnf").missed is None
    for encoding in ("dnnf-urc", "dnnf-pc"):
        encoded = encode_nnf(FIGURE_1, encoding)
        assert propagated(encoded.clauses, c_and_d(encoded)) is None


def test_dnnf_urc_is_not_propagation_complete():
    nodes = circuit(("or", ("and", 4, ("or", 1, 2)), ("and", -4, ("or", 1, 3))), 4).nodes
    either = Nnf(nodes, 4, finite_domains=[[1, 2, 3]])
    assert lacks(either, Strength.DOMAIN_CONSISTENT, "dnnf-urc").missed is not None
    shared = circuit(("or", ("and", 1, equal(2, 3)), ("and", -1, equal(2, 3))), 3)
    assert lacks(shared, Strength.PROPAGATION_COMPLETE, "dnnf-urc").missed is not None


@pytest.mark.parametrize("encoding", list(NNF_ENCODINGS)[1:])
@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("nnf 4 3 7\nc\nL 7\nL -7\nA 2 0 1\nO 0 1 2\n", "node 2 (line 5)"),
        ("a 1 0\nt 5 0\n1 5 7 0\n1 5 -7 0\n", "node 1 (line 1)"),
        ("o 1 0\nt 5 0\n1 5 7 -7 0\n", "the arc from node 1 to node 5 (line 3)"),
    ],
)
def test_a_circuit_that_is_not_decomposable_is_refused_by_its_node(encoding, text, place):
    with pytest.raises(NotDecomposable) as caught:
        encode_nnf(parse_nnf(text), encoding)
    assert f"two children of {place} share the variable 7" in str(caught.value)
