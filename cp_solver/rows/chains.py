"""Chains of comparisons that put two sequences in lexicographic order.

Such a chain only breaks the symmetry of two rows, but it has so many small constraints that the
rows would seem to be one. So the search for rows leaves it out.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence, Set

from cp_solver.atoms import BOOLEAN, TRUE
from cp_solver.constraints import Clause, Constraint, Linear
from cp_solver.problem import Problem

_SHORTEST_CHAIN = 5
_LONGEST_CLAUSE = 4
_MOST_TERMS = 24


def _is_comparison(rule: Constraint) -> bool:
    """Of two values, each of which may be written out as a sum of its flags."""
    if type(rule) is not Linear or rule.condition == TRUE:
        return False
    if len(rule.terms) + len(rule.literal_terms) > _MOST_TERMS:
        return False
    weights = sorted([weight for weight, _ in (*rule.terms, *rule.literal_terms)])
    return weights == [-weight for weight in reversed(weights)]


def ordering_chains(
    problem: Problem,
    users: Callable[[int], Sequence[int]],
    scope: Callable[[Constraint], Set[int]],
) -> Iterator[int]:
    """Their constraints. A chain compares disjoint pairs, under Booleans of its own."""
    rules, domains = problem.constraints, problem.domains
    starts = [i for i, rule in enumerate(rules) if type(rule) is Linear and _is_comparison(rule)]
    comparisons, seen = set(starts), set[int]()
    for start in starts if len(starts) >= 2 * _SHORTEST_CHAIN else ():
        if start in seen:
            continue
        seen.add(start)
        members, pairs, is_chain = [start], set(), True
        for index in members:  # which grows
            rule = rules[index]
            own = scope(rule)
            if type(rule) is Linear and index in comparisons:
                pairs.add(pair := frozenset(scope(rule._replace(condition=TRUE))))
                own -= pair
            elif type(rule) is not Clause or len(rule.literals) > _LONGEST_CLAUSE:
                is_chain = False
                continue
            for variable in own:
                if domains[variable] is BOOLEAN:
                    fresh = [other for other in users(variable) if other not in seen]
                    seen.update(fresh)
                    members += fresh
        uses = Counter(variable for pair in pairs for variable in pair)
        if is_chain and len(pairs) >= _SHORTEST_CHAIN and max(uses.values()) == 1:
            yield from members
