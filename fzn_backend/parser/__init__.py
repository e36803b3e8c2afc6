"""From FlatZinc text to a `Model`.

Lines in the shapes that MiniZinc writes take a shortcut. All others, and every line with a fault,
go through the tokeniser and the grammar. Both routes feed one `Builder`.
"""

from fzn_backend.model import Model
from fzn_backend.parser.loading import load
from fzn_backend.parser.source import lines_of, read_text

__all__ = ["parse", "read"]


def parse(text: str) -> Model:
    """The model in a FlatZinc text. Raises `InputError` if it is malformed or unsupported.

    >>> parse("var 1..3: x; constraint int_ne(x, 2); solve satisfy;").constraints
    [Constraint(predicate='int_ne', arguments=(0, 1), annotations=(), line=1)]
    """
    return load(lines_of(text))


def read(path: str) -> Model:
    """The model in a FlatZinc file. If the file cannot be read, the `InputError` has line 0."""
    return load(lines_of(read_text(path)))
