"""The solutions of a `RandomModel` by backtracking, with no code of the product."""

from functools import cache

from tests.fzn_backend.random_models import RandomModel

_MOST_STEPS = 30_000
_WIDE = 20


class TooLarge(Exception):
    """Brute force would take too long."""


def names_in(arguments):
    for argument in arguments:
        if type(argument) is str:
            yield argument
        elif type(argument) is list:
            yield from names_in(argument)


def assignments(model, blocks=()):
    """Every solution, over all variables.

    Variables are assigned in the order of their declaration, after the blocks. A block is some
    names and the tuples of values that they can take together.
    """
    grouped = {name for names, _ in blocks for name in names}
    parts = [(names, lambda _, rows=rows: rows) for names, rows in blocks]
    parts += [([name], _candidates(model, name)) for name in model.domains if name not in grouped]
    depth_of = {name: depth for depth, (names, _) in enumerate(parts) for name in names}
    tests = [[] for _ in parts]
    for call in model.calls:
        scope = list(dict.fromkeys(names_in(call.arguments)))
        tests[max(map(depth_of.get, scope), default=0)].append((scope, _meaning(call, scope)))
    found, values, steps = [], {}, 0

    def extend(depth):
        nonlocal steps
        if depth == len(parts):
            found.append(dict(values))
            return
        names, candidates = parts[depth]
        for row in candidates(values):
            if (steps := steps + 1) > _MOST_STEPS:
                raise TooLarge
            values.update(zip(names, row, strict=True))
            if all(holds(*map(values.get, scope)) for scope, holds in tests[depth]):
                extend(depth + 1)

    extend(0)
    return found


def _meaning(call, scope):
    alone = RandomModel({}, [call], [], "satisfy", None, "")
    return cache(lambda *values: alone.satisfies(dict(zip(scope, values, strict=True))))


def _candidates(model, name):
    """A wide variable that only names a sum of earlier ones is worked out, not searched."""
    domain, order = model.domains[name], list(model.domains)
    for predicate, arguments, _ in model.calls if len(domain) > _WIDE else ():
        if predicate != "int_lin_eq" or (arguments[0][-1:], arguments[1][-1:]) != ([-1], [name]):
            continue
        terms = list(zip(arguments[0][:-1], arguments[1][:-1], strict=True))
        if {x for _, x in terms} <= set(order[: order.index(name)]):

            def named_sum(values, terms=terms, constant=arguments[2]):
                total = sum(weight * values[x] for weight, x in terms) - constant
                return [(total,)] if total in domain else []

            return named_sum
    rows = [(value,) for value in domain]
    return lambda _: rows
