"""Reading a circuit in whichever format it is."""

from itertools import chain

from decision_diagrams.nnf.c2d import parse_c2d
from decision_diagrams.nnf.circuit import Nnf
from decision_diagrams.nnf.d4 import LETTERS, parse_d4
from decision_diagrams.nnf.lines import lines_of
from decision_diagrams.text_files import FileError, FilePath, quoted, read_text


def read_nnf(path: FilePath, *, variable_count: int | None = None) -> Nnf:
    """The circuit in a c2d or d4 file, which may be compressed. See `parse_nnf`."""
    return parse_nnf(read_text(path), path=path, variable_count=variable_count)


def parse_nnf(text: str, *, path: FilePath = "<text>", variable_count: int | None = None) -> Nnf:
    r"""The circuit in a c2d or d4 text. A fault raises FileError with its line.

    The d4 format does not state its number of variables. Without `variable_count`, it is taken to
    be the greatest that occurs, which leaves out any free variables after that one.

    >>> parse_nnf("nnf 3 2 2\nL 1\nL -2\nA 2 0 1\n").nodes
    (1, -2, Gate(kind='and', children=(0, 1)))
    >>> parse_nnf("o 1 0\nt 2 0\n1 2 -1 0\n1 2 1 2 0\n", variable_count=3)
    <Nnf: 3 variables, 7 nodes, 7 edges>
    """
    lines = lines_of(text, path)
    first = next(lines, None)
    if first is None:
        raise FileError(path, 0, "the file has no circuit.")
    word = first.words[0]
    if word.lower() == "nnf":
        return parse_c2d(first, lines, variable_count)
    if word.lower() in LETTERS:
        return parse_d4(chain([first], lines), path, variable_count)
    raise first.fault(f"a circuit starts with `nnf` (c2d) or a node (d4), not with {quoted(word)}.")
