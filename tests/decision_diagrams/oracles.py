"""Random inputs for the builders, and what any diagram must satisfy, by enumeration."""

import itertools
from collections import Counter

from decision_diagrams import ValueSet, from_edges

VALUES = range(-1, 4)


def random_subset(rng, values, share=0.7):
    return ValueSet(value for value in values if rng.random() < share)


def random_domains(rng, arity):
    return [random_subset(rng, VALUES, 0.8) for _ in range(arity)]


def all_words(domains):
    return itertools.product(*domains)


def weighted_words(moves, start, accepting, domains):
    """Every (word, cost) of an accepting run. `moves(state, value)` gives (target, cost) pairs."""
    found = set()
    for word in all_words(domains):
        runs = {(start, 0)}
        for value in word:
            runs = {(to, cost + more) for state, cost in runs for to, more in moves(state, value)}
        found |= {(word, cost) for state, cost in runs if state in accepting}
    return found


def random_diagram(rng, domains, *, deterministic=False):
    """A diagram from a random list of edges, with its (word, cost) pairs found from that list."""
    arity = len(domains)
    levels = [1, *(level for level in range(1, arity + 1) for _ in range(rng.randint(1, 3)))]
    levels[1:] = rng.sample(levels[1:], len(levels) - 1)
    spread = rng.choice([0, 2])
    edges = []
    for node, level in enumerate(levels[: len(levels) if arity else 0], 1):
        below = [n for n, other in enumerate(levels, 1) if other == level + 1] or [0]
        free = set(range(-2, 5))
        for _ in range(rng.choice([0, 1, 2, 2, 3, 3, 4, 4])):
            label = random_subset(rng, sorted(free), 0.45)
            if deterministic:
                free -= set(label)
            edges.append((node, label, rng.choice(below), rng.randint(-spread, spread)))
    rng.shuffle(edges)
    sources, labels, targets, costs = zip(*edges, strict=True) if edges else [()] * 4

    def moves(node, value):
        return [(to, cost) for at, label, to, cost in edges if at == node and value in label]

    mdd = from_edges(levels, sources, labels, targets, domains, costs=costs)
    return mdd, weighted_words(moves, 1, {0}, domains)


def free_of_cost(words):
    return {(word, 0) for word in words}


def assert_diagram(mdd, arity, expected):
    """The diagram is well laid out, reduced, and has exactly the expected (word, cost) pairs."""
    assert mdd.arity == arity
    assert_layout(mdd)
    assert_reduced(mdd)
    assert spelled_by_paths(mdd) == expected
    words = sorted({word for word, _ in expected})
    assert list(mdd.words()) == words
    assert mdd.is_empty == (not words)
    assert mdd.supports() == tuple(ValueSet(word[i] for word in words) for i in range(arity))
    if expected:
        costs = [cost for _, cost in expected]
        assert mdd.cost_range() == (min(costs), max(costs))
    steps = Counter((e.source, v) for layer in mdd.layers for e in layer for v in e.label)
    assert mdd.is_deterministic == all(count == 1 for count in steps.values())
    assert mdd.has_costs == any(edge.cost for layer in mdd.layers for edge in layer)


def spelled_by_paths(mdd):
    paths = set() if mdd.is_empty else {(0, (), 0)}
    for layer in mdd.layers:
        edges_from = {}
        for edge in layer:
            edges_from.setdefault(edge.source, []).append(edge)
        paths = {
            (edge.target, (*word, value), cost + edge.cost)
            for node, word, cost in paths
            for edge in edges_from[node]
            for value in edge.label
        }
    return {(word, cost) for _, word, cost in paths}


def assert_layout(mdd):
    """The promises of kernel/mdd.h, on which other kernels rely."""
    native = mdd._native
    nodes, label_starts, labels = native.node_starts, native.label_starts, native.labels()
    assert (len(nodes), len(label_starts)) == (mdd.arity + 2, mdd.arity + 1)
    assert (label_starts[0], label_starts[-1]) == (0, len(labels))
    assert sum(len(native.edges(i)) for i in range(mdd.arity)) == mdd.edge_count
    if mdd.is_empty:
        assert set(nodes) == {0}
        assert (mdd.edge_count, labels) == (0, [])
        return
    assert nodes[:2] == [0, 1]
    assert nodes[-2:] == [mdd.node_count - 1, mdd.node_count]
    for i in range(mdd.arity):
        sources, targets, used, _ = zip(*native.edges(i), strict=True)
        assert list(sources) == sorted(sources)
        assert set(sources) == set(range(nodes[i], nodes[i + 1]))
        assert set(targets) == set(range(nodes[i + 1], nodes[i + 2]))
        assert set(used) == set(range(label_starts[i], label_starts[i + 1]))
        assert len({tuple(labels[label]) for label in used}) == len(set(used))
    for ranges in labels:
        assert ranges
        assert all(low <= high for low, high in ranges)
        assert all(a[1] + 1 < b[0] for a, b in itertools.pairwise(ranges))


def assert_reduced(mdd):
    for layer in mdd.layers:
        assert len({(edge.source, edge.target, edge.cost) for edge in layer}) == len(layer)
        nodes = [
            frozenset(edge[1:] for edge in edges)
            for _, edges in itertools.groupby(layer, key=lambda edge: edge.source)
        ]
        assert len(set(nodes)) == len(nodes)
