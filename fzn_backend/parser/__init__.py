"""From FlatZinc text to a `Model`.

Lines in the shapes that MiniZinc writes are read by the scanner in `kernel/`. All others, and every
line with a fault, go through the tokeniser and the grammar. Both feed one `Builder`.
"""

import os

from cp_solver.errors import InputError
from decision_diagrams.text_files import MAX_BYTES, FileError, normalised, read_text
from fzn_backend.model import Model
from fzn_backend.parser.loading import encoded, load

__all__ = ["parse", "read"]


def parse(text: str) -> Model:
    """The model in a FlatZinc text. Raises `InputError` if it is malformed or unsupported.

    >>> parse("var 1..3: x; constraint int_ne(x, 2); solve satisfy;").constraints
    [Constraint(predicate='int_ne', arguments=(0, 1), annotations=(), line=1)]
    """
    return load(encoded(normalised(text)))


def read(path: str) -> Model:
    """The model in a FlatZinc file. If the file cannot be read, the `InputError` has line 0."""
    # Only unpacking is limited: whatever MiniZinc has managed to write is worth trying.
    max_bytes = max(MAX_BYTES, os.path.getsize(path) if os.path.isfile(path) else 0)
    try:
        text = encoded(read_text(path, max_bytes=max_bytes))
    except FileError as error:
        raise InputError(error.line, error.cause) from None
    return load(text)
