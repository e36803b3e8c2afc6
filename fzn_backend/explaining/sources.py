"""Where the constraints stand in the MiniZinc model, as far as their annotations tell.

The parser skips these annotations for speed, so the file is read again. A path, which MiniZinc
writes under `--keep-paths`, is the compiler's stack: frames `file|line|column|line|column|what`,
each ended by a semicolon.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cp_solver.atoms import BOOLEAN
from decision_diagrams.text_files import FileError, read_text
from fzn_backend.model import Model

MARK = "mddsat_statement"
"""The annotation by which `mddsat solve` marks a statement. Tabs part the fields of its string."""

_STRING = r'(?:[^"\\\n]++|\\.)*+'
_PIECE = re.compile(
    rf"%.*|\b(constraint|solve)\b|\b(?:mzn_(?=path|\w+_name)|(?={MARK}))(\w+)\s*\(\s*"
    rf'"({_STRING})"|"{_STRING}"'
)
_ELEMENT = re.compile(
    r'(?m)^var [^:\n]*: (\w+)[^"\n]*mzn_path\("[^";]*\|id\|([^";]*);\|0\|0\|0\|0\|il\|(\d{1,18});"'
)
_FRAME = re.compile(r"([^|]*)\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|(\d{1,9})\|([^;]*);")
_BINDING = re.compile(r"(\w+|'[^']*')=(.*)")
_ESCAPE = re.compile(r"\\(.)")
_ESCAPES = {"n": " ", "t": " "}
# What these frames hold is a conjunction, each part of which is a statement of its own.
_CONJUNCTIONS = frozenset(
    {"ac", "al", "l", "ite", "bin|'/\\'", "ca|forall", "ca|assert", "ca|trace"}
    | {f"ca|{kind}_constraint" for kind in ("symmetry_breaking", "redundant", "implied")}
)


class Span(NamedTuple):
    """A piece of a file. Lines and columns count from 1, and the end is included."""

    file: str
    start: tuple[int, int]
    end: tuple[int, int]

    def holds(self, other: "Span") -> bool:
        return self.file == other.file and self.start <= other.start and other.end <= self.end


class Source(NamedTuple):
    names: tuple[str, ...] = ()  # of the constraint item
    labels: tuple[str, ...] = ()  # the names of expressions within that
    span: Span | None = None
    bindings: tuple[tuple[str, str], ...] = ()  # the loop variables around it, with their values
    calls: tuple[Span, ...] = ()  # of the model's own predicates, on the way to the span
    item_line: int = 0  # where the constraint item begins, if that is known
    is_aid: bool = False  # declared to be redundant, or to break symmetry
    mark: tuple[str, ...] = ()  # the fields of its `MARK`
    conjunct: int = 0  # tells apart the parts of one expression that stand alone


class Sources(NamedTuple):
    constraints: Sequence[Source]
    elements: Mapping[str, tuple[str, int]]  # by a variable's name: its array, and its place from 1


def read_sources(path: str, model: Model) -> Sources:
    """The file is the one that the model was read from."""
    text, unknown = text_of(path), [Source()] * len(model.constraints)
    found = _annotations(text) if "mzn_" in text or MARK in text else []
    if not found:
        return Sources(unknown, {})
    sources = [_source(annotations) for _, annotations in found]
    lines = [constraint.line for constraint in model.constraints]
    if lines != [line for line, _ in found]:  # the front end has made several of one, or none
        on_line = {line: source for (line, _), source in zip(found, sources, strict=True)}
        if len(on_line) < len(found):
            return Sources(unknown, {})
        sources = [on_line.get(line, Source()) for line in lines]
    for index, (predicate, arguments, _, _) in enumerate(model.constraints):
        # A comparison is compiled where it is first used. If its truth is fixed, that may have been
        # done by any other statement.
        if predicate.endswith("_reif") and model.variables[arguments[-1]].domain != BOOLEAN:
            sources[index] = Source()
    elements = {name: (array, int(place) + 1) for name, array, place in _ELEMENT.findall(text)}
    return Sources(sources, elements)


class Quotations(dict[Span, str]):
    """The text of a span on one line, or nothing if its file is gone."""

    def __missing__(self, span: Span) -> str:
        file, (first, start), (last, end) = span
        lines = text_of(file).split("\n")[first - 1 : last] if file.endswith(".mzn") else []
        if len(lines) != last - first + 1 or not lines:
            return self.setdefault(span, "")
        lines[-1] = lines[-1][:end]
        lines[0] = lines[0][start - 1 :]
        code = re.sub(rf'("{_STRING}")|%.*', r"\1", "\n".join(lines))
        return self.setdefault(span, " ".join(code.split()))


def text_of(path: str) -> str:
    try:
        return read_text(path) if os.path.isfile(path) else ""  # a pipe cannot be read twice
    except FileError:
        return ""


def _annotations(text: str) -> list[tuple[int, list[tuple[str, str]]]]:
    """For each constraint its line, and the kind and string of each annotation about its source."""
    constraints: list[tuple[int, list[tuple[str, str]]]] = []
    line, position = 1, 0
    for piece in _PIECE.finditer(text):
        keyword, kind, string = piece.groups()
        if keyword == "solve":
            break
        if keyword:
            line, position = line + text.count("\n", position, piece.start()), piece.start()
            constraints.append((line, []))
        elif kind and constraints:
            constraints[-1][1].append((kind, string))
    return constraints


def unescaped(string: str) -> str:
    return _ESCAPE.sub(lambda escape: _ESCAPES.get(escape[1], escape[1]), string)


def _source(annotations: list[tuple[str, str]]) -> Source:
    names, labels, paths = (
        tuple(sorted(unescaped(text) for kind, text in annotations if kind == wanted))
        for wanted in ("constraint_name", "expression_name", "path")
    )
    marks = [re.split(r"(?<!\\)\\t", text) for kind, text in annotations if kind == MARK]
    if marks:
        return Source(names, labels, mark=tuple(map(unescaped, marks[0])))
    frames = list(_frames(max(paths, key=len, default="")))
    return _statement(frames)._replace(names=names, labels=labels)


def _frames(path: str) -> Iterator[tuple[Span, str]]:
    for frame in _FRAME.finditer(path):
        first, start, last, end = map(int, frame.groups()[1:5])
        yield Span(frame[1], (first, start), (last, end)), frame[6]


def _statement(frames: list[tuple[Span, str]]) -> Source:
    """The outermost frame that is neither a conjunction nor a call of a predicate in its file."""
    bindings, calls = [], []
    for place, (span, what) in enumerate(frames):
        if binding := _BINDING.fullmatch(what):
            bindings.append((binding[1], binding[2]))
            continue
        inner = frames[place + 1][0] if place + 1 < len(frames) else None
        if inner is not None and inner.file == span.file:
            if what in _CONJUNCTIONS:
                continue
            if what.startswith("ca|") and not span.holds(inner):
                calls.append(span)
                continue
        return Source(
            span=span,
            bindings=tuple(bindings),
            calls=tuple(calls),
            item_line=frames[0][0].start[0],
        )
    return Source()
