"""A module for each kind of constraint. `kind` says what such a module must provide.

Every run waits for the imports here, so only the commonest kinds are imported at once.
"""

from typing import TYPE_CHECKING

from cp_solver.constraints.clause import Clause
from cp_solver.constraints.diagram import Diagram
from cp_solver.constraints.kind import NO_ORIGIN, Constraint
from cp_solver.constraints.linear import Linear

if TYPE_CHECKING:
    from cp_solver.constraints.all_different import AllDifferent
    from cp_solver.constraints.element import Element
    from cp_solver.constraints.lookup import Lookup
    from cp_solver.constraints.maximum import Maximum
    from cp_solver.constraints.power import Power
    from cp_solver.constraints.product import Product
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "all_different" if name == "AllDifferent" else name.lower()
        return getattr(__import__(f"{__name__}.{module}", fromlist=[name]), name)


__all__ = [
    "NO_ORIGIN",
    "AllDifferent",
    "Clause",
    "Constraint",
    "Diagram",
    "Element",
    "Linear",
    "Lookup",
    "Maximum",
    "Power",
    "Product",
]
