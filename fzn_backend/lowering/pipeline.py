"""The passes of lowering, in order. Domains are final before the first atom is made."""

from collections import defaultdict
from itertools import filterfalse

from cp_solver.atoms import FALSE, TRUE
from cp_solver.bounds.magnitudes import open_variables, variables_beyond
from cp_solver.bounds.refutation import Refuted, refutation
from cp_solver.building.diagram_cache import DiagramCache
from cp_solver.directions import Directions
from cp_solver.errors import OutOfRange
from cp_solver.problem import Problem
from decision_diagrams import DiagramTooLarge
from fzn_backend.lowering.aliases import Aliases
from fzn_backend.lowering.context import Context
from fzn_backend.lowering.overflow import TooLarge, range_error
from fzn_backend.lowering.predicates import RULES, is_own
from fzn_backend.lowering.unary import absorb_unary
from fzn_backend.lowering.views import make_views
from fzn_backend.model import Model

# Within this magnitude, the engine creeps through a domain in a moment.
_NARROW = 2**20


def lower(model: Model) -> Problem:
    """A problem whose solutions, read through its `readings`, are those of the model."""
    try:
        problem = _translate(model)
        wide = set(variables_beyond(problem, _NARROW))
        if len(wide) > 1:
            from cp_solver.bounds.cycles import refute_cycles  # rare, and slow to import

            refute_cycles(problem, wide)
        if not wide or not open_variables(problem):
            return problem
        from cp_solver.bounds.unbounded import derive_bounds  # likewise

        return derive_bounds(problem)
    except Refuted as refuted:
        return refutation(len(model.variables), refuted.origin)
    except OutOfRange as overflow:
        raise range_error(overflow, model) from overflow
    except TooLarge as excess:
        raise excess.as_input_error(model) from excess


def _translate(model: Model) -> Problem:
    origins: defaultdict[str, list[int]] = defaultdict(list)
    for origin, constraint in enumerate(model.constraints):
        origins[constraint.predicate].append(origin)

    aliases = Aliases(model.variables)
    absorbed = aliases.absorb_equalities(model.constraints, origins)
    definitions = absorb_unary(model.constraints, origins, aliases, absorbed)
    diagrams = DiagramCache()
    if any(map(is_own, origins)):
        from fzn_backend.lowering.diagrams import narrow_to_supports

        narrow_to_supports(model.constraints, origins, aliases, diagrams)
    context = Context(len(model.variables), diagrams)
    make_views(context, aliases, definitions, absorbed)
    try:
        _post_constraints(model, context, absorbed)
    except OverflowError as error:
        raise OutOfRange(context.origin) from error
    except DiagramTooLarge as error:
        raise TooLarge(context.origin) from error

    objective = None
    if model.goal.objective is not None:
        sign = -1 if model.goal.sense == "maximize" else 1
        objective = sign * context.variable(model.goal.objective)
    goal = model.goal
    shown = [index for output in model.outputs for index in output.variables]
    arrays = [
        ([high - low + 1 for low, high in output.dimensions], output.variables)
        for output in model.outputs
        if output.dimensions and output.variables
    ]
    directions = Directions(
        shown, goal.branchings, goal.restarts, goal.warm_start, arrays, goal.relaxations
    )
    return context.problem(objective, directions)


def _post_constraints(model: Model, context: Context, absorbed: set[int]) -> None:
    literals, constraints = context.literals, model.constraints
    for origin in filterfalse(absorbed.__contains__, range(len(constraints))):
        predicate, arguments, context.annotations, _ = constraints[origin]
        context.origin = origin
        post, arity, is_implied = RULES[predicate]
        if arity is None:
            post(context, *arguments)
        elif len(arguments) == arity:
            post(context, TRUE, FALSE, *arguments)
        else:
            control = literals[arguments[-1]]
            post(context, control, FALSE if is_implied else -control, *arguments[:-1])
