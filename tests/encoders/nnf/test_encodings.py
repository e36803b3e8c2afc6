import random

import pytest

from decision_diagrams.nnf import Gate, Nnf, from_mdd, is_decomposable, is_smooth, read_nnf, smooth
from encoders import NNF_ENCODINGS, encode_nnf, nnf_encoding_size, read_dimacs
from encoders.nnf.separators import Cover, levels_from_leaves, levels_from_root
from tests.decision_diagrams.nnf.circuits import models_of, random_circuit, variables_below
from tests.encoders.mdd.diagrams import case_of
from tests.encoders.oracles import is_within, measured, projections


def circuits(count):
    rng = random.Random(1)
    return [random_circuit(rng) for _ in range(count)]


def paths(nnf, position):
    node = nnf.nodes[position]
    if not isinstance(node, Gate):
        return [[position]]
    return [[position, *path] for child in node.children for path in paths(nnf, child)]


@pytest.mark.parametrize("level_function", [levels_from_root, levels_from_leaves])
def test_algorithm_5_4_covers_each_variable_by_separators(level_function):
    for nnf in map(smooth, circuits(100)):
        cover = Cover(nnf, level_function)
        padded, root = cover.nnf, len(cover.nnf.nodes) - 1
        assert is_smooth(padded)
        assert is_decomposable(padded)
        assert models_of(padded) == models_of(nnf)
        assert len(padded.nodes) <= len(nnf.nodes) + nnf.edge_count
        separators = list(map(frozenset, cover.separators()))
        assert len(set(separators)) == len(separators)
        below, unused = variables_below(padded), set(separators)
        for variable in below(root):
            own = [set(path) for path in paths(padded, root) if variable in below(path[-1])]
            nodes = set().union(*own)
            found = [s for s in separators if s <= nodes and all(len(s & p) == 1 for p in own)]
            assert set().union(*found) == nodes - {root}
            unused -= set(found)
        assert not unused


def test_the_level_functions_differ_on_a_short_branch():
    nodes = [1, 2, Gate("and", (0, 1)), Gate("or", (2,)), Gate("and", (0, 1)), Gate("or", (3, 4))]
    assert levels_from_root(Nnf(nodes, 2)) == [3, 3, 2, 1, 1, 0]
    assert levels_from_leaves(Nnf(nodes, 2)) == [3, 3, 2, 1, 2, 0]


@pytest.mark.parametrize("encoding", NNF_ENCODINGS)
@pytest.mark.parametrize("cardinality", ["linear", "pairwise"])
def test_the_predicted_size_is_a_close_upper_bound(encoding, cardinality):
    for nnf in circuits(40):
        size = measured(encode_nnf(nnf, encoding, top=20, cardinality=cardinality), 20)
        bound = nnf_encoding_size(nnf, encoding, cardinality=cardinality)
        assert size[0] == bound.variables
        assert is_within(size, bound)
        assert is_within(bound, [2 * count + 8 for count in size])


@pytest.mark.parametrize("encoding", ["dnnf-urc", "dnnf-pc"])
def test_sizes_are_within_theorem_6_2(encoding):
    wide = case_of(lambda *word: sum(v * 3**i for i, v in enumerate(word)) % 17 < 5, [3] * 6)
    for nnf in [from_mdd(wide.mdd, wide.values), *circuits(60)]:
        cover = Cover(smooth(nnf), levels_from_leaves)
        t, e, nd = sum(map(len, cover.separators())), cover.nnf.edge_count, nnf.variable_count
        variables, clauses, _ = measured(encode_nnf(nnf, encoding), nd)
        assert variables <= 1.5 * t + nd / 2 + 1
        assert clauses <= 3.5 * t + 2 * e + 3.5 * nd + 2


def test_bad_arguments_are_refused():
    nnf = Nnf([1], 2)
    with pytest.raises(ValueError, match="top is 1, but the circuit has 2 variables"):
        encode_nnf(nnf, top=1)
    with pytest.raises(ValueError, match="no NNF encoding 'minimal'; use one of base-nnf"):
        encode_nnf(nnf, "minimal")
    with pytest.raises(ValueError, match="use one of pairwise, linear"):
        encode_nnf(nnf, cardinality="ladder")
    with pytest.raises(ValueError, match="must be 1 or 2"):
        nnf_encoding_size(nnf, level_function=0)


@pytest.mark.parametrize("encoding", NNF_ENCODINGS)
@pytest.mark.parametrize("name", ["X264_c2d", "small_ex_c2d", "small_ex_d4"])
def test_a_compiled_file_has_the_models_of_its_source(shared_folder, encoding, name):
    folder = shared_folder / "data" / "nnf"
    count, source = read_dimacs(folder / f"{name.rpartition('_')[0]}.cnf", warn=len)
    encoded = encode_nnf(read_nnf(folder / f"{name}.nnf", variable_count=count), encoding)
    assert projections(encoded.clauses, count) == projections(source, count)
