import itertools
import random
import signal
from array import array
from typing import get_args

import pytest

from decision_diagrams import MAX_VALUE, ValueSet, from_dfa, from_nfa, from_table
from propagator import (
    FALSE,
    TRUE,
    Engine,
    RestartSequence,
    Status,
    ValueChoice,
    VariableChoice,
)

interval = ValueSet.interval


def queens(engine, size):
    rows = [engine.new_variable(interval(1, size)) for _ in range(size)]
    engine.add_all_different(rows)
    for (i, a), (j, b) in itertools.combinations(enumerate(rows), 2):
        for gap in (i - j, j - i):
            engine.add_linear([(1, a), (-1, b)], "!=", gap)
    return rows


def pigeons(engine, holes):
    """Unsatisfiable, and out of reach for clause learning from about twelve holes."""
    nests = [[engine.new_literal() for _ in range(holes)] for _ in range(holes + 1)]
    for nest in nests:
        engine.add_clause(nest)
    for hole in zip(*nests, strict=True):
        engine.add_linear([], "<=", 1, literal_terms=[(1, literal) for literal in hole])


@pytest.mark.parametrize("variable_choice", get_args(VariableChoice))
def test_every_branching_finds_the_92_placements_of_eight_queens(variable_choice):
    for value_choice in get_args(ValueChoice):
        engine = Engine()
        rows = queens(engine, 8)
        engine.add_branching(rows, variable_choice, value_choice)
        placements = [tuple(engine.values(rows)) for _ in engine.solutions(rows)]
        assert len(placements) == len(set(placements)) == 92
        assert engine.status is Status.EXHAUSTED


def test_counting_survives_the_forgetting_of_nogoods():
    engine = Engine(seed=5)
    assert sum(1 for _ in engine.solutions(queens(engine, 11))) == 2680
    assert engine.statistics().conflicts > engine.statistics().nogoods + 2000


@pytest.mark.parametrize(
    ("choice", "first"),
    [
        ("indomain_min", 1),
        ("indomain_max", 20),
        ("indomain_middle", 9),
        ("indomain_median", 3),
        ("indomain_split", 1),
        ("indomain_reverse_split", 20),
        ("outdomain_min", 20),
        ("outdomain_max", 1),
    ],
)
def test_a_value_choice_decides_the_first_solution(choice, first):
    engine = Engine()
    x = engine.new_variable(ValueSet([1, 2, 3, 9, 20]))
    engine.add_branching([x], value_choice=choice)
    assert engine.solve() is Status.SATISFIED
    assert engine.value(x) == first


@pytest.mark.parametrize(
    ("choice", "first"),
    [
        ("input_order", 0),
        ("first_fail", 1),
        ("anti_first_fail", 2),
        ("smallest", 3),
        ("largest", 4),
    ],
)
def test_a_variable_choice_decides_who_goes_first(choice, first):
    engine = Engine()
    bounds = [(3, 5), (3, 4), (2, 7), (1, 3), (6, 9)]
    variables = [engine.new_variable(interval(*pair)) for pair in bounds]
    at_least_value = [
        (1, engine.equals(x, low)) for x, (low, _) in zip(variables, bounds, strict=True)
    ]
    engine.add_linear([], "<=", 1, literal_terms=at_least_value)
    engine.add_branching(variables, choice, "indomain_min")
    engine.solve()
    assert engine.values(variables)[first] == bounds[first][0]


@pytest.mark.parametrize(
    ("sequence", "restarts"),
    # Runs of 10, 10, ...; 10, 20, 30, 40; 10, 20, 40; and 10, 10, 20, 10, 10, 20 conflicts.
    [("none", 0), ("constant", 10), ("linear", 4), ("geometric", 3), ("luby", 6)],
)
def test_restarts_follow_their_sequence(sequence, restarts):
    assert sequence in get_args(RestartSequence)
    engine = Engine()
    pigeons(engine, 12)
    engine.set_restarts(sequence, 10, 2.0)
    assert engine.solve(conflicts=109) is Status.STOPPED
    assert restarts - 1 <= engine.statistics().restarts <= restarts


def test_propagation_leaves_exactly_the_supported_values():
    for seed in range(150):
        rng = random.Random(seed)
        states, symbols, length = rng.randint(1, 5), rng.randint(2, 4), rng.randint(1, 5)
        table = [rng.randint(0, states) for _ in range(states * symbols)]
        accepting = ValueSet(rng.sample(range(1, states + 1), rng.randint(1, states)))

        def accepts(word, table=table, symbols=symbols, accepting=accepting):
            state = 1
            for symbol in word:
                state = state and table[(state - 1) * symbols + symbol]
            return state in accepting

        domains = [interval(0, symbols - 1)] * length
        engine = Engine()
        word = [engine.new_variable(domain) for domain in domains]
        engine.add_mdd(from_dfa(table, 1, accepting, domains, symbols=range(symbols)), word)
        for _ in range(8):
            removed = [(rng.randrange(length), rng.randrange(symbols)) for _ in range(3)]
            words = [
                candidate
                for candidate in itertools.product(*domains)
                if accepts(candidate) and all(candidate[i] != v for i, v in removed)
            ]
            expected = [ValueSet(column) for column in zip(*words, strict=True)] or None
            assumed = [-engine.equals(word[i], value) for i, value in removed]
            assert engine.propagate(assumed, word) == expected, seed


def test_an_index_and_its_digits_are_left_with_exactly_the_supported_values():
    for seed in range(100):
        rng = random.Random(seed)
        domains = [ValueSet(rng.sample(range(-2, 3), 3)) for _ in range(rng.randint(2, 3))]
        weights = [rng.choice([-1, 1]) * weight for weight in (rng.randint(1, 2), 9, 45)]
        rows = [
            (*digits, 7 + sum(a * digit for a, digit in zip(weights, digits, strict=False)))
            for digits in itertools.product(*domains)
        ]
        domains.append(ValueSet([-200, *(row[-1] + (rng.random() < 0.2) for row in rows)]))
        engine = Engine()
        variables = list(map(engine.new_variable, domains))
        terms = [*zip(weights, variables[:-1], strict=False), (-1, variables[-1])]
        engine.add_linear(terms, "==", -7)
        places = rng.choices(range(len(domains)), k=2)
        removed = [(i, rng.choice(list(domains[i]))) for i in places]
        left = [r for r in rows if r[-1] in domains[-1] and all(r[i] != v for i, v in removed)]
        expected = [ValueSet(column) for column in zip(*left, strict=True)] or None
        assumed = [-engine.equals(variables[i], value) for i, value in removed]
        assert engine.propagate(assumed, variables) == expected, seed


def test_a_small_all_different_sees_a_hall_set_unasked():
    engine = Engine()
    domains = [ValueSet([1, 3]), ValueSet([1, 3]), interval(1, 5), interval(1, 5)]
    variables = list(map(engine.new_variable, domains))
    engine.add_all_different(variables)
    assert engine.propagate([], variables[2:]) == [ValueSet([2, 4, 5])] * 2


def test_a_core_holds_the_assumptions_that_conflict():
    engine = Engine()
    a, b, c, d = (engine.new_literal() for _ in range(4))
    engine.add_clause([-a, d])
    engine.add_clause([-c, -d])
    assert engine.solve([a, b, c]) is Status.EXHAUSTED
    assert sorted(engine.core()) == [a, c]
    assert engine.solve([b, c]) is Status.SATISFIED
    assert engine.truths([a, b, c, -d, TRUE, FALSE]) == [0, 1, 1, 1, 1, 0]
    assert engine.solve([b, FALSE]) is Status.EXHAUSTED
    assert engine.core() == [FALSE]


def test_a_wide_objective_is_not_improved_one_by_one():
    engine = Engine()
    x, y = (engine.new_variable(interval(-MAX_VALUE, MAX_VALUE)) for _ in range(2))
    engine.add_linear([(3, x), (-1, y)], "<=", 5)
    engine.add_linear([(1, y)], "<=", 10**17)
    values = list(itertools.islice(engine.minimize(-x), 300))
    assert engine.status is Status.EXHAUSTED
    assert -values[-1] == (10**17 + 5) // 3


def test_a_square_has_its_root_taken():
    engine = Engine()
    x = engine.new_variable(interval(-(10**9), 10**9))
    engine.add_product(x, x, engine.new_variable(ValueSet([10**16])))
    assert sorted(engine.value(x) for _ in engine.solutions([x])) == [-(10**8), 10**8]
    assert engine.statistics().conflicts < 10


def test_a_constraint_added_during_enumeration_holds_for_the_rest():
    engine = Engine()
    x = engine.new_variable(interval(1, 9))
    engine.add_branching([x])
    seen = []
    for _ in engine.solutions([x]):
        seen.append(engine.value(x))
        engine.add_linear([(1, x)], "!=", seen[-1] + 1)
    assert seen == [1, 3, 5, 7, 9]


def test_a_suggested_value_is_tried_first():
    engine = Engine()
    narrow, wide = engine.new_variable(interval(0, 9)), engine.new_variable(interval(0, 10**9))
    engine.suggest(narrow, 6)
    engine.suggest(-wide, -123456)
    engine.solve()
    assert engine.values([narrow, wide]) == [6, 123456]


def test_limits_stop_a_search_and_leave_the_engine_usable():
    engine = Engine()
    pigeons(engine, 14)
    assert engine.solve(seconds=0.01) is Status.STOPPED
    assert list(engine.solutions([], seconds=0)) == []
    assert engine.status is Status.STOPPED
    engine.add_clause([])
    assert engine.solve() is Status.EXHAUSTED


def test_a_signal_handler_ends_the_search_but_cannot_change_the_engine():
    engine = Engine()
    pigeons(engine, 14)
    previous = signal.signal(signal.SIGALRM, lambda *_: engine.new_literal())
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        with pytest.raises(RuntimeError, match="is searching"):
            engine.solve(seconds=60)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert engine.solve(conflicts=5) is Status.STOPPED


def test_bad_arguments_are_refused():
    engine = Engine()
    bit = interval(0, 1)
    x = engine.new_variable(bit)
    with pytest.raises(ValueError, match="7 is not a literal"):
        engine.add_clause([7])
    with pytest.raises(ValueError, match="0 is not a variable"):
        engine.add_all_different([x, 0])
    with pytest.raises(ValueError, match="'<' is not one of"):
        engine.add_linear([(1, x)], "<", 1)
    with pytest.raises(ValueError, match="2 layers, but there are 1 variables"):
        engine.add_mdd(from_table([0, 1], [bit, bit]), [x])
    forks = [ValueSet([2, 3])] * 2 + [ValueSet([1]), ValueSet(), ValueSet(), ValueSet([1])]
    with pytest.raises(ValueError, match="deterministic"):
        engine.add_mdd(
            from_nfa(forks, 1, ValueSet([1]), [bit] * 2, symbols=range(2)), [x, x], cost=x
        )
    with pytest.raises(OverflowError):
        engine.new_variable(interval(0, MAX_VALUE + 1))
    with pytest.raises(OverflowError):
        engine.add_linear([(2**200, x)], "<=", 1)
    with pytest.raises(RuntimeError, match="no solution has been found"):
        engine.value(x)


def test_coefficients_past_64_bits_are_exact():
    engine = Engine()
    x, y = (engine.new_variable(interval(-200, 200)) for _ in range(2))
    engine.add_linear([(2**90 + 1, x), (-(2**90), y)], "==", -7)
    assert [engine.values([x, y]) for _ in engine.solutions([x, y])] == [[-7, -7]]


def test_each_copy_of_shifted_clauses_has_its_own_auxiliaries():
    engine = Engine()
    a, b = engine.new_literal(), engine.new_literal()
    equals_an_auxiliary = array("i", [1, -2, 0, -1, 2, 0])
    for literal in (a, -b):
        engine.add_shifted_clauses(equals_an_auxiliary, [literal], 1)
    variables = [engine.variable_of(a), engine.variable_of(b)]
    assert sum(1 for _ in engine.solutions(variables)) == 4
    assert engine.statistics().booleans == 4


@pytest.mark.parametrize(
    ("words", "auxiliaries", "cause"),
    [
        ([3, 0], 1, "neither an input"),
        ([-(2**31), 0], 1, "neither an input"),
        ([1, 0, -1], 0, "does not end with 0"),
        ([], -1, "out of range"),
    ],
)
def test_malformed_shifted_clauses_add_nothing(words, auxiliaries, cause):
    engine = Engine()
    with pytest.raises(ValueError, match=cause):
        engine.add_shifted_clauses(array("i", words), [FALSE], auxiliaries)
    assert (engine.solve(), engine.statistics().booleans) == (Status.SATISFIED, 0)


def test_an_element_with_a_fixed_result_sees_a_hole_in_an_item():
    engine = Engine()
    index, two = engine.new_variable(interval(0, 2)), engine.new_variable(interval(2, 2))
    items = [engine.new_variable(interval(1, 40)) for _ in range(3)]
    engine.add_element(index, items, two)
    assert engine.propagate([-engine.equals(items[1], 2)], [index]) == [ValueSet([0, 2])]


def test_support_clauses_refuse_a_third_layer():
    engine = Engine()
    word = [engine.new_variable(interval(0, 1)) for _ in range(3)]
    with pytest.raises(ValueError, match="over two layers"):
        engine.add_mdd_supports(from_table([0, 1, 0], [interval(0, 1)] * 3), word)


@pytest.mark.parametrize("gap", [-1, 0, 1])
def test_a_cycle_of_differences_is_refuted_without_creeping_only_if_it_rises(gap):
    engine = Engine()
    x, y, z = (engine.new_variable(interval(0, 10**15)) for _ in range(3))
    pause, closes = engine.new_variable(interval(0, 500)), engine.new_literal()
    engine.add_linear([(1, x), (1, pause), (-1, y)], "<=", 0)
    engine.add_linear([(3, y), (-3, z)], "<=", -5)
    engine.add_linear([(1, z), (-1, x)], "<=", 9 - gap, condition=closes)
    status = engine.solve([engine.at_most(-pause, -7), closes], conflicts=10)
    assert status is (Status.EXHAUSTED if gap > 0 else Status.SATISFIED)
    assert engine.statistics().propagations < 1000
    assert engine.solve([closes]) is Status.SATISFIED


def test_bounds_that_propagation_passes_through_leave_no_literals_behind():
    engine = Engine()
    bits = [engine.variable_of(engine.new_literal()) for _ in range(11)]
    total = engine.new_variable(interval(0, 10**6))
    engine.add_linear([(-1, total), *((2**i, bit) for i, bit in enumerate(bits))], "==", 0)
    assert sorted(engine.value(total) for _ in engine.solutions(bits)) == list(range(2**11))
    assert engine.statistics().booleans < 100


def test_a_wide_variable_whose_values_keep_failing_is_halved():
    """Bounds tell nothing about where the two lines cross until a variable is narrowed."""
    engine = Engine()
    x, y = (engine.new_variable(ValueSet.interval(0, 10**9)) for _ in range(2))
    engine.add_linear([(1, x), (1, y)], "==", 10**9)
    engine.add_linear([(1, x), (-1, y)], "==", 0)
    assert engine.solve(conflicts=200) is Status.SATISFIED
    assert engine.values([x, y]) == [5 * 10**8] * 2
