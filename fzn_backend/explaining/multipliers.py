"""A proof that the relaxation has no solution, in few links with small integer multipliers.

The LP only proposes multipliers. What is returned has passed the exact Lagrangian bound.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto

from cp_solver._kernel import Master
from cp_solver.methods.rows.generation import Generation
from cp_solver.parameters import Parameters
from cp_solver.rows.formulation import Formulation
from fzn_backend.explaining.deletion import shrink
from fzn_backend.explaining.shortfall import Proof

_Multipliers = dict[int, int]  # by link, and none is 0

MOST_LISTED_LINKS = 16
"""A longer list of demands that just suffice says less than the sum of all that fall short."""

_EVERY_SCALE_UP_TO = 12
_FINEST_SCALE = 2**24
_SEED = 0  # every run gives the same proof


class Thinning(Enum):
    """How hard to try for a proof in few links."""

    NONE = auto()
    BY_BOUND = auto()  # a link goes if the multipliers of the others suffice as they are
    BY_LP = auto()  # or if the LP finds new ones


def find_proof(
    formulation: Formulation, parameters: Parameters, thinning: Thinning
) -> Proof | None:
    """A bound with a positive total, for a relaxation without an objective."""
    if formulation.is_refuted or len(formulation.links) > parameters.most_lp_links:
        return None
    try:
        return _Prover(formulation, parameters, thinning).prove()
    except OverflowError:
        return None


class _Prover:
    def __init__(
        self, formulation: Formulation, parameters: Parameters, thinning: Thinning
    ) -> None:
        self._thinning = thinning
        self._formulation = formulation
        self._parameters = parameters
        self._master = Master(formulation.relaxation(), _SEED)
        self._best: _Multipliers = {}
        self._unthinned: _Multipliers = {}  # the LP's multipliers that the best were taken from

    def prove(self) -> Proof | None:
        has_pathless_row = self._bound({}).total > 0
        if has_pathless_row or not self._refutes(range(len(self._formulation.links))):
            return None
        whole = self._unthinned
        if self._thinning is Thinning.BY_LP:
            _thinned(self._best, lambda rest: self._best.keys() <= set(rest) or self._refutes(rest))
        if len(self._best) > MOST_LISTED_LINKS:
            self._best = whole
        return self._bound(self._simplified(self._best))

    def _bound(self, multipliers: Mapping[int, int]) -> Proof:
        dense = [multipliers.get(link, 0) for link in range(len(self._formulation.links))]
        return Proof(dense, *self._master.bound_at(dense, 0, self._parameters.pricing[-1]))

    def _proposals(self, links: Sequence[int]) -> Iterator[_Multipliers]:
        """The LP's best duals and its last ones, if it finds no solution for these links."""
        relaxation = _restricted(self._formulation, links).relaxation()
        generation = Generation(relaxation, self._parameters, _SEED)
        steps = generation.settle(0, 0, proves=True)
        try:
            while True:
                next(steps)
        except StopIteration as end:
            if end.value.is_solved:
                return
        for duals in (generation.master.centre, generation.master.duals()):
            largest = max(map(abs, duals))
            if 0 < largest < math.inf:
                rounded = (round(dual / largest * _FINEST_SCALE) for dual in duals)
                pairs = zip(links, rounded, strict=True)
                yield {link: own for link, own in pairs if own and self._is_limited(link, own)}

    def _is_limited(self, link: int, multiplier: int) -> bool:
        """Whether the end that the multiplier prices is one that the link's total could pass."""
        points, (low, high), _ = self._formulation.links[link]
        return points[-1][0] < high if multiplier > 0 else points[0][0] > low

    def _refutes(self, links: Sequence[int]) -> bool:
        """Whether these links alone have no solution. If so, their proof becomes the best."""
        proposals = self._proposals(links) if links else ()
        found = next((own for own in proposals if self._bound(own).total > 0), {})
        if not found:
            return False
        self._unthinned, kept = found, list(found)
        if self._thinning is not Thinning.NONE:
            kept = _thinned(kept, lambda rest: self._bound({i: found[i] for i in rest}).total > 0)
        self._best = {link: found[link] for link in kept}
        return True

    def _simplified(self, multipliers: _Multipliers) -> _Multipliers:
        largest = max(map(abs, multipliers.values()))
        for scale in _scales(largest):
            rounded = {
                link: max(1, round(abs(multiplier) * scale / largest)) * _sign(multiplier)
                for link, multiplier in multipliers.items()
            }
            if self._climb(rounded, scale) > 0:
                return rounded
        return multipliers

    def _climb(self, multipliers: _Multipliers, scale: int) -> int:
        """Change one multiplier at a time by one until the total is positive, and return that."""
        total, before = self._bound(multipliers).total, None
        while total <= 0 and total != before and scale <= _EVERY_SCALE_UP_TO:
            before = total
            for link, old in list(multipliers.items()):
                for new in (old - 1, old + 1):
                    if 0 < abs(new) <= scale and (
                        (tried := self._bound({**multipliers, link: new}).total) > total
                    ):
                        multipliers[link], total = new, tried
        return total


def _thinned(links: Iterable[int], suffice: Callable[[list[int]], bool]) -> list[int]:
    """Once too many links are sure to stay, no more is spent on the others."""
    needed = 0

    def may_drop(rest: list[int], dropped: list[int]) -> bool:
        nonlocal needed
        if needed <= MOST_LISTED_LINKS and suffice(rest):
            return True
        needed += len(dropped) == 1
        return False

    return shrink(links, may_drop)


def _sign(number: int) -> int:
    return 1 if number > 0 else -1


def _scales(largest: int) -> Iterator[int]:
    scale = 1
    while scale < largest:
        yield scale
        scale += 1 if scale < _EVERY_SCALE_UP_TO else scale // 2


def _restricted(formulation: Formulation, links: Sequence[int]) -> Formulation:
    """The relaxation with only these links, which are numbered anew."""
    numbers = {link: number for number, link in enumerate(links)}
    groups = [
        group._replace(
            entries=tuple([(numbers[i], at, own) for i, at, own in group.entries if i in numbers])
        )
        for group in formulation.groups
    ]
    scalars = [
        scalar._replace(entries=[(numbers[i], own) for i, own in scalar.entries if i in numbers])
        for scalar in formulation.scalars
    ]
    kept = [formulation.links[link] for link in links]
    return formulation._replace(groups=groups, scalars=scalars, links=kept)
