"""Rows by value: where a variable is a task and its value a person, a row is one person's tasks.

This tells whether there are such tasks. `restatement.py` then states the problem person by person.
"""

from collections import Counter
from collections.abc import Sequence

from cp_solver.atoms import BOOLEAN, TRUE
from cp_solver.constraints import Clause, Linear
from cp_solver.problem import Problem
from cp_solver.rows.finding import Finder, Rows, Source
from decision_diagrams import ValueSet

_FEWEST_PEOPLE = 3
_MOST_BOOLEANS = 100_000
_MOST_PEOPLE = 1000
_WORK_PER_TERM = 25
# The share of the rules over several tasks that must speak of one person alone.
_LEAST_PERSONAL = 0.8


class PutOff(Exception):
    """Restating would take more work than was allowed. The argument is about how much."""


def by_value(
    finder: Finder, most_cut: float, allowance: float
) -> tuple[Finder, Rows, dict[int, Source]] | None:
    """The restated problem, its rows and the sources of its Booleans, if there seem to be tasks."""
    problem = finder.problem
    words = set().union(*finder.words)
    tasks = _tasks(problem, words)
    people = sorted({person for task in tasks for person in problem.domains[task]})
    if len(people) < _FEWEST_PEOPLE or len(people) * len(tasks) > _MOST_BOOLEANS:
        return None
    if len(tasks) > most_cut * (len(tasks) + len(problem.constraints)):
        return None  # the tasks' own links would cut too much
    if (work := _WORK_PER_TERM * (len(people) * len(tasks) + len(problem.constraints))) > allowance:
        raise PutOff(work)
    # A task that only two people can take shows no sign of being one, but for its neighbours.
    for _, cells in finder.arrays:
        if 2 * len(tasks.intersection(cells)) > len(own := set(cells) - {0} - words):
            tasks.update(x for x in own if _is_pair(problem.domains[x], people))
    from cp_solver.rows.restatement import Restatement

    restatement = Restatement(finder, tasks)
    restated = Finder(restatement.problem())
    restated.arrays = [restatement.by_person(*array, people) for array in finder.arrays]
    partition = restated.grown([restatement.booleans_of(person) for person in people])
    return restated, Rows(partition, False), restatement.sources


def _is_pair(domain: ValueSet, people: Sequence[int]) -> bool:
    return domain is not BOOLEAN and domain.size == 2 and all(x in people for x in domain)


def _tasks(problem: Problem, words: set[int]) -> set[int]:
    """Variables that rules test for one value at a time, as a person's load does.

    Those that a long diagram reads are days of a row, and no tasks.
    """
    domains = problem.domains
    tests = {
        literal: (variable, values.min)
        for literal, (variable, values) in enumerate(problem.atoms)
        if domains[variable] is not BOOLEAN and values.size == 1
        if _FEWEST_PEOPLE <= domains[variable].size <= _MOST_PEOPLE
    }
    counts = Counter(variable for variable, _ in tests.values())
    tasks = {variable for variable, count in counts.items() if 2 * count >= domains[variable].size}
    if not (tasks := tasks - words):
        return tasks
    scopes = []
    for rule in problem.constraints:
        if type(rule) is Clause:
            scopes.append(rule.literals)
        elif type(rule) is Linear and rule.literal_terms:
            scopes.append([literal for _, literal in rule.literal_terms])
            tasks.difference_update(rule.scope())  # a total, or a shift told from its flags
        elif type(rule) is Linear and rule.relation == "==" and rule.condition != TRUE:
            tasks.difference_update(rule.scope() if rule.constant else ())  # a counter
    tests = {literal: test for literal, test in tests.items() if test[0] in tasks}
    tests |= {-literal: test for literal, test in tests.items()}
    kinds = Counter[bool]()
    for scope in scopes:
        own = dict(map(tests.__getitem__, tests.keys() & scope)) if len(scope) > 1 else {}
        if len(own) > 1:
            kinds[len(set(own.values())) == 1] += 1
    return tasks if kinds[True] >= max(_FEWEST_PEOPLE, _LEAST_PERSONAL * kinds.total()) else set()
