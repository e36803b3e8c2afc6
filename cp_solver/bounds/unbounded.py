"""Problems with open variables: those that nothing confines to the range of the engines."""

from collections.abc import Collection, Mapping

from cp_solver.atoms import BOOLEAN, ONE, TRUE, Atom
from cp_solver.bounds.case_splits import bound_by_cases
from cp_solver.bounds.intervals import Intervals
from cp_solver.bounds.magnitudes import SUPPORTED, open_variables
from cp_solver.bounds.refutation import Refuted, refutation
from cp_solver.constraints import NO_ORIGIN, Linear
from cp_solver.problem import Problem
from decision_diagrams import MAX_VALUE, ValueSet


def derive_bounds(problem: Problem) -> Problem:
    """The same solutions, with open variables bounded where possible. May raise `Refuted`."""
    return _derived(problem, set(open_variables(problem)))


def improving_on(problem: Problem, best: int) -> Problem | None:
    """The solutions with an objective below `best`, newly bounded, or None if there are none."""
    assert problem.objective is not None
    term = (1, problem.objective) if problem.objective > 0 else (-1, -problem.objective)
    better = Linear([term], (), "<=", best - 1, TRUE, NO_ORIGIN)
    problem = problem._replace(constraints=[*problem.constraints, better])
    try:
        return _derived(problem, {term[1], *open_variables(problem)})
    except Refuted:
        return None


def assume_range(problem: Problem, radius: int) -> dict[int, ValueSet]:
    """For each open variable, the values to search, which may be none.

    An end within `MAX_VALUE` is kept. Any other is put `radius` away from the value nearest zero.
    """
    assumed = {}
    for variable in open_variables(problem):
        domain = problem.domains[variable]
        centre = nearest_zero(domain)
        low = domain.min if domain.min >= -MAX_VALUE else centre - radius
        high = domain.max if domain.max <= MAX_VALUE else centre + radius
        assumed[variable] = domain & ValueSet.interval(low, high) & SUPPORTED
    return assumed


def hinted_range(problem: Problem, radius: int) -> dict[int, ValueSet]:
    """`assume_range`, stretched to the warm start and to the values that follow from it."""
    assumed, readings = assume_range(problem, radius), problem.readings.variables
    hinted = {
        x: problem.domains[x] & ValueSet([value])
        for index, value in problem.directions.hints
        if (x := readings[index]) in assumed and value in problem.domains[x]
    }
    if not hinted:
        return assumed
    try:
        started = _derived(_with_domains(problem, hinted), set(assumed))
    except Refuted:
        return assumed
    around = {x: started.domains[x] & SUPPORTED for x in assumed} | assume_range(started, radius)
    for x, values in around.items():
        if both := assumed[x] | values:
            assumed[x] = problem.domains[x] & ValueSet.interval(both.min, both.max)
    return assumed


def nearest_zero(domain: ValueSet) -> int:
    return min((max(low, min(0, high)) for low, high in domain.ranges), key=abs)


def confined(problem: Problem, domains: Mapping[int, ValueSet]) -> tuple[Problem, bool]:
    """The problem within the domains, and whether interval reasoning on it comes to rest."""
    try:
        problem = _with_domains(problem, domains)
        intervals = Intervals(problem)
        is_at_rest = intervals.tighten(domains)
        return _within(problem, intervals, domains), is_at_rest
    except Refuted:
        return refutation(len(problem.readings.variables)), True


def bounded_part(problem: Problem) -> Problem:
    """A relaxation without open variables: their constraints go, and their atoms become free."""
    dropped = set(open_variables(problem))
    domains = [ONE if x in dropped else domain for x, domain in enumerate(problem.domains)]
    atoms = list(problem.atoms)
    for literal, atom in enumerate(problem.atoms):
        if atom.variable in dropped:
            atoms[literal] = Atom(len(domains), ONE)
            domains.append(BOOLEAN)
    kept = [c for c in problem.constraints if dropped.isdisjoint(c.scope())]
    return problem._replace(domains=domains, atoms=atoms, constraints=kept, objective=None)


def _derived(problem: Problem, variables: Collection[int]) -> Problem:
    intervals = Intervals(problem)
    intervals.tighten(variables)
    bound_by_cases(problem, intervals, variables)
    return _within(problem, intervals, variables)


def _within(problem: Problem, intervals: Intervals, variables: Collection[int]) -> Problem:
    domains = {
        x: problem.domains[x] & ValueSet.interval(intervals.low(x), intervals.high(x))
        for x in variables
        if x not in problem.indicators
    }
    return _with_domains(problem, domains)


def _with_domains(problem: Problem, narrowed: Mapping[int, ValueSet]) -> Problem:
    if not all(narrowed.values()):
        raise Refuted(NO_ORIGIN)
    hulls = {x: ValueSet.interval(domain.min, domain.max) for x, domain in narrowed.items()}
    domains = [narrowed.get(x, domain) for x, domain in enumerate(problem.domains)]
    atoms = [
        Atom(atom.variable, atom.values & hulls[atom.variable]) if atom.variable in hulls else atom
        for atom in problem.atoms
    ]
    return problem._replace(domains=domains, atoms=atoms)
