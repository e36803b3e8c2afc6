"""Conflicts that search finds, against brute force."""

import random
from collections import Counter
from itertools import product

import pytest

from fzn_backend.explaining import conflicts
from fzn_backend.explaining.definitions import find_definitions
from fzn_backend.parser import parse
from fzn_backend.signatures import SIGNATURES, Kind
from run_control.interrupts import Stop
from tests.fzn_backend.explaining.reports import claims_minimal, entries, explain, explanation_of
from tests.fzn_backend.native_runs import flatzinc
from tests.fzn_backend.random_models import PREDICATES, Call, RandomModel, random_model

_PLAIN = [name for name in PREDICATES if not name.endswith(("_imp", "_reif"))]
CHOSEN = _PLAIN + [name for name in PREDICATES if name not in _PLAIN][::5]


def overconstrained(predicate):
    """A random model, with values forbidden until none of its solutions is left."""
    model, rng = random_model(0, predicate, others=3), random.Random(predicate)
    left, calls = list(model.assignments()), list(model.calls)
    used = [name for name in model.domains if name in str(calls)] or list(model.domains)
    while left:
        name = rng.choice(used)
        value = rng.choice(left)[name]
        if name.startswith("b"):
            calls.append(Call("bool_clause", ([], [name]) if value else ([name], [])))
        else:
            calls.append(Call("int_ne", (name, value)))
        left = [solution for solution in left if solution[name] != value]
    rng.shuffle(calls)
    return model._replace(calls=calls)


def has_solution(model, lines):
    calls = [model.calls[line - len(model.domains) - 1] for line in lines]
    domains = {x: values if x in str(calls) else values[:1] for x, values in model.domains.items()}
    return next(model._replace(calls=calls, domains=domains).assignments(), None) is not None


@pytest.mark.parametrize("predicate", CHOSEN)
def test_the_set_alone_has_no_solution_and_needs_every_entry(predicate, tmp_path):
    model = overconstrained(predicate)
    report = explain(model._replace(outputs=list(model.domains)).text, tmp_path)
    lines = set().union(*entries(report))
    assert not has_solution(model, lines), report
    assert claims_minimal(report), report
    assert all(has_solution(model, lines - entry) for entry in entries(report)), report


def with_own_result(model, rng):
    """A model of one call, whose last integer is a variable that may have room for any result."""
    ((predicate, arguments, _),) = model.calls
    if SIGNATURES[predicate][-1] is Kind.VAR_INT:
        arguments = (*arguments[:-1], "x9")
    elif predicate == "int_lin_eq":
        arguments = ([*arguments[0], rng.choice([1, -1])], [*arguments[1], "x9"], arguments[2])
    domains = {**model.domains, "x9": range(rng.randint(-12, 0), rng.randint(2, 12))}
    used = {name: values for name, values in domains.items() if name in str(arguments)}
    return RandomModel(used, [Call(predicate, arguments)], [], "satisfy", None, "")


def test_a_definition_gives_its_helper_one_value_whatever_the_others_are():
    defining = set()
    for predicate, seed in product(CHOSEN, range(8)):
        model = with_own_result(random_model(seed, predicate, others=0), random.Random(seed))
        parsed = parse(model.text)
        for result in find_definitions(parsed):
            name = parsed.variables[result].name
            inputs = Counter(tuple({**found, name: 0}.values()) for found in model.assignments())
            expected = product(*{**model.domains, name: [0]}.values())
            assert inputs == Counter(expected), model.text
            defining.add(predicate)
    assert {"bool2int", "int_lin_eq", "int_max", "int_times", "mddsat_count_eq"} <= defining


def test_helpers_are_written_out_and_a_cycle_of_them_is_blamed(tmp_path):
    text = """var 1..3: x :: output_var;\nvar 1..3: y :: output_var;
        var bool: a; var bool: b; var 0..1: i; var 1..3: m; var bool: p; var bool: q;
        constraint int_eq_reif(x,2,a); constraint bool2int(a,i); constraint int_max(x,y,m);
        constraint int_lin_le([2,1],[i,m],2);
        constraint int_le_reif(y,2,b); constraint bool_clause([a],[b]);
        solve satisfy;"""
    assert explain(text, tmp_path)[1:-1] == [
        "  [1] line 5: 2*(x = 2) + max(x, y) <= 2",
        "  [2] line 6: (x = 2) \\/ not (y <= 2)",
    ]
    cycle = "var bool: p; var bool: q;\nconstraint bool_not(p,q);\nconstraint bool_and(q,q,p);"
    assert entries(explain(cycle + "solve satisfy;", tmp_path)) == [{2}, {3}]


def test_an_empty_domain_is_the_whole_reason(tmp_path):
    text = "var 1..5: x :: output_var = 7;\nsolve satisfy;"
    assert explain(text, tmp_path) == ["The domain of x is empty."]


def test_parts_whose_variables_lose_their_bounds(tmp_path):
    constraints = ["int_le(0,x)", "int_le(z,7)", "int_lt(x,y)", "int_le(y,0)"]
    report = explain(flatzinc(dict.fromkeys("xyz", "int"), constraints), tmp_path)
    assert (entries(report), claims_minimal(report)) == ([{4}, {6}, {7}], True)


def test_what_is_too_hard_to_decide_is_not_called_minimal(tmp_path, monkeypatch):
    monkeypatch.setattr(conflicts, "_LEAST_EFFORT", 20)
    domains = {**{f"p{i}": "1..64" for i in range(65)}, "far": "100..110"}
    constraints = [f"mddsat_all_different([{','.join(domains)}])", "int_le(p0,1)", "int_le(p1,1)"]
    report = explain(flatzinc(domains, constraints), tmp_path)
    assert report[-1].startswith("The set may not be minimal: for 2 of its 3 entries")


@pytest.mark.parametrize("trials", range(6))
def test_a_stop_at_any_point_leaves_a_true_conflict(trials, tmp_path, monkeypatch):
    model, left, trial = overconstrained("int_times"), iter(range(trials)), conflicts.Trial

    def trial_or_stop(*arguments):
        if next(left, None) is None:
            raise Stop
        return trial(*arguments)

    monkeypatch.setattr(conflicts, "Trial", trial_or_stop)
    explanation = explanation_of(model._replace(outputs=list(model.domains)).text, tmp_path)
    with pytest.raises(Stop):
        explanation.find()
    report = explanation.lines("SIGINT")
    assert report[-1] == "The set may not be minimal: SIGINT ended the search."
    assert not has_solution(model, set().union(*entries(report)))
