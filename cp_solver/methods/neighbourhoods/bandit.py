"""A choice among ways to search that favours those with the most success for their work."""

from collections.abc import Iterable
from random import Random
from typing import Generic, TypeVar

_Arm = TypeVar("_Arm")

# What a try counts for after the next one. Less follows a change sooner, and remembers less.
_MEMORY = 0.99


class Bandit(Generic[_Arm]):
    """Thompson sampling: each arm's rate of success is drawn from what is known of it."""

    def __init__(self, arms: Iterable[_Arm], random: Random) -> None:
        self.arms = list(arms)
        self._random = random
        self._successes = [0.0] * len(self.arms)
        self._work = [0.0] * len(self.arms)
        self._tries = 0.0
        self._latest = 0

    def choose(self) -> _Arm:
        usual_work = (1 + sum(self._work)) / (1 + self._tries)
        rates = [
            self._random.gammavariate(1 + successes, 1 / (usual_work + work))
            for successes, work in zip(self._successes, self._work, strict=True)
        ]
        self._latest = rates.index(max(rates))
        return self.arms[self._latest]

    def reward(self, success: float, work: int) -> None:
        """For the latest choice. A usual success counts 1."""
        self._successes = [_MEMORY * x for x in self._successes]
        self._work = [_MEMORY * x for x in self._work]
        self._tries = _MEMORY * self._tries + 1
        self._successes[self._latest] += success
        self._work[self._latest] += work
