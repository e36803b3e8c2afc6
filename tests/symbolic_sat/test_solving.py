"""Whole solves, with their child processes."""

import os
import random
import signal
from functools import partial

import pytest

from benchmarks import sat_formulas
from encoders import Cnf
from symbolic_sat import cdcl, solving
from symbolic_sat.answer import Answer, WrongModelError
from symbolic_sat.race import Entrant, NoAnswerError, race
from symbolic_sat.solving import Options, solve
from tests.symbolic_sat.oracles import ignore, is_right, models, random_formula

PLENTY = 2**40


@pytest.fixture(autouse=True)
def _every_child_is_reaped(monkeypatch):
    pids, fork = [], os.fork

    def recording_fork():
        pids.append(fork())
        return pids[-1]

    monkeypatch.setattr(os, "fork", recording_fork)
    yield
    for pid in pids:
        with pytest.raises(ChildProcessError):
            os.waitpid(pid, os.WNOHANG)


def test_auto_agrees_with_enumeration():
    rng = random.Random(1)
    for _ in range(12):
        cnf = random_formula(rng)
        assert is_right(solve(cnf, Options(), ignore).model, models(cnf))


@pytest.mark.parametrize("method", ["auto", *solving.METHODS])
def test_sparse_variables_keep_their_numbers(method):
    cnf = Cnf(10**5, [[7], [-7, 99_999], [-99_999, -500]])
    assert solve(cnf, Options(method), ignore).model == [7, 99_999]


def test_a_symbolic_method_answers_what_cadical_cannot(monkeypatch):
    monkeypatch.setattr(solving, "_HEAD_START_SECONDS", 0)
    lines = []
    assert solve(sat_formulas.pigeonhole(11), Options(), lines.append).model is None
    assert lines[-1] in ("answered by: zdd", "answered by: bdd")


def test_mixed_horn_goes_to_cadical_alone(monkeypatch):
    monkeypatch.setattr(cdcl, "solve", lambda cnf: bytearray(2**60))
    count, clauses = sat_formulas.pigeonhole(3)
    assert solve(Cnf(count, clauses), Options(), ignore).model is None
    with pytest.raises(NoAnswerError):
        solve(Cnf(count, [[-literal for literal in each] for each in clauses]), Options(), ignore)


def test_a_wrong_model_is_never_returned(monkeypatch):
    monkeypatch.setattr(cdcl, "solve", lambda cnf: Answer([1]))
    with pytest.raises(WrongModelError, match="clause 2"):
        solve(Cnf(2, [[1], [2]]), Options("cdcl"), ignore)


def test_the_first_result_ends_the_race():
    long_result = list(range(100_000))
    entrants = [Entrant("stuck", signal.pause), Entrant("late", lambda: long_result, delay=0.01)]
    assert race(entrants, PLENTY, ignore) == ("late", long_result)


def test_failures_are_reported_and_let_the_next_start_early():
    entrants = [
        Entrant("killed", lambda: os.kill(os.getpid(), signal.SIGKILL)),
        Entrant("faulty", partial(int, None), delay=1000),
        Entrant("greedy", partial(bytearray, 2**60), delay=1000),
    ]
    lines = []
    with pytest.raises(NoAnswerError):
        race(entrants, PLENTY, lines.append)
    assert lines[0] == "killed gave up: Killed"
    assert lines[1].startswith("faulty gave up: TypeError")
    assert lines[2:] == ["greedy gave up: out of memory"]
