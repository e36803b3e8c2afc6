"""Keeping parts of a solution, and the styles of search, against brute force."""

import random
from itertools import product

import pytest

from decision_diagrams import ValueSet
from propagator import Engine, Status
from propagator.neighbourhoods import Style, confine, set_style, suggest_latest
from propagator.tuning import tune


@pytest.mark.parametrize("style", Style)
@pytest.mark.parametrize("eager_size", [2, 128])
def test_limits_are_kept_in_order_unless_propagation_refutes_them(style, eager_size):
    """Bounds reasoning is exact on one inequality, so brute force can tell what is refuted."""
    rng = random.Random(eager_size)
    for _ in range(30):
        engine = Engine()
        tune(engine, {"eager_size": eager_size, "checking": True})
        variables = [engine.new_variable(ValueSet.interval(0, 5)) for _ in range(3)]
        weights, most = [rng.randint(-3, 3) for _ in variables], rng.randint(0, 6)
        engine.add_linear(list(zip(weights, variables, strict=True)), "<=", most)
        left = [p for p in product(range(6), repeat=3) if sum(map(int.__mul__, p, weights)) <= most]
        places = rng.choices(range(3), k=4)
        lows = [rng.randint(-1, 6) for _ in places]
        highs = [rng.choice([low, 9]) for low in lows]
        for place, low, high in zip(places, lows, highs, strict=True):
            left = [p for p in left if low <= p[place] <= high] or left

        kept = confine(engine, [], [variables[place] for place in places], lows, highs)
        set_style(engine, style)
        assert engine.solve(kept) is Status.SATISFIED
        assert tuple(engine.values(variables)) in left
        domains = engine.propagate(kept, variables)
        assert [sorted(x) for x in domains] == [sorted(set(x)) for x in zip(*left, strict=True)]


def test_assumptions_that_fail_give_no_neighbourhood():
    engine = Engine()
    x = engine.new_variable(ValueSet.interval(0, 5))
    assert confine(engine, [engine.at_most(x, 1), -engine.at_most(x, 3)], [x], [0], [0]) is None
    with pytest.raises(ValueError, match="one range"):
        confine(engine, [], [x], [], [])


def test_only_the_nearby_style_returns_to_the_latest_solution():
    engine = Engine()
    x = engine.new_variable(ValueSet.interval(0, 9))
    engine.solve([engine.equals(x, 4)])
    suggest_latest(engine)
    found = {}
    for style in (Style.FALSE, Style.TRUE, Style.NEARBY):
        set_style(engine, style)
        engine.solve()
        found[style] = engine.value(x)
    assert found == {Style.FALSE: 9, Style.TRUE: 0, Style.NEARBY: 4}
