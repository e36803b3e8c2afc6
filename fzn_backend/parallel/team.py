"""Workers on threads, whose findings reach the calling thread in one stream."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Generic, TypeVar

from fzn_backend.errors import InputError
from fzn_backend.parallel.pool import Pool
from propagator.sharing import Cancelled, Exchange

_Finding = TypeVar("_Finding")

Worker = Generator[Sequence[_Finding], None, bool]
"""Yields findings in batches, and returns whether it has proved that nobody will find any more.

A batch is in the stream by the time that the worker goes on. So whatever it does then, such as
forbidding that solution, can only lead to a proof that comes later in the stream.
"""

# Batches that may wait for the caller, who may be waiting for the reader of the output.
_BACKLOG = 4
# A signal that reaches another thread does not wake the main one.
_SIGNAL_CHECK_S = 0.05
# A worker within an LP solve notices only afterwards that it has been cancelled.
_FAREWELL_S = 0.01


class Team(Generic[_Finding]):
    """The calling thread does not search, so it is free to print and to take signals."""

    def __init__(self, log: Callable[[str], None]) -> None:
        self.exchange = Exchange()
        self.pool = Pool()
        self.workers = 0
        self._log = log
        self._threads: list[Thread] = []
        self._is_over = Event()
        # A stop can interrupt the caller anywhere, so it may take no lock in Python code.
        self._stream: SimpleQueue[Sequence[_Finding] | BaseException | None] = SimpleQueue()
        self._room: SimpleQueue[None] = SimpleQueue()
        for _ in range(_BACKLOG):
            self._room.put(None)

    def findings(
        self, first: Worker[_Finding], helpers: Iterable[Worker[_Finding]], head_start: float
    ) -> Iterator[_Finding]:
        """All findings up to the first proof. Closing this ends the workers.

        `helpers` is iterated on a thread of its own once the first has had so many seconds.
        """
        try:
            self._employ(first)
            self._start(lambda: self._recruit(helpers, head_start))
            while (batch := self._next_batch()) is not None:
                self._room.put(None)
                yield from batch
        finally:
            self._dismiss()

    def _next_batch(self) -> Sequence[_Finding] | None:
        while True:
            try:
                message = self._stream.get(timeout=_SIGNAL_CHECK_S)
            except Empty:
                continue
            if isinstance(message, BaseException):
                raise message
            return message

    def _start(self, work: Callable[[], None]) -> None:
        def report_faults() -> None:
            try:
                work()
            except Cancelled:
                pass
            except BaseException as error:
                self._stream.put(error)

        thread = Thread(target=report_faults, name="mddsat worker")
        try:
            thread.start()
        except RuntimeError as error:  # there is no room for its stack
            raise MemoryError from error
        self._threads.append(thread)

    def _employ(self, worker: Worker[_Finding]) -> None:
        self._start(lambda: self._drive(worker))
        self.workers += 1

    def _recruit(self, helpers: Iterable[Worker[_Finding]], head_start: float) -> None:
        if self._is_over.wait(head_start):
            return
        try:
            for helper in helpers:
                if self.exchange.is_cancelled:
                    return
                self._employ(helper)
        except (MemoryError, InputError):  # the latter refuses an encoding that would not fit
            self._log("there is no memory for more workers")

    def _drive(self, worker: Worker[_Finding]) -> None:
        while not self.exchange.is_cancelled:
            try:
                batch = next(worker)
            except StopIteration as ending:
                if ending.value:
                    self._stream.put(None)
                return
            if batch:
                self._room.get()
                self._stream.put(batch)
        self._room.put(None)  # for the next one that waits
        worker.close()

    def _dismiss(self) -> None:
        self.exchange.cancel()
        self._is_over.set()
        self.pool.close()
        self._room.put(None)
        deadline = time.monotonic() + _FAREWELL_S
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))
