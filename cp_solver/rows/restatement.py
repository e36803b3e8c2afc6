"""A problem over tasks, restated over a Boolean for each task and person.

Each task has exactly one of its Booleans true. A comparison of two tasks is true for some person or
for none, so it splits into one for each.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cp_solver.atoms import FALSE, TRUE
from cp_solver.constraints import NO_ORIGIN, AllDifferent, Clause, Constraint, Diagram, Linear
from cp_solver.problem import Problem
from cp_solver.rows.finding import Finder, Source
from cp_solver.rows.operands import Lazy, Operands, SymbolPool, TooWide
from cp_solver.rows.slots import Slots
from decision_diagrams import ValueSet


def _chains(pairs: Sequence[tuple[int, int]]) -> Iterator[list[int]]:
    """Paths along the pairs. Each starts at a task that follows none."""
    successors = dict(sorted(pairs, reverse=True))
    for start in sorted(successors.keys() - {later for _, later in pairs}):
        chain = [start]
        while (task := successors.pop(chain[-1], None)) is not None and task not in chain:
            chain.append(task)
        yield chain


class Restatement:
    def __init__(self, finder: Finder, tasks: set[int]) -> None:
        self._given = given = finder.problem
        self._finder = finder
        self._tasks = tasks
        self._builder = builder = given.extension()
        self._booleans = {
            task: {person: builder.new_literal() for person in given.domains[task]}
            for task in sorted(tasks)
        }
        self.sources: dict[int, Source] = {
            builder.variable_of(literal): ((task,), person)
            for task, own in self._booleans.items()
            for person, literal in own.items()
        }
        self._operands = Operands(builder, SymbolPool(), given.constraints, tasks)
        self._operands.resolve_definitions()
        self._disjuncts = Lazy(self._disjuncts_of)
        self._matches: dict[int, dict[int, int]] = {}  # for `x == y`, a literal for each person

    def booleans_of(self, person: int) -> list[int]:
        return [variable for variable, source in self.sources.items() if source[1] == person]

    def by_person(
        self, shape: Sequence[int], cells: list[int], people: Sequence[int]
    ) -> tuple[Sequence[int], list[int]]:
        """An array of tasks becomes one of their Booleans, with a further axis."""
        if self._tasks.isdisjoint(cells):
            return shape, cells
        literals = (self._booleans.get(x, {}).get(person) for x in cells for person in people)
        variables = (self._builder.variable_of(x) if x else 0 for x in literals)
        return (*shape, len(people)), [x if x in self.sources else 0 for x in variables]

    def problem(self) -> Problem:
        builder = self._builder
        comparisons = [c for c in self._given.constraints if self._is_comparison(c)]
        self._find_matches(comparisons)
        orders = self._orders()
        for index, constraint in enumerate(self._given.constraints):
            builder.origin = constraint.origin
            if index not in orders:
                self._restate(constraint)
        for chain in _chains([pair for pair, is_strict in orders.values() if is_strict]):
            self._add_all_different(chain)
        merged = self._merge_slots()
        for index, (pair, _) in orders.items():  # the engine puts slots in order
            if merged.isdisjoint(pair):
                builder.origin = self._given.constraints[index].origin
                self._restate(self._given.constraints[index])
        return self._given.rebuilt(builder)

    def _orders(self) -> dict[int, tuple[tuple[int, int], bool]]:
        """By constraint: a task, one whose person comes no earlier, and whether they differ."""
        orders = {}
        for index, rule in enumerate(self._given.constraints):
            if type(rule) is Linear and self._is_difference(rule) and rule.condition == TRUE:
                sign = {"<=": 1, ">=": -1}.get(rule.relation, 0)
                (_, later), (weight, earlier) = sorted((sign * w, x) for w, x in rule.terms)
                if sign and -weight <= sign * rule.constant <= 0:
                    orders[index] = (earlier, later), rule.constant != 0
        return orders

    def _merge_slots(self) -> set[int]:
        """Give each task its person, or each class of slots its people. Returns all slots."""
        builder = self._builder
        slots = Slots(self._booleans, builder.constraints)
        rules, builder.constraints, builder.origin = list(slots.merged()), [], NO_ORIGIN
        for tasks, people in slots.classes:
            takers = []
            for task in tasks:
                for person, literal in self._booleans[task].items():
                    variable = builder.variable_of(literal)
                    if person not in people or task == tasks[0]:
                        takers.append((1, literal))
                    if person in people and task == tasks[0]:
                        self.sources[variable] = tuple(tasks), person
                    elif person in people:
                        del self.sources[variable]
                    elif people:  # which slots stay empty is the engine's choice
                        self.sources[variable] = (), person
            builder.add_linear((), "==", len(tasks), takers)
        for rule in rules:
            if type(rule) is Linear and len(rule.terms) + len(rule.literal_terms) < 2:
                builder.origin = rule.origin
                builder.add_linear(rule.terms, *rule[2:4], rule.literal_terms, rule.condition)
            else:
                builder.constraints.append(rule)
        return {task for tasks, people in slots.classes if people for task in tasks}

    def _is_difference(self, linear: Linear) -> bool:
        if len(linear.terms) != 2 or linear.literal_terms:
            return False
        (first, x), (second, y) = linear.terms
        return first == -second and x != y and x in self._tasks and y in self._tasks

    def _is_comparison(self, rule: Any) -> bool:
        is_plain = type(rule) is Linear and rule.constant == 0 and rule.relation in ("==", "!=")
        return is_plain and self._is_difference(rule)

    def _find_matches(self, comparisons: Sequence[Any]) -> None:
        """A literal that is true just if two tasks are equal is the sum of one for each person."""
        relations = {(c.condition, c.relation, frozenset(c.scope())) for c in comparisons}
        builder = self._builder
        for comparison in comparisons:
            match, pair = comparison.condition, frozenset(comparison.scope())
            if (
                comparison.relation == "=="
                and (-match, "!=", pair) in relations
                and match not in self._matches
            ):
                builder.origin, own = comparison.origin, {}
                for person, (first, second) in self._common(comparison).items():
                    both = own[person] = builder.new_literal()
                    for clause in ([-both, first], [-both, second], [both, -first, -second]):
                        builder.add_clause(clause)
                self._matches[match] = own

    def _common(self, comparison: Linear) -> dict[int, tuple[int, int]]:
        first, second = map(self._booleans.__getitem__, comparison.scope())
        return {person: (first[person], second[person]) for person in first if person in second}

    def _restate(self, constraint: Constraint) -> None:
        builder = self._builder
        if type(constraint) is Clause:
            self._add_clause(constraint.literals)
        elif type(constraint) is AllDifferent and self._tasks.issuperset(constraint.variables):
            self._add_all_different(constraint.variables)
        elif type(constraint) is Linear and self._is_comparison(constraint):
            self._add_comparison(constraint)
        elif type(constraint) is Linear:
            self._add_linear(constraint)
        elif type(constraint) is Diagram:
            word = list(map(self._personal, constraint.variables))
            if all(word):
                builder.constraints.append(constraint._replace(variables=word))
        elif not any(self._function_of(variable, False) for variable in constraint.scope()):
            builder.constraints.append(constraint)

    def _add_all_different(self, tasks: Sequence[int]) -> None:
        takers: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for task in tasks:
            for person, literal in self._booleans[task].items():
                takers[person].append((1, literal))
        for terms in takers.values():
            self._builder.add_linear((), "<=", 1, terms)

    def _personal(self, variable: int) -> int:
        """An equal variable that reads no task, or 0 if it would have to tell people apart."""
        if (function := self._function_of(variable, False)) is None:
            return variable
        booleans, values = function
        counts, builder = Counter(values.values()), self._builder
        usual = max(counts, key=counts.__getitem__)
        if len(odd := [person for person, value in values.items() if value != usual]) > 1:
            return 0
        twin = builder.new_variable(ValueSet(counts))
        flags = [(usual - values[person], booleans[person]) for person in odd]
        builder.add_linear([(1, twin)], "==", usual, flags)
        return twin

    def _function_of(
        self, key: int, is_literal: bool
    ) -> tuple[Mapping[int, int], dict[int, int]] | None:
        """If one task decides a variable or literal: its Booleans, and the value by person."""
        operands = self._operands
        try:
            base, symbols = (operands.of_literal if is_literal else operands.of_variable)[key]
        except TooWide:
            return None
        if base < 0 or (task := operands.variables[base]) not in self._tasks:
            return None
        return self._booleans[task], dict(zip(operands.values[base], symbols, strict=True))

    def _add_comparison(self, comparison: Linear) -> None:
        """What only defines a match is already said. Anything else holds person by person."""
        condition, is_equality = comparison.condition, comparison.relation == "=="
        if (condition if is_equality else -condition) in self._matches:
            return
        first, second = map(self._booleans.__getitem__, comparison.scope())
        for person, literal in first.items():
            partner = second.get(person, FALSE)
            self._add_clause([-condition], [-literal, partner if is_equality else -partner])

    def _add_clause(self, literals: Sequence[int], restated: Sequence[int] = ()) -> None:
        """Matches that must not all hold are forbidden for each person in turn, which is weaker."""
        plain, denied, is_personal = list(restated), [], bool(restated)
        for literal in literals:
            if literal in self._matches:
                plain += self._matches[literal].values()
                is_personal = True
            elif -literal in self._matches:
                denied.append(self._matches[-literal])
            elif (own := self._disjuncts[literal]) is not None:
                plain += own
                is_personal = True
            else:
                plain.append(literal)
        if len(denied) == 1 and plain and not is_personal:  # a penalty, which all people share
            terms = [*((1, x) for x in denied[0].values()), *((-1, x) for x in plain)]
            self._builder.add_linear((), "<=", 0, terms)
            return
        for person in denied[0] if denied else [0]:
            self._builder.add_clause([*plain, *(-own.get(person, FALSE) for own in denied)])

    def _disjuncts_of(self, literal: int) -> list[int] | None:
        """If a task decides it, literals of its Booleans, one of which holds just if it does."""
        if (function := self._function_of(literal, True)) is None:
            return None
        booleans, truths = function
        false = [booleans[person] for person, truth in truths.items() if not truth]
        true = [booleans[person] for person, truth in truths.items() if truth]
        return [-false[0]] if len(false) == 1 and (len(true) > 1 or literal < 0) else true

    def _add_linear(self, linear: Linear) -> None:
        """A task's term is written relative to the value that most people give it."""
        terms: list[tuple[int, int]] = []
        flags, constant, functions = [], linear.constant, []
        for is_literal, own in ((False, linear.terms), (True, linear.literal_terms)):
            for weight, key in own:
                if is_literal and -key in self._matches:
                    weight, key, constant = -weight, -key, constant - weight
                if is_literal and key in self._matches:
                    flags += [(weight, literal) for literal in self._matches[key].values()]
                elif function := self._function_of(key, is_literal):
                    functions.append((weight, *function))
                else:
                    (flags if is_literal else terms).append((weight, key))
        for weight, booleans, values in functions:
            counts = Counter(values.values())
            usual = max(counts, key=lambda value: (counts[value], value == 0))
            constant -= weight * usual
            flags += [
                (weight * (x - usual), booleans[person])
                for person, x in values.items()
                if x != usual
            ]
        condition = linear.condition
        if condition != TRUE and (
            abs(condition) in map(abs, self._matches) or self._function_of(condition, True)
        ):
            condition = self._builder.new_literal()
            self._add_clause([-linear.condition], [condition])
        self._builder.add_linear(terms, linear.relation, constant, flags, condition)
