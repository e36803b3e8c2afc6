"""Tell the format of the user's files by their content, and read them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from decision_diagrams.nnf import parse_nnf
from decision_diagrams.text_files import FileError, decode, read_bytes
from fzn_backend.minizinc_files import SUFFIXES, plain_name
from knowledge_compiler import mddg_file
from knowledge_compiler.graph import Graph
from knowledge_compiler.network import Network
from knowledge_compiler.variables import Variable, numbered_booleans

Warn = Callable[[str], object]

_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([-\w]+)["']""")
_FIRST_LINE = re.compile(r"^[^\S\n]*([^cC\s][^\n]*)", re.MULTILINE)  # but for DIMACS comments
_MOST_BOOLEANS = 10_000_000


class Compiled(NamedTuple):
    variables: Sequence[Variable]
    graph: Graph


class _Input(NamedTuple):
    path: Path
    text: str
    variable_count: int | None
    omit_unconstrained: bool
    warn: Warn


def is_minizinc(paths: Sequence[Path]) -> bool:
    return len(paths) > 1 or plain_name(paths[0]).suffix in SUFFIXES


def read(
    paths: Sequence[Path],
    variable_count: int | None,
    warn: Warn,
    *,
    omit_unconstrained: bool = False,
    refuse_alike: bool = False,
) -> Network | Compiled:
    """Raises `FileError`, or `InputError` for a line of the one file."""
    source = _Input(paths[0], "", variable_count, omit_unconstrained, warn)
    if is_minizinc(paths):
        from knowledge_compiler.minizinc import read_minizinc

        _refuse_unusable(source, None)
        names = [plain_name(path) for path in paths]
        return read_minizinc(paths, names, warn, refuse_alike=refuse_alike)
    (path,) = paths
    data = read_bytes(path)
    if data.startswith(mddg_file.MAGIC[:5]) or plain_name(path).suffix == ".mddg":
        _refuse_unusable(source, None)
        return Compiled(*mddg_file.decode(data, path))
    source = source._replace(text=decode_declared(data))
    reader = _reader(source)
    _refuse_unusable(source, reader)
    return reader(source)


def decode_declared(data: bytes) -> str:
    """The text of a file. A code page that XML declares is believed only where it can read it.

    Editors save a file anew and leave its declaration as it was.
    """
    if declaration := _XML_ENCODING.match(data):
        code_page = declaration[1].decode()
        with suppress(LookupError, ValueError):
            if data.decode(code_page).startswith(declaration[0].decode()):
                return decode(data, code_page=code_page)
    return decode(data)


def _refuse_unusable(source: _Input, reader: object) -> None:
    """The options that only another format takes."""
    if source.variable_count is not None and reader is not _circuit:
        raise FileError(source.path, 0, "a number of variables can be given only for an NNF file.")
    if source.omit_unconstrained and reader is not _xcsp:
        cause = "unconstrained variables can be omitted only from an XCSP file."
        raise FileError(source.path, 0, cause)


def _reader(source: _Input) -> Callable[[_Input], Network | Compiled]:
    first = _FIRST_LINE.search(source.text)
    for pattern, _, reader in _FORMATS:
        if first and re.match(pattern, first[1], re.IGNORECASE):
            return reader
    for _, suffixes, reader in _FORMATS:  # whose reader then says what is wrong
        if plain_name(source.path).suffix in suffixes:
            return reader
    formats = "XCSP, DIMACS CNF, NNF, FlatZinc or .mddg"
    raise FileError(source.path, 0, f"this is not {formats}; a MiniZinc model must end in .mzn.")


def _xcsp(source: _Input) -> Network:
    from knowledge_compiler.xcsp import parse_xcsp

    return parse_xcsp(source.text, _at_lines(source), omit_unconstrained=source.omit_unconstrained)


def _flatzinc(source: _Input) -> Network:
    from fzn_backend.parser import parse
    from knowledge_compiler.minizinc import from_model

    return from_model(parse(source.text), _at_lines(source))


def _formula(source: _Input) -> Network:
    from encoders import parse_dimacs
    from encoders.counting_task import parse_counting_task
    from knowledge_compiler.boolean_networks import from_cnf, named_booleans

    cnf = parse_dimacs(source.text, path=source.path, warn=source.warn)
    _require_few(source, cnf.variable_count)
    task = parse_counting_task(source.text, cnf.variable_count, path=source.path, warn=source.warn)
    return from_cnf(cnf, named_booleans(cnf.variable_count, source.text), task)


def _circuit(source: _Input) -> Network | Compiled:
    from knowledge_compiler.boolean_networks import from_circuit
    from knowledge_compiler.nnf_import import decision_graph

    warn = _at_lines(source)
    nnf = parse_nnf(source.text, path=source.path, variable_count=source.variable_count)
    _require_few(source, nnf.variable_count)
    has_header = re.search(r"^[^\S\n]*nnf\b", source.text, re.MULTILINE | re.IGNORECASE)
    if source.variable_count is None and not has_header:
        warn(0, f"a d4 file does not state its number of variables; assuming {nnf.variable_count}.")
    variables = numbered_booleans(nnf.variable_count)
    if (graph := decision_graph(nnf)) is not None:
        return Compiled(variables, graph)
    warn(0, "the circuit is not plainly deterministic and decomposable, so it is compiled anew.")
    return from_circuit(nnf, variables)


def _require_few(source: _Input, count: int) -> None:
    if count > _MOST_BOOLEANS:
        cause = f"there are {count:,} variables, and the compiler takes {_MOST_BOOLEANS:,}."
        stated = re.search(rf"^[^\S\n]*+(?![cC]).*\b{count}\b", source.text, re.MULTILINE)
        line = source.text.count("\n", 0, stated.start()) + 1 if stated else 0
        raise FileError(source.path, line, cause)


def _at_lines(source: _Input) -> Callable[[int, str], object]:
    return lambda line, cause: source.warn(str(FileError(source.path, line, cause)))


# The start of the first line, the usual suffixes, and the reader.
_FORMATS: Sequence[tuple[str, tuple[str, ...], Callable[[_Input], Network | Compiled]]] = (
    (r"<", (".xml",), _xcsp),
    (r"p\s", (".cnf", ".dimacs"), _formula),
    (r"(nnf|[oatf])\s+[0-9]", (".nnf",), _circuit),
    (r"%|(predicate|array|var|int|bool|set|solve)\b", (".fzn",), _flatzinc),
)
