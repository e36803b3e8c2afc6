"""A short seeded run of each fuzzer, which must reach what it is made for."""

import pytest

from tests.fuzzing import solver
from tests.fuzzing.campaign import Campaign
from tests.fuzzing.targets import READERS, TARGETS

RUNS = {
    **dict.fromkeys(READERS, (60, {"used", "refused"})),
    "models": (10, {"auto", "eager"}),
    "tangles": (4, {"failures"}),
    "extremes": (8, {"satisfiable"}),
    "unbounded": (8, {"satisfiable"}),
    "tilings": (4, {"coverPaths"}),
    "rosters": (2, {"mergedRules"}),
    "schedules": (4, {"mergedRules", "lpSolves"}),
    "large-schedules": (1, {"auto"}),
    "explanations": (2, {"minimal"}),
    "counts": (4, {"satisfiable"}),
}


@pytest.mark.parametrize("name", TARGETS)
def test_the_first_cases_show_no_fault(name):
    cases, wanted = RUNS[name]
    for seed in range(10 * cases):
        wanted = wanted - set(TARGETS[name](seed))
        if seed + 1 >= cases and not wanted:
            break
    assert not wanted


def test_a_solver_that_loses_a_solution_is_caught(monkeypatch, capsys):
    def lossy(text, run=solver.run, **flags):
        outcome = run(text, **flags)
        return outcome._replace(solutions=outcome.solutions[:-1])

    monkeypatch.setattr(solver, "run", lossy)
    campaign = Campaign("models")
    campaign.run(TARGETS["models"], range(3), float("inf"))
    assert campaign.faults
    assert "FAULT AssertionError: models --seed " in capsys.readouterr().out
