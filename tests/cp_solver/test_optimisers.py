"""Neighbourhood search and core-guided search, each alone, against brute force."""

import random
from itertools import islice, permutations, product, takewhile

import pytest

from cp_solver.methods.board import Board
from cp_solver.methods.cores import CoreSearch
from cp_solver.methods.method import Pause
from cp_solver.methods.neighbourhoods.decisions import Decisions
from cp_solver.methods.neighbourhoods.search import NeighbourhoodSearch
from cp_solver.methods.neighbourhoods.shapes import Shapes
from cp_solver.methods.objective import objective_sum
from cp_solver.methods.worker import Job, Worker
from cp_solver.options import Options
from cp_solver.parameters import Parameters
from fzn_backend.lowering import lower
from fzn_backend.parser import parse
from propagator import Status
from tests.fuzzing.engines import engines_tuned
from tests.fuzzing.oracle import TooLarge, assignments
from tests.fzn_backend.native_runs import flatzinc, run
from tests.fzn_backend.random_models import random_model

AT_ONCE = Parameters(
    head_start=0,
    head_start_per_constraint=0,
    optimising_head_start=0,
    lns_head_start=0,
    lns_head_start_per_term=0,
    core_head_start=0,
    turn=20,
    lns_conflicts=3,
    uphill_period=6,
)


class Soft:
    """Random inequalities, and an objective of nested sums with weights of either sign."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.sign = rng.choice([1, -1])
        self.domains = [range(low := rng.randint(-2, 1), low + rng.randint(2, 4)) for _ in range(6)]
        self.weights = [rng.choice([1, 1, 2, 7, 30, -1, -4]) for _ in self.domains]
        self.rows = [
            ([rng.choice([0, 1, -1, -1, -2]) for _ in self.domains], rng.randint(-3, 1))
            for _ in range(4)
        ]
        names = [f"x{i}" for i in range(6)]
        pairs = zip(names, self.domains, strict=True)
        variables = {name: f"{domain[0]}..{domain[-1]}" for name, domain in pairs}
        variables |= {"part": "-300..300", "cost": "-900..900"}
        constraints = [f"int_lin_le({row},[{','.join(names)}],{most})" for row, most in self.rows]
        relation = rng.choice(["eq", "le"])
        constraints += [
            f"int_lin_eq({[*self.weights[:3], -1]},[x0,x1,x2,part],0)",
            f"int_lin_{relation}({[1, *self.weights[3:], -self.sign]},[part,x3,x4,x5,cost],-5)",
        ]
        goal = "minimize cost" if self.sign > 0 else "maximize cost"
        self.text = flatzinc(variables, constraints, goal)

    def least_cost(self, values):
        if any(sum(map(int.__mul__, row, values)) > most for row, most in self.rows):
            return None
        return 5 + sum(map(int.__mul__, self.weights, values))

    def optimum(self):
        costs = set(map(self.least_cost, product(*self.domains))) - {None}
        return min(costs, default=None)


def worker_for(text, seed=0):
    problem = lower(parse(text))
    options = Options(seed=seed, free_search=True, parameters=AT_ONCE)
    return Worker(Job(problem, {}, options), Board(False, problem, AT_ONCE))


def run_alone(kind, worker, most_steps=100_000):
    """Neighbourhoods are given the worst solution to start from. Yields after each step."""
    if kind is NeighbourhoodSearch:
        apart = worker.load_apart(worker.problem)
        if not list(apart.engine.minimize(-apart.objective)):
            return
        worker.post(apart)
    method = kind(worker)
    assert method.applies()
    steps = islice(method.steps(), most_steps)
    while not worker.board.is_closed and next(steps, None) is not None:
        yield


@pytest.mark.parametrize("kind", [NeighbourhoodSearch, CoreSearch])
def test_a_method_alone_proves_the_optimum_and_never_bounds_past_it(kind):
    for seed in range(50):
        model = Soft(seed)
        worker, optimum = worker_for(model.text, seed), model.optimum()
        board = worker.board
        with engines_tuned({"checking": seed % 10 == 0, "eager_size": 2 + seed % 2 * 126}):
            for _ in run_alone(kind, worker):
                assert optimum is None or board.bound <= optimum
        for values, objective in board.pending:
            assert model.least_cost(values[:6]) <= objective == model.sign * values[7]
        assert board.is_proved or (optimum is None and kind is NeighbourhoodSearch)
        assert (board.best and board.best.objective) == optimum


@pytest.mark.parametrize("kind", [NeighbourhoodSearch, CoreSearch])
def test_a_method_alone_is_right_on_any_kind_of_constraint(kind):
    proofs = 0
    for seed in range(60):
        model = random_model(seed, optimise=True)
        try:
            found = assignments(model)
        except TooLarge:
            continue
        sign = 1 if model.sense == "minimize" else -1
        optimum = min((sign * x[model.objective] for x in found), default=None)
        worker = worker_for(model.text, seed)
        if worker.problem.objective is None:  # lowering has refuted it
            continue
        list(run_alone(kind, worker, 300))
        board = worker.board
        assert optimum is None or board.bound <= optimum
        if board.is_proved:
            assert (board.best and board.best.objective) == optimum
            proofs += 1
    assert proofs >= 25


def test_the_objective_is_read_through_nested_sums():
    for seed in range(10):
        model = Soft(seed)
        problem = lower(parse(model.text))
        terms, literal_terms, constant = objective_sum(problem)
        weights = sorted(weight for weight, _ in (*terms, *literal_terms))
        assert (weights, constant) == (sorted(model.weights), 5)


def assignment_problem(size, annotation=""):
    """The text, and the cost of each task with each person."""
    rng = random.Random(size)
    costs = [[rng.randrange(100) for _ in range(size)] for _ in range(size)]
    people, prices = ([f"{letter}{i}" for i in range(size)] for letter in "xc")
    variables = dict.fromkeys(people, f"1..{size}") | dict.fromkeys(prices, "0..99")
    constraints = [f"array_int_element(x{i},{row},c{i})" for i, row in enumerate(costs)]
    constraints += [
        f"mddsat_all_different([{','.join(people)}])",
        f"int_lin_eq({[1] * size + [-1]},[{','.join(prices)},cost],0)",
    ]
    goal = f":: {annotation.replace('XS', ','.join(people))} minimize cost"
    return flatzinc(variables | {"cost": "0..9999"}, constraints, goal), costs


SEARCH = "int_search([XS],input_order,indomain_min,complete)"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("favoured", ["lns_weight", "core_weight"])
def test_a_whole_run_improves_strictly_to_the_optimum_and_repeats_on_one_thread(threads, favoured):
    text, costs = assignment_problem(7, SEARCH)
    optimum = min(sum(map(list.__getitem__, costs, order)) for order in permutations(range(7)))
    options = {"threads": threads, "relaxation": False, "merge": False}
    outcome = run(text, parameters=AT_ONCE._replace(**{favoured: 50}), **options)
    found = [solution["cost"] for solution in outcome.solutions]
    assert (found, found[-1], outcome.complete) == (sorted(set(found))[::-1], optimum, True)
    if threads == 1:
        assert run(text, parameters=AT_ONCE._replace(**{favoured: 50}), **options) == outcome


def test_every_shape_orders_decisions_once_each():
    text, _ = assignment_problem(30, f"seq_search([{SEARCH},{SEARCH.replace('XS', 'c0,c1,cost')}])")
    problem = lower(parse(text))
    decisions, rng = Decisions(problem), random.Random(0)
    assert sorted(decisions.places) == list(range(32))
    values = [rng.randrange(30) for _ in decisions.places]
    for shape in Shapes(problem, decisions, rng):
        order = sorted(shape.order(values, 0.3))
        assert order in (list(range(32)), list(range(30)), [30, 31])


def test_relax_and_reconstruct_names_the_decisions_and_the_share_and_the_first_solution():
    text, _ = assignment_problem(6, "relax_and_reconstruct([x0,x1,x2,x3],75,[4,3,2,1])")
    model = parse(text)
    problem = lower(model)
    decisions = Decisions(problem)
    first = next(iter(Shapes(problem, decisions, random.Random(0))))
    assert (model.warnings, decisions.places, first.share) == ((), [0, 1, 2, 3], 0.25)
    outcome = run(text, parameters=AT_ONCE)
    assert [outcome.solutions[0][f"x{i}"] for i in range(4)] == [4, 3, 2, 1]
    assert outcome.complete


def test_neighbourhoods_load_no_engine_before_there_is_a_solution():
    worker = worker_for(assignment_problem(5, SEARCH)[0])
    steps = NeighbourhoodSearch(worker).steps()
    assert {type(step) for step in islice(steps, 5)} == {Pause}
    assert worker.latest is None
    assert worker.loaded.engine.solve() is Status.SATISFIED
    worker.post(worker.loaded)
    assert type(next(steps)) is int


@pytest.mark.parametrize("has_rows", [False, True])
def test_neighbourhoods_wait_longer_with_their_engine_where_rows_have_their_own(has_rows):
    worker = worker_for(assignment_problem(5, SEARCH)[0])
    worker.parameters = Parameters(lns_head_start=0)
    assert worker.loaded.engine.solve() is Status.SATISFIED
    worker.post(worker.loaded)
    worker.has_row_neighbourhoods = has_rows
    pauses = takewhile(lambda step: type(step) is Pause, NeighbourhoodSearch(worker).steps())
    first, *later = pauses
    assert sum(later) == has_rows * worker.parameters.lns_wait_for_rows * first


@pytest.mark.parametrize("threads", [1, 2])
def test_a_large_problem_hands_over_fewer_solutions_and_still_the_best(threads):
    text = flatzinc({"x": "1..9"}, [], f":: {SEARCH.replace('XS', 'x')} maximize x")
    sparing = Parameters(sparing_size=0, solution_interval_per_term=1000)
    assert run(text).values("x") == [(x,) for x in range(1, 10)]
    outcome = run(text, parameters=sparing, threads=threads)
    assert (outcome.solutions[-1], outcome.complete) == ({"x": 9}, True)
    assert threads > 1 or outcome.values("x") == [(1,), (9,)]
