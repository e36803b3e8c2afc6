"""Values that no solution can have get no literals."""

from cp_solver.constraints import AllDifferent, Lookup
from cp_solver.constraints.builder import Builder
from cp_solver.engine.loading import LoadedProblem
from cp_solver.problem import Problem, Readings
from decision_diagrams import ValueSet
from propagator import Engine


def loaded(builder):
    parts = builder.domains, builder.atoms, builder.indicators, builder.constraints
    return LoadedProblem(Problem(*parts, None, Readings([], [])), Engine())


def listed(problem, variables):
    word = problem.word(variables)
    return sorted(tuple(problem.engine.values(word)) for _ in problem.engine.solutions(word))


def test_a_lookup_declares_only_the_results_that_its_positions_reach():
    builder, values = Builder(), [*range(50), 90, 7, 90]
    variables = [builder.new_variable(ValueSet.interval(*ends)) for ends in ((51, 99), (0, 99))]
    builder.constraints.append(Lookup(variables[0], values, variables[1], 0))
    problem = loaded(builder)
    assert problem.engine.statistics().booleans < 10
    assert listed(problem, variables) == [(51, 90), (52, 7), (53, 90)]


def test_the_constants_of_an_all_different_are_not_declared_for_the_others():
    builder = Builder()
    variables = [builder.new_variable(ValueSet.interval(1, 50)) for _ in range(2)]
    constants = list(map(builder.constant, range(2, 50)))
    builder.constraints.append(AllDifferent([*variables, *constants], False, 0))
    problem = loaded(builder)
    assert problem.engine.statistics().booleans < 10
    assert listed(problem, variables) == [(1, 50), (50, 1)]


def test_an_index_into_a_large_array_prunes_its_row_and_column():
    builder, size = Builder(), 20
    tops = size, size, size * size, 1
    row, column, index, cell = (builder.new_variable(ValueSet.interval(0, top)) for top in tops)
    builder.domains[row] = builder.domains[column] = ValueSet.interval(0, size - 1)
    marked = {(3, 17), (9, 2), (15, 11)}
    values = [int(divmod(place, size) in marked) for place in range(size * size)]
    builder.add_linear([(size, row), (1, column), (-1, index)], "==", -1)
    builder.constraints.append(Lookup(index, values, cell, 0))
    problem = loaded(builder)
    left = problem.engine.propagate([problem.equals(cell, 1)], problem.word([row, column]))
    assert left == [ValueSet(own) for own in zip(*marked, strict=True)]
