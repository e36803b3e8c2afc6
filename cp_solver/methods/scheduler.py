"""Turns for the methods of one worker.

Each method has a clock, which its work moves on, and the one whose clock is furthest behind goes
next (stride scheduling: Waldspurger and Weihl 1995). A clock runs slowly for a method with a large
weight, or with large gains for its recent work. So time goes to what pays now, and no method
starves.
"""

from bisect import insort
from collections import deque
from collections.abc import Callable, Generator, Iterable
from operator import itemgetter

from cp_solver.methods.method import Method, Pause
from cp_solver.methods.worker import Worker

_WORK_OF_A_SWITCH = 20
# Over the whole run so far, a gain below this says nothing about a method.
_NEGLIGIBLE_GAIN = 0.01


class _Account:
    def __init__(self, method: Method, clock: float) -> None:
        self.method = method
        self.steps = method.steps()
        self.clock = clock
        self.recent_gain = 0.0
        self.recent_work = 1.0

    @property
    def yield_rate(self) -> float:
        return self.recent_gain / self.recent_work


class Scheduler:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._accounts: list[_Account] = []
        self._waiting: deque[tuple[int, Callable[[], Iterable[Method]]]] = deque()
        self._work = 0

    def add(self, method: Method) -> None:
        """Let a method take turns from now on, if it applies."""
        if method.applies():
            clock = min((account.clock for account in self._accounts), default=0)
            self._accounts.append(_Account(method, clock))

    def add_later(self, work: int, methods: Callable[[], Iterable[Method]]) -> None:
        """Ask for these methods after so much work in all, or when no other is left."""
        insort(self._waiting, (work, methods), key=itemgetter(0))

    def turns(self) -> Generator[None, None, None]:
        """Pause after each turn, until the board closes or no method has anything more to give."""
        board, next_handover = self._worker.board, 0
        while not board.is_closed and (self._accounts or self._waiting):
            if self._is_due():
                for method in self._waiting.popleft()[1]():
                    self.add(method)
            else:
                self._give_turn(min(self._accounts, key=lambda account: account.clock))
            if board.pending and board.interval:
                # Making a method can take long, so no solution waits for that.
                is_going_on = self._accounts and not (board.is_closed or self._is_due())
                if is_going_on and self._work < next_handover:
                    continue
                next_handover = self._work + board.interval
            yield

    def _is_due(self) -> bool:
        """Whether the first of the waiting methods are."""
        return bool(self._waiting) and (self._work >= self._waiting[0][0] or not self._accounts)

    def _give_turn(self, account: _Account) -> None:
        worker, parameters = self._worker, self._worker.parameters
        gain, chores = worker.gain, worker.chores
        work = next(account.steps, None)
        if work is None:
            self._accounts.remove(account)
            return
        if type(work) is Pause:
            account.clock += work / (account.method.weight * self._merit(account))
            return
        work += worker.chores - chores + _WORK_OF_A_SWITCH
        self._work += work
        fading = 0.5 ** (work / (parameters.memory * self._work))
        for other in self._accounts:
            other.recent_gain *= fading
            other.recent_work = max(1.0, other.recent_work * fading)
        account.recent_gain += worker.gain - gain
        account.recent_work += work
        account.clock += work / (account.method.weight * self._merit(account))

    def _merit(self, account: _Account) -> float:
        """The best yield earns 1 above the idle share, and less as all gains recede."""
        parameters, is_listing = self._worker.parameters, self._worker.job.is_listing
        idle = parameters.idle_share_when_listing if is_listing else parameters.idle_share
        best = max(other.yield_rate for other in self._accounts)
        return idle + account.yield_rate / (best + _NEGLIGIBLE_GAIN / max(self._work, 1))
