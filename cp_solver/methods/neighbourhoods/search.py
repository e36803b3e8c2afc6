"""The walk from solution to solution.

Each move keeps most decisions of the current solution, and lets an engine search the rest for a
few conflicts. The demand to improve is assumed first, and a decision that then cannot be kept is
freed too, so propagation finds much of what must change. A neighbourhood grows when it is searched
to the end, and shrinks when it is not. When moves keep failing, one is forced that need not
improve, to cross a plateau or to leave a local optimum.

The engine is the method's own, since the shared one is told to forbid all but better solutions.
"""

from collections.abc import Sequence
from random import Random

from cp_solver.methods.board import Solution
from cp_solver.methods.method import Method, Pause, Steps
from cp_solver.methods.neighbourhoods.bandit import Bandit
from cp_solver.methods.neighbourhoods.decisions import Decisions
from cp_solver.methods.neighbourhoods.shapes import Shape, Shapes
from cp_solver.methods.worker import Worker
from decision_diagrams import MAX_VALUE
from propagator import Status
from propagator.neighbourhoods import Style, confine, set_style, suggest_latest
from propagator.turns import limit_work, work

_STYLES = (Style.NEARBY, Style.FALSE, Style.TRUE, Style.ANNOTATED)
_MOST_STRIDES = 30
_SLACK_STEP = 1.5
# Of what is freed or of what is kept, whichever is less.
_WIDENING = 0.3


class _Size:
    """The share of the decisions that a shape frees. Its steps get finer as it settles."""

    def __init__(self, share: float) -> None:
        self.share = share
        self.changes = 0

    def adapt(self, *, grow: bool) -> None:
        self.changes += 1
        factor = 1 + max(0.1, 1 / self.changes**0.5)
        odds = self.share / (1 - self.share) * (factor if grow else 1 / factor)
        self.share = min(max(odds / (1 + odds), 0.001), 0.99)


class NeighbourhoodSearch(Method):
    """Its weight falls while it finds nothing, which leaves the time to a proof."""

    def applies(self) -> bool:
        return self.worker.problem.objective is not None and self.worker.emphasis != "bounds"

    def steps(self) -> Steps:
        worker, parameters, problem = self.worker, self.parameters, self.worker.problem
        self.weight = parameters.lns_weight
        size = len(problem.constraints) + len(problem.atoms)
        head_start = parameters.lns_head_start_per_term * size
        yield Pause(parameters.lns_head_start + head_start)
        while self.board.best is None:
            yield Pause(parameters.turn)
        if worker.has_row_neighbourhoods:
            yield Pause(parameters.lns_wait_for_rows * head_start)
        decisions = Decisions(problem)
        if len(decisions.places) < 2:
            return
        try:
            walk = _Walk(worker, decisions)
        except MemoryError:
            worker.log("neighbourhoods", "there is no memory for their engine")
            return
        spent = fruitful = parameters.lns_patience
        while True:
            gain = worker.gain
            amount = walk.move()
            spent += amount
            fruitful = spent if worker.gain > gain else fruitful
            self.weight = parameters.lns_weight * max(fruitful / spent, parameters.least_lns_share)
            yield amount


class _Walk:
    def __init__(self, worker: Worker, decisions: Decisions) -> None:
        self._worker = worker
        self._parameters = parameters = worker.parameters
        self._random = random = Random(worker.options.seed)
        self._loaded = loaded = worker.load_apart(worker.problem)
        self._engine = loaded.engine
        assert loaded.objective is not None
        self._objective = loaded.objective
        self._places = decisions.places
        self._variables = loaded.of_readings(decisions.places)
        self._shapes = Shapes(worker.problem, decisions, random)
        sized = [(shape, _Size(parameters.first_freed_share)) for shape in self._shapes]
        self._latest_size = sized[0][1]
        self._shape_bandit = Bandit(sized, random)
        self._style_bandit = Bandit(_STYLES, random)
        self._followed: Solution | None = None
        self._values: Sequence[int] = ()  # of the decisions, in the current solution
        self._cost = 0
        self._failures = 0  # since the cost last fell
        self._stale = self._climbs = 0  # the moves since the best solution, and those uphill
        self._slack = 1.0
        self._usual_gain = 0.0
        self._limit: tuple[int, int] | None = None  # the latest on the objective, and its literal

    def move(self) -> int:
        """Returns its work."""
        before, parameters = work(self._engine), self._parameters
        if self._worker.board.best is not self._followed:
            self._follow_best()
        shape, size = self._shape_bandit.choose()
        if size.changes == 0:  # the other shapes may have learnt something
            size.share = self._latest_size.share
        self._latest_size = size
        share = size.share if shape.share is None else shape.share
        order = shape.order(self._values, share)
        freed = max(1, round(share * len(order)))
        chores = 60 + len(order) + self._shapes.collect_work()
        self._failures += 1
        self._stale += 1
        if self._failures % parameters.uphill_period == 0:
            self._climb(order, freed)
        elif self._failures % parameters.sideways_period == 0:
            self._perturb(order, freed, self._cost)
        else:
            cost = self._cost
            self._improve(shape, size, order, freed)
            success = self._success(cost - self._cost)
            for bandit in (self._shape_bandit, self._style_bandit):
                bandit.reward(success, work(self._engine) - before + len(order))
        return work(self._engine) - before + chores

    def _follow_best(self) -> None:
        best = self._followed = self._worker.board.best
        assert best is not None
        assert best.objective is not None
        self._values = [best.values[place] for place in self._places]
        self._cost = best.objective
        self._failures = self._stale = self._climbs = 0
        self._loaded.suggest(best.values)
        self._worker.chores += len(best.values) // 2

    def _success(self, gain: int) -> float:
        if gain <= 0:
            return 0
        self._usual_gain += (gain - self._usual_gain) * (0.2 if self._usual_gain else 1)
        return float((gain / self._usual_gain) ** 0.5)

    def _improve(self, shape: Shape, size: _Size, order: list[int], freed: int) -> None:
        """While conflicts are left, a neighbourhood that is searched to the end is widened."""
        engine, parameters = self._engine, self._parameters
        demand = self._at_most(self._cost - 1)
        assumptions = self._keep(demand, order, freed, may_advance=shape.may_advance)
        if assumptions is None:
            self._worker.raise_bound(self._cost)
            return
        set_style(engine, self._style_bandit.choose())
        conflicts = parameters.lns_conflicts + int(self._stale * parameters.lns_conflicts_growth)
        end = engine.statistics().conflicts + conflicts
        for widenings in range(1 + parameters.lns_widenings * (shape.share is None)):
            status = self._solve(assumptions, end - engine.statistics().conflicts)
            if status is Status.SATISFIED:
                self._descend(assumptions, end + conflicts)
                self._failures = 0
                self._adopt()
                return
            if status is Status.STOPPED:
                if widenings == 0:
                    size.adapt(grow=False)
                return
            if widenings % 2 == 0:
                size.adapt(grow=True)
            core = set(engine.core()).difference(demand)
            if not core:
                self._worker.raise_bound(self._cost)
                return
            # The nearest decisions go, and with them at least one that the refutation needed.
            blamed = next(literal for literal in reversed(assumptions) if literal in core)
            kept = len(assumptions) - 1
            kept -= round(kept * _WIDENING * min(1, freed / max(len(order) - freed, 1)))
            assumptions = [literal for literal in assumptions[: kept + 1] if literal != blamed]

    def _descend(self, assumptions: list[int], end: int) -> None:
        """Go on in the same neighbourhood, in strides that double while they succeed."""
        engine, stride = self._engine, max(1, int(self._usual_gain / 4))
        for _ in range(_MOST_STRIDES):
            left = end - engine.statistics().conflicts
            if stride == 0 or left <= 0:
                return
            limit = max(engine.value(self._objective) - stride, -MAX_VALUE)
            tighter = confine(engine, assumptions, [self._objective], [-MAX_VALUE], [limit])
            is_open = tighter is not None and len(tighter) > len(assumptions)
            if tighter and is_open and self._solve(tighter, left) is Status.SATISFIED:
                stride *= 2
            else:
                stride //= 4

    def _perturb(self, order: list[int], freed: int, limit: int) -> None:
        """Force one decision to change, and move to a solution within the limit if one is found."""
        engine, random = self._engine, self._random
        number = order[random.randrange(freed)]
        variable, value = self._variables[number], self._values[number]
        least, most = engine.lower_bound(variable), -engine.lower_bound(-variable)
        other = random.randint(least, max(least, most - 1))
        low, high = (other + 1, most) if other >= value else (least, other)
        forced = confine(engine, self._at_most(limit), [variable], [low], [high])
        assumptions = forced and self._keep(forced, order, freed)
        set_style(engine, random.choice([Style.NEARBY, Style.NEARBY, Style.FALSE, Style.TRUE]))
        conflicts = self._parameters.lns_conflicts
        if assumptions and self._solve(assumptions, conflicts) is Status.SATISFIED:
            self._adopt()

    def _climb(self, order: list[int], freed: int) -> None:
        """Allow a solution that is worse than the best, by a slack that lets half of these succeed.

        Every second climb since the best solution goes twice as far, every fourth four times, and
        so on, since it is not known how deep the local optimum is.
        """
        self._climbs += 1
        reach = min(self._climbs & -self._climbs, self._parameters.most_uphill_steps)
        cost, best = self._cost, self._worker.board.most + 1
        limit = int(min(max(cost, best + reach * self._slack), MAX_VALUE))
        for _ in range(reach):
            self._perturb(order, freed, limit)
            self._random.shuffle(order)
        if reach == 1:
            slack = self._slack / _SLACK_STEP if self._cost > cost else self._slack * _SLACK_STEP
            self._slack = min(max(slack, 1), MAX_VALUE)

    def _at_most(self, limit: int) -> list[int]:
        """Asking for a literal sends the engine to its root, so the latest is remembered."""
        if self._limit is None or self._limit[0] != limit:
            self._limit = limit, self._engine.at_most(self._objective, limit)
        return [self._limit[1]]

    def _keep(
        self, assumptions: list[int], order: list[int], freed: int, *, may_advance: bool = False
    ) -> list[int] | None:
        """The furthest go first, so that what cannot be kept lies beside what is freed."""
        kept = order[: freed - 1 : -1]
        lows = highs = list(map(self._values.__getitem__, kept))
        if may_advance:
            centre = self._values[order[0]]
            lows = [value if value <= centre else -MAX_VALUE for value in highs]
        variables = list(map(self._variables.__getitem__, kept))
        return confine(self._engine, assumptions, variables, lows, highs)

    def _solve(self, assumptions: list[int], conflicts: int) -> Status:
        limit_work(self._engine, self._parameters.lns_work)
        return self._engine.solve(assumptions, conflicts=conflicts)

    def _adopt(self) -> None:
        """Move to the engine's latest solution."""
        engine, worker = self._engine, self._worker
        self._values, self._cost = engine.values(self._variables), engine.value(self._objective)
        suggest_latest(engine)
        if self._cost <= worker.board.most:
            self._followed = worker.post(self._loaded)
            self._stale = self._climbs = 0
