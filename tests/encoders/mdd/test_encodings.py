import itertools
import random

import pytest

from decision_diagrams import MAX_VALUE, ValueSet, from_edges, from_table, universal
from encoders import MDD_ENCODINGS, encode_bdd, encode_mdd, mdd_encoding_size, value_classes
from tests.encoders.mdd.diagrams import Case, case_of, literals_for, random_cases, random_table
from tests.encoders.oracles import is_within, measured, models_where, projections, solver_for

# Variables and clauses, for s nodes, n layers and d values. The paper has 5 where complete-path has
# 5.5: it counts 3 clauses a node for an exactly-one that is too weak, and the right one takes 3.5.
BOUNDS = {
    "minimal": lambda s, n, d: (s, s * d),
    "genminisat": lambda s, n, d: (s, s * (2 * d + 2)),
    "tseitin": lambda s, n, d: (s * (d + 1), s * (4 * d + 1)),
    "basic-path": lambda s, n, d: (s * (d + 1), s * (4 * d + 2)),
    "nnf-path": lambda s, n, d: (s * (d + 1), s * (4 * d + 2) + n * d),
    "level-path": lambda s, n, d: (s * (d + 2), s * (4 * d + 5)),
    "complete-path": lambda s, n, d: (s * (d + 2), s * (4 * d + 5.5) + n * d),
}


@pytest.mark.parametrize("encoding", MDD_ENCODINGS)
def test_sizes_are_within_the_papers_bounds(encoding):
    rng = random.Random(1)
    dense = case_of(lambda *word: sum(v << i for i, v in enumerate(word)) % 11 > 5, [2] * 10)
    for case in [dense, *(random_table(rng) for _ in range(60))]:
        if case.words:
            size = measured(encode_mdd(case.mdd, case.values, encoding, top=case.top), case.top)
            s, n, d = case.mdd.node_count, case.mdd.arity, max(map(len, case.values))
            assert is_within(size[:2], BOUNDS[encoding](s, n, d))


@pytest.mark.parametrize("encoding", MDD_ENCODINGS)
@pytest.mark.parametrize("condition", [{}, {"implied_by": 50}, {"equivalent_to": -50}])
def test_the_predicted_size_is_a_close_upper_bound(encoding, condition):
    for case in random_cases(random.Random(2), 60):
        size = measured(encode_mdd(case.mdd, case.values, encoding, top=50, **condition), 50)
        bound = mdd_encoding_size(case.mdd, case.values, encoding, **condition)
        assert is_within(size, bound)
        assert is_within(bound, [2 * count + 2 for count in size])


@pytest.mark.parametrize("encoding", list(MDD_ENCODINGS)[1:])
def test_all_but_minimal_keep_the_number_of_words_of_a_deterministic_diagram(encoding):
    rng = random.Random(3)
    for case in (random_table(rng) for _ in range(20)):
        encoded = case.encoded(encoding)
        assert len(projections(encoded.clauses, encoded.variable_count)) == len(case.words)


def test_node_and_edge_variables_trace_the_path():
    case = case_of(lambda a, b, c: (a + b * c) % 3 == 1, [3, 3, 3])
    encoded = case.encoded("complete-path")
    edges = dict(zip(encoded.edges, itertools.chain(*case.mdd.layers), strict=True))
    with solver_for(encoded.clauses) as solver:
        for word in case.words:
            assert solver.solve(case.models([word])[0])
            true = set(solver.get_model())
            path = [edge for variable, edge in edges.items() if variable in true]
            assert all(value in edge.label for value, edge in zip(word, path, strict=True))
            nodes = [node for node, variable in enumerate(encoded.nodes) if variable in true]
            assert [(edge.source, edge.target) for edge in path] == list(itertools.pairwise(nodes))


def test_a_bdd_gets_exactly_b1_to_b6():
    bdd = case_of(lambda a, b, c, d: (a and b) or (c != d), [2] * 4).mdd
    encoded = encode_bdd(bdd, [1, 2, 3, 4], top=4)
    false = 99
    expected = [[encoded.nodes[0]], [encoded.nodes[-1]]]
    for x, edges in enumerate(bdd.layers, 1):
        for source in {edge.source for edge in edges}:
            child = {
                v: encoded.nodes[e.target] for e in edges if e.source == source for v in e.label
            }
            v, t, f = encoded.nodes[source], child.get(1, false), child.get(0, false)
            expected += [[-t, -x, v], [t, -x, -v], [-f, x, v], [f, x, -v], [-t, -f, v], [t, f, -v]]
    simplified = {frozenset(clause) - {false} for clause in expected if -false not in clause}
    assert set(map(frozenset, encoded.clauses)) == simplified


@pytest.mark.parametrize("encoding", MDD_ENCODINGS)
def test_diagrams_without_layers_or_words(encoding):
    nothing = from_table([], [ValueSet([0, 1])])
    for mdd, values, holds in [(universal([]), [], True), (nothing, [{0: -2, 1: 2}], False)]:

        def values_of_1(mdd=mdd, values=values, **condition):
            return projections(encode_mdd(mdd, values, encoding, top=2, **condition).clauses, 1)

        both, true, false = {frozenset([1]), frozenset([-1])}, {frozenset([1])}, {frozenset([-1])}
        assert values_of_1() == (both if holds else set())
        assert values_of_1(implied_by=1) == (both if holds else false)
        assert values_of_1(equivalent_to=1) == (true if holds else false)


@pytest.mark.parametrize("encoding", MDD_ENCODINGS)
def test_a_variable_may_be_at_two_layers_and_be_the_condition(encoding):
    rng = random.Random(5)
    for _ in range(10):
        case = case_of(lambda *_: rng.random() < 0.6, [2] * 4)
        clauses = encode_mdd(
            case.mdd, [{0: -v, 1: v} for v in (1, 2, -1, 3)], encoding, top=3, implied_by=2
        ).clauses

        def holds(model, words=case.words):
            return -2 in model or tuple(v in model for v in (1, 2, -1, 3)) in words

        assert projections(clauses, 3) == models_where(holds, 3)


def test_an_equivalence_names_the_encoding_that_stands_in():
    case = case_of(bool, [2])
    used = [case.encoded(name, equivalent_to=2).encoding for name in MDD_ENCODINGS]
    assert used == ["genminisat"] * 2 + ["tseitin"] * 5


def test_value_classes_group_the_values_with_the_same_edges():
    rng = random.Random(4)
    for case in random_cases(rng, 60):
        domains = [ValueSet(rng.sample(range(-1, 5), 4)) for _ in case.values]
        layers = zip(case.mdd.layers, domains, value_classes(case.mdd, domains), strict=True)
        for edges, domain, classes in layers:
            alike = {}
            for value in domain:
                alike.setdefault(tuple(value in edge.label for edge in edges), []).append(value)
            assert classes == list(map(ValueSet, alike.values()))


def test_a_huge_domain_is_encoded_by_its_classes():
    domains = [ValueSet.interval(-MAX_VALUE, MAX_VALUE)] * 2
    low, high = ValueSet.interval(-MAX_VALUE, 5), ValueSet.interval(0, MAX_VALUE)
    mdd = from_edges([1, 2, 2], [1, 1, 2, 3], [low, high, high, low], [2, 3, 0, 0], domains)
    members = [[values.min for values in classes] for classes in value_classes(mdd, domains)]
    assert members == [[-MAX_VALUE, 0, 6]] * 2
    case = Case(mdd, literals_for(members), set(filter(mdd.accepts, itertools.product(*members))))
    found = projections(case.encoded("complete-path").clauses, case.top)
    assert sorted(sorted(v for v in model if v > 0) for model in found) == sorted(
        map(sorted, case.models(case.words))
    )


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "has 1 layers, but 0 are given"),
        ([{0: 1, 1: 9}], {}, "top is 3, but the variable 9 is in use"),
        ([{0: 1, 1: 2}], {"implied_by": 4}, "the variable 4 is in use"),
        ([{0: 1, 1: 1}], {}, "two values of layer 0 have the same literal"),
        ([{0: 1, 1: 2}], {"implied_by": 3, "equivalent_to": 3}, "not both"),
        ([{0: 1, 1: 2}], {"encoding": "path"}, "no MDD encoding 'path'; use one of minimal, "),
    ],
)
def test_bad_arguments_are_refused(values, options, message):
    with pytest.raises(ValueError, match=message):
        encode_mdd(case_of(bool, [2]).mdd, values, top=3, **options)


def test_a_diagram_with_other_values_is_no_bdd():
    with pytest.raises(ValueError, match="layer 0 has values other than 0 and 1"):
        encode_bdd(case_of(bool, [3]).mdd, [1], top=1)
