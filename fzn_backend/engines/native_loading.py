"""Load a `Problem` into the native engine, and read its solutions back."""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from decision_diagrams import MAX_VALUE, ValueSet
from fzn_backend.engines.native_strategies import LAZY_PATIENCE, Plan
from fzn_backend.lowering.overflow import OutOfRange
from fzn_backend.options import Options
from fzn_backend.problem import (
    BOOLEAN,
    NO_ORIGIN,
    ONE,
    AllDifferent,
    Clause,
    Diagram,
    Element,
    Linear,
    Lookup,
    Maximum,
    Power,
    Problem,
    Product,
)
from fzn_backend.streams import write_message
from propagator import TRUE, Engine

if TYPE_CHECKING:
    from fzn_backend.templates import Template

_MAX_CONSTANT = 2**63 - 1
_DEFAULTS = Options()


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
    from fzn_backend.memory import NATIVE_ENGINE, NoRoom
    from fzn_backend.templates import make_templates

    try:
        return make_templates(plan.encoded, plan.encoding, NATIVE_ENGINE)
    except NoRoom as refusal:
        shortage = refusal.shortage
    except MemoryError:  # even measuring a diagram takes some
        shortage = f"the {plan.encoding} encoding of the diagrams does not fit in memory"
    write_message(f"warning: {shortage}; they are propagated instead.")
    plan.propagate_encoded()
    return {}


class LoadedProblem:
    """An engine that holds a problem without open variables. Raises `OutOfRange`."""

    def __init__(self, problem: Problem, engine: Engine, options: Options = _DEFAULTS) -> None:
        self.plan = Plan([c for c in problem.constraints if type(c) is Diagram], options)
        self._templates = _templates(self.plan)
        self.problem = problem
        self.engine = engine
        self.variables = _Variables(engine, problem.domains)
        self._fixed: dict[int, int] = {}
        self._load_variables()
        self._literals = self._load_atoms()
        for variable, literal in problem.indicators.items():
            self.variables.literals[variable] = self._literals[literal]
        for constraint in problem.constraints:
            try:
                _LOADERS[type(constraint)](self, constraint)
            except OverflowError as error:
                raise OutOfRange(constraint.origin) from error
        try:
            self.objective = problem.objective and self.variables[problem.objective]
        except OverflowError as error:
            raise OutOfRange(NO_ORIGIN) from error

    def _load_variables(self) -> None:
        for variable, domain in enumerate(self.problem.domains):
            if domain is BOOLEAN:
                continue
            if domain.min == domain.max:
                self._fixed[variable] = domain.min
            else:
                self.variables[variable] = self.engine.new_variable(domain)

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

    def demand_better_than(self, value: int) -> None:
        """From now on the objective, which the problem must have, stays below this value."""
        assert self.objective is not None
        self.engine.add_clause([self.engine.at_most(self.objective, value - 1)])

    def of_model(self, indices: Iterable[int]) -> list[int]:
        """The engine's variables for those of the model, leaving out constants."""
        variables, literals = self.problem.readings
        return [
            self.variables[variable]
            if variable
            else self.engine.variable_of(self._literals[literals[index]])
            for index in indices
            if not (variable := variables[index]) or variable not in self._fixed
        ]

    def reader(self) -> Callable[[], Sequence[int]]:
        """A function that gives the value of each model variable in the latest solution."""
        variables, literals = self.problem.readings
        # A key is a variable, or a literal in a 1-tuple.
        keys = [
            variable or (literal,) for variable, literal in zip(variables, literals, strict=True)
        ]
        distinct = dict.fromkeys(keys)
        truths = [key for key in distinct if isinstance(key, tuple)]
        fixed = [key for key in distinct if isinstance(key, int) and key in self._fixed]
        free = [key for key in distinct if isinstance(key, int) and key not in self._fixed]
        place = {key: position for position, key in enumerate([*free, *truths, *fixed])}
        # With fewer than two positions an itemgetter gives no tuple, and there is nothing to order.
        arrange = itemgetter(*map(place.__getitem__, keys)) if len(keys) > 1 else tuple
        asked_values = self._word(free)
        asked_truths = [self._literals[literal] for (literal,) in truths]
        constants = [self._fixed[variable] for variable in fixed]
        engine = self.engine
        return lambda: arrange(
            engine.values(asked_values) + engine.truths(asked_truths) + constants
        )

    def _word(self, variables: Iterable[int]) -> list[int]:
        return list(map(self.variables.__getitem__, variables))

    def _clause(self, clause: Clause) -> None:
        literals = self._literals
        self.engine.add_clause([literals[literal] for literal in clause.literals])

    def _linear(self, linear: Linear) -> None:
        terms, literal_terms, relation, constant, condition, _ = linear
        if abs(constant) > _MAX_CONSTANT:
            raise OverflowError
        variables, literals = self.variables, self._literals
        self.engine.add_linear(
            terms and [(weight, variables[variable]) for weight, variable in terms],
            relation,
            constant,
            literal_terms=literal_terms
            and [(weight, literals[literal]) for weight, literal in literal_terms],
            condition=literals[condition],
        )

    def _diagram(self, diagram: Diagram) -> None:
        engine, word = self.engine, self._word(diagram.variables)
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

    def _element(self, element: Element) -> None:
        position, result = self._word((element.position, element.result))
        self.engine.add_element(position, self._word(element.variables), result, base=1)

    def _lookup(self, lookup: Lookup) -> None:
        position, result = self._word((lookup.position, lookup.result))
        self.engine.add_lookup(position, lookup.values, result, base=1)

    def _maximum(self, maximum: Maximum) -> None:
        self.engine.add_maximum(self._word(maximum.variables), self.variables[maximum.result])

    def _product(self, product: Product) -> None:
        self.engine.add_product(*self._word((product.left, product.right, product.result)))

    def _power(self, power: Power) -> None:
        self.engine.add_power(*self._word((power.base, power.exponent, power.result)))

    def _all_different(self, constraint: AllDifferent) -> None:
        self.engine.add_all_different(
            self._word(constraint.variables),
            hall_intervals=constraint.hall_intervals,
            matching=constraint.matching,
        )


_LOADERS: dict[type, Callable[[LoadedProblem, Any], None]] = {
    Clause: LoadedProblem._clause,
    Linear: LoadedProblem._linear,
    Diagram: LoadedProblem._diagram,
    Element: LoadedProblem._element,
    Lookup: LoadedProblem._lookup,
    Maximum: LoadedProblem._maximum,
    Product: LoadedProblem._product,
    Power: LoadedProblem._power,
    AllDifferent: LoadedProblem._all_different,
}
