import itertools
import random
from collections import Counter

import pytest

from decision_diagrams.nnf import Gate, Nnf, from_mdd, is_decomposable, is_smooth, smooth
from tests.decision_diagrams.nnf.circuits import models_of, random_circuit, variables_below
from tests.encoders.mdd.diagrams import random_cases
from tests.encoders.oracles import assignments


def circuits():
    rng = random.Random(1)
    return [random_circuit(rng, decomposable=i % 2) for i in range(200)]


def by_definition(nnf):
    below = variables_below(nnf)
    decomposable = is_even = True
    for node in nnf.nodes:
        for a, b in itertools.combinations(node.children if isinstance(node, Gate) else (), 2):
            decomposable &= node.kind == "or" or not below(a) & below(b)
            is_even &= node.kind == "and" or below(a) == below(b)
    return decomposable, is_even


def test_the_checks_agree_with_the_definitions():
    verdicts = Counter()
    for nnf in circuits():
        assert (is_decomposable(nnf), is_smooth(nnf)) == by_definition(nnf)
        verdicts[by_definition(nnf)] += 1
    assert len(verdicts) == 4


def test_nodes_that_the_root_does_not_reach_do_not_count():
    nnf = Nnf([1, 2, Gate("and", (0, 0)), Gate("or", (0, 1)), 1], 2)
    assert is_decomposable(nnf)
    assert is_smooth(nnf)


def test_smoothing_keeps_the_models_and_decomposability():
    for nnf in circuits():
        smoothed = smooth(nnf)
        assert models_of(smoothed) == models_of(nnf)
        decomposable, is_even = by_definition(smoothed)
        assert is_even
        assert decomposable or not by_definition(nnf)[0]
        assert len(smooth(smoothed).nodes) == len(smoothed.nodes)


def test_accepts_agrees_with_evaluation():
    for nnf in circuits()[:40]:
        assert set(
            map(frozenset, filter(nnf.accepts, assignments(nnf.variable_count)))
        ) == models_of(nnf)


def test_a_diagram_becomes_a_smooth_dnnf_of_its_words():
    for case in random_cases(random.Random(2), 60):
        nnf = from_mdd(case.mdd, case.values)
        assert by_definition(nnf) == (True, True)
        words = list(itertools.product(*case.values))
        accepted = [nnf.accepts(model) for model in case.models(words)]
        assert accepted == [word in case.words for word in words]


@pytest.mark.parametrize(
    ("nodes", "options", "message"),
    [
        ([], {}, "needs a root"),
        ([0], {}, "node 0 is 0, which is no literal"),
        ([1, -4], {}, "node 1 is -4, which is no literal of 3 variables"),
        ([1, Gate("or", (1,))], {}, "node 1 has a child that is not an earlier node"),
        ([1, Gate("or", (-1,))], {"names": "ab"}, "b has a child"),
        ([Gate("xor", ())], {}, "neither 'and' nor 'or'"),
        ([-1], {"finite_domains": [[1, 2]]}, "negates a value of a finite domain"),
        ([1], {"finite_domains": [[1, 2], [2, 3]]}, "used twice"),
        ([1], {"finite_domains": [[1, -1, 2]]}, "used twice"),
        ([1], {"finite_domains": [[]]}, "must be literals"),
    ],
)
def test_a_malformed_circuit_is_refused(nodes, options, message):
    with pytest.raises(ValueError, match=message):
        Nnf(nodes, 3, **options)
