"""Proposals from the local search of the kernel, which knows links but no scalars."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from decision_diagrams import Mdd
from fzn_backend import _kernel
from fzn_backend.relaxation.formulation import OBJECTIVE, Proposal, Relaxation
from fzn_backend.relaxation.lagrangian import Lagrangian

EDGES_PER_TURN = 2_000_000  # about ten milliseconds, or one LP


def _soft_links(relaxation: Relaxation) -> tuple[list[list[float]], int] | None:
    """The links with their scalars folded in, and the objective's constant.

    A scalar rests at its cheaper end, from where it can relieve its link one way, at its price. One
    that is in several links cannot be folded.
    """
    resting = [0] * len(relaxation.links)
    reliefs: list[tuple[list[tuple[float, int]], ...]] = [([], []) for _ in relaxation.links]
    for least, most, entries in relaxation.scalars:
        weights = dict(entries)
        price = weights.get(OBJECTIVE, 0)
        rest, other = (least, most) if price >= 0 else (most, least)
        for link, weight in entries:
            resting[link] += weight * rest
        weights.pop(OBJECTIVE, None)
        if len(weights) > 1 and least < most:
            return None
        for link, weight in weights.items():
            reach = weight * (other - rest)
            reliefs[link][reach < 0].append((abs(price / weight), abs(reach)))
    links = []
    for (low, high), offset, (raising, lowering) in zip(
        relaxation.links, resting, reliefs, strict=True
    ):
        below = _side(-math.inf if low is None else low - offset, -1, raising)
        above = _side(math.inf if high is None else high - offset, 1, lowering)
        links.append([*reversed(below), *above])
    return links, resting[OBJECTIVE]


def _side(limit: float, way: int, reliefs: Sequence[tuple[float, int]]) -> tuple[float, ...]:
    """Where a link starts to cost, at what rate, and where it breaks."""
    free = sum(reach for rate, reach in reliefs if not rate)
    rate = min((rate for rate, _ in reliefs if rate), default=0)
    return limit + way * free, rate, limit + way * sum(reach for _, reach in reliefs)


def _price_unit(relaxation: Relaxation, links: Sequence[Sequence[float]]) -> float:
    """What a choice typically changes in the objective."""
    steps = [rate for link in links for rate in (link[1], link[4])]
    for group in relaxation.groups:
        steps.append(abs(dict(group.cost_entries).get(OBJECTIVE, 0)) * _cost_step(group.mdd))
        for layer in group.choices:
            prices = [dict(entries).get(OBJECTIVE, 0) for _, entries in layer]
            steps.append(max(prices) - min(prices))
    steps = sorted(filter(None, steps))
    return steps[len(steps) // 2] if steps else 1


def _cost_step(mdd: Mdd) -> float:
    least, most = mdd.cost_range()
    return (most - least) / mdd.arity


def negotiate(
    lagrangian: Lagrangian,
    multipliers: Sequence[float],
    limits: Callable[[], tuple[int, int]],
    seeds: Iterator[int],
) -> Iterator[Proposal | None]:
    """Yield proposals within the objective's limits, and None after a short while without one."""
    relaxation = lagrangian.relaxation
    if (folded := _soft_links(relaxation)) is None:
        return
    links, constant = folded
    unit = _price_unit(relaxation, links)
    for seed in seeds:
        search = _kernel.Negotiation(links, multipliers, unit, seed)
        for pricing, group in zip(lagrangian.pricings, relaxation.groups, strict=True):
            search.add_rows(pricing, len(group.rows))
        proposed = math.inf
        # If the limit does not fall below a proposal, that was rejected: start somewhere else.
        while (ends := limits())[1] < proposed:
            found = search.run(ends[0] - constant, ends[1] - constant, EDGES_PER_TURN)
            if found is None:
                yield None
                continue
            proposed, words = math.ceil(found + constant), map(tuple, search.words())
            yield Proposal([list(islice(words, len(g.rows))) for g in relaxation.groups], proposed)
