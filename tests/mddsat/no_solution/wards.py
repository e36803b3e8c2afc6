"""Small random wards in many spellings, each statement with its meaning in plain Python."""

import random
from itertools import pairwise, product
from typing import NamedTuple

NURSES, DAYS, SHIFTS, OFF = range(3), range(3), (1, 2, 3), 3


class Demand(NamedTuple):
    day: int
    shifts: tuple[int, ...]
    low: int
    high: int

    def staff(self, roster):
        return sum(row[self.day] in self.shifts for row in roster)


class Ward:
    """The line of each request and demand is its key. A row of days off obeys every rule."""

    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        self._lines = [
            'include "globals.mzn";',
            "array [0..2, 0..2] of var 1..3: x;",
            "function var bool: works(int: n, int: d) = x[n, d] != 3;",
        ]
        self.requests, self.demands = {}, {}
        self._banned = rng.choice([(2, 1), (1, 1), (2, 2)])
        self._most = rng.randint(1, 2)
        self._rules()
        for _ in range(rng.randint(1, 6)):
            self._request(rng.choice(NURSES), rng.choice(DAYS), rng.choice(SHIFTS))
        for day, shift in rng.sample(list(product(DAYS, (1, 2))), rng.randint(2, 5)):
            self._demand(day, shift, rng.choice([1, 1, 2]))
        self.weights = [[rng.randint(0, 3) for _ in DAYS] for _ in NURSES]
        terms = (f"{self.weights[n][d]} * x[{n}, {d}]" for n in NURSES for d in DAYS)
        self.text = "\n".join([*self._lines, f"solve minimize {' + '.join(terms)};"])

    def _post(self, constraint):
        self._lines.append(f"constraint {constraint};")
        return len(self._lines)

    def _rules(self):
        (a, b), most = self._banned, self._most
        successions = [
            f"forall (d in 0..1) (x[n, d] = {a} -> x[n, d + 1] != {b})",
            f"forall ([not (x[n, d] = {a} /\\ x[n, d + 1] = {b}) | d in 0..1])",
        ]
        loads = [
            f"sum (d in 0..2) (works(n, d)) <= {most}",
            f"sliding_sum(0, {most}, 3, [works(n, d) | d in 0..2])",
            f"let {{ var 0..{most}: t = sum (d in 0..2) (works(n, d)) }} in t >= 0",
        ]
        both = f"{self._rng.choice(successions)} /\\ {self._rng.choice(loads)}"
        self._post(f"forall (n in 0..2) ({both})")

    def _request(self, n, d, shift):
        text, allowed = self._rng.choice(
            [
                (f"not works({n}, {d})", {OFF}),
                (f"x[{n}, {d}] = {shift}", {shift}),
                (f"x[{n}, {d}] != {shift}", {*SHIFTS} - {shift}),
                (f"x[{n}, {d}] in {{1, 3}}", {1, 3}),
                (f"x[{n}, {d}] > 1", {2, 3}),
            ]
        )
        self.requests[self._post(text)] = n, d, allowed

    def _demand(self, d, s, k):
        total, column = f"sum (n in 0..2) (x[n, {d}] = {s})", f"x[.., {d}]"
        text, shifts, low, high = self._rng.choice(
            [
                (f"count({column}, {s}) >= {k}", [s], k, 3),
                (f"count({column}, {s}) >= 4", [s], 4, 4),
                (f"count({column}, {s}, {k})", [s], k, k),
                (f"{total} in {k}..{k + 1}", [s], k, k + 1),
                (f"{total} = {k}", [s], k, k),
                (f"{k - 1} < {total}", [s], k, 3),
                (f"sum (n in 0..2) (works(n, {d})) >= {k + 1}", [1, 2], k + 1, 3),
                (f"exists (n in 0..2) (x[n, {d}] = {s})", [s], 1, 3),
                (f"global_cardinality_low_up({column}, [{s}], [{k}], [2])", [s], k, 2),
            ]
        )
        self.demands[self._post(text)] = Demand(d, tuple(shifts), low, high)

    def rosters(self):
        """All that obey the rules."""
        words = [
            word
            for word in product(SHIFTS, repeat=len(DAYS))
            if self._banned not in pairwise(word) and len(word) - word.count(OFF) <= self._most
        ]
        return product(words, repeat=len(NURSES))

    def losses(self, roster):
        """By line and by kind, what the roster gives up."""
        losses = {}
        for line, (n, d, allowed) in self.requests.items():
            losses[line, "refuse"] = int(roster[n][d] not in allowed)
        for line, demand in self.demands.items():
            losses[line, "short"] = max(0, demand.low - demand.staff(roster))
            losses[line, "exceed"] = max(0, demand.staff(roster) - demand.high)
        return {key: amount for key, amount in losses.items() if amount}

    def objective(self, roster):
        return sum(self.weights[n][d] * roster[n][d] for n in NURSES for d in DAYS)
