"""Random circuits, and their meaning and properties by recursion."""

import itertools
from fractions import Fraction
from functools import cache
from math import prod

from decision_diagrams.nnf import Gate, Nnf


def random_circuit(rng, *, decomposable=True):
    """With shared nodes, constants, repeated leaves, and Boolean or finite domains."""
    numbers = itertools.count(1)
    sizes = [rng.choice([0, 0, 0, 0, 1, 2, 3]) for _ in range(rng.randint(2, 4))]
    domains = [[next(numbers) for _ in range(size or 1)] for size in sizes]
    values = [
        domain if size else [domain[0], -domain[0]]
        for size, domain in zip(sizes, domains, strict=True)
    ]
    nodes, scopes = [], []

    def grow(allowed, depth):
        shared = [node for node, scope in enumerate(scopes) if scope and scope <= set(allowed)]
        if shared and rng.random() < 0.25:
            return rng.choice(shared)
        if rng.random() < 0.04:
            node, scope = Gate(rng.choice(["and", "or"]), ()), set()
        elif depth == 0 or (len(allowed) == 1 and rng.random() < 0.8):
            scope = {rng.choice(allowed)}
            node = rng.choice(values[min(scope)])
        else:
            kind = "and" if len(allowed) > 1 and rng.random() < 0.5 else "or"
            parts = [allowed] * rng.choice([1, 2, 2, 2, 3])
            if kind == "and" and decomposable:
                shuffled, cut = rng.sample(allowed, len(allowed)), rng.randrange(1, len(allowed))
                parts = [shuffled[:cut], shuffled[cut:]]
            node = Gate(kind, tuple(grow(part, depth - 1) for part in parts))
            scope = set().union(*(scopes[child] for child in node.children))
        nodes.append(node)
        scopes.append(scope)
        return len(nodes) - 1

    grow(list(range(len(sizes))), 4)
    finite = [domain for size, domain in zip(sizes, domains, strict=True) if size]
    return Nnf(nodes, next(numbers) - 1, finite_domains=finite)


def models_of(nnf):
    def holds(position, model):
        node = nnf.nodes[position]
        if not isinstance(node, Gate):
            return node in model
        return {"and": all, "or": any}[node.kind](holds(child, model) for child in node.children)

    signs = itertools.product(*((-v, v) for v in range(1, nnf.variable_count + 1)))
    return {
        model
        for model in map(frozenset, signs)
        if all(len(model & set(domain)) == 1 for domain in nnf.finite_domains) and holds(-1, model)
    }


def variables_below(nnf):
    """A function from a position to the variables there, each named by one of its literals."""

    @cache
    def below(position):
        node = nnf.nodes[position]
        if isinstance(node, Gate):
            return frozenset().union(*map(below, node.children))
        return frozenset([next((d[0] for d in nnf.finite_domains if node in d), abs(node))])

    return below


def count_of(nnf):
    """The number of models of a deterministic, decomposable circuit over Booleans."""
    shares = []
    for node in nnf.nodes:
        if not isinstance(node, Gate):
            shares.append(Fraction(1, 2))
            continue
        parts = [shares[child] for child in node.children]
        if node.kind == "or":
            shares.append(sum(parts))
        else:
            shares.append(
                Fraction(prod(p.numerator for p in parts), prod(p.denominator for p in parts))
            )
    return shares[-1] * 2**nnf.variable_count
