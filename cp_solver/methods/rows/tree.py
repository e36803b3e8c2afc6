"""The search tree of branch and price.

A branch limits a quantity: how many rows of a group take a value at a layer, a link's total, or a
scalar. That keeps alike rows alike, and pricing a shortest path. The two sides of a branch leave
out no whole number, so if nodes are dropped only by exact bounds, the least bound of those that are
left holds for every solution.
"""

import heapq
import math
import random
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from cp_solver.methods.rows.diving import dive
from cp_solver.methods.rows.generation import TOLERANCE, Generation, Goal, Pauses, Settled

Quantity = tuple[int, int, int]
"""Its kind, its group or number, and for a tally the choice."""
Limits = Mapping[Quantity, tuple[int, int]]

_TALLY, _SCALAR = 0, 2
_LEAST_GAIN = 1e-3
_NOISE = 0.2


class _Side(NamedTuple):
    quantity: Quantity
    ends: tuple[int, int]
    is_up: bool
    distance: float  # that the amount has to move


class _Node(NamedTuple):
    bound: int
    age: int  # the youngest goes first, so that the search is depth first among equal bounds
    limits: Limits
    duals: Sequence[float]  # of its parent
    value: float  # of its parent
    side: _Side | None


class Tree:
    """Its nodes hold every wanted solution if it `proves`, and otherwise most likely."""

    def __init__(
        self, generation: Generation, goal: Goal, rng: random.Random, *, proves: bool
    ) -> None:
        self._generation = generation
        self._master = generation.master
        self._parameters = generation.parameters
        self._goal = goal
        self._rng = rng
        self._proves = proves
        self._open = [_Node(goal.least, 0, {}, self._master.centre, -math.inf, None)]
        self._ages = count(-1, -1)
        self._undivided: float = math.inf  # the least bound of a node that could not be split
        self._rates: dict[tuple[Quantity, bool], float] = {}  # the gain for each unit of distance
        self.nodes = self.dives = 0

    @property
    def bound(self) -> float:
        return min(self._undivided, self._open[0].bound if self._open else math.inf)

    @property
    def has_work(self) -> bool:
        return bool(self._open) and self._open[0].bound <= self._goal.most

    def step(self, *, dives: bool = False) -> Pauses[None]:
        """Settle the best node, and split it. With `dives`, also dive from it."""
        node, master, goal = self._open[0], self._master, self._goal
        self.nodes += 1
        most = goal.most
        if (settled := (yield from self._settle(node))) is None:
            heapq.heappop(self._open)
            return
        bound = max(node.bound, settled.bound)
        if node.side is not None:
            gain = min(settled.value, most + 1) - node.value
            self._note_rate(node.side, gain)
        sides: Sequence[_Side] = ()
        duals = master.centre
        if settled.is_solved and bound <= goal.most:
            fractions = master.fractions()
            roster = self._generation.roster()
            # The engine can round a few scalars, if rows tell it the rest.
            if roster is not None and sum(own[0][0] == _SCALAR for own in fractions) <= 2 * bool(
                roster
            ):
                self._generation.offer(
                    goal, roster, math.ceil(settled.value - TOLERANCE), not fractions
                )
            if bound <= goal.most:
                sides = yield from self._sides(fractions, node.limits, settled.value)
            # A dive cannot mend what the LP ignores.
            is_ripe = not any(is_urgent for _, _, is_urgent in fractions)
            if roster is None and ((dives and is_ripe) or not sides):
                self.dives += 1
                master.confine(list(node.limits.items()))
                master.centre = duals
                yield from dive(self._generation, goal, self._rng)
        heapq.heappop(self._open)
        if not sides:
            self._undivided = min(self._undivided, bound)
        for side in sides:
            limits = {**node.limits, side.quantity: side.ends}
            heapq.heappush(
                self._open, _Node(bound, next(self._ages), limits, duals, settled.value, side)
            )

    def _settle(self, node: _Node) -> Pauses[Settled | None]:
        """None if its limits contradict each other.

        Pricing within narrow windows is slow. So after a branch on a scalar they first stay loose,
        which is enough to drop the node or to show the next scalar to branch on.
        """
        generation, master, goal = self._generation, self._master, self._goal
        is_early = node.side is not None and node.side.quantity[0] == _SCALAR
        bound, duals = node.bound, node.duals
        for is_loose in (True, False) if is_early and generation.has_windows else (False,):
            if not master.confine(list(node.limits.items()), is_loose=is_loose):
                return None
            master.centre = duals
            settled = yield from generation.settle(
                max(goal.least, bound), goal.most, proves=self._proves
            )
            bound, duals = max(bound, settled.bound), master.centre
            if not is_loose or bound > goal.most:
                break
            if settled.is_solved and any(is_urgent for _, _, is_urgent in master.fractions()):
                break
        return settled._replace(bound=bound)

    def _note_rate(self, side: _Side, gain: float) -> None:
        key, rate = (side.quantity, side.is_up), max(gain, 0) / side.distance
        self._rates[key] = (self._rates.get(key, rate) + rate) / 2

    def _sides(
        self, fractions: Sequence[tuple[Quantity, float, bool]], limits: Limits, value: float
    ) -> Pauses[Sequence[_Side]]:
        """The branch that promises to lift both sides most (Achterberg's reliability branching).

        A few quantities that were never tried are tried on the columns at hand. The more promising
        side comes last.
        """
        master, most, rates = self._master, self._goal.most, self._rates
        urgent = [own for own in fractions if own[2]]
        amounts = {quantity: amount for quantity, amount, _ in urgent or fractions}
        random = self._rng.random

        def rank(quantity: Quantity) -> tuple[bool, float]:
            """A scalar or a total often switches a whole link."""
            return quantity[0] == _TALLY, abs(amounts[quantity] % 1 - 0.5) + _NOISE * random()

        def branch(quantity: Quantity) -> tuple[_Side, _Side]:
            (low, high), (below, part) = master.range_of(quantity), divmod(amounts[quantity], 1)
            down = _Side(quantity, (low, int(below)), False, part)
            return down, _Side(quantity, (int(below) + 1, high), True, 1 - part)

        def gain(quantity: Quantity, is_up: bool) -> float:
            distance = abs(is_up - amounts[quantity] % 1)
            return max(rates.get((quantity, is_up), 0), _LEAST_GAIN) * distance

        def promise(quantity: Quantity) -> float:
            return gain(quantity, False) * gain(quantity, True)

        if not amounts:
            return ()
        trials = self._parameters.branching_trials if self._proves and len(amounts) > 1 else 0
        untried = heapq.nsmallest(trials or 1, (x for x in amounts if (x, True) not in rates), rank)
        tried = heapq.nlargest(1, (x for x in amounts if (x, True) in rates), promise)
        # A trial narrows the master's ranges, so all sides are made before the first.
        branches = {quantity: branch(quantity) for quantity in tried + untried}
        for quantity in untried[:trials]:
            for side in branches[quantity]:
                reached = math.inf
                if master.confine([*limits.items(), (quantity, side.ends)]):
                    reached = yield from self._generation.solve()
                self._note_rate(side, min(reached, most + 1) - value)
        best = max(tried + untried[:trials] or untried, key=promise)
        return sorted(branches[best], key=lambda side: gain(best, side.is_up), reverse=True)
