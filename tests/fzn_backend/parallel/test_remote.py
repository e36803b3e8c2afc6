"""The tasks of a cluster, run here in turn, with reports that get lost."""

import random

import pytest

from fzn_backend.engines.planning import find_structure
from fzn_backend.few_paths import find_covers
from fzn_backend.lowering import lower
from fzn_backend.options import Options
from fzn_backend.parallel import covers, cubes
from fzn_backend.parallel.members import Job
from fzn_backend.parallel.pool import WHOLE
from fzn_backend.parallel.remote import Order, Site
from fzn_backend.parallel.shipping import pack
from fzn_backend.parser import parse
from tests.fzn_backend.random_models import PREDICATES, random_model
from tests.fzn_backend.test_few_paths import strip


@pytest.fixture(autouse=True)
def tiny_steps(monkeypatch):
    monkeypatch.setattr(cubes, "_CONFLICTS_PER_STEP", 1)
    monkeypatch.setattr(cubes, "_MOST_SOLUTIONS_PER_STEP", 8)
    monkeypatch.setattr(covers, "_FIRST_STEPS", 1)
    monkeypatch.setattr(covers, "_MOST_STEPS", 1)


def conquer(kind, model, problem, seed):
    """All findings, from two workers that lose a third of their reports."""
    rng = random.Random(seed)
    shipment = pack(Job(problem, model.goal, model.outputs, {}, Options()))
    sites = [Site(kind, shipment) for _ in range(2)]
    for site in sites:
        site.setup(None)
    open_cubes, findings, upper = [WHOLE], [], 2**62
    while open_cubes:
        order = Order("", open_cubes[-1], 0, rng.randint(0, 2), upper)
        report = rng.choice(sites).carry_out(order)
        if rng.random() < 2 / 3:
            open_cubes[-1:] = report.cubes
            findings += report.findings
            if kind == "proving":
                upper = min([upper, *(solution.objective - 1 for solution in report.findings)])
    return findings


def named(model, solution):
    return {v.name: value for v, value in zip(model.variables, solution.values, strict=True)}


def planned(model):
    return find_structure(lower(model), Options()).problem


def test_random_models_have_the_same_solutions_in_cubes():
    for seed, predicate in list(enumerate(PREDICATES))[1::3]:
        expected = random_model(seed, predicate)
        model = parse(expected.text)
        found = [named(model, each) for each in conquer("listing", model, planned(model), seed)]
        shown = [tuple(solution[name] for name in expected.outputs) for solution in found]
        assert sorted(shown) == sorted(expected.solutions()), expected.text
        assert all(map(expected.satisfies, found)), expected.text


def test_random_models_have_the_same_optimum_in_cubes():
    for seed, predicate in list(enumerate(PREDICATES))[::3]:
        expected = random_model(seed, predicate, optimise=True)
        model = parse(expected.text)
        found = conquer("proving", model, planned(model), seed)
        best = min(found, key=lambda solution: solution.objective, default=None)
        assert (best and named(model, best)[expected.objective]) == expected.optimum(), (
            expected.text
        )


def test_cubes_of_the_cover_search_hold_each_cover_once():
    found = 0
    for seed in range(0, 20, 2):
        text, _, solutions = strip(seed)
        model = parse(text)
        problem = lower(model)
        if (whole := find_covers(problem)) and len(whole.cells) == len(model.outputs):
            assert sorted(map(tuple, conquer("covers", model, problem, seed))) == solutions, seed
            found += len(solutions)
            with pytest.raises(ValueError, match="not one of this search"):
                whole.new_search().enter([(0, whole.paths + 1)])
    assert found > 50
