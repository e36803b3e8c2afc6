"""Core-guided search: raise the bound until it meets a solution.

The objective is a sum of weighted terms. The search assumes that each is at its least. If that
fails, the engine names a core of terms that cannot all be, so their sum is at least 1 more. That
sum becomes a new term, and takes over as much weight as the core's terms have in common (Gange,
Berg, Demirović, Stuckey 2020). Heavy terms are assumed first, and new terms only once the old ones
give no further core, which keeps cores small (Berg, Järvisalo 2017).

New terms are functions of the old, so they may join the shared engine. There the restated
objective lets branch and bound prune by all the cores at once.
"""

import math
from collections import Counter, deque
from collections.abc import Generator

from cp_solver.methods.method import Method, Pause, Steps
from cp_solver.methods.objective import objective_sum
from cp_solver.methods.worker import Worker
from decision_diagrams import MAX_VALUE, ValueSet
from propagator import Status
from propagator.turns import OneSolution, work

_WORK_OF_A_CALL = 10


class CoreSearch(Method):
    """Its weight falls unless the bound is on its way to the best solution."""

    def applies(self) -> bool:
        return self.worker.problem.objective is not None and self.worker.emphasis != "solutions"

    def steps(self) -> Steps:
        parameters, board = self.parameters, self.board
        self.weight = parameters.core_weight
        yield Pause(parameters.core_head_start + len(self.worker.problem.constraints))
        spent, bounds = 0, deque([(0, board.least)])  # over the later half of its work
        try:
            for amount in _Cores(self.worker).steps():
                spent += amount
                bounds.append((spent, board.least))
                while len(bounds) > 1 and 2 * bounds[0][0] < spent:
                    bounds.popleft()
                if not board.is_closed:
                    pace = (board.least - bounds[0][1]) / max(1, board.most - board.least + 1)
                    youth = parameters.core_patience / (parameters.core_patience + spent)
                    hope = max(pace * pace, youth, parameters.least_core_share)
                    self.weight = parameters.core_weight * min(hope, 1)
                yield amount
        except OverflowError:
            self.worker.log("cores", "their sums are too large for the engine")


class _Cores:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._parameters = worker.parameters
        loaded = worker.loaded
        self._engine = engine = loaded.engine
        assert loaded.objective is not None
        self._objective = loaded.objective
        terms, literal_terms, self._constant = objective_sum(worker.problem)
        signed = [(weight, loaded.variables[x]) for weight, x in terms]
        signed += [(weight, engine.variable_of(loaded.literals[x])) for weight, x in literal_terms]
        self._weights: Counter[int] = Counter()  # positive, by the engine's signed variable
        for weight, variable in signed:
            self._weights[variable if weight > 0 else -variable] += abs(weight)
        self._turn_began = work(engine)
        self._own_work = len(worker.problem.constraints)  # in this turn, outside the engine
        worker.log("cores", f"the objective has {len(self._weights)} terms")

    def steps(self) -> Steps:
        """The terms may leave the objective some slack, so it is itself the last term."""
        yield from self._stratified()
        self._weights, self._constant = Counter({self._objective: 1}), 0
        yield from self._stratified()

    def _stratified(self) -> Steps:
        """Terms of over half the stratum's weight are assumed."""
        weights = self._weights
        stratum = max(weights.values(), default=0)
        while not self._worker.board.is_closed:
            self._post_bound()
            assumed, has_cores = self._at_their_least(stratum), False
            while (yield from self._solve(list(assumed))) is Status.EXHAUSTED:
                core = yield from self._shrunk(self._engine.core())
                if not core:
                    self._worker.raise_bound(math.inf)
                    return
                has_cores = True
                yield from self._exhaust(self._relax([assumed[literal] for literal in core]))
                self._post_bound()
                for literal in core:
                    if len(core) == 1 or 2 * weights[assumed[literal][0]] <= stratum:
                        del assumed[literal]
            if has_cores:
                terms = [(weight, x) for x, weight in weights.items()]
                self._engine.add_linear([*terms, (-1, self._objective)], "<=", -self._constant)
            elif lighter := [weight for weight in weights.values() if 2 * weight <= stratum]:
                stratum = max(lighter)
            else:
                return

    def _at_their_least(self, stratum: int) -> dict[int, tuple[int, int]]:
        """The literal for each open term that is heavy enough, with the term and its value."""
        engine, assumed = self._engine, {}
        for x, weight in self._weights.most_common():
            least = engine.lower_bound(x)
            if 2 * weight > stratum and least < -engine.lower_bound(-x):
                assumed[engine.at_most(x, least)] = x, least
        self._own_work += 2 * len(self._weights)
        return assumed

    def _solve(self, assumptions: list[int]) -> Generator[int, None, Status]:
        """After a refutation the engine has the core. Turns grow, as each starts from the root."""
        search, turn = OneSolution(self._engine, assumptions), self._parameters.turn
        while True:
            yield from self._pause(self._parameters.turn)
            status = search.step(turn)
            self._own_work += _WORK_OF_A_CALL + len(assumptions) // 8
            if status is not Status.STOPPED:
                yield from self._post_solution(status)
                return status
            turn += 1 + turn // 8

    def _probe(self, assumptions: list[int]) -> Generator[int, None, bool]:
        """Whether a few conflicts refute them. If so, the engine has the core."""
        yield from self._pause(self._parameters.turn)
        status = self._engine.solve(assumptions, conflicts=self._parameters.core_probing_conflicts)
        self._own_work += _WORK_OF_A_CALL + len(assumptions) // 8
        yield from self._post_solution(status)
        return status is Status.EXHAUSTED

    def _shrunk(self, core: list[int]) -> Generator[int, None, list[int]]:
        """Leave out each literal without which the rest is easily refuted."""
        needed: list[int] = []
        left = self._parameters.core_shrinking_probes
        while core and len(core) + len(needed) > 1 and left > 0:
            literal, left = core.pop(), left - 1
            if (yield from self._probe([*needed, *core])):
                kept = set(self._engine.core())
                core, needed = [x for x in core if x in kept], [x for x in needed if x in kept]
            else:
                needed.append(literal)
        return [*needed, *core]

    def _relax(self, core: list[tuple[int, int]]) -> int:
        """These terms are not all at these least values. Returns the term for their sum."""
        engine, weights = self._engine, self._weights
        engine.add_clause([-engine.at_most(x, value) for x, value in core])
        terms = [x for x, _ in core]
        if len(terms) == 1:
            return terms[0]
        least = sum(value for _, value in core) + 1
        most = max(least, sum(-engine.lower_bound(-x) for x in terms))
        if max(-least, most) > MAX_VALUE:
            raise OverflowError
        total = engine.new_variable(ValueSet.interval(least, most))
        engine.add_linear([(-1, total), *((1, x) for x in terms)], "==", 0)
        common = weights[total] = min(map(weights.__getitem__, terms))
        for x in terms:
            weights[x] -= common
            if not weights[x]:
                del weights[x]
        return total

    def _exhaust(self, term: int) -> Steps:
        """Raise a term's own bound, in strides that double for as long as that is easy."""
        engine, stride = self._engine, 1
        while stride and engine.propagate([], []) is not None:
            low = engine.at_most(term, engine.lower_bound(term) + stride - 1)
            if (yield from self._probe([low])):
                engine.add_clause([-low])
                stride *= 2
            else:
                stride //= 4

    def _post_bound(self) -> None:
        least = sum(weight * self._engine.lower_bound(x) for x, weight in self._weights.items())
        self._own_work += len(self._weights) // 4
        self._worker.raise_bound(self._constant + least)

    def _post_solution(self, status: Status) -> Steps:
        if status is Status.SATISFIED:
            self._worker.post(self._worker.loaded)
            yield from self._pause(0)

    def _pause(self, turn: int) -> Steps:
        """Yield the work so far, if it is that much. Others may use the engine meanwhile."""
        done = work(self._engine) - self._turn_began + self._own_work
        if done >= turn:
            yield done
            self._turn_began, self._own_work = work(self._engine), 0
        self._worker.catch_up()
