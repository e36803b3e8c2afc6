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
_MOST_TESTS = 2  # of integers in one clause, which are comparisons with a fixed value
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
    comparisons, seen, passed = set(starts), set[int](), set[int]()
    for start in starts if len(starts) >= 2 * _SHORTEST_CHAIN else ():
        if start in seen:
            continue
        seen.add(start)
        members, pairs, is_chain = [start], set(), True
        for index in members:  # which grows
            rule = rules[index]
            if type(rule) is Linear and index in comparisons:
                pairs.add(frozenset(scope(rule._replace(condition=TRUE))))
                own = [problem.atoms[abs(rule.condition)].variable]
            elif type(rule) is Clause:
                own = [problem.atoms[abs(literal)].variable for literal in rule.literals]
            else:
                is_chain = False
                continue
            booleans = [variable for variable in own if domains[variable] is BOOLEAN]
            is_chain = is_chain and len(own) - len(booleans) <= _MOST_TESTS
            for variable in booleans:
                if variable not in passed:
                    passed.add(variable)
                    fresh = [other for other in users(variable) if other not in seen]
                    seen.update(fresh)
                    members += fresh
        uses = Counter(variable for pair in pairs for variable in pair)
        if is_chain and len(pairs) >= _SHORTEST_CHAIN and max(uses.values()) == 1:
            yield from members
