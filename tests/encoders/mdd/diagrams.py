"""Diagrams with the direct encoding of their variables, and their words by enumeration."""

import itertools
from typing import NamedTuple

from decision_diagrams import Mdd, ValueSet, from_edges, from_table
from encoders import encode_mdd


class Case(NamedTuple):
    mdd: Mdd
    values: list[dict[int, int]]
    words: set[tuple[int, ...]]

    @property
    def top(self):
        return max((abs(v) for layer in self.values for v in layer.values()), default=0)

    def encoded(self, encoding, **condition):
        """With the exactly-one of each layer, which the paper takes for granted."""
        top = self.top + len(condition)
        encoded = encode_mdd(self.mdd, self.values, encoding, top=top, **condition)
        for layer in self.values:
            encoded.clauses.append(list(layer.values()))
            encoded.clauses.extend([-a, -b] for a, b in itertools.combinations(layer.values(), 2))
        return encoded

    def models(self, words):
        return [{layer[v] for layer, v in zip(self.values, word, strict=True)} for word in words]


def literals_for(domains):
    """One Boolean variable for two values, and one for each value otherwise."""
    numbers = itertools.count(1)
    values = []
    for domain in domains:
        if len(domain) == 2:
            variable = next(numbers)
            values.append({domain[0]: -variable, domain[1]: variable})
        else:
            values.append({value: next(numbers) for value in domain})
    return values


def case_of(holds, sizes):
    domains = [range(size) for size in sizes]
    words = {word for word in itertools.product(*domains) if holds(*word)}
    mdd = from_table(itertools.chain(*words), map(ValueSet, domains))
    return Case(mdd, literals_for(domains), words)


def random_table(rng):
    share = rng.choice([0.2, 0.5, 0.8])
    sizes = [rng.choice([1, 2, 2, 3, 3]) for _ in range(rng.randint(1, 4))]
    return case_of(lambda *_: rng.random() < share, sizes)


def random_graph(rng):
    """Often nondeterministic, sometimes with costs, and with values that have no literal."""
    arity = rng.randint(1, 4)
    levels = [1, *(level for level in range(2, arity + 1) for _ in range(rng.randint(2, 5)))]
    spread = rng.choice([0, 0, 1])
    edges = []
    for node, level in enumerate(levels, 1):
        below = [n for n, other in enumerate(levels, 1) if other == level + 1] or [0]
        for _ in range(rng.randint(1, 4)):
            label = ValueSet(rng.sample(range(3), rng.choice([1, 1, 2])))
            edges.append((node, label, rng.choice(below), rng.randint(0, spread)))
    *columns, costs = zip(*edges, strict=True)
    mdd = from_edges(levels, *columns, [ValueSet(range(3))] * arity, costs=costs)
    domains = [rng.choice([(0, 1, 2), (0, 1, 2), (0, 2), (1, 2, 3)]) for _ in range(arity)]

    def is_accepted(word):
        nodes = {1}
        for value in word:
            nodes = {to for at, label, to, _ in edges if at in nodes and value in label}
        return bool(nodes)

    return Case(mdd, literals_for(domains), set(filter(is_accepted, itertools.product(*domains))))


def random_cases(rng, count):
    return [make(rng) for _ in range(count // 2) for make in (random_table, random_graph)]
