"""Whether a part of the model has a solution.

Lowering folds constraints into domains and views, and merging into diagrams, so none can be taken
out of a `Problem` afterwards. Each part is therefore lowered afresh, as a model of its own.
"""

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property

from cp_solver.atoms import BOOLEAN, ONE, TRUE
from cp_solver.bounds.magnitudes import open_variables
from cp_solver.bounds.unbounded import assume_range, bounded_part, confined
from cp_solver.constraints import NO_ORIGIN, Diagram
from cp_solver.engine.loading import LoadedProblem
from cp_solver.errors import InputError, OutOfRange
from cp_solver.methods.rows import checking
from cp_solver.methods.rows.shared import new_local_search
from cp_solver.options import Options
from cp_solver.problem import Problem
from cp_solver.rows.discovery import Found, find_rows, given_rows
from cp_solver.rows.structure import Structure, structure_of
from decision_diagrams import universal
from fzn_backend.checker import Checker
from fzn_backend.explaining.multipliers import Thinning, find_proof
from fzn_backend.explaining.shortfall import Shortfall, read_shortfall
from fzn_backend.explaining.statements import Part
from fzn_backend.lowering import lower
from propagator import Engine, Status

Rows = Sequence[Sequence[int]]
"""Sequences of the whole model's variables."""

# A part can be beyond the engine where the whole was not, having lost the bounds of a variable.
REFUSALS = (InputError, OutOfRange, OverflowError)

_HEAD_START = 100  # conflicts before the relaxation is asked for a solution
_CONFLICTS_PER_TURN = 50  # that a turn of its local search is worth
_RADIUS = 2**15  # within which a variable without bounds is searched

_OPTIONS = Options()
_PARAMETERS = _OPTIONS.parameters


class Verdict(Enum):
    REFUTED = auto()
    SATISFIED = auto()
    UNDECIDED = auto()


class Trial:
    """One part. `rows` are those of the whole model's relaxation, if that is known."""

    def __init__(self, part: Part, rows: Rows, seed: int) -> None:
        self._part = part
        self._seed = seed
        self.conflicts = 0
        """How many the engine has had."""
        self._structure: Structure | None = None
        try:
            self._problem = problem = lower(part.model)
            self._is_open = bool(open_variables(problem))
            if not self._is_open and (found := self._find_rows(rows)) is not None:
                structure = structure_of(found, _PARAMETERS, needs_links=False)
                self._structure = None if isinstance(structure, str) else structure
        except REFUSALS:
            self._is_refused = True
        else:
            self._is_refused = False

    def rows(self) -> Rows:
        """The model's variables among the layers of each row, in their order."""
        if self._structure is None:
            return ()
        own = self._variables
        rows = (row for group in self._structure.formulation.groups for row in group.rows)
        return [word for row in rows if (word := [own[x] for x in row if x in own])]

    def shortfall(self, thinning: Thinning) -> Shortfall | None:
        """The relaxation's proof that there is no solution, if it has one."""
        if self._structure is None:
            return None
        formulation = self._structure.formulation
        proof = find_proof(formulation, _PARAMETERS, thinning)
        if proof is None:
            return None
        constraints = self._part.constraints
        return read_shortfall(self._problem, formulation, proof, constraints, self._variables)

    def decide(self, conflicts: int) -> Verdict:
        """What the engine finds within about so many conflicts. A solution has been checked."""
        if self._is_refused:
            return Verdict.UNDECIDED
        try:
            if self._is_open:
                return self._decide_open(conflicts)
            if self._structure is not None and self._structure.formulation.is_refuted:
                return Verdict.REFUTED
            return self._search(self._problem, conflicts)
        except REFUSALS:
            return Verdict.UNDECIDED

    @cached_property
    def _variables(self) -> dict[int, int]:
        """For a variable of the problem that is not a constant, one of the model that equals it."""
        problem, equal = self._problem, dict[int, int]()
        for own, variable, literal in zip(self._part.variables, *problem.readings, strict=True):
            if not variable and literal > TRUE:
                under, values = problem.atoms[literal]
                variable = under if values is ONE and problem.domains[under] is BOOLEAN else 0
            if variable and problem.domains[variable].size > 1:
                equal.setdefault(variable, own)
        return equal

    def _find_rows(self, rows: Rows) -> Found | None:
        """A row of the whole model stays a row, whichever of its rules are gone."""
        problem = self._problem
        inner = {own: variable for variable, own in self._variables.items()}
        words = [word for row in rows if (word := [inner[own] for own in row if own in inner])]
        if not words:
            return find_rows(problem, _OPTIONS)
        if len(rows) == 1:  # only a diagram names a lone row
            anything = universal(tuple(problem.domains[variable] for variable in words[0]))
            constraints = [*problem.constraints, Diagram(anything, words[0], None, NO_ORIGIN)]
            return find_rows(problem._replace(constraints=constraints), _OPTIONS)
        # As one array, all cells are layers, however few of them the links still read.
        cells = {own for row in rows for own in row}
        places = [place for place, own in enumerate(self._part.variables) if own in cells]
        directions = problem.directions._replace(arrays=[([len(places)], places)])
        return given_rows(problem._replace(directions=directions), words)

    def _decide_open(self, conflicts: int) -> Verdict:
        """Only a solution counts within an assumed range, and only a refutation without it."""
        boxed, _ = confined(self._problem, assume_range(self._problem, _RADIUS))
        if self._search(boxed, conflicts) is Verdict.SATISFIED:
            return Verdict.SATISFIED
        engine = LoadedProblem(bounded_part(self._problem), Engine(seed=self._seed)).engine
        is_refuted = engine.solve(conflicts=conflicts) is Status.EXHAUSTED
        return Verdict.REFUTED if is_refuted else Verdict.UNDECIDED

    def _search(self, problem: Problem, conflicts: int) -> Verdict:
        loaded = LoadedProblem(problem, Engine(seed=self._seed))
        status = loaded.engine.solve(conflicts=min(conflicts, _HEAD_START))
        if status is Status.STOPPED and self._finds_roster(
            loaded, conflicts // _CONFLICTS_PER_TURN
        ):
            status = Status.SATISFIED
        elif status is Status.STOPPED:
            self._add_merged_rules(loaded)
            status = loaded.engine.solve(conflicts=conflicts)
        self.conflicts += loaded.engine.statistics().conflicts
        if status is Status.SATISFIED:
            Checker(self._part.model).check(loaded.read())
            return Verdict.SATISFIED
        return Verdict.REFUTED if status is Status.EXHAUSTED else Verdict.UNDECIDED

    def _add_merged_rules(self, loaded: LoadedProblem) -> None:
        if self._structure is not None:
            for diagram in self._structure.diagrams(len(self._problem.domains)):
                loaded.engine.add_mdd(diagram.mdd, loaded.word(diagram.variables))

    def _finds_roster(self, loaded: LoadedProblem, turns: int) -> bool:
        """Whether the relaxation leads to a solution, which the engine then holds."""
        if self._structure is None:
            return False
        try:
            relaxation = self._structure.formulation.relaxation()
        except OverflowError:
            return False
        checker = checking.Checker(loaded, self._structure, _PARAMETERS)
        search = new_local_search(relaxation, _PARAMETERS, self._seed)
        for turn in range(1, turns + 1):
            if search.run(0, 0, _PARAMETERS.turn) is not None:
                if checker.check(search.roster(), 0).is_solved:
                    return True
                search = new_local_search(relaxation, _PARAMETERS, (self._seed + turn) % 2**64)
            elif search.is_stuck:
                break
        return False
