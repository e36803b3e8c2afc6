"""A MiniZinc solver for models whose rules are decision diagrams, and those diagrams from Python.

Build diagrams with the `from_` functions, and combine them with `intersect` and `complement`. Give
`solve`, `solutions`, `encode`, `compile` or `draw` a list of rules, each a diagram and the names of
the variables that it reads:

>>> import mddsat
>>> less = mddsat.from_table([1, 2, 1, 3, 2, 3], [mddsat.ValueSet([1, 2, 3])] * 2)
>>> mddsat.solve([(less, ["x", "y"]), (less, ["y", "z"])])
{'x': 1, 'y': 2, 'z': 3}
"""

# Every `mddsat` command imports this file, so it imports nothing, not even `typing`.
TYPE_CHECKING = False

__all__ = [
    "DiagramTooLarge",
    "Encoded",
    "Engine",
    "FileError",
    "LimitReached",
    "Mdd",
    "Mddg",
    "QueryError",
    "Status",
    "ValueSet",
    "compile",
    "compile_files",
    "complement",
    "draw",
    "encode",
    "from_dfa",
    "from_edges",
    "from_nfa",
    "from_sliding_sum",
    "from_table",
    "intersect",
    "solutions",
    "solve",
    "universal",
]

if TYPE_CHECKING:
    from decision_diagrams import (
        DiagramTooLarge,
        Mdd,
        ValueSet,
        complement,
        from_dfa,
        from_edges,
        from_nfa,
        from_sliding_sum,
        from_table,
        intersect,
        universal,
    )
    from knowledge_compiler import FileError, LimitReached, Mddg, QueryError, compile_files
    from mddsat._api import Encoded, compile, draw, encode, solutions, solve
    from propagator import Engine, Status
else:
    _HOMES = ("decision_diagrams", "mddsat._api", "propagator", "knowledge_compiler")

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        home = next(module for module in map(import_module, _HOMES) if name in module.__all__)
        return globals().setdefault(name, getattr(home, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})
