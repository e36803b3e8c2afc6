"""What the methods over rows have in common: the relaxation, and the way to the board."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from cp_solver import _kernel
from cp_solver.methods.board import Solution
from cp_solver.methods.method import Method
from cp_solver.methods.rows.checking import Checker, Roster
from cp_solver.methods.worker import Worker
from decision_diagrams import MAX_VALUE

if TYPE_CHECKING:
    from cp_solver.parameters import Parameters
    from cp_solver.rows.structure import Structure

_LEAST_TRUST = 0.02
_LEAST_TRUST_UNTRIED = 0.1  # a refutation gives no sign before it is there
_SMALL_GAP = 5
_SMALL_RELATIVE_GAP = 0.1
WAITING_WORK = 5000
"""What a method yields while it has nothing to do, as if spent, so that the others go on."""


class Notes:
    """What is known of the relaxation. A team's workers share one, and replace whole fields."""

    def __init__(self, structure: "Structure") -> None:
        self.structure = structure
        self.whole = structure.formulation.relaxation()
        self.narrowed = self.whole
        """The same less edges that no wanted solution takes."""
        self.duals: Sequence[float] = ()
        self.has_solved_lp = False
        """Whether the duals are those of the LP, and not the local search's guess."""
        self.latest: tuple[Solution, Roster] | None = None
        """A solution that a method over rows has posted, and the roster behind it."""


class RowSearch:
    """One worker's dealings with the relaxation. Objectives here are in the relaxation's units."""

    def __init__(self, worker: Worker, notes: Notes) -> None:
        self.worker = worker
        self.notes = notes
        self.rng = random.Random(worker.options.seed)
        self.trust = 1.0
        """Falls while proposals break constraints that were left out, or none comes at all."""
        self.is_speculative = False
        """Whether the rows are only single variables."""
        self.is_warming = False
        """Whether this worker's local search is in its first rounds."""
        self._has_fitted = False
        self._proposals = 0
        self._work = self._improved_at = 0
        self._best: Solution | None = None
        self._checked_at = 0
        self._held: tuple[Roster, int, Method] | None = None
        formulation = notes.structure.formulation
        self._divisor, self._offset = formulation.divisor, formulation.offset
        worker.board.reporters.append(
            lambda: {"proposals": self._proposals} if self._proposals else {}
        )

    @cached_property
    def checker(self) -> Checker:
        return Checker(
            self.worker.loaded,
            self.notes.structure,
            self.worker.parameters,
            may_add_literals=not self.worker.is_in_team,
        )

    @property
    def least(self) -> int:
        least = min(self.worker.board.least, MAX_VALUE)
        return max(-((self._offset - int(least)) // self._divisor), -MAX_VALUE)

    @property
    def most(self) -> int:
        return min((int(self.worker.board.most) - self._offset) // self._divisor, MAX_VALUE - 1)

    @property
    def lacks_solution(self) -> bool:
        """Whether there is an objective, but no solution yet."""
        return self.worker.problem.objective is not None and self.worker.board.best is None

    @property
    def is_wanted(self) -> bool:
        """For a list, the relaxation helps only with the first solution."""
        return not self.worker.job.is_listing or self.worker.board.best is None

    def raise_bound(self, bound: float) -> None:
        """It must be exact. It may rest on `most`."""
        board, before = self.worker.board, self.least
        if board.is_closed or bound <= before:
            return
        if bound > self.most:
            self.worker.log(
                "relaxation",
                "no choice of paths meets the links" + " and is better" * bool(board.best),
            )
            self.worker.raise_bound(math.inf)
        else:
            self.worker.raise_bound(self._offset + self._divisor * int(bound))
            self.worker.log("relaxation", f"the objective to minimise is at least {board.least}")

    @property
    def hoped(self) -> int:
        """As `most`, but trusting the roster that is held. No proof may rest on this."""
        return self.most if self._held is None else min(self.most, self._held[1] - 1)

    @property
    def held(self) -> Roster | None:
        return self._held[0] if self._held is not None and self._held[1] <= self.most else None

    def offer_soon(self, roster: Roster, objective: int, finder: Method) -> None:
        """Checking a large roster takes longer than improving it, so it may be held for a while."""
        if objective <= self.hoped:
            self._held = roster, objective, finder
            self.offer_held(finder)

    def offer_held(self, method: Method) -> None:
        """If it is due. This happens in its finder's turn, which thus gets the credit."""
        if self._held is None or self._held[2] is not method:
            return
        parameters, problem = self.worker.parameters, self.worker.problem
        size = len(problem.atoms) + len(problem.constraints)
        least, most = (size * each for each in parameters.holding_per_term)
        interval = max(least, min(int(parameters.holding_share * self._work), most))
        is_trusted = self._has_fitted and self.trust == 1 and self._held[1] > self.least
        if not is_trusted or self._work >= self._checked_at + interval:
            (roster, objective, _), self._held, self._checked_at = self._held, None, self._work
            self.offer(roster, objective, True)

    def offer(
        self, roster: Roster, objective: int, is_sure: bool, scalars: Sequence[int] = ()
    ) -> None:
        """Let the engine check a roster. Unless `is_sure`, its objective may well be higher."""
        worker = self.worker
        if objective > self.most or worker.board.is_closed:
            return
        self._proposals += 1
        worker.catch_up()
        verdict = self.checker.check(roster, self._offset + self._divisor * objective, scalars)
        worker.chores += verdict.work
        if verdict.is_solved:
            solution = worker.post(worker.loaded)
            if verdict.fits:
                self.notes.latest = solution, roster
        self.checker.retract()
        if verdict.fits:
            self.trust = min(1.0, (2 if self._has_fitted else 4) * self.trust)
            self._has_fitted = True
        elif is_sure or not verdict.keeps_rows:
            self.trust = max(_LEAST_TRUST, self.trust / 2)

    def confine_scalars(self, ranges: Sequence[tuple[int, int]]) -> None:
        """Tell the engine the ranges that all wanted solutions keep."""
        engine, scalars = self.worker.loaded.engine, self.notes.structure.formulation.scalars
        for number, (scalar, own) in enumerate(zip(scalars, ranges, strict=False)):
            for literal in self.checker.within(number, *own) if own != scalar[:2] else ():
                engine.add_clause([literal])

    @property
    def freshness(self) -> float:
        """Falls from 1 as the latest solution recedes, which suggests that it is the best."""
        return max(
            self.worker.parameters.least_freshness[self.is_gap_small],
            (1 + self._improved_at) / (1 + self._work),
        )

    @property
    def is_gap_small(self) -> bool:
        return self.most - self.least <= _SMALL_GAP + _SMALL_RELATIVE_GAP * abs(self.most)

    def note_work(self, work: int) -> None:
        self._work += work
        if (best := self.worker.board.best) is None or best is not self._best:
            self._best, self._improved_at = best, self._work
        if not self._has_fitted:
            parameters = self.worker.parameters
            patience = parameters.row_patience
            patience += parameters.row_patience_per_edge * self.notes.whole.edges
            faded = max(_LEAST_TRUST_UNTRIED, self.trust * 0.5 ** (work / patience))
            self.trust = min(self.trust, faded)


class RowMethod(Method):
    """A method over rows. Its weight follows the trust that the relaxation has earned."""

    can_prove = False

    def __init__(self, rows: RowSearch, weight: float) -> None:
        super().__init__(rows.worker)
        self.rows = rows
        self.notes = rows.notes
        self.own_weight = weight
        self.weight = weight * rows.trust

    def steps(self) -> Iterator[int]:
        for work in self.search():
            self.rows.note_work(work)
            self.rows.offer_held(self)
            self.weight = self.own_weight * self.rows.trust
            is_promising = self.can_prove and self.rows.is_gap_small
            self.weight *= 1 if is_promising else self.rows.freshness
            if self.can_prove and self.rows.lacks_solution:
                doubts = self.notes.has_solved_lp + 2 * self.rows.is_speculative
                self.weight *= self.parameters.early_tree_share**doubts
            yield work
            if not self.rows.is_wanted:
                return

    def wait_for_warmth(self) -> Iterator[int]:
        while self.rows.is_warming:
            yield WAITING_WORK

    def search(self) -> Iterator[int]:
        """As `Method.steps`."""
        raise NotImplementedError


def new_local_search(
    relaxation: _kernel.Relaxation,
    parameters: "Parameters",
    seed: int,
    duals: Sequence[float] = (),
    *,
    is_lenient: bool = False,
) -> _kernel.LocalSearch:
    unit = relaxation.typical_cost
    stiffest = max(
        parameters.most_stiffness * unit, parameters.stiffness_of_largest * relaxation.largest_cost
    )
    reals = (
        parameters.least_stiffness * unit,
        stiffest,
        parameters.noise * unit,
        parameters.multiplier_step,
    )
    cycles = parameters.shortest_cycle, parameters.longest_cycle
    return _kernel.LocalSearch(
        relaxation, reals, cycles, parameters.local_pricing, duals, is_lenient, seed
    )
