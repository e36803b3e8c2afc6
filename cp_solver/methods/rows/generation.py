"""Column generation. `kernel/relaxation/master.h` writes out the master problem."""

import math
from collections.abc import Generator, Sequence
from typing import NamedTuple, Protocol, TypeVar

from cp_solver import _kernel
from cp_solver.methods.rows.checking import Roster
from cp_solver.parameters import Parameters

_Result = TypeVar("_Result")
Pauses = Generator[None, None, _Result]
"""A computation that pauses often, so that other methods can take their turns."""

TOLERANCE = 1e-3
_MOST_PENALTY_GROWTH = 1e7
_HIGH_PENALTY_GROWTH = 20
_WORK_PER_PAUSE = 15
_ASCENT_ROUNDS = 8


class Goal(Protocol):
    """The range of objectives that is wanted, which narrows as rosters are offered."""

    @property
    def least(self) -> int: ...

    @property
    def most(self) -> int: ...

    def offer(
        self, roster: Roster, objective: int, is_sure: bool, scalars: Sequence[int] = ()
    ) -> None: ...


class Settled(NamedTuple):
    bound: int  # exact only if that was asked for
    value: float  # of the solved master; infinite if it has no solution within the limit

    @property
    def is_solved(self) -> bool:
        return self.value < math.inf


class Generation:
    def __init__(self, relaxation: _kernel.Relaxation, parameters: Parameters, seed: int) -> None:
        self.master = _kernel.Master(relaxation, seed)
        self.row_groups = relaxation.row_groups
        self.has_windows = relaxation.has_windows
        self.parameters = parameters
        self.solves = 0
        self.bound = -math.inf
        """The best exact bound that the present `settle` has met."""
        self._efforts = parameters.pricing if relaxation.has_resources else parameters.pricing[:1]
        self._most_penalty = _MOST_PENALTY_GROWTH * self.master.penalty
        self._high_penalty = _HIGH_PENALTY_GROWTH * self.master.penalty
        self._counted = 0
        self._typical_cost = relaxation.typical_cost

    def work(self) -> int:
        """Since the last call."""
        counted, self._counted = self._counted, self.master.work
        return self._counted - counted + _WORK_PER_PAUSE

    def add_roster(self, roster: Roster) -> None:
        for group, word in zip(self.row_groups, roster, strict=True):
            self.master.add(group, word)

    def solve(self) -> Pauses[float]:
        """The master's value over the columns that are known."""
        while not self.master.solve(self.parameters.turn):
            yield
        self.solves += 1
        yield
        return self.master.value()

    def ascend(self) -> int:
        """A few rounds of `kernel/relaxation/ascent.h`. Returns a bound."""
        stiffness, step = self.parameters.ascent
        _, bound, _, _ = self.master.ascend(
            _ASCENT_ROUNDS, stiffness * self._typical_cost, step, self._efforts[0]
        )
        return bound

    def settle(self, least: int, most: int, *, proves: bool) -> Pauses[Settled]:
        """Generate columns until the objective, rounded up, is known, or is known to pass `most`.

        `least` is a value that is good enough. Unless it `proves`, it trusts quick pricing.
        """
        master, smoothing = self.master, self.parameters.smoothing
        efforts = self._efforts if proves else self._efforts[: self.parameters.heuristic_efforts]
        bound = master.price(1, efforts[0])[1]
        self.bound, tried = bound, -math.inf
        patience, credit = self.solves + self.parameters.ascent_delay, 0.0
        while True:
            estimate = max(-(2.0**62), min(master.centre_value, 2.0**62))
            guess = max(bound, math.ceil(estimate - TOLERANCE))
            if (bound if proves else guess) > most:
                return Settled(bound if proves else guess, math.inf)
            before = master.work
            value = yield from self.solve()
            is_feasible = not master.breach()
            if is_feasible and value <= max(least, bound if proves else guess) + TOLERANCE:
                return Settled(bound if proves else guess, value)
            if (
                proves
                and guess > max(bound, tried)
                and (guess > most or (is_feasible and value <= guess + TOLERANCE))
            ):
                # By quick pricing the best duals so far end it, which exact pricing can confirm.
                tried = guess
                for effort in efforts[1:]:
                    _, exact, estimate, _ = master.price(1, effort)
                    self.bound = bound = max(bound, exact)
                    yield
                    if exact >= guess or estimate < guess - 1 + TOLERANCE:
                        break
                continue
            if self.solves > patience:
                credit += self.parameters.ascent_share * (master.work - before)
            while credit > 0 and bound <= most:
                before = master.work
                self.bound = bound = max(bound, self.ascend())
                credit -= master.work - before
                yield
            if master.recall():
                continue
            added = 0
            # While the master breaks links, a higher penalty is a cheaper cure than exact pricing.
            own_efforts = (
                efforts if is_feasible or master.penalty > self._high_penalty else efforts[:1]
            )
            for share, effort in [
                (smoothing, efforts[0]),
                *((0, effort) for effort in own_efforts),
            ]:
                added, exact, own, lower = master.price(share, effort)
                self.bound = bound = max(bound, exact)
                if added or bound > most or (not share and lower > own - TOLERANCE):
                    break
                yield
            if added or bound > most:
                continue
            if is_feasible:
                return Settled(bound if proves else max(bound, math.ceil(value - TOLERANCE)), value)
            if not proves and master.penalty > self._high_penalty:
                return Settled(most + 1, math.inf)
            if master.refute(own_efforts[-1]):
                return Settled(most + 1, math.inf)
            if master.penalty > self._most_penalty:
                return Settled(bound, math.inf)
            master.raise_penalty()

    def offer(self, goal: Goal, roster: Roster, objective: int, is_sure: bool) -> None:
        """The solved master's roster, with its scalars if they are whole."""
        goal.offer(
            roster, objective, is_sure, list(map(round, self.master.scalars())) if is_sure else ()
        )

    def roster(self) -> Roster | None:
        """The solved master's, if it uses each column a whole number of times."""
        words: list[tuple[int, Sequence[int]]] = []
        for column, group, weight in self.master.weights():
            if abs(weight - round(weight)) > 10 * TOLERANCE:
                return None
            words += [(group, self.master.word(column))] * round(weight)
        words.sort()
        is_whole = [group for group, _ in words] == self.row_groups
        return [word for _, word in words] if is_whole else None
