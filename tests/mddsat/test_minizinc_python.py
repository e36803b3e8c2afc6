"""The registered solver under the `minizinc` package."""

import asyncio
import time
from datetime import timedelta
from itertools import pairwise, permutations
from pathlib import Path

import minizinc
import pytest

from tests.driver import HANG_SECONDS
from tests.mddsat.test_contract import CLIMB, PAIRS, PIGEONS, UNPROVABLE


@pytest.fixture
def instance(driver, minizinc_path, monkeypatch):
    for name in ("HOME", "MZN_SOLVER_PATH"):
        monkeypatch.setenv(name, driver.environment[name])
    solver = minizinc.Solver.lookup("mddsat", refresh=True)

    def of(text):
        made = minizinc.Instance(solver)
        made.add_string(text)
        return made

    return of


def descendants(pid="self"):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for path in lists for child in path.read_text().split()]
    return {process for child in children for process in (child, *descendants(child))}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_intermediate_solutions_and_statistics(instance):
    result = instance(CLIMB).solve(intermediate_solutions=True)
    values = [solution.objective for solution in result.solution]
    assert (values[0], values[-1], result.status) == (1, 6, minizinc.Status.OPTIMAL_SOLUTION)
    assert all(earlier < later for earlier, later in pairwise(values))
    statistics = result.statistics
    assert (statistics["objectiveBound"], statistics["solutions"]) == (6, len(values))
    assert isinstance(statistics["failures"], int)
    assert isinstance(statistics["solveTime"], timedelta)


def test_all_solutions_with_standard_and_own_flags(instance):
    flags = {"free_search": True, "random_seed": 3, "processes": 1, "strategy": "eager"}
    result = instance(PAIRS).solve(all_solutions=True, **flags, **{"no-merge": True})
    assert sorted((s.x, s.y) for s in result.solution) == list(permutations((1, 2, 3), 2))
    assert result.status is minizinc.Status.ALL_SOLUTIONS


def test_a_refusal_is_an_exception_with_its_cause(instance):
    with pytest.raises(minizinc.MiniZincError, match="float variable"):
        instance("var 0.0..1.0: rate;").solve()


def test_a_time_limit_before_any_solution_is_unknown(instance):
    result = instance(PIGEONS + "constraint not spare;").solve(time_limit=timedelta(seconds=0.5))
    assert (result.status, result.solution) == (minizinc.Status.UNKNOWN, None)


def test_a_time_limit_keeps_the_best_solution(instance):
    unprovable, milliseconds = instance(UNPROVABLE), 500
    # However slow the machine is, some limit leaves time for the first solution.
    while not (result := unprovable.solve(time_limit=timedelta(milliseconds=milliseconds))):
        milliseconds *= 2
        assert milliseconds < 1000 * HANG_SECONDS
    assert (result.status, result.objective) == (minizinc.Status.SATISFIED, 1)


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="needs Linux's /proc")
def test_cancelling_leaves_no_process(instance):
    before = descendants()

    async def cancel_after_a_solution():
        found = asyncio.Event()

        async def search():
            limit = timedelta(seconds=2 * HANG_SECONDS)
            async for _ in instance(UNPROVABLE).solutions(limit, intermediate_solutions=True):
                found.set()

        task = asyncio.create_task(search())
        await asyncio.wait_for(found.wait(), HANG_SECONDS)
        await asyncio.sleep(0.3)  # the driver overlooks a signal while it is passing output on
        started = descendants() - before
        task.cancel()
        await asyncio.wait([task], timeout=HANG_SECONDS)
        assert task.cancelled()
        return started

    started = asyncio.run(cancel_after_a_solution())
    assert len(started) >= 2  # MiniZinc and the solver
    deadline = time.monotonic() + HANG_SECONDS
    while any(map(is_running, started)):
        assert time.monotonic() < deadline
        time.sleep(0.01)
