"""Chains of comparisons that put two sequences in lexicographic order.

Such a chain only breaks the symmetry of two rows, but it has so many small constraints that the
rows would seem to be one. So the search for rows leaves it out.
"""

from collections.abc import Iterator
from functools import cache

from cp_solver.atoms import BOOLEAN, TRUE
from cp_solver.constraints import Clause, Constraint, Linear
from cp_solver.rows.finding import Finder

_SHORTEST_CHAIN = 5
_MOST_TERMS = 24
# A chain has two or more comparisons for each pair, so it is enough to start from one in so many.
_STRIDE = 7


def _is_comparison(rule: Constraint) -> bool:
    """Of two values, each of which may be written out as a sum of its flags."""
    if type(rule) is not Linear or rule.condition == TRUE:
        return False
    if len(rule.terms) + len(rule.literal_terms) > _MOST_TERMS:
        return False
    weights = sorted([weight for weight, _ in (*rule.terms, *rule.literal_terms)])
    return weights == [-weight for weight in reversed(weights)]


def ordering_chains(finder: Finder) -> Iterator[int]:
    """Their constraints. A chain compares disjoint pairs, under Booleans of its own."""
    walker = _Walker(finder)
    starts = [
        index
        for index, rule in enumerate(finder.problem.constraints)
        if (type(rule) is Clause and len(rule.literals) == 3)
        or (type(rule) is Linear and rule.condition != TRUE)
    ]
    for start in starts[::_STRIDE]:
        yield from walker.chain_from(start)


class _Walker:
    def __init__(self, finder: Finder) -> None:
        self._finder = finder
        self._rules = finder.problem.constraints
        self._is_private = cache(self._has_only_chain_users)
        self._walks: dict[int, int] = {}  # by Boolean, the start of the walk that has passed it

    def _has_only_chain_users(self, variable: int) -> bool:
        finder = self._finder
        return finder.problem.domains[variable] is BOOLEAN and all(
            type(rule) is Clause
            or (type(rule) is Linear and finder.tested[abs(rule.condition)] == variable)
            for rule in map(self._rules.__getitem__, finder.graph.users(variable))
        )

    def _parts(self, rule: Constraint) -> tuple[list[int], frozenset[int]] | None:
        """Its own Booleans, and the variables that it compares. None if it is in no chain."""
        tested = self._finder.tested
        if type(rule) is Clause:
            own = [tested[abs(x)] for x in rule.literals if self._is_private(tested[abs(x)])]
            read = [x for x in rule.literals if tested[abs(x)] not in own]
            if len(read) < 2:
                return own, frozenset()
            is_pair = len(read) == 2 and read[0] * read[1] < 0
            return (own, frozenset([tested[abs(x)] for x in read])) if is_pair else None
        if type(rule) is Linear and _is_comparison(rule):
            condition = tested[abs(rule.condition)]
            if self._is_private(condition):
                return [condition], frozenset(self._finder.scope(rule) - {condition})
        return None

    def chain_from(self, start: int) -> list[int]:
        """Empty if there is none, or if an earlier walk has met it."""
        members, seen = [start], {start}
        pairs: dict[int, frozenset[int]] = {}  # by each of its variables
        tests: set[int] = set()
        for index in members:  # which grows
            if (parts := self._parts(self._rules[index])) is None:
                return []
            own, pair = parts
            if any(pairs.setdefault(variable, pair) != pair for variable in pair):
                return []
            tests |= set() if pair else self._finder.scope(self._rules[index]).difference(own)
            for variable in own:
                if variable not in self._walks:
                    self._walks[variable] = start
                    members += (fresh := sorted(set(self._finder.graph.users(variable)) - seen))
                    seen.update(fresh)
                elif self._walks[variable] != start:
                    return []
        # A comparison with a fixed value tests one variable alone.
        length = len({pair for pair in pairs.values() if len(pair) > 1})
        return members if length >= max(_SHORTEST_CHAIN, 4 * len(tests - pairs.keys())) else []
