"""Every query against brute force."""

import random
from collections import Counter
from fractions import Fraction
from itertools import islice
from math import prod

import pytest

from decision_diagrams.nnf import is_decomposable, is_smooth
from knowledge_compiler import Mddg, QueryError
from knowledge_compiler.counting import Counts
from knowledge_compiler.nnf_import import decision_graph
from tests.knowledge_compiler.networks import SETTINGS, from_flatzinc, rows, sparse_model

LESS = """
var 1..4: x :: output_var; var 1..4: y :: output_var; var bool: b :: output_var;
constraint int_lt(x, y); constraint int_eq_imp(x, 1, b); solve satisfy;
"""


def check_counts(mddg, solutions, domains, rng):
    assert mddg.count() == len(solutions)
    assert mddg.remaining_values() == {x: Counter(s[x] for s in solutions) for x in domains}
    weights = {
        x: {v: Fraction(rng.randint(-2, 5), 3) for v in [*rng.sample(domain, 2), 77]}
        for x, domain in domains.items()
        if rng.random() < 0.5
    }
    expected = sum(prod(weights[x].get(s[x], 1) for x in weights) for s in solutions)
    assert mddg.weighted_count(weights) == expected


def check_optima(mddg, solutions, domains, rng):
    costs = {
        x: rng.choice([rng.randint(-3, 3), {v: rng.randint(-5, 5) for v in rng.sample(domain, 2)}])
        for x, domain in domains.items()
        if rng.random() < 0.8
    }

    def cost_of(solution):
        pairs = ((cost, solution[x]) for x, cost in costs.items())
        return sum(cost.get(v, 0) if type(cost) is dict else cost * v for cost, v in pairs)

    for found, best in ((mddg.minimize(costs), min), (mddg.maximize(costs), max)):
        if not solutions:
            assert found is None
            continue
        assert found.solution in solutions
        assert found.cost == cost_of(found.solution) == best(map(cost_of, solutions))


def check_circuit(mddg, solutions):
    nnf, literals = mddg.to_nnf()
    assert is_decomposable(nnf)
    assert is_smooth(nnf)
    assert Counts(decision_graph(nnf), nnf.variable_count).total == len(solutions)
    for solution in solutions[:10]:
        true = {literals[x][value] for x, value in solution.items()}
        unset = [-v for v in range(1, nnf.variable_count + 1) if v not in true]
        assert nnf.accepts([*true, *unset])


@pytest.mark.parametrize("seed", range(12))
def test_every_query_agrees_with_brute_force(seed, tmp_path):
    rng, model = random.Random(seed), sparse_model(seed)
    domains = {name: model.domains[name] for name in model.outputs}
    everything = [dict(zip(domains, row, strict=True)) for row in sorted(model.solutions())]
    for settings in SETTINGS[:4]:
        mddg, solutions = from_flatzinc(model.text, settings), everything
        for name in [None, *rng.sample(model.outputs, min(2, len(domains)))]:
            if name:
                values = rng.sample(domains[name], rng.randint(1, 2))
                mddg = mddg.given({name: values if len(values) > 1 else values[0]})
                solutions = [s for s in solutions if s[name] in values]
            check_counts(mddg, solutions, domains, rng)
            check_optima(mddg, solutions, domains, rng)
            assert all(sample in solutions for sample in islice(mddg.samples(seed=seed), 3))
        check_circuit(mddg, solutions)
        mddg.save(tmp_path / "a.mddg")
        assert rows(Mddg.load(tmp_path / "a.mddg")) == [tuple(s.values()) for s in solutions]


def test_samples_are_uniform_and_follow_their_seed():
    mddg = from_flatzinc(LESS)
    drawn = [tuple(sample.values()) for sample in islice(mddg.samples(seed=1), 4500)]
    assert sorted(set(drawn)) == rows(mddg)
    # With 8 degrees of freedom, chi-squared passes 26.1 once in a thousand times.
    assert sum((n - 500) ** 2 / 500 for n in Counter(drawn).values()) < 26.1
    again, other = ([tuple(s.values()) for s in islice(mddg.samples(seed=n), 20)] for n in (1, 2))
    assert again == drawn[:20] != other


def test_the_first_of_very_many_solutions_come_at_once():
    declarations = "".join(f"var 1..9: x{i} :: output_var;" for i in range(300))
    first = list(islice(from_flatzinc(declarations + "solve satisfy;").solutions(), 20))
    assert len({tuple(solution.values()) for solution in first}) == 20


def test_a_choice_that_leaves_nothing_gives_empty_answers():
    none = from_flatzinc(LESS).given({"x": 99})
    assert (none.count(), list(none.samples()), none.minimize({})) == (0, [], None)
    assert none.remaining_values() == {"x": {}, "y": {}, "b": {}}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda m: m.given({"xx": 1}), "no variable `xx`; did you mean `x`"),
        (lambda m: m.given({"x": "red"}), "`red` is no value of `x`, which takes integers"),
        (lambda m: m.given({"x": 1.5}), "`1.5` is no value"),
        (lambda m: m.given({"b": "maybe"}), "takes true or false"),
        (lambda m: m.weighted_count({"x": 2}), "must map values to numbers"),
        (lambda m: m.minimize({"x": float("nan")}), "not a finite number"),
        (lambda m: m.minimize({"x": {1: "3"}}), "not a finite number"),
    ],
)
def test_a_bad_query_says_what_is_wrong(ask, message):
    with pytest.raises(QueryError, match=message):
        ask(from_flatzinc(LESS))
