"""Interchangeable tasks, such as the three places on one shift, as one task for several people.

No rule tells such slots apart, and no person takes two. So a person's Boolean for the first slot
can stand for any of them. Otherwise each roster would come once for each way to fill the slots.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from functools import cache
from itertools import islice

from cp_solver.atoms import TRUE, Terms
from cp_solver.constraints import Clause, Constraint, Linear

Booleans = Mapping[int, int]
"""A task's literal for each person."""

_LONGEST_COMPARED = 40


def _weights(rule: Constraint) -> Terms:
    if type(rule) is Clause:
        return [(1, literal) for literal in rule.literals]
    return rule.literal_terms if type(rule) is Linear else ()


class Slots:
    """The rules are over the tasks' Booleans, and do not yet say that a task has one person."""

    def __init__(self, booleans: Mapping[int, Booleans], rules: Sequence[Constraint]) -> None:
        self._booleans = booleans
        self._rules = rules
        self._tasks = {x: (t, person) for t, own in booleans.items() for person, x in own.items()}
        self._uses: defaultdict[int, set[tuple[int, int, bool]]] = defaultdict(set)
        """For each Boolean: a rule, its weight there, and whether it is negated."""
        self._odd: set[int] = set()  # Booleans in a rule that this does not understand
        self._rivals = cache(self._find_rivals)
        self._packed = cache(lambda index, weight: _packed(rules[index], weight))
        signed = self._tasks.keys() | {-literal for literal in self._tasks}
        for index, rule in enumerate(rules):
            if signed.isdisjoint(scope := rule.literal_scope()):
                continue
            terms = [term for term in _weights(rule) if term[1] in signed]
            for weight, literal in terms:
                self._uses[abs(literal)].add((index, weight, literal < 0))
            own = [abs(literal) for literal in scope if literal in signed]
            if len(own) > len(terms) or len(own) > len(set(own)):
                self._odd.update(own)
        self.classes: list[tuple[list[int], Set[int]]] = []
        """Tasks, and the people for whom they are one. That may leave out a value for nobody."""
        taken: set[int] = set()
        for task in booleans:
            if task not in taken:
                self.classes.append(self._class_of(task, taken))
                taken.update(self.classes[-1][0])

    def _class_of(self, task: int, taken: Set[int]) -> tuple[list[int], Set[int]]:
        own, members = self._booleans[task], [task]
        shared: Set[int] = frozenset()
        rivals = set().union(*(self._rivals(*pair) for pair in islice(own.items(), 2)))
        for other in sorted(rivals - taken - {task}):
            if (theirs := self._booleans[other]).keys() != own.keys():
                continue
            misfits = (
                person
                for person, literal in own.items()
                if not self._may_swap(literal, theirs[person])
                or other not in self._rivals(person, literal)
            )
            people = own.keys() - set(islice(misfits, 2))
            if len(own) - len(people) < 2 and (people == shared or not shared):
                members.append(other)
                shared = people
        return members, shared

    def _find_rivals(self, person: int, literal: int) -> set[int]:
        """The tasks that this person cannot take as well."""
        excluded: list[int] = []
        for index, weight, is_negated in self._uses[literal]:
            rule = self._rules[index]
            if type(rule) is Clause and len(rule.literals) == 2 and is_negated:
                excluded += [-other for other in rule.literals]
            elif type(rule) is Linear and not is_negated:
                excluded += self._packed(index, weight)
        pairs = filter(None, map(self._tasks.get, excluded))
        return {task for task, taker in pairs if taker == person}

    def _may_swap(self, first: int, second: int) -> bool:
        """Whether the rules stay the same if these Booleans change places."""
        ours, theirs = self._uses[first], self._uses[second]
        if first in self._odd or second in self._odd:
            return False
        before = [self._rules[index] for index, _, _ in ours ^ theirs]
        if any(len(_weights(rule)) > _LONGEST_COMPARED for rule in before):
            return False
        swap = {first: second, second: first, -first: -second, -second: -first}
        return {_key(rule, {}) for rule in before} == {_key(rule, swap) for rule in before}

    def merged(self) -> Iterable[Constraint]:
        """The rules, with the Booleans of all but the first of each class taken as false."""
        gone = {
            self._booleans[task][person]
            for tasks, people in self.classes
            for task in tasks[1:]
            for person in people
        }
        touched = {index for literal in gone for index, _, _ in self._uses[literal]}
        for index, rule in enumerate(self._rules):
            if index not in touched:
                yield rule
            elif type(rule) is Linear:
                terms = [term for term in rule.literal_terms if abs(term[1]) not in gone]
                fixed = sum([weight for weight, x in rule.literal_terms if -x in gone])
                yield rule._replace(literal_terms=terms, constant=rule.constant - fixed)
            elif type(rule) is Clause and gone.isdisjoint([-x for x in rule.literals]):
                yield rule._replace(literals=[x for x in rule.literals if x not in gone])


def _packed(rule: Constraint, weight: int) -> list[int]:
    """A sum's literals of this weight, if two of them are too much."""
    if type(rule) is not Linear or rule.terms or rule.condition != TRUE:
        return []
    sign = 1 if weight > 0 else -1
    if rule.relation not in ("==", "<=" if weight > 0 else ">="):
        return []
    least = sum([sign * own for own, _ in rule.literal_terms if sign * own < 0])
    is_packing = least + 2 * abs(weight) > sign * rule.constant
    return [literal for own, literal in rule.literal_terms if own == weight and is_packing]


def _key(rule: Constraint, swap: Mapping[int, int]) -> Hashable:
    terms = tuple(sorted([(weight, swap.get(x, x)) for weight, x in _weights(rule)]))
    return (terms, tuple(rule.terms), *rule[2:5]) if type(rule) is Linear else terms
