"""Domains for variables that were declared without one, since CP-SAT needs them."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from decision_diagrams import ValueSet
from fzn_backend.engines.cp_sat.conditions import INFINITY, Condition, Within, between
from fzn_backend.engines.cp_sat.predicates import LINEAR
from fzn_backend.model import Constraint, Model

# The product of two such values is still within CP-SAT's range.
_ASSUMED_RADIUS = 2**30
# A bound past this is of no use to CP-SAT. Dropping those keeps all sums well below `INFINITY`.
_LARGEST_BOUND = 2**64
# Bounds can creep for ever, as under x < y and y < x.
_MOST_NARROWINGS = 20
_COSTS_ARGUMENT = {"mddsat_cost_regular": 6, "mddsat_cost_mdd": 4}


class Domains(NamedTuple):
    sets: list[ValueSet]
    assumed: list[int]  # the variables with a made-up bound, beyond which nothing is proved


def finite_domains(model: Model) -> Domains:
    """The declared domains; else what sums and path costs imply; else a made-up range."""
    everything = ValueSet.interval(-INFINITY, INFINITY)
    sets = [everything if x.domain is None else x.domain for x in model.variables]
    undeclared = [i for i, x in enumerate(model.variables) if x.domain is None]
    if undeclared and all(sets):
        _narrow(model, sets)
    if not all(sets):
        return Domains([ValueSet()] * len(sets), [])
    assumed = [x for x in undeclared if INFINITY in (-sets[x].min, sets[x].max)]
    for x in assumed:
        low, high = sets[x].min, sets[x].max
        sets[x] = ValueSet.interval(
            low if low > -INFINITY else min(high, 0) - _ASSUMED_RADIUS,
            high if high < INFINITY else max(low, 0) + _ASSUMED_RADIUS,
        )
    return Domains(sets, assumed)


def _narrow(model: Model, sets: list[ValueSet]) -> None:
    rules: list[Within] = []
    watchers = defaultdict(list)
    for rule in map(_linear_consequence, model.constraints):
        if isinstance(rule, Within) and rule.values:
            for _, x in rule.terms:
                if model.variables[x].domain is None:
                    watchers[x].append(len(rules))
            rules.append(rule)
    narrowings = dict.fromkeys(watchers, 0)
    waiting = {index for indices in watchers.values() for index in indices}
    queue = deque(sorted(waiting))
    while queue:
        waiting.remove(queue[0])
        for x, implied in _implied_ranges(rules[queue.popleft()], sets):
            if narrowings.get(x, _MOST_NARROWINGS) >= _MOST_NARROWINGS or not sets[x] - implied:
                continue
            sets[x] &= implied
            if not sets[x]:
                return
            narrowings[x] += 1
            woken = sorted(set(watchers[x]) - waiting)
            waiting.update(woken)
            queue.extend(woken)


def _linear_consequence(constraint: Constraint) -> Condition | None:
    predicate, arguments = constraint.predicate, constraint.arguments
    if predicate in _COSTS_ARGUMENT:
        steps, costs = len(arguments[0]), arguments[_COSTS_ARGUMENT[predicate]] or [0]
        return between([(1, arguments[-1])], steps * min(costs), steps * max(costs))
    return LINEAR[predicate](None, *arguments) if predicate in LINEAR else None


def _implied_ranges(rule: Within, sets: list[ValueSet]) -> Iterator[tuple[int, ValueSet]]:
    """Each side of the rule is a sum with an upper limit, which caps one end of each variable."""
    for sign, limit in ((1, rule.values.max), (-1, -rule.values.min)):
        if limit == INFINITY:
            continue
        terms = [(sign * c, x) for c, x in rule.terms if c]
        ends = [sets[x].min if c > 0 else sets[x].max for c, x in terms]
        least = [
            None if abs(e) == INFINITY else c * e for (c, _), e in zip(terms, ends, strict=True)
        ]
        unlimited = least.count(None)
        slack = limit - sum(filter(None, least))
        for (c, x), own in zip(terms, least, strict=True):
            cap = (slack + (own or 0)) // abs(c)
            if unlimited == (own is None) and abs(cap) <= _LARGEST_BOUND:
                yield x, ValueSet.interval(*((-INFINITY, cap) if c > 0 else (-cap, INFINITY)))
