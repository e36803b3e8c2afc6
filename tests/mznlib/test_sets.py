"""Set variables against Python's sets."""

import operator
import random
from itertools import combinations, product

import pytest

DECLARATIONS = "var set of {-1, 1, 2}: s; var set of 1..3: t; var bool: b;"
RELATIONS = {
    "s = t": lambda s, t: s == t,
    "s != t": lambda s, t: s != t,
    "s < t": lambda s, t: sorted(s) < sorted(t),
    "s <= t": lambda s, t: sorted(s) <= sorted(t),
    "s subset t": lambda s, t: s <= t,
    "s superset t": lambda s, t: s >= t,
    "t > {1, 3}": lambda s, t: sorted(t) > [1, 3],
    "(card(t) - 1) in s": lambda s, t: len(t) - 1 in s,
    "s union t = {1, 2, 3}": lambda s, t: s | t == {1, 2, 3},
    "s intersect t = {}": lambda s, t: not s & t,
    "card(s diff t) = 1": lambda s, t: len(s - t) == 1,
    "2 in (s symdiff t)": lambda s, t: 2 in s ^ t,
    "[s, {3}, t][card(s)] = t": lambda s, t: bool(s) and [s, {3}, t][len(s) - 1] == t,
    "[{1}, {}][card(s)] = t": lambda s, t: len(s) in (1, 2) and [{1}, set()][len(s) - 1] == t,
    "s intersect t = {} /\\ s intersect {2} = {}": lambda s, t: not s & (t | {2}),
    # Contexts that the compiler takes for positive, where a half reification would be wrong.
    "not (sum (i in 1..3) (i in s) >= card(t))": lambda s, t: len(s - {-1}) < len(t),
    "xorall([i in t | i in 1..3])": lambda s, t: len(t) % 2 == 1,
}
OPERATIONS = [
    ("union", operator.or_),
    ("intersect", operator.and_),
    ("diff", operator.sub),
    ("symdiff", operator.xor),
]
COMPARISONS = [
    ("({} = {})", operator.eq),
    ("({} != {})", operator.ne),
    ("({} subset {})", operator.le),
    ("({} intersect {} = {{}})", set.isdisjoint),
    ("(card({}) in {})", lambda a, b: len(a) in b),
    ("(1 in {} \\/ 3 in {})", lambda a, b: 1 in a or 3 in b),
]
CONNECTIVES = [
    ("({} \\/ {})", operator.or_),
    ("({} -> {})", operator.le),
    ("({} xor {})", operator.ne),
    ("(not ({} + {} >= 2))", lambda a, b: not (a and b)),
]


def subsets(*elements):
    return [set(c) for size in range(len(elements) + 1) for c in combinations(elements, size)]


def elements(value):
    ranges = (item if isinstance(item, list) else [item, item] for item in value["set"])
    return [element for low, high in ranges for element in range(low, high + 1)]


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("form", ["{}", "b <-> ({})"])
def test_a_relation_has_exactly_its_solutions(driver, relation, form):
    holds = RELATIONS[relation]
    outcome = driver.solve_all(f"{DECLARATIONS} constraint {form.format(relation)};")
    assert sorted(
        (elements(x["s"]), elements(x["t"]), x["b"]) for x in outcome.solutions
    ) == sorted(
        (sorted(s), sorted(t), b)
        for s, t, b in product(subsets(-1, 1, 2), subsets(1, 2, 3), (False, True))
        if holds(s, t) == (b or form == "{}")
    )


@pytest.mark.parametrize(
    ("choice", "first"),
    [("indomain_min", [1]), ("indomain_max", [3]), ("outdomain_min", [3]), ("outdomain_max", [1])],
)
def test_a_set_search_decides_the_elements_in_order(driver, choice, first):
    search = f"set_search([s], input_order, {choice})"
    outcome = driver.solve(
        f"var set of 1..3: s; constraint card(s) = 1; solve :: {search} satisfy;"
    )
    assert elements(outcome.solutions[0]["s"]) == first


def random_set(rng, depth):
    """The text of a set expression over s, t and u, and its value given theirs."""
    if depth == 0 or rng.random() < 0.3:
        if rng.random() < 0.25:
            constant = set(rng.sample([1, 2, 3], rng.randint(0, 2)))
            return str(constant) if constant else "(1..0)", lambda _: constant
        name = rng.choice("stu")
        return name, lambda values: values[name]
    name, operation = rng.choice(OPERATIONS)
    (a, left), (b, right) = random_set(rng, depth - 1), random_set(rng, depth - 1)
    return f"({a} {name} {b})", lambda values: operation(left(values), right(values))


def random_formula(rng, depth):
    if depth and rng.random() < 0.5:
        name, connective = rng.choice(CONNECTIVES)
        (a, left), (b, right) = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
        return name.format(a, b), lambda values: connective(left(values), right(values))
    name, relation = rng.choice(COMPARISONS)
    (a, left), (b, right) = random_set(rng, 1), random_set(rng, 1)
    return name.format(a, b), lambda values: relation(left(values), right(values))


def check_random_model(driver, seed):
    rng = random.Random(seed)
    universes = {"s": (1, 2), "t": (1, 3), "u": (1, 2, 3)}
    formulas = [random_formula(rng, 2) for _ in range(rng.randint(2, 3))]
    model = "var set of 1..2: s; var set of {1, 3}: t; var set of 1..3: u;"
    model += "".join(f"constraint {text};" for text, _ in formulas)
    expected = [
        [sorted(value) for value in values]
        for values in product(*(subsets(*universe) for universe in universes.values()))
        if all(holds(dict(zip(universes, values, strict=True))) for _, holds in formulas)
    ]
    found = [[elements(x[name]) for name in universes] for x in driver.solve_all(model).solutions]
    assert sorted(found) == sorted(expected), model


def test_random_formulas_have_exactly_their_solutions(driver):
    for seed in range(8, 20):  # 7 trips an assertion in the optimiser of Debian's 2.6.4
        check_random_model(driver, seed)
