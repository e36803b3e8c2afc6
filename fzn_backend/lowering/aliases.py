"""Classes of model variables that are equal or opposite, each with one domain."""

from collections.abc import Mapping, Sequence

from cp_solver.atoms import BOOLEAN, INTEGERS
from cp_solver.bounds.refutation import Refuted
from cp_solver.constraints import NO_ORIGIN
from decision_diagrams import ValueSet
from fzn_backend.model import Constraint, Variable

Origins = Mapping[str, Sequence[int]]
"""The indices of a model's constraints, by predicate."""

# Whether the two arguments are opposite rather than equal.
_EQUALITIES = {
    "int_eq": False,
    "bool_eq": False,
    "bool2int": False,
    "bool_not": True,
    "bool_xor": True,
}


class Aliases:
    """A union-find over variables, in which `~root` means `1 - root`.

    Only Booleans are ever opposite, so a class with a complemented member lies within 0..1.
    """

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.roots = list(range(len(variables)))
        self.domains = [INTEGERS if v.domain is None else v.domain for v in variables]
        # Keyed by identity. Each entry holds its operands, so that their ids are not reused.
        self._meets: dict[tuple[int, int], tuple[ValueSet, ValueSet, ValueSet]] = {}
        distinct = dict(zip(map(id, self.domains), self.domains, strict=True))
        if not all(distinct.values()):
            raise Refuted(NO_ORIGIN)
        only = {key: _only_value(domain) for key, domain in distinct.items()}
        values = list(map(only.__getitem__, map(id, self.domains)))
        self.values = values + [None if value is None else 1 - value for value in values[::-1]]
        """The value of each root that has only one. `~root` indexes this from the end."""

    def absorb_equalities(self, constraints: Sequence[Constraint], origins: Origins) -> set[int]:
        """Merge the classes, leave `roots` flat, and return the constraints that are used up."""
        roots, domains = self.roots, self.domains
        absorbed, joined = set(), []
        for predicate, opposite in _EQUALITIES.items():
            for origin in origins.get(predicate, ()):
                arguments = constraints[origin].arguments
                if len(arguments) != 2:
                    continue
                absorbed.add(origin)
                left, right = arguments
                are_roots = roots[left] == left and roots[right] == right
                if are_roots and not opposite and domains[left] is domains[right]:  # as is usual
                    roots[right] = left
                    joined.append(right)
                else:
                    left, right = self._find(left), self._find(right)
                    joined.append(self._join(left, ~right if opposite else right, origin))
        for variable in joined:
            if (parent := roots[variable]) < 0 or roots[parent] != parent:
                self._find(variable)
        return absorbed

    def _find(self, variable: int) -> int:
        roots = self.roots
        parent = roots[variable]
        if parent >= 0 and roots[parent] == parent:
            return parent
        path = []
        while (parent := roots[variable] if variable >= 0 else ~roots[~variable]) != variable:
            path.append(variable)
            variable = parent
        for member in path:
            if member >= 0:
                roots[member] = variable
            else:
                roots[~member] = ~variable
        return variable

    def _join(self, kept: int, dropped: int, origin: int) -> int:
        if dropped < 0:
            kept, dropped = ~kept, ~dropped
        if kept == ~dropped:
            raise Refuted(origin)
        self.roots[dropped] = kept
        if kept < 0 or self.domains[kept] is not self.domains[dropped]:
            self.narrow(dropped, self.domains[dropped], origin)
        return dropped

    def on_root(self, variable: int, values: ValueSet) -> tuple[int, ValueSet]:
        """`variable in values`, restated for the root of its class."""
        root = self.roots[variable]
        return (root, values) if root >= 0 else (~root, _complemented(values))

    def domain(self, variable: int) -> ValueSet:
        root = self.roots[variable]
        return self.domains[root] if root >= 0 else _complemented(self.domains[~root])

    def narrow(self, variable: int, values: ValueSet, origin: int) -> None:
        """Confine the variable to the values. Equal steps give the same domain object."""
        root, values = self.on_root(variable, values)
        domain = self.domains[root]
        if domain is values:
            return
        key = (id(domain), id(values))
        known = self._meets.get(key)
        if known is None:
            meet = domain & values
            if not meet:
                raise Refuted(origin)
            known = self._meets[key] = (domain if meet == domain else meet, domain, values)
        if known[0] is not domain:
            self.domains[root] = known[0]
            if (value := _only_value(known[0])) is not None:
                self.values[root], self.values[~root] = value, 1 - value


def _only_value(domain: ValueSet) -> int | None:
    ranges = domain.ranges
    return ranges[0][0] if ranges[0][0] == ranges[-1][1] else None


_SUBSETS = ((ValueSet(), ValueSet([1])), (ValueSet([0]), BOOLEAN))


def _complemented(values: ValueSet) -> ValueSet:
    return _SUBSETS[1 in values][0 in values]
