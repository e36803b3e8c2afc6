"""A sequence that wraps around, as a longer one whose end is a copy of its start.

A cyclic roster is stated by appending its first days to its last. A diagram reads a variable at one
layer, so each later occurrence becomes a variable of its own, which is tied to the first.
"""

from collections import Counter
from collections.abc import Sequence

from cp_solver.constraints import Constraint, Diagram
from cp_solver.problem import Problem
from cp_solver.rows.finding import LONG_DIAGRAM, Source
from decision_diagrams import ValueSet

_FEW_VALUES = 64
# A row can remember so many copied variables. The ties of more would be links.
_MOST_REMEMBERED = 2


class _Copier:
    def __init__(self, problem: Problem) -> None:
        self.builder = problem.extension()
        self.sources: dict[int, Source] = {}
        self.ties: dict[int, Sequence[Constraint]] = {}  # by copy
        self.linked: set[int] = set()
        self._copies: dict[tuple[int, int], int] = {}  # by variable and round

    def unrolled(self, diagram: Diagram) -> Diagram:
        builder, word, previous, copies = self.builder, [], 0, set()
        builder.origin = diagram.origin
        rounds: Counter[int] = Counter()
        for variable in diagram.variables:
            literal = builder.indicators.get(variable)
            under = variable if literal is None else builder.atoms[abs(literal)].variable
            if 1 < builder.domains[under].size <= _FEW_VALUES:
                rounds[under] += under != previous
                previous = under
            if rounds[under] < 2:
                word.append(variable)
                continue
            copies.add(copy := self._copy(under, rounds[under]))
            if literal is not None:
                twin = builder.member(copy, builder.atoms[abs(literal)].values)
                copy = builder.variable_of(twin if literal > 0 else -twin)
            word.append(copy)
        if len(copies) > _MOST_REMEMBERED:
            self.linked |= copies
        return diagram._replace(variables=word)

    def _copy(self, variable: int, round_: int) -> int:
        builder = self.builder
        if (variable, round_) not in self._copies:
            values = list(builder.domains[variable])
            is_boolean = values == [0, 1]
            copy = (
                builder.variable_of(builder.new_literal())
                if is_boolean
                else builder.new_variable(builder.domains[variable])
            )
            self._copies[variable, round_], self.sources[copy] = copy, ((variable,), None)
            self.ties[copy] = builder.constraints = []
            for value in values[len(values) == 2 :]:  # of two values, one says it all
                same = [builder.compare(x, "==", value) for x in (variable, copy)]
                builder.add_linear((), "==", 0, [(1, same[0]), (-1, same[1])])
        return self._copies[variable, round_]


def _is_cyclic(constraint: Constraint, domains: Sequence[ValueSet]) -> bool:
    if type(constraint) is not Diagram or len(word := constraint.variables) < LONG_DIAGRAM:
        return False
    if not len(word) > len(set(word)) > len(word) // 2:
        return False
    return any(times > 1 and domains[x].size > 1 for x, times in Counter(word).items())


def with_copies(problem: Problem) -> tuple[Problem, dict[int, Source], range]:
    """The same solutions, the source of each copy, and the places of the ties that are links."""
    domains = problem.domains
    if Diagram not in map(type, problem.constraints) or not any(
        _is_cyclic(rule, domains) for rule in problem.constraints
    ):
        return problem, {}, range(0)
    copier = _Copier(problem)
    rules = [
        copier.unrolled(rule) if type(rule) is Diagram and _is_cyclic(rule, domains) else rule
        for rule in problem.constraints
    ]
    rules += [tie for copy, own in copier.ties.items() if copy not in copier.linked for tie in own]
    links = [tie for copy, own in copier.ties.items() if copy in copier.linked for tie in own]
    copier.builder.constraints = rules + links
    places = range(len(rules), len(rules) + len(links))
    return problem.rebuilt(copier.builder), copier.sources, places
