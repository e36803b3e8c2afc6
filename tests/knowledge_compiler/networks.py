"""Random networks that fall apart as they are decided, and ways to compile texts."""

import random
from math import prod

from fzn_backend.parser import parse
from knowledge_compiler import Mddg
from knowledge_compiler.compiler import Settings, compile_network
from knowledge_compiler.minizinc import from_model
from knowledge_compiler.variables import Directory
from knowledge_compiler.xcsp import parse_xcsp
from tests.fzn_backend.random_models import PREDICATES, RandomModel, random_model

SETTINGS = [
    Settings(),
    Settings(caches=False),
    Settings(drops_universal=False),
    Settings(caches=False, drops_universal=False, by_betweenness=False),
    Settings(by_betweenness=False, patience=0),
]
_DOMAINS = [(0, 1, 2), (1, 2, 3), (-1, 0, 1), (1, 2), (0, 2), (-2, 1, 3), (0, 1, 2, 3), (1, 2, 65)]


def ignore(*_):
    pass


def compiled(network, settings=SETTINGS[0]):
    variables, graph = compile_network(network, settings, ignore)
    return Mddg(Directory(variables), graph)


def from_flatzinc(text, settings=SETTINGS[0]):
    return compiled(from_model(parse(text), ignore), settings)


def from_xcsp(text):
    return compiled(parse_xcsp(text, ignore))


def rows(mddg):
    """The solutions as sorted tuples, with any repeats."""
    return sorted(tuple(solution.values()) for solution in mddg.solutions())


def sparse_model(seed, predicate=None):
    """Several calls, each over a few neighbours in a row of variables, that mostly can all hold."""
    rng = random.Random(f"{seed} {predicate}")
    while True:
        domains = {f"x{i}": rng.choice(_DOMAINS) for i in range(5)}
        domains |= {f"b{i}": (0, 1) for i in range(3)}
        if prod(map(len, domains.values())) <= 900:
            break
    planted = {name: rng.choice(domain) for name, domain in domains.items()}
    model = RandomModel(domains, [], [], "satisfy", None, "")
    for name in [
        predicate,
        *rng.choices([predicate, *rng.sample(PREDICATES, 3)], k=rng.randint(1, 4)),
    ]:
        for _ in range(10):
            (call,) = random_model(rng.randrange(10**9), name, others=0).calls
            call = call._replace(arguments=tuple(_moved(call.arguments, rng.randrange(4), rng)))
            if model._replace(calls=[call]).satisfies(planted) or rng.random() < 0.02:
                model.calls.append(call)
                break
    share = rng.choice([1, 1, 0.6])
    return model._replace(outputs=[name for name in domains if rng.random() < share])


def _moved(arguments, start, rng):
    def move(name):
        return f"x{(start + rng.randrange(4)) % 5}" if name[0] == "x" else f"b{rng.randrange(3)}"

    return [
        move(a) if type(a) is str else _moved(a, start, rng) if type(a) is list else a
        for a in arguments
    ]
