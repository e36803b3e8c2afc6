"""Loosening each kind of constraint, against its plain meaning."""

import time

import pytest

from fzn_backend.explaining.allowance import Allowance
from fzn_backend.parser import parse
from tests.fzn_backend.explaining.reports import explanation_of
from tests.fzn_backend.explaining.test_cores import CHOSEN, overconstrained
from tests.fzn_backend.explaining.test_shortfall import grid


@pytest.mark.parametrize("predicate", CHOSEN)
def test_just_the_constraints_that_are_given_up_are_false(predicate, tmp_path):
    model = overconstrained(predicate)
    model = model._replace(outputs=list(model.domains))
    explanation = explanation_of(model.text, tmp_path)
    explanation.repair(range(len(model.calls)))
    variables = parse(model.text).variables
    for repair in explanation.repairs():
        values = {x.name: [value] for x, value in zip(variables, repair.values, strict=False)}
        fixed = model._replace(domains={name: values[name] for name in model.domains})
        false = [
            i for i, x in enumerate(model.calls) if not [*fixed._replace(calls=[x]).assignments()]
        ]
        assert sorted({breach.constraint for breach in repair.breaches}) == false != []
        assert repair.bound == repair.cost
    if not explanation.repairs():
        kept = [x for i, x in enumerate(model.calls) if not explanation.can_give_way(i)]
        assert next(model._replace(calls=kept).assignments(), None) is None


def test_a_shortfall_is_spread_over_the_days(tmp_path):
    days = [f"[x1_{day},x2_{day},x3_{day}]" for day in (1, 2, 3)]
    rules = [f"int_lin_le([1,1,1],[x{row}_1,x{row}_2,x{row}_3],2)" for row in (1, 2, 3)]
    demands = [f"mddsat_count_at_least({day},1,3)" for day in days]
    explanation = explanation_of(grid("0..1", 3, 3, rules + demands), tmp_path)
    explanation.find()
    explanation.repair(wants_values=True)
    assert [breach.amount for breach in explanation.repairs()[0].breaches] == [-1, -1, -1]


def test_what_is_not_proved_least_says_so(tmp_path):
    """One pigeon has no hole, which is soon found and takes ages to prove."""
    pigeons = [f"x1_{number}" for number in range(1, 21)]
    apart = [f"int_ne({a},{b})" for a in pigeons for b in pigeons if a < b]
    text = grid("1..19", 1, 20, apart)
    explanation = explanation_of(text, tmp_path, seconds=1)
    explanation.find()
    explanation.repair()
    assert explanation.lines(None)[0] == "No small conflict was found in time; -t allows more."
    assert "That is not proved least" in explanation.lines(None)[1]


def test_an_allowance_cuts_off_a_task_that_catches_every_exception():
    def endless():
        while True:
            try:
                time.process_time()
            except Exception:
                continue

    allowance = Allowance(0.02)
    assert not allowance.run(1, endless)
    assert Allowance(1000).run(0.5, lambda: None)
