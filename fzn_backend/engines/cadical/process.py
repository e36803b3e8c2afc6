"""CaDiCaL in a child process, since nothing short of ending the process can interrupt it."""

import ctypes
import os
import signal
import sys
from array import array
from collections.abc import Sequence
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NamedTuple, NoReturn

from pysat.solvers import Cadical195

from fzn_backend.cnf.formula import Formula

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
_PR_SET_PDEATHSIG = 1
_OUT_OF_MEMORY = 12  # an exit code
# C++ aborts on an allocation that fails, and the system kills when it has no memory left.
_MEMORY_ENDINGS = (_OUT_OF_MEMORY, -signal.SIGABRT, -signal.SIGKILL)


class Answer(NamedTuple):
    is_satisfiable: bool | None  # None: the conflicts ran out
    true_variables: frozenset[int]  # among the watched ones
    counters: dict[str, int]

    def holds(self, literal: int) -> bool:
        return (abs(literal) in self.true_variables) == (literal > 0)


class Solver:
    """What runs in the child. Clauses come as words, and each ends with 0."""

    def __init__(
        self, words: "array[int]", watched: Sequence[int], phases: Sequence[int], seed: int
    ) -> None:
        self._watched = watched
        self._cadical = Cadical195()
        self._cadical.configure({"seed": seed % 2**30})
        self._add(words)
        self._cadical.set_phases(phases)

    def solve(
        self, words: "array[int]", assumptions: Sequence[int], conflicts: int | None
    ) -> Answer:
        cadical = self._cadical
        self._add(words)
        if conflicts is None:
            verdict = cadical.solve(assumptions)
        else:
            cadical.conf_budget(conflicts)
            verdict = cadical.solve_limited(assumptions)
        model = cadical.get_model() if verdict else ()
        # The model ends at the last variable that is in a clause.
        true = frozenset(x for x in self._watched if x <= len(model) and model[x - 1] > 0)
        return Answer(verdict, true, cadical.accum_stats())

    def _add(self, words: "array[int]") -> None:
        start = 0
        while start < len(words):
            end = words.index(0, start)
            self._cadical.add_clause(words[start:end])
            start = end + 1


class CadicalProcess:
    """A solver that follows a growing formula, and takes the clauses out of it.

    The child starts at the first `solve`. Use this as a context, whose end is the child's.
    """

    def __init__(
        self, formula: Formula, watched: Sequence[int], phases: Sequence[int], seed: int
    ) -> None:
        self._formula = formula
        self._watched = watched
        self._phases = phases
        self._seed = seed
        self._child: tuple[int, Connection] | None = None

    def __enter__(self) -> "CadicalProcess":
        return self

    def __exit__(self, *_: object) -> None:
        self._end()

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> Answer:
        if self._child is None:
            self._start()
        assert self._child is not None
        _, connection = self._child
        try:
            connection.send((self._take_clauses(), assumptions, conflicts))
            answer: Answer = connection.recv()
        except (EOFError, OSError):
            code = self._end(is_ending=True)
            if code in _MEMORY_ENDINGS:
                raise MemoryError from None
            raise RuntimeError(f"CaDiCaL's process ended with the code {code}") from None
        return answer

    def _take_clauses(self) -> "array[int]":
        words, self._formula.words = self._formula.words, array("i")
        return words

    def _start(self) -> None:
        # No stop may come before the child is on record. The child keeps these signals blocked: it
        # is for the parent to act on one that is sent to both.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            ours, theirs = Pipe()
            parent, words = os.getpid(), self._take_clauses()
            pid = os.fork()
            if pid == 0:
                ours.close()
                self._live_as_child(parent, theirs, words)
            theirs.close()
            self._child = pid, ours
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _end(self, *, is_ending: bool = False) -> int:
        """Returns the child's exit code, or the negative of the signal that ended it."""
        if self._child is None:
            return 0
        (pid, connection), self._child = self._child, None
        if not is_ending:
            os.kill(pid, signal.SIGKILL)
        connection.close()
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])

    def _live_as_child(self, parent: int, connection: Connection, words: "array[int]") -> NoReturn:
        code = 1
        try:
            if sys.platform == "linux":  # so that even a parent that is killed leaves no child
                ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
            if os.getppid() == parent:
                self._serve(connection, words)
        except MemoryError:
            code = _OUT_OF_MEMORY
        finally:
            os._exit(code)

    def _serve(self, connection: Connection, words: "array[int]") -> NoReturn:
        solver = Solver(words, self._watched, self._phases, self._seed)
        while True:
            connection.send(solver.solve(*connection.recv()))
