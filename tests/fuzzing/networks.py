"""Random models that reach what the small ones of the other tests do not."""

from itertools import product
from unittest.mock import patch

from tests.fzn_backend import random_models
from tests.fzn_backend.random_models import PREDICATES, Call, RandomModel, random_model

# Where one representation ends and another begins.
_EDGES = [2**7, 2**10, 2**15, 2**31, 2**32, 2**53, 2**60, 2**62 - 4]


def small_model(rng):
    seed, others = rng.randrange(10**9), rng.choice([None, None, 5, 8])
    return random_model(seed, optimise=rng.random() < 0.3, others=others)


class _Extremes(random_models._Generator):
    def __init__(self, rng):
        self._edge = rng.choice(_EDGES)
        super().__init__(rng)

    def domain(self):
        rng, shape = self.rng, self.rng.random()
        if shape < 0.25:  # too many values for each to have a literal from the start
            low = rng.choice([-70, 0, self._edge - 140])
            return sorted(set(range(low, low + 140)) - {low + rng.randrange(200) for _ in "abc"})
        return sorted({self.number() for _ in range(4)}) if shape < 0.7 else super().domain()

    def number(self):
        rng, small = self.rng, super().number()
        return rng.choice([small, small, rng.choice([1, -1]) * (self._edge - small)])


def extreme_model(rng):
    """Wide domains and large constants, but no powers, which the oracle could not work out."""
    tame = [predicate for predicate in PREDICATES if "pow" not in predicate]
    with (
        patch.object(random_models, "_Generator", _Extremes),
        patch.object(random_models, "PREDICATES", tame),
    ):
        return random_model(rng.randrange(10**9), optimise=rng.random() < 0.3)


def tangled_model(rng):
    """Enough variables and calls for conflicts, learning and backjumps."""
    generator = random_models._Generator(rng)
    integers = [f"x{i}" for i in range(rng.randint(6, 9))]
    booleans = [f"b{i}" for i in range(rng.randint(2, 4))]
    domains = dict.fromkeys(booleans, (0, 1)) | {x: generator.domain() for x in integers}
    planted = {name: rng.choice(domain) for name, domain in domains.items()}
    generator.booleans = booleans
    model = RandomModel(domains, [], [], "satisfy", None, "")
    favourites = rng.sample(PREDICATES, 4)
    for _ in range(rng.randint(12, 30)):
        generator.integers = integers[: rng.randint(4, len(integers))][-6:]
        for _ in range(20):
            call = generator.call(rng.choice(rng.choice([PREDICATES, favourites])))
            alone = model._replace(domains={}, calls=[call])
            if alone.satisfies(planted) and _is_loose(alone, domains, rng):
                model.calls.append(call)
                break
    generator.integers = integers
    return with_goal(model._replace(search=generator.search()), integers, rng)


def _is_loose(model, domains, rng):
    """A call that rules out most assignments leaves the search nothing to do."""
    samples = ({x: rng.choice(domain) for x, domain in domains.items()} for _ in range(8))
    return 2 <= sum(map(model.satisfies, samples)) <= 7


def with_goal(model, candidates, rng):
    share = rng.choice([1, 1, 0.6])
    model = model._replace(outputs=[name for name in model.domains if rng.random() < share])
    if rng.random() < 0.3:
        sense = rng.choice(["minimize", "maximize"])
        return model._replace(sense=sense, objective=rng.choice(candidates))
    return model


def tiling_model(rng):
    """Pieces that compete for cells, each with a diagram of its places."""
    pieces = range(1, rng.choice([3, 3, 4]) + 1)
    values = [*[0] * (rng.random() < 0.5), *pieces]
    cells = [f"x{i}" for i in range(rng.randint(4, {3: 6, 4: 5, 5: 4}[len(values)]))]
    domains = {x: sorted(rng.sample(values, len(values) - (rng.random() < 0.1))) for x in cells}
    calls = []
    for piece in [*pieces, *rng.sample(pieces, rng.random() < 0.2)]:
        word = rng.sample(cells, len(cells)) if rng.random() < 0.3 else list(cells)
        if rng.random() < 0.2:
            word.insert(rng.randrange(len(word)), rng.choice([9, 9, piece, cells[0]]))
        own = {piece} if rng.random() < 0.9 else {piece, rng.choice(values)}
        calls.append(_places(word, frozenset(own), frozenset([*values, 9]) - own, rng))
    generator = random_models._Generator(rng)
    generator.integers, generator.booleans = cells, ["b0"]
    for _ in range(rng.choice([0, 0, 1, 2])):
        calls.append(generator.call(rng.choice(["int_lt", "int_ne", "int_le_reif", "int_lin_le"])))
    model = RandomModel(domains | {"b0": (0, 1)}, calls, cells, "satisfy", None, generator.search())
    return with_goal(model, cells, rng) if rng.random() < 0.4 else model


def _places(word, own, others, rng):
    shapes = [bits for bits in product((0, 1), repeat=len(word)) if sum(bits) <= 2]
    chosen = rng.sample(shapes, rng.randint(len(shapes) // 4, len(shapes) * 2 // 3))
    nodes = {(): 1}
    edges = {}
    for bits, length in product(chosen, range(1, len(word) + 1)):
        target = nodes.setdefault(bits[:length], len(nodes) + 1) if length < len(word) else 0
        edges[nodes[bits[: length - 1]], own if bits[length - 1] else others] = target
    sources, labels = map(list, zip(*edges, strict=True))
    levels = [len(prefix) + 1 for prefix in nodes]
    return Call("mddsat_mdd", (word, levels, sources, labels, list(edges.values())))
