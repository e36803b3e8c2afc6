"""`--explain`: the set alone has no solution, and one that is called minimal needs every entry."""

import random
import tempfile
from pathlib import Path

from tests.fuzzing import networks
from tests.fuzzing.oracle import TooLarge, assignments
from tests.fuzzing.schedules import Schedule
from tests.fzn_backend.explaining.reports import claims_minimal, entries, explain
from tests.fzn_backend.native_runs import run
from tests.fzn_backend.random_models import Call


def _solution(model):
    return next(iter(run(model.text, engine="cp-sat", all_solutions=False).solutions), None)


def _overconstrained_network(rng):
    """All variables are output, so no constraint is the definition of a helper."""
    model = rng.choice([networks.small_model, networks.tiling_model])(rng)
    model = model._replace(outputs=list(model.domains), sense="satisfy", objective=None)
    left = assignments(model)
    while left:
        name, value = rng.choice(list(rng.choice(left).items()))
        forbidden = ("bool_eq", (name, not value)) if name[0] == "b" else ("int_ne", (name, value))
        model.calls.append(Call(*forbidden))
        left = [solution for solution in left if solution[name] != value]
    return model, []


def _overconstrained_schedule(rng):
    schedule = Schedule(rng, rng.randint(3, 5), rng.randint(4, 5))
    while _solution(model := schedule.finish(optimise=False)) is not None:
        schedule.demand_more()
    return model, schedule.definitions


def explanations(seed):
    rng = random.Random(seed)
    try:
        model, definitions = rng.choice([_overconstrained_network, _overconstrained_schedule])(rng)
    except TooLarge:
        return
    with tempfile.TemporaryDirectory() as folder:
        report = explain(model.text, Path(folder), seed=seed)
    case = "\n".join([*report, model.text])

    def has_solution(lines):
        calls = [model.calls[line - len(model.domains) - 1] for line in sorted(lines)]
        return _solution(model._replace(calls=calls + definitions)) is not None

    lines = set().union(*entries(report))
    assert not has_solution(lines), case
    if claims_minimal(report):
        yield "minimal"
        for entry in rng.sample(entries(report), min(4, len(entries(report)))):
            assert has_solution(lines - entry), case
    yield "shortfall" if "together" in report[0] and "cannot" not in report[0] else "core"
