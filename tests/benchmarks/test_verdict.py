"""Runs against the suite's answers, and solutions against Gecode."""

import pytest
from minizinc import Status

from benchmarks.checking import GecodeChecker
from benchmarks.suite import Instance, parse_answer
from benchmarks.timing import Run
from benchmarks.verdict import contradiction, judge


@pytest.mark.parametrize(
    ("answer", "status", "objective", "wrong"),
    [
        ("10..12", Status.OPTIMAL_SOLUTION, 10, False),
        ("10..12", Status.OPTIMAL_SOLUTION, 12, False),
        ("10..12", Status.OPTIMAL_SOLUTION, 13, True),
        ("10..12", Status.SATISFIED, 13, False),
        ("10..12", Status.SATISFIED, 9, True),
        ("10..12", Status.UNSATISFIABLE, None, True),
        ("10..12", Status.UNKNOWN, None, False),
        ("10..", Status.OPTIMAL_SOLUTION, 99, False),
        ("10..", Status.UNSATISFIABLE, None, False),
        ("10..", Status.UNBOUNDED, None, True),
        ("?", Status.OPTIMAL_SOLUTION, -3, False),
    ],
)
def test_a_minimum_against_a_range(answer, status, objective, wrong):
    instance = Instance("a/1", "minimize", parse_answer("minimize", answer), False, ())
    run = Run(status, 1, [] if objective is None else [{}], objective)
    assert (contradiction(instance, run) is not None) == wrong


@pytest.mark.parametrize(
    ("solution", "objective", "seconds", "verdict"),
    [
        ({"word": [2, 1, 2, 1]}, 6, 1, "solved"),
        ({"word": [2, 1, 2, 1]}, 6, 11, "unsolved"),
        ({"word": [2, 1, 1, 1]}, 6, 1, "wrong"),
        ({"word": [2, 2, 1, 1]}, 6, 1, "wrong"),
        ({"word": "text"}, 6, 1, "unchecked"),
    ],
)
def test_an_optimum_counts_if_it_is_real_and_in_time(
    driver, models, solution, objective, seconds, verdict
):
    files = (models / "most.mzn", models / "four.dzn")
    instance = Instance("a/1", "maximize", parse_answer("maximize", "6"), False, files)
    run = Run(Status.OPTIMAL_SOLUTION, seconds, [solution], objective)
    assert judge(instance, run, GecodeChecker(driver, seconds=60), limit=10)[0] == verdict
