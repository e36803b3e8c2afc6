"""Readings of a row's variables as terms of its diagram's layers, which may each fuse several."""

from collections.abc import Iterable
from math import gcd

from cp_solver.rows.operands import Operands, Reading
from decision_diagrams import MAX_VALUE
from decision_diagrams._conjunction import CONSTANT, Conjunction, Rule, Symbols


class Layers:
    """A fused layer is a new base variable, of which those in its run are functions."""

    def __init__(self, operands: Operands, conjunction: Conjunction) -> None:
        self._pool = pool = operands.pool
        self._moved: dict[int, tuple[int, tuple[int, ...]]] = {}
        bases, variables = [], iter(conjunction.variables)
        for run in conjunction.runs:
            base = next(variables)
            if len(run) > 1:
                members = [base, *(next(variables) for _ in run[1:])]
                base, _ = operands.new_base(0, pool.intern(tuple(range(len(run[0])))))
                self._moved.update((x, (base, own)) for x, own in zip(members, run, strict=True))
            bases.append(base)
        bases += variables
        priced = zip(conjunction.variables, conjunction.prices, strict=True)
        prices = self.added([(base, pool.intern(own)) for base, own in priced if any(own)])
        self.conjunction = Conjunction(conjunction.mdd, bases, [prices.get(x, ()) for x in bases])
        """The same with one variable for each layer."""

    def base_of(self, base: int) -> int:
        return self._moved.get(base, (base,))[0]

    def read(self, reading: Reading) -> Reading:
        if (moved := self._moved.get(reading[0])) is None:
            return reading
        return moved[0], self._pool.picked(reading[1], moved[1])

    def added(self, readings: Iterable[Reading]) -> dict[int, Symbols]:
        """Their sum, with one term for each layer."""
        terms: dict[int, Symbols] = {}
        for base, symbols in map(self.read, readings) if self._moved else readings:
            terms[base] = self._pool.added(terms[base], symbols) if base in terms else symbols
        return terms

    def sums(self, rules: Iterable[Rule]) -> list[Rule]:
        """In a normal form, so that limits on one sum are one rule however each was written."""
        pool = self._pool
        limits: dict[object, Rule] = {}
        for rule in rules:
            assert type(rule.language) is tuple
            terms = self.added(zip(rule.variables, rule.symbols, strict=True))
            shift = sum([symbols[0] for symbols in terms.values()])
            steps = {base: pool.extents[id(own)].step for base, own in sorted(terms.items())}
            bases = [base for base, step in steps.items() if step] or [CONSTANT]
            first = terms.get(bases[0], (0,))
            factor = gcd(*steps.values()) or 1
            factor *= -1 if next((x for x in first if x != first[0]), first[0]) < first[0] else 1
            symbols = [pool.levelled(terms.get(base, first), factor) for base in bases]
            low, high = (limit - shift for limit in rule.language[:: 1 if factor > 0 else -1])
            low, high = max(-(-low // factor), -MAX_VALUE), min(high // factor, MAX_VALUE)
            key: object = (*bases, *map(id, symbols))
            if (twin := limits.get(key)) is not None:
                assert type(twin.language) is tuple
                if max(low, twin.language[0]) <= min(high, twin.language[1]):
                    low, high = max(low, twin.language[0]), min(high, twin.language[1])
                else:
                    key = len(limits)
            limits[key] = Rule(bases, symbols, (low, high))
        return list(limits.values())
