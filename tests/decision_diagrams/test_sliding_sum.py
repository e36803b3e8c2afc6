"""`from_sliding_sum` against adding up every window of every word."""

import random

import pytest

from decision_diagrams import MAX_VALUE, DiagramTooLarge, ValueSet, from_sliding_sum, universal
from tests.decision_diagrams.oracles import all_words, assert_diagram, free_of_cost

BITS = ValueSet([0, 1])


def assert_sliding_sum(low, high, window, domains):
    starts = range(len(domains) - window + 1)
    words = [
        word
        for word in all_words(domains)
        if all(low <= sum(word[start : start + window]) <= high for start in starts)
    ]
    mdd = from_sliding_sum(low, high, window, domains, max_edges=10**5)
    assert_diagram(mdd, len(domains), free_of_cost(words))
    assert mdd.is_deterministic


def test_small_sliding_sums():
    rng = random.Random(1)
    for _ in range(800):
        sizes = rng.choices([0, 1, 2, 3, 4], [1, 10, 40, 30, 5], k=rng.randint(0, 7))
        domains = [ValueSet(rng.sample(range(-2, 4), size)) for size in sizes]
        low = rng.randint(-5, 4)
        assert_sliding_sum(low, low + rng.randint(-1, 7), rng.randint(0, len(sizes) + 1), domains)


def test_sums_past_64_bits_do_not_wrap():
    domains = [ValueSet([-MAX_VALUE, 0, MAX_VALUE])] * 6
    assert_sliding_sum(-4, 0, 4, domains)
    assert_sliding_sum(-(2**63), 2**63 - 1, 5, domains)


def test_values_that_make_no_difference_share_an_edge():
    wide = ValueSet.interval(0, 10**12)
    mdd = from_sliding_sum(2, 10**13, 2, [wide] * 10, max_edges=100)
    assert mdd.accepts([0, 10**12] * 5)
    assert not mdd.accepts([0, 1, *[5] * 8])
    narrowed = from_sliding_sum(5, 10**9, 1, [wide] * 3, max_edges=3)
    assert narrowed.layers == universal([ValueSet.interval(5, 10**9)] * 3).layers


@pytest.mark.parametrize(("low", "high"), [(1, 30), (0, 1), (29, 30)])
def test_histories_that_demand_the_same_share_a_state(low, high):
    """Only the place of the last 0 or 1 matters here, not all of the last 29 values."""
    mdd = from_sliding_sum(low, high, 30, [BITS] * 100, max_edges=2 * 30 * 100)
    assert 1000 < mdd.node_count <= 30 * 101


@pytest.mark.parametrize(
    ("low", "high", "window", "domains"),
    [
        (20, 30, 50, [BITS] * 200),
        (2000, 3000, 5000, [BITS] * 20_000),
        (10**9, 10**9, 2, [ValueSet.interval(0, 10**9)] * 3),
    ],
)
def test_a_large_diagram_is_given_up(low, high, window, domains):
    with pytest.raises(DiagramTooLarge, match="more than 10000 edges"):
        from_sliding_sum(low, high, window, domains, max_edges=10_000)


@pytest.mark.parametrize(
    ("high", "window", "max_edges", "message"),
    [(1, -1, 9, "length, -1, is negative"), (2**63, 1, 9, "64 bits"), (1, 1, -1, "max_edges")],
)
def test_a_bad_rule_is_refused(high, window, max_edges, message):
    with pytest.raises(ValueError, match=message):
        from_sliding_sum(0, high, window, [BITS], max_edges=max_edges)
