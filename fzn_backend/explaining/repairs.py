"""The search for what to give up, so that the rest of the model has a solution."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from cp_solver.options import Options
from cp_solver.solver import Solver
from fzn_backend.checker import Checker
from fzn_backend.explaining.allowance import Allowance
from fzn_backend.explaining.loosening import Breach, Loosened
from fzn_backend.explaining.roles import Roles, Ways
from fzn_backend.explaining.trials import REFUSALS
from fzn_backend.lowering import lower
from fzn_backend.model import Goal, Model

# Shares of the time that is left. A search without a solution leaves room for a looser one.
_UNTIL_A_SOLUTION = 0.6
_FOR_THE_PROOF = 0.8
_FOR_SPREADING = 0.4
_FOR_THE_OBJECTIVE = 0.6

_SATISFY = Goal("satisfy", None, (), None, (), 0)


class Repair(NamedTuple):
    """A solution of `model`, which is the given one with some of its constraints loosened."""

    model: Model
    values: Sequence[int]
    breaches: Sequence[Breach]
    bound: int = 0  # on the cost, for the same choice of what may give way
    is_optimal: bool = False  # in the given objective, among those that give up no more

    @property
    def cost(self) -> int:
        return sum(abs(breach.amount) for breach in self.breaches)

    @property
    def deepest(self) -> int:
        return max((abs(breach.amount) for breach in self.breaches), default=1)


class RepairSearch:
    """It may be stopped at any time. Only if `wants_values` does the solution itself matter."""

    def __init__(self, model: Model, roles: Roles, seed: int, *, wants_values: bool) -> None:
        self._model = model
        self._roles = roles
        self._options = Options(seed=seed, free_search=True)
        self._wants_values = wants_values
        self._repairs: dict[Loosened, Repair] = {}
        self.is_hopeless = False
        """Whether it is proved that there is no solution even if all gives way that may."""

    def repairs(self) -> list[Repair]:
        """The one to recommend, and perhaps a least one of another kind. Each is checked."""
        found = list(self._repairs.values())
        repairs = found[:1] + [x for x in found[1:] if x.bound == x.cost]
        for repair in repairs:
            Checker(repair.model).check(repair.values)
        return repairs

    def progress(self) -> str:
        return "".join(f": {x.cost}, at least {x.bound}" for x in [*self._repairs.values()][-1:])

    def run_among(self, chosen: Collection[int], allowance: Allowance) -> None:
        """Only the chosen constraints may give way."""
        self._attempt({i: way for i, way in self._roles.all.items() if i in chosen}, allowance, 1)

    def run(self, conflict: Collection[int], allowance: Allowance, *, is_excess: bool) -> None:
        """A kind of constraint that has no member in the conflict cannot resolve it alone.

        Nor can a shortfall resolve an excess, in which there is too little work for the rows.
        """
        roles = self._roles
        if not roles.constant.keys().isdisjoint(conflict):
            conflict = roles.all
        totals = roles.limits if is_excess else roles.demands
        kinds = [x for x in (roles.requests, totals) if not x.keys().isdisjoint(conflict)]
        for ways in kinds:
            share = 1 if self._repairs else _UNTIL_A_SOLUTION
            self._attempt(ways | roles.constant, allowance, share)
        tried = list(kinds)
        rules = {index: way for index, way in roles.all.items() if index not in roles.equations}
        for ways in (
            roles.requests | totals,
            roles.requests | roles.limits,
            rules,
            roles.all,
        ):
            is_last = ways == roles.all
            if self._repairs or ways in tried:
                continue
            if is_last or not ways.keys().isdisjoint(conflict):
                self._attempt(ways | roles.constant, allowance, 1 if is_last else _UNTIL_A_SOLUTION)
                tried.append(ways)

    def _attempt(self, ways: Ways, allowance: Allowance, share: float) -> None:
        self.is_hopeless = False
        loosened = Loosened(self._model, self._roles.measures, {**ways, **self._roles.aids})
        is_first = not self._repairs
        try:
            allowance.run(share, partial(self._minimise, loosened, allowance))
            if is_first and self._repairs and self._wants_values:
                if self._model.goal.objective is not None:
                    allowance.run(_FOR_THE_OBJECTIVE, partial(self._optimise, loosened))
                elif self._repairs[loosened].deepest > 1:
                    allowance.run(_FOR_SPREADING, partial(self._spread, loosened))
        except REFUSALS:
            return

    def _solver(self, model: Model) -> Solver:
        return Solver(lower(model), self._options, lambda *_: (0, "a variable"))

    def _minimise(self, loosened: Loosened, allowance: Allowance) -> None:
        model = loosened.least()
        search = self._solver(model)
        try:
            for values in _solutions(search):
                if loosened not in self._repairs:
                    allowance.renew(_FOR_THE_PROOF if not self._repairs else 1)
                self._offer(loosened, Repair(model, values, loosened.breaches(values)))
        finally:
            if repair := self._repairs.get(loosened):
                bound = search.bound or 0
                self._repairs[loosened] = repair._replace(bound=min(bound, repair.cost))
        self.is_hopeless = search.complete and not self._repairs

    def _offer(self, loosened: Loosened, repair: Repair) -> None:
        if repair.cost <= self._repairs.get(loosened, repair).cost:
            self._repairs[loosened] = repair

    def _spread(self, loosened: Loosened) -> None:
        """Three shifts that are each one short are easier to bear than one that is empty."""
        repair = self._repairs[loosened]
        for deepest in range(1, min(repair.deepest, 3)):
            model = loosened.within(repair.cost, deepest, _SATISFY)
            for values in _solutions(self._solver(model)):
                self._replace_solution(loosened, model, values)
                return

    def _optimise(self, loosened: Loosened) -> None:
        repair, goal = self._repairs[loosened], self._model.goal
        assert goal.objective is not None
        start = tuple((x, repair.values[x]) for out in self._model.outputs for x in out.variables)
        model = loosened.within(repair.cost, repair.cost, goal._replace(warm_start=start))
        sign = -1 if goal.sense == "maximize" else 1
        search = self._solver(model)
        for values in _solutions(search):
            if sign * values[goal.objective] < sign * repair.values[goal.objective]:
                self._replace_solution(loosened, model, values)
        self._repairs[loosened] = self._repairs[loosened]._replace(is_optimal=search.complete)

    def _replace_solution(self, loosened: Loosened, model: Model, values: Sequence[int]) -> None:
        bound = self._repairs[loosened].bound
        self._repairs[loosened] = Repair(model, values, loosened.breaches(values), bound)


def _solutions(search: Solver) -> Iterator[Sequence[int]]:
    with closing(search.solutions()) as solutions:  # type: ignore[type-var]
        yield from map(tuple, solutions)
