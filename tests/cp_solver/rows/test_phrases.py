"""Each phrase of the generator means what the roster says, and the rows compile alike from all."""

import dataclasses
import math
import re
from functools import cache
from itertools import groupby, pairwise, product

import pytest

from benchmarks.spellings import phrases
from benchmarks.spellings.phrases import VARIABLES
from benchmarks.spellings.roster import random_roster
from benchmarks.spellings.writing import spell
from cp_solver.methods.clause_learning import ClauseLearning
from cp_solver.methods.rows.checking import Checker
from cp_solver.options import Options
from cp_solver.parameters import Parameters
from cp_solver.rows.discovery import find_rows
from cp_solver.rows.structure import structure_of
from fzn_backend.lowering import lower
from fzn_backend.parser import parse
from tests.fzn_backend.native_runs import run, tune

SMALL = dataclasses.replace(
    random_roster(1, people=4, days=7),
    cover="exact",
    longest_streak=3,
    working_days=(3, 4),
    usual_week=3,
    most_nights=2,
    overtime_weight=2,
    lone_day_weight=3,
    split_weekend_weight=5,
    leave=[],
    deviation_weight=0,
)


def cost_of(roster, person, word):
    """Infinite if a rule forbids it."""
    works = [shift > 0 for shift in word]
    triples = list(zip(works, works[1:], works[2:], strict=False))
    is_legal = (
        all(after == 0 or after >= before for before, after in pairwise(word))
        and all(len(list(own)) <= roster.longest_streak for on, own in groupby(works) if on)
        and not (roster.rests_two_days and (True, False, True) in triples)
        and roster.working_days[0] <= sum(works) <= roster.working_days[1]
        and word.count(roster.shifts) <= roster.most_nights
    )
    cost = sum(roster.price[person][day][shift - 1] for day, shift in enumerate(word) if shift)
    cost += roster.overtime_weight * max(0, sum(works) - roster.usual_week)
    cost += roster.lone_day_weight * triples.count((False, True, False))
    return cost + roster.split_weekend_weight * (works[5] != works[6]) if is_legal else math.inf


def cheapest_covers(people):
    """For each cover that these people can give together, its least cost."""
    words = list(product(range(SMALL.shifts + 1), repeat=SMALL.days))
    legal = [word for word in words if cost_of(SMALL, 0, word) < math.inf]
    covers = [encoded([[x == s + 1 for s in range(SMALL.shifts)] for x in word]) for word in legal]
    rows = [
        [(cover, cost_of(SMALL, p, w)) for cover, w in zip(covers, legal, strict=True)]
        for p in people
    ]
    least = {}
    for (first, cost), (second, price) in product(*rows):
        least[first + second] = min(cost + price, least.get(first + second, math.inf))
    return least


def encoded(cover):
    """A digit for each day and shift, so that covers add up as numbers."""
    return int("".join(str(int(count)) for day in cover for count in day))


@cache
def optimum():
    first, second, need = cheapest_covers([0, 1]), cheapest_covers([2, 3]), encoded(SMALL.need)
    return min(cost + second.get(need - cover, math.inf) for cover, cost in first.items())


@pytest.mark.parametrize("variables", VARIABLES)
def test_a_spelling_has_the_optimum_and_a_layer_for_each_day(variables, driver, monkeypatch):
    model = spell(SMALL, list(VARIABLES).index(variables), variables).text
    flat = driver.solve(model, "-c").flatzinc
    found = find_rows(lower(parse(flat)), Options())
    groups = structure_of(found, Parameters(), needs_links=True, fuses=True).formulation.groups
    assert len(groups) == SMALL.people
    assert max(group.mdd.arity for group in groups) <= SMALL.days
    tune(monkeypatch, head_start=0, head_start_per_constraint=0, turn=20)
    outcome = run(flat)
    assert outcome.complete
    assert outcome.solutions[-1][re.findall(r"minimize (\w+)", flat)[-1]] == optimum()


def ordered_by(order, monkeypatch):
    monkeypatch.setattr(phrases, "SYMMETRY", {order: phrases.SYMMETRY[order]})


@pytest.mark.parametrize(
    ("seed", "place", "order"),
    [(107, 3, "none"), (100, 5, "lex"), (302, 6, "lex"), (302, 6, "lex on flags")],
    ids=["two views", "ordered", "ordered by sums", "ordered by flags"],
)
def test_the_rows_are_the_people_and_only_the_covers_link_them(
    seed, place, order, driver, monkeypatch
):
    ordered_by(order, monkeypatch)
    roster = random_roster(seed)
    model = spell(roster, 100 * seed + place, list(VARIABLES)[place]).text
    found = find_rows(lower(parse(driver.solve(model, "-c").flatzinc)), Options())
    formulation = structure_of(found, Parameters(unrolled_edges=0), needs_links=True).formulation
    assert sum(len(group.rows) for group in formulation.groups) == roster.people
    assert len(formulation.links) == roster.days * roster.shifts


@pytest.mark.parametrize(("seed", "variables"), [(203, "sets"), (204, "tasks")])
def test_a_row_is_as_small_though_its_spans_suggest_a_poor_order(seed, variables, driver):
    def edges(form):
        model = spell(random_roster(seed), 100 * seed + list(VARIABLES).index(form), form).text
        found = find_rows(lower(parse(driver.solve(model, "-c").flatzinc)), Options())
        groups = structure_of(found, Parameters(), needs_links=True, fuses=True).formulation.groups
        return max(group.mdd.edge_count * (1 + len(group.resources)) for group in groups)

    assert edges(variables) <= 1.2 * edges("integers")


def test_a_roster_is_put_in_the_order_that_the_model_wants(driver, monkeypatch):
    """With few days off, the cover refuses most words for the first row, as all must follow it."""
    roster = dataclasses.replace(random_roster(302, people=8, days=7), cover="exact")
    tune(monkeypatch, head_start=0, head_start_per_constraint=0, turn=20)
    verdicts, check = [], Checker.check
    monkeypatch.setattr(Checker, "check", lambda *a: verdicts.append(own := check(*a)) or own)
    monkeypatch.setattr(ClauseLearning, "applies", lambda _: False)
    ordered_by("lex on flags", monkeypatch)
    roster = dataclasses.replace(roster, price=roster.price[:1] * 8, leave=[])
    assert run(driver.solve(spell(roster, 0, "integers").text, "-c").flatzinc).complete
    assert verdicts
    assert all(verdict.keeps_rows for verdict in verdicts)
