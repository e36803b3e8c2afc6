"""The solver and the compiler against brute force, under random flags."""

import random
from contextlib import ExitStack, contextmanager, nullcontext
from typing import NamedTuple
from unittest.mock import patch

import pytest

from cp_solver.errors import InputError
from fzn_backend.flags import ENCODINGS
from tests.cp_solver.parallel.test_search import small_scale
from tests.cp_solver.rosters import Roster, Rotation
from tests.fuzzing import networks
from tests.fuzzing.campaign import Overrun, cpu_limit
from tests.fuzzing.engines import engines_tuned, random_parameters
from tests.fuzzing.oracle import TooLarge, assignments
from tests.fuzzing.schedules import Schedule
from tests.fzn_backend.native_runs import run, tune
from tests.fzn_backend.random_models import with_bounds_dropped
from tests.knowledge_compiler.networks import SETTINGS, from_flatzinc, rows

_MOST_LISTED = 500

# With these, a small model goes the ways that are kept for large or hard ones.
_PARAMETERS = {
    "head_start": [0, 0, 0, 30],
    "head_start_per_constraint": [0],
    "turn": [1, 20, 5000],
    "cover_head_start": [0, 50],
    "race_length": [1, 3, 1000],
    "warming_rounds": [0, 0, 2],
    "lone_row_length": [0],
    "most_cut": [0.6, 1],
    "row_steps": [30, 200, 3_000_000, 3_000_000],
    "unrolled_edges": [0, 0, 100, 30_000],
    "local_search_weight": [0.001, 8],
    "branch_and_price_weight": [12, 1000],
    "checking_conflicts": [1, 300],
    "pricing": [((1, 1, 1), (1, 2, 1)), ((1, 1, 1), (2, 3, 2), (6, 20_000, 2))],
    "neighbourhood_work": [300, 150_000],
    "sparing_size": [0, 1000],
    "likely_head_start": [0],
    "restating_work": [0, 25_000, 25_000],
    "linear_head_start": [0, 40],
    "least_linear": [0],
    "ascent_delay": [0, 6],
    "optimising_head_start": [0],
    "lns_head_start": [0],
    "lns_head_start_per_term": [0],
    "lns_weight": [2, 1000],
    "lns_conflicts": [1, 50],
    "uphill_period": [2, 30],
    "core_head_start": [0],
    "core_weight": [0.5, 1000],
}
_THRESHOLDS = {
    "cp_solver.methods.rows.branch_and_price._WORTH_NARROWING": [0.99],
    "cp_solver.building.arithmetic._MAX_POWER_ROWS": [0],
    "cp_solver.building.diagrams._COMPLEMENT_STEPS": [0],
    "cp_solver.building.diagrams._COMPLEMENT_GROWTH": [0],
    "fzn_backend.lowering.diagrams._WIDE_SPAN": [0],
    "cp_solver.building.sliding_sum._EDGES_PER_LAYER": [0, 3],
    "cp_solver.building.sliding_sum._SHORT_WINDOW": [0],
    "cp_solver.building.sliding_sum._MANY_TERMS": [0],
    "cp_solver.cnf.sums._TOTALIZER_CLAUSES_PER_LITERAL": [0],
    "cp_solver.cnf.integers._MAX_UNARY_SIZE": [1],
}
_SIGNS_OF_USE = (
    "failures",
    "mergedRules",
    "lpSolves",
    "branchNodes",
    "dives",
    "coverPaths",
    "decomposedLayers",
)


class _Answer(NamedTuple):
    is_satisfiable: bool
    optimum: int | None
    listing: list | None  # of the output variables' values, if it is short


def _answer(model, found):
    if model.objective:
        best = min if model.sense == "minimize" else max
        return _Answer(bool(found), best((x[model.objective] for x in found), default=None), None)
    listing = sorted({tuple(solution[name] for name in model.outputs) for solution in found})
    return _Answer(bool(found), None, listing if len(listing) <= _MOST_LISTED else None)


def _flags(rng, structural):
    flags = {"seed": rng.randrange(2**64), "free_search": rng.random() < 0.5}
    flags["threads"] = rng.choice([1, 1, 1, 2, 2, 4])
    if rng.random() < (0.85 if structural else 0.4):
        return flags | {"merge": rng.random() < 0.85, "relaxation": rng.random() < 0.9}
    flags["encoding"] = rng.choice(ENCODINGS)
    if rng.random() < 0.2:
        return flags | {"engine": rng.choice(["cadical", "cp-sat"])}
    return flags | {"strategy": rng.choice(["propagate", "lazy", "eager"])}


def _search(text, flags, rng):
    share = rng.choice([0, 0.3, 0.3, 0.7])
    chosen = {
        name: rng.choice(values) for name, values in _THRESHOLDS.items() if rng.random() < share
    }
    parameters = random_parameters(rng)
    case = f"{flags} {chosen} {parameters}\n{text}"
    with ExitStack() as patches:
        patches.enter_context(engines_tuned(parameters))
        for name, value in chosen.items():
            patches.enter_context(patch(name, value))
        monkeypatch = patches.enter_context(pytest.MonkeyPatch.context())
        tuning = {x: rng.choice(values) for x, values in _PARAMETERS.items() if rng.random() < 0.8}
        tune(monkeypatch, **tuning)
        chosen |= tuning
        if flags.get("threads", 1) > 1:
            patches.enter_context(contextmanager(small_scale.__wrapped__)(monkeypatch))
        try:
            return run(text, **flags), case
        except BaseException as error:
            error.add_note(case)
            raise


def _signs(outcome, flags):
    yield flags.get("engine") or flags.get("strategy", "auto")
    yield from ["threads"] * (flags["threads"] > 1)
    yield from (name for name in _SIGNS_OF_USE if outcome.statistics.get(name))


def _check(model, answer, rng, *, structural=False, seconds=None):
    """With `seconds`, the model may be too hard for some flags."""
    yield "satisfiable" if answer.is_satisfiable else "unsatisfiable"
    for _ in range(4):
        flags = _flags(rng, structural)
        flags["all_solutions"] = answer.listing is not None and rng.random() < 0.6
        if seconds and flags.get("engine") == "cadical":  # no limit reaches its child process
            continue
        try:
            with cpu_limit(seconds) if seconds else nullcontext():
                outcome, case = _search(model.text, flags, rng)
        except Overrun:
            if seconds is None:
                raise
            yield "hard"
            continue
        assert all(map(model.satisfies, outcome.solutions)), case
        assert bool(outcome.solutions) == answer.is_satisfiable, case
        if model.objective:
            values = [solution[model.objective] for solution in outcome.solutions]
            assert values == sorted(set(values), reverse=model.sense == "minimize"), case
            assert (values[-1] if values else None) == answer.optimum, case
        elif flags["all_solutions"]:
            assert outcome.values(*model.outputs) == answer.listing, case
        if model.objective or flags["all_solutions"] or not answer.is_satisfiable:
            assert outcome.complete, case
        yield from _signs(outcome, flags)


def _against_brute_force(model, rng, blocks=(), *, structural=False):
    try:
        answer = _answer(model, assignments(model, blocks))
    except TooLarge:
        return _against_cp_sat(model, rng, structural=structural)
    return ["by brute force", *_check(model, answer, rng, structural=structural)]


def _against_cp_sat(model, rng, *, structural):
    """It shares only the parser with the other engines."""
    try:
        with cpu_limit(2):
            peer = run(model.text, engine="cp-sat", all_solutions=False, free_search=True)
    except Overrun:
        return ["hard"]
    assert all(map(model.satisfies, peer.solutions)), model.text
    answer = _answer(model, peer.solutions)._replace(listing=None)
    return ["by cp-sat", *_check(model, answer, rng, structural=structural, seconds=1)]


def models(seed):
    rng = random.Random(seed)
    return _against_brute_force(networks.small_model(rng), rng)


def tangles(seed):
    rng = random.Random(seed)
    return _against_brute_force(networks.tangled_model(rng), rng)


def tilings(seed):
    rng = random.Random(seed)
    return _against_brute_force(networks.tiling_model(rng), rng, structural=True)


def extremes(seed):
    """A refusal is right only if it is for the size of the integers."""
    rng = random.Random(seed)
    try:
        return _against_brute_force(networks.extreme_model(rng), rng)
    except InputError as error:
        if "2^62" not in error.cause and "too large for `--engine cp-sat`" not in error.cause:
            raise
        return ["refused"]


def unbounded(seed):
    """Dropping bounds keeps the known solutions, so no proof may exclude one."""
    rng = random.Random(seed)
    model = networks.small_model(rng)
    answer = _answer(model, assignments(model))
    if model.objective is not None or any("pow" in call.predicate for call in model.calls):
        return []
    try:
        with cpu_limit(1):
            outcome, case = _search(with_bounds_dropped(model, seed), {"all_solutions": False}, rng)
    except Overrun:  # bounds may creep, and an annotation may ask for one value after the other
        return ["hard"]
    assert all(map(model._replace(domains={}).satisfies, outcome.solutions)), case
    assert outcome.solutions or not answer.is_satisfiable, case
    return ["satisfiable" if outcome.solutions else "refuted" if outcome.complete else "unknown"]


def _small_schedule(rng, *, optimise):
    schedule = Schedule(
        rng, *rng.choice([(1, 5), (1, 6), (2, 4), (2, 5), (3, 4), (3, 4), (3, 5), (4, 4)])
    )
    return schedule.finish(optimise=optimise), schedule.blocks


def schedules(seed):
    rng = random.Random(seed)
    model, blocks = _small_schedule(rng, optimise=rng.random() < 0.6)
    return _against_brute_force(model, rng, blocks, structural=True)


def large_schedules(seed):
    rng = random.Random(seed)
    schedule = Schedule(rng, rng.randint(4, 7), rng.randint(5, 6))
    model = schedule.finish(optimise=rng.random() < 0.7)
    return _against_cp_sat(model, rng, structural=True)


def rosters(seed):
    rng = random.Random(seed)
    optimise = rng.random() < 0.6
    if rng.random() < 0.5:
        roster = Rotation(seed, optimise=optimise)
    else:
        roster = Roster(seed, optimise=optimise, booleans=rng.random() < 0.3)
    if (costs := roster.solutions()) is None:
        return
    for _ in range(4):
        flags = _flags(rng, structural=True) | {"all_solutions": len(costs) <= _MOST_LISTED}
        outcome, case = _search(roster.text, flags, rng)
        found = outcome.values(*roster.names)
        assert set(found) <= costs.keys(), case
        if optimise:
            assert min(map(costs.get, found), default=0) == min(costs.values(), default=0), case
        elif flags["all_solutions"]:
            assert found == sorted(costs), case
        assert bool(found) == bool(costs), case
        assert outcome.complete or not (optimise or flags["all_solutions"] or not costs), case
        yield from _signs(outcome, flags)


def counts(seed):
    rng = random.Random(seed)
    make = rng.choice([networks.small_model, networks.tangled_model, networks.tiling_model, None])
    model, blocks = (make(rng), ()) if make else _small_schedule(rng, optimise=False)
    try:
        found = assignments(model, blocks)
    except TooLarge:
        return ["too large"]
    shown = [name for name in model.domains if name in model.outputs]
    expected = sorted({tuple(solution[name] for name in shown) for solution in found})
    for settings in rng.sample(SETTINGS, 2):
        mddg = from_flatzinc(model.text, settings)
        assert mddg.count() == len(expected), (settings, model.text)
        assert len(expected) > _MOST_LISTED or rows(mddg) == expected, (settings, model.text)
    return ["satisfiable" if expected else "unsatisfiable"]
