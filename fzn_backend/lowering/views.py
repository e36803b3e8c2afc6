"""Decide what each model variable becomes: a variable, a literal or a constant."""

from itertools import compress
from operator import eq, ne

from cp_solver.atoms import BOOLEAN, TRUE
from fzn_backend.lowering.aliases import Aliases
from fzn_backend.lowering.context import Context
from fzn_backend.lowering.unary import Definition

_ZERO_ONE = BOOLEAN.ranges


def make_views(
    context: Context, aliases: Aliases, definitions: dict[int, Definition], absorbed: set[int]
) -> None:
    """Bind every model variable, and add the definitions that became views to `absorbed`."""
    roots, everyone = aliases.roots, range(len(aliases.roots))
    free, domains, pending = [], [], {}
    for index in compress(everyone, map(eq, roots, everyone)):
        domain = aliases.domains[index]
        if (value := aliases.values[index]) is not None:
            context.bind_constant(index, value)
        elif index in definitions:
            pending[index] = definitions[index]
        else:
            free.append(index)
            domains.append(BOOLEAN if domain.ranges == _ZERO_ONE else domain)

    variables, literals, constants = context.variables, context.literals, context.constants
    new_variables, new_literals = map(iter, context.new_unknowns(domains))
    for index, domain in zip(free, domains, strict=True):
        if domain is BOOLEAN:
            literals[index] = next(new_literals)
        else:
            variables[index] = next(new_variables)

    _resolve(context, pending, absorbed)

    for index in compress(everyone, map(ne, roots, everyone)):
        if (root := roots[index]) < 0:
            context.bind_literal(index, -literals[~root])
        else:
            variables[index] = variables[root]
            literals[index] = literals[root]
            constants[index] = constants[root]


def _resolve(context: Context, pending: dict[int, Definition], absorbed: set[int]) -> None:
    """Follow each chain of definitions down to a bound variable, then bind it from there up."""
    variables, literals = context.variables, context.literals
    for boolean, (subject, values, sign, origin) in list(pending.items()):
        if variables[subject] and boolean in pending:  # the usual chain, of one link
            del pending[boolean]
            literal = literals[boolean] = sign * context.member(variables[subject], values)
            if abs(literal) == TRUE:
                context.bind_literal(boolean, literal)
            absorbed.add(origin)
            continue
        chain = []
        while boolean in pending:
            chain.append((boolean, pending.pop(boolean)))
            boolean = chain[-1][1][0]
        if not variables[boolean] and not literals[boolean]:
            # The chain ran into itself. This Boolean is free, and its definition a constraint.
            literals[boolean] = context.new_literal()
        for boolean, (subject, values, sign, origin) in reversed(chain):
            if not literals[boolean]:
                context.bind_literal(boolean, sign * context.within(subject, values))
                absorbed.add(origin)
