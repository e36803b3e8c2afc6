"""The interface of a search method."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from cp_solver.methods.worker import Worker

Steps = Iterator[int]
"""Does a moment's work at a time, and yields how much that was."""


class Pause(int):
    """Work that a method gives up unspent, to wait for something or to save for a costly start."""


class Method(ABC):
    """A way to find solutions or bounds. It deals with the worker's board, and knows no other."""

    weight = 1.0
    """Its claim to time before its gains count. A method may change this as it learns."""

    def __init__(self, worker: Worker) -> None:
        """Do nothing costly here: the method may turn out not to apply."""
        self.worker = worker
        self.board = worker.board
        self.parameters = worker.parameters

    def applies(self) -> bool:
        """Whether the method can help with the worker's problem."""
        return True

    @abstractmethod
    def steps(self) -> Steps:
        """The search, which ends when the method has nothing more to give.

        It should yield right after posting a solution. It is never resumed on a closed board, but
        on a team the board can change, or close, in the middle of a step.
        """
