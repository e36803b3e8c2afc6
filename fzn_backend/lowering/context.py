"""What the rule for a predicate works with."""

from collections.abc import Iterable, Sequence

from cp_solver.atoms import FALSE, TRUE, Terms
from cp_solver.building.diagram_cache import DiagramCache
from cp_solver.building.diagrams import DiagramBuilder
from cp_solver.constraints import Diagram
from cp_solver.constraints.builder import literal_within
from cp_solver.directions import Directions
from cp_solver.problem import Problem, Readings
from decision_diagrams import Mdd, ValueSet

# Where annotations disagree, the first of these wins: MiniZinc keeps no order among them.
_STRATEGIES = {"mddsat_eager": "eager", "mddsat_lazy": "lazy", "mddsat_propagate": "propagate"}


class Context(DiagramBuilder):
    """A builder that knows what each model variable has become, by its index in the model.

    One with the values 0 and 1 is a literal and has 0 in `variables`. A fixed one is in `variables`
    and `constants`, and if it is 0 or 1 also in `literals`. Any other has 0 in `literals`.
    """

    def __init__(self, size: int, diagrams: DiagramCache) -> None:
        super().__init__(diagrams)
        self.variables = [0] * size
        self.literals = [0] * size
        self.constants: list[int | None] = [None] * size
        self.annotations: tuple[str, ...] = ()

    def bind_constant(self, index: int, value: int) -> None:
        self.variables[index] = self.constant(value)
        self.constants[index] = value
        if value in (0, 1):
            self.literals[index] = TRUE if value else FALSE

    def bind_literal(self, index: int, literal: int) -> None:
        if literal in (TRUE, FALSE):
            self.bind_constant(index, int(literal == TRUE))
        else:
            self.literals[index] = literal

    def variable(self, index: int) -> int:
        """The model variable as a variable of the problem, even if it is a literal."""
        return self.variables[index] or self.variable_of(self.literals[index])

    def word(self, indices: Iterable[int]) -> list[int]:
        """`variable` of each."""
        variables, literals = self.variables, self.literals
        return [variables[index] or self.variable_of(literals[index]) for index in indices]

    def within(self, index: int, values: ValueSet) -> int:
        """The literal that says the model variable is among the values."""
        variable = self.variables[index]
        if variable:
            return self.member(variable, values)
        return literal_within(self.literals[index], values)

    def each_within(self, indices: Sequence[int], values: ValueSet) -> list[int]:
        """`within` of each."""
        word = list(map(self.variables.__getitem__, indices))
        if all(word):
            return self.members(word, values)
        return [self.within(index, values) for index in indices]

    def split_sum(
        self, coefficients: Iterable[int], indices: Iterable[int]
    ) -> tuple[Terms, Terms, int]:
        """A sum over model variables as variable terms, literal terms and a constant."""
        variables, literals, constants = self.variables, self.literals, self.constants
        terms, literal_terms, offset = [], [], 0
        for coefficient, index in zip(coefficients, indices):  # noqa: B905 (the parser has checked)
            if not coefficient:
                continue
            if not (variable := variables[index]):
                literal_terms.append((coefficient, literals[index]))
            elif (value := constants[index]) is None:
                terms.append((coefficient, variable))
            else:
                offset += coefficient * value
        return terms or (), literal_terms or (), offset

    def add_word(self, mdd: Mdd, variables: Sequence[int], cost: int | None = None) -> None:
        """Add a diagram constraint, with the strategy that an annotation names."""
        asked = (strategy for name, strategy in _STRATEGIES.items() if name in self.annotations)
        self.constraints.append(Diagram(mdd, variables, cost, self.origin, next(asked, None)))

    def problem(self, objective: int | None, directions: Directions) -> Problem:
        readings = Readings(self.variables, self.literals)
        parts = self.domains, self.atoms, self.indicators, self.constraints
        return Problem(*parts, objective, readings, directions)
