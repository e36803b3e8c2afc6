"""Load a `Problem` into the native engine, and read its solutions back."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain, compress, count, filterfalse, groupby, islice, repeat
from operator import is_not, itemgetter, length_hint, not_
from typing import TYPE_CHECKING

from cp_solver.atoms import BOOLEAN, ONE
from cp_solver.constraints import NO_ORIGIN, Constraint, Diagram
from cp_solver.engine.strategies import LAZY_PATIENCE, Plan
from cp_solver.errors import OutOfRange
from cp_solver.options import Options
from cp_solver.problem import Problem
from decision_diagrams import MAX_VALUE, ValueSet
from propagator import TRUE, Engine
from propagator.batches import new_variables
from propagator.turns import suggest_solution
from run_control.streams import write_message

if TYPE_CHECKING:
    from cp_solver.cnf.templates import Template

_DEFAULTS = Options()
_BATCH = 1000  # no other thread of Python runs during one
# The engine's counters that add up over searches, under MiniZinc's names.
COUNTERS = {
    "nodes": "decisions",
    "failures": "conflicts",
    "restarts": "restarts",
    "propagations": "propagations",
    "nogoods": "nogoods",
    "backjumps": "backjumps",
}


class _Variables(dict[int, int]):
    """The engine's variable for each signed one. Booleans and constants get one only if asked."""

    def __init__(self, engine: Engine, domains: Sequence[ValueSet]) -> None:
        self._engine = engine
        self._domains = domains
        self.literals: dict[int, int] = {}

    def __missing__(self, variable: int) -> int:
        if variable < 0:
            made = -self[-variable]
        elif variable in self.literals:
            made = self._engine.variable_of(self.literals[variable])
        elif abs(self._domains[variable].min) > MAX_VALUE:
            raise OverflowError
        else:
            made = self._engine.new_variable(self._domains[variable])
        self[variable] = made
        return made


def _templates(plan: Plan) -> "dict[int, Template]":
    if not plan.encoded:
        return {}
    # Most runs encode nothing, and need not wait for these imports.
    from cp_solver.cnf.room import NATIVE_ENGINE, NoRoom
    from cp_solver.cnf.templates import make_templates

    try:
        return make_templates(plan.encoded, plan.encoding, NATIVE_ENGINE)
    except NoRoom as refusal:
        shortage = refusal.shortage
    except MemoryError:  # even measuring a diagram takes some
        shortage = f"the {plan.encoding} encoding of the diagrams does not fit in memory"
    write_message(f"warning: {shortage}; they are propagated instead.")
    plan.propagate_encoded()
    return {}


def _foreseen(problem: Problem) -> tuple[Sequence[ValueSet], set[int]]:
    """The domains to declare, and the variables that will need all their literals."""
    constraints = problem.constraints
    kinds = {kind for kind in set(map(type, constraints)) if hasattr(kind, "foresee")}
    if not kinds:
        return problem.domains, set()
    from cp_solver.engine.outlook import Outlook

    outlook = Outlook(problem.domains)
    for constraint in compress(constraints, map(kinds.__contains__, map(type, constraints))):
        constraint.foresee(outlook)  # type: ignore[attr-defined]
    return outlook.domains, outlook.indices


class LoadedProblem:
    """An engine that holds a problem without open variables. Raises `OutOfRange`."""

    def __init__(self, problem: Problem, engine: Engine, options: Options = _DEFAULTS) -> None:
        self.plan = Plan([c for c in problem.constraints if type(c) is Diagram], options)
        self._templates = _templates(self.plan)
        self.problem = problem
        self.engine = engine
        self.variables = _Variables(engine, problem.domains)
        self._fixed: dict[int, int] = {}
        self._load_variables(options.parameters.eager_values)
        self.literals = self._load_atoms()
        for variable, literal in problem.indicators.items():
            self.variables.literals[variable] = self.literals[literal]
        for kind, run in groupby(problem.constraints, type):
            while batch := list(islice(run, _BATCH)):
                self._post(kind, batch)
        try:
            self.objective = problem.objective and self.variables[problem.objective]
        except OverflowError as error:
            raise OutOfRange(NO_ORIGIN) from error

    def _post(self, kind: type, constraints: Sequence[Constraint]) -> None:
        rest = iter(constraints)
        try:
            if hasattr(kind, "post_all"):
                kind.post_all(rest, self)
            for constraint in rest:
                constraint.post(self)
        except OverflowError as error:
            raise OutOfRange(constraints[-1 - length_hint(rest)].origin) from error

    def _load_variables(self, eager_values: int) -> None:
        domains, integers = self.problem.domains, []
        for variable in compress(count(), map(is_not, domains, repeat(BOOLEAN))):
            ranges = domains[variable].ranges
            if ranges[0][0] == ranges[-1][1]:
                self._fixed[variable] = ranges[0][0]
            else:
                integers.append(variable)
        narrowed, indices = _foreseen(self.problem)
        open_domains = list(map(narrowed.__getitem__, integers))
        eager = set(compress(count(), map(indices.__contains__, integers)))
        made = new_variables(self.engine, open_domains, eager_values, eager)
        self.variables.update(zip(integers, made, strict=True))

    def _load_atoms(self) -> list[int]:
        """The engine's literals, in a list that a negative literal indexes from the end."""
        engine, domains, fixed = self.engine, self.problem.domains, self._fixed
        literals = [0, TRUE]
        for variable, values in self.problem.atoms[2:]:
            if values is ONE and domains[variable] is BOOLEAN:
                literal = self.variables.literals[variable] = engine.new_literal()
            elif variable in fixed:
                literal = TRUE if fixed[variable] in values else -TRUE
            else:
                literal = engine.member(self.variables[variable], values)
            literals.append(literal)
        return literals + [-literal for literal in literals[:0:-1]]

    def strategy_statistics(self) -> dict[str, int | str]:
        """What was chosen for the diagrams, and how far the search has decomposed them."""
        counters = self.engine.statistics()
        return {
            **self.plan.statistics(),
            "decomposedConstraints": counters.decomposed_constraints,
            "decomposedLayers": counters.decomposed_layers,
        }

    def counters(self) -> dict[str, int]:
        """The engine's work so far. Any thread may ask."""
        latest = self.engine.statistics()
        return {name: getattr(latest, field) for name, field in COUNTERS.items()}

    def confine_objective(self, least: float, most: float) -> None:
        """From now on the objective, which the problem must have, stays within these limits."""
        assert self.objective is not None
        for signed, limit in ((self.objective, most), (-self.objective, -least)):
            if limit < -self.engine.lower_bound(-signed):
                whole = int(max(limit, -MAX_VALUE - 1))
                self.engine.add_clause([self.engine.at_most(signed, whole)])

    def unknowns(self) -> tuple[list[int], list[int]]:
        """The engine's variables and literals for all that the problem leaves open, in an order
        that is the same in every engine."""
        integers, booleans = self._unknowns
        return self.word(integers), list(map(self.variables.literals.__getitem__, booleans))

    def open_variables(self) -> list[int]:
        """The same, all as variables."""
        return self.word(chain(*self._unknowns))

    @cached_property
    def _unknowns(self) -> tuple[list[int], list[int]]:
        literals, fixed = self.variables.literals, self._fixed
        numbers = range(1, len(self.problem.domains))
        integers = [x for x in numbers if x not in literals and x not in fixed]
        return integers, sorted(literals.keys() - self.problem.indicators.keys())

    def suggest(self, values: Sequence[int]) -> None:
        """Steer free decisions towards the solution with these readings."""
        (places, variables), (truth_places, literals) = self._steerable
        true = [x if values[place] else -x for place, x in zip(truth_places, literals, strict=True)]
        suggest_solution(self.engine, variables, list(map(values.__getitem__, places)), true)

    @cached_property
    def _steerable(self) -> list[tuple[list[int], list[int]]]:
        """A place among the readings for each open variable, and for each literal, that has one."""
        variables, literals = self.problem.readings
        integers = {x: place for place, x in enumerate(variables) if x and x not in self._fixed}
        truths = {x: place for place, x in enumerate(literals) if abs(x) > TRUE}
        return [
            (list(integers.values()), self.word(integers)),
            (list(truths.values()), list(map(self.literals.__getitem__, truths))),
        ]

    def equals(self, variable: int, value: int) -> int:
        """The engine's literal for a value of the problem's variable."""
        if (literal := self.variables.literals.get(variable)) is None:
            return self.engine.equals(self.variables[variable], value)
        return {0: -literal, 1: literal}.get(value, -TRUE)

    def of_readings(self, indices: Iterable[int]) -> list[int]:
        """The engine's variables for these readings, leaving out constants."""
        variables, literals = self.problem.readings
        return [
            self.variables[variable]
            if variable
            else self.engine.variable_of(self.literals[literals[index]])
            for index in indices
            if not (variable := variables[index]) or variable not in self._fixed
        ]

    @cached_property
    def read(self) -> Callable[[], Sequence[int]]:
        """A function that gives the value of each reading in the latest solution."""
        variables, literals = self.problem.readings
        distinct = dict.fromkeys(filter(None, variables))
        free = list(filterfalse(self._fixed.__contains__, distinct))
        fixed = list(filter(self._fixed.__contains__, distinct))
        truths = list(dict.fromkeys(compress(literals, map(not_, variables))))
        truth_place = dict(zip(truths, count(len(free))))
        place = dict(zip(free, count())) | dict(zip(fixed, count(len(free) + len(truths))))
        places = [
            place[variable] if variable else truth_place[literal]
            for variable, literal in zip(variables, literals, strict=True)
        ]
        # With fewer than two positions an itemgetter gives no tuple, and there is nothing to order.
        arrange = itemgetter(*places) if len(places) > 1 else tuple
        asked_values = self.word(free)
        asked_truths = list(map(self.literals.__getitem__, truths))
        constants = list(map(self._fixed.__getitem__, fixed))
        engine = self.engine
        return lambda: arrange(
            engine.values(asked_values) + engine.truths(asked_truths) + constants
        )

    def word(self, variables: Iterable[int]) -> list[int]:
        return list(map(self.variables.__getitem__, variables))

    def post_diagram(self, diagram: Diagram) -> None:
        engine, word = self.engine, self.word(diagram.variables)
        strategy = self.plan.choice(diagram).strategy
        if strategy == "lazy":
            engine.add_lazy_mdd(diagram.mdd, word, patience=LAZY_PATIENCE)
        elif strategy == "supports":
            engine.add_mdd_supports(diagram.mdd, word)
        elif strategy == "eager":
            self._copy(self._templates[id(diagram.mdd)], word)
        else:
            cost = None if diagram.cost is None else self.variables[diagram.cost]
            engine.add_mdd(diagram.mdd, word, cost=cost)

    def _copy(self, template: "Template", word: Sequence[int]) -> None:
        engine = self.engine
        for variable, values in zip(word, template.supports, strict=True):
            engine.add_clause([engine.member(variable, values)])
        inputs = template.inputs(word, engine.member)
        engine.add_shifted_clauses(template.words, inputs, template.auxiliaries)
