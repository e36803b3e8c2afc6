"""From a fractional master to a roster, by fixing columns and pricing again."""

import math
import random

from cp_solver.methods.rows.generation import TOLERANCE, Generation, Goal, Pauses


def dive(generation: Generation, goal: Goal, rng: random.Random) -> Pauses[None]:
    """Look for a roster within the master's limits, and offer it. The columns stay fixed.

    Each step rounds up one of the largest fractions: the first that keeps the objective, or else
    the one that raises it least.
    """
    master, parameters, least = generation.master, generation.parameters, goal.least
    fixed: dict[int, int] = {}
    node = yield from generation.settle(least, goal.most, proves=False)
    while node.is_solved and (value := math.ceil(node.value - TOLERANCE)) <= goal.most:
        if (roster := generation.roster()) is not None:
            generation.offer(goal, roster, value, not master.fractions())
            return
        least, ranked = max(least, value), []
        for column, _, weight in master.weights():
            whole = int(weight + 10 * TOLERANCE)
            if whole > fixed.get(column, 0):
                master.fix(column, whole)
                fixed[column] = whole
            if weight - whole > TOLERANCE:
                ranked.append(
                    ((weight - whole) * (1 + parameters.diving_noise * rng.random()), column)
                )
        ranked.sort(reverse=True)
        trials: list[tuple[int, int, int]] = []
        for rank, (_, column) in enumerate(ranked[: parameters.diving_tries]):
            times = fixed.get(column, 0)
            master.fix(column, times + 1)
            node = yield from generation.settle(least, least, proves=False)
            if node.is_solved and node.value <= least + TOLERANCE:
                fixed[column] = times + 1
                break
            trials.append((node.bound, rank, column))
            master.fix(column, times)
        else:
            if not trials:
                return
            *_, column = min(trials)
            fixed[column] = fixed.get(column, 0) + 1
            master.fix(column, fixed[column])
            node = yield from generation.settle(least, goal.most, proves=False)
