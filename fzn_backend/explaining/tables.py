"""Rows from the shape of the model's largest table, which are known without compiling any."""

from collections import Counter
from itertools import product

from fzn_backend.explaining.measures import Measures
from fzn_backend.explaining.statements import Statements
from fzn_backend.explaining.trials import Rows


def rows_by_shape(statements: Statements, measures: Measures) -> Rows:
    """Of its first two indices, the one that more rules keep fixed names the rows.

    Sums and `exists` have no say, as they run both ways.
    ."""
    outputs = statements.model.outputs
    tables = [x for x in outputs if x.dimensions and len(x.dimensions) > 1 and x.variables]
    if not tables:
        return ()
    table = max(tables, key=lambda table: len(table.variables))
    points = product(*(range(low, high + 1) for low, high in table.dimensions or ()))
    named = (bool(statements.model.variables[x].name) for x in table.variables)
    places = {
        x: at for x, at, is_named in zip(table.variables, points, named, strict=True) if is_named
    }
    votes = Counter[int]()
    for rule in set(range(len(statements.all))).difference(measures.sums):
        if any(map(measures.wants_one, statements.constraints([rule]))):
            continue
        own = [places[x] for x in statements.scope([rule]) if x in places]
        votes.update(axis for axis in (0, 1) if len({at[axis] for at in own}) == 1)
    rows: dict[int, list[int]] = {}
    for variable, at in places.items():
        rows.setdefault(at[votes[1] > votes[0]], []).append(variable)
    return list(rows.values())
