"""A copy of a MiniZinc model in which each statement is marked, and can be told apart afterwards.

MiniZinc folds what it knows to be true into domains and constants, and then no statement can be
blamed or taken back. So each statement `S` becomes `a \\/ b \\/ S`, with two new variables, of
which nothing follows; `fzn_backend/explaining/waivers.py` takes them out again. An annotation
carries the statement's number and the values of its loop variables, in the model's own words.

A statement is what remains of a constraint item below `forall`, `/\\`, `let` and `if`. Text is only
inserted, and no line break, so lines keep their numbers.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from fzn_backend.explaining.sources import MARK, Source, Span, unescaped
from fzn_backend.explaining.waivers import ENUM, WAIVER

_TOKEN = re.compile(
    r"""(?P<skipped>\s+|%[^\n]*|/\*.*?\*/)|'[^'\n]*'|\d+\.\d+|\w+|<->|->|<-|\\/|/\\|::|.""", re.S
)
_STRING_PIECE = re.compile(r'\\\(|\\.|"', re.S)
_OPENING = ("(", "[", "{", "if")
_CLOSING = (")", "]", "}", "endif")
_AND = ("/\\", "∧")
_WEAKER_THAN_AND = ("<->", "->", "<-", "\\/", "xor", "↔", "→", "←", "∨")  # noqa: RUF001
_AIDS = ("symmetry_breaking_constraint", "redundant_constraint", "implied_constraint")
_WAIVERS = f"let {{ var bool: mddsat_a :: {WAIVER}; var bool: mddsat_b :: {WAIVER}; }} in"
_WAIVED = f"{_WAIVERS} mddsat_a \\/ mddsat_b"
_ZERO = f"(let {{ var -1000000..1000000: mddsat_z :: {WAIVER}; }} in mddsat_z)"
_PLAIN = "let { int: mddsat_c = 0; } in ("  # MiniZinc 2.6 takes no annotation on a comprehension
_COMPARISONS = ("<", ">", "=", "in", "≤", "≥")
_LOGIC = (*_WEAKER_THAN_AND, "not", "!", "let")

MayWaive = Callable[[Source, str], bool]
"""Whether to give waivers to a statement. The string is the library's predicate that it calls."""


class _Token(NamedTuple):
    text: str
    start: int
    end: int


class _Context(NamedTuple):
    source: Source  # with all that is known above the statement
    loops: tuple[str, ...] = ()

    def named(self, literal: str) -> "_Context":
        names = (*self.source.names, unescaped(literal[1:-1]))
        return self._replace(source=self.source._replace(names=names))


class Marking:
    """Marks the files of one model, and collects what the marks refer to.

    MiniZinc turns a demand for 9 of 8 nurses into `false`, which does not say how much is missing.
    So a waiver that is an integer is added to the left side of each comparison that is `hopeless`.
    """

    def __init__(
        self, may_waive: MayWaive, hopeless: Collection[Span] = (), *, declarations: bool = True
    ) -> None:
        self.declarations_too = declarations
        self.may_waive = may_waive
        self.hopeless = hopeless
        self.statements: list[Source] = []
        """By their numbers. The bindings have names, and no values yet."""
        self.selects_outputs = False
        self.undefined: set[str] = set()
        """Variables without bounds for which no equation has come yet."""
        self._enums: list[str] = []

    def marked(self, text: str, file: str) -> str:
        own = _File(self, text, file)
        self._enums += own.names_after("enum")
        self.selects_outputs |= "add_to_output" in text or "no_output" in text
        return own.marked()

    def declarations(self) -> str:
        """A further file for the model. It also has MiniZinc list the members of each enum."""
        lines = [f"annotation {WAIVER};", f"annotation {MARK}(string: text);"]
        for enum in self._enums:
            name = enum.strip("'").replace("\\", "\\\\").replace('"', '\\"')
            members = f'concat (mddsat_e in {enum}) ("\\t" ++ show(mddsat_e))'
            lines.append(f'constraint ({_WAIVED}) :: {MARK}("{ENUM}\\t{name}" ++ {members});')
        return "\n".join(lines)


class _File:
    """A piece of the file is a range of its tokens."""

    def __init__(self, marking: Marking, text: str, file: str) -> None:
        self._marking = marking
        self._text = text
        self._file = file
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self._tokens = list(_tokens(text, 0))
        self._words = [token.text for token in self._tokens]
        self._own_predicates = self.names_after("predicate")
        self._insertions: list[tuple[int, str]] = []
        self._partners: dict[int, int] = {}
        opened = []
        for at, word in enumerate(self._words):
            if word in _OPENING:
                opened.append(at)
            elif word in _CLOSING and opened:
                self._partners[opened.pop()] = at

    def names_after(self, keyword: str) -> list[str]:
        return [self._words[at + 1] for at, word in enumerate(self._words[:-1]) if word == keyword]

    def marked(self) -> str:
        items = self._split(range(len(self._words)), (";",))
        for item in items:
            words = [self._words[at] for at in self._outer(item)]
            if " var int : " in f" {' '.join(words)} " and "=" not in words:
                self._marking.undefined.add(words[words.index(":") + 1])
        for item in items:
            line = self._place(self._tokens[item[0]].start)[0]
            self._item(item, _Context(Source(item_line=line)))
        pieces, done = [], 0
        for at, insertion in sorted(self._insertions, key=lambda pair: pair[0]):
            pieces += [self._text[done:at], insertion]
            done = at
        return "".join([*pieces, self._text[done:]])

    def _item(self, item: range, context: _Context) -> None:
        """A declaration constrains too, if it gives a variable both a domain and a value."""
        outer = list(self._outer(item))
        words = [self._words[at] for at in outer]
        if words[0] == "constraint" and len(words) > (3 if words[1:2] == ["::"] else 1):
            if words[1] == "::":
                self._descend(range(outer[3], item.stop), context.named(words[2]))
            else:
                self._descend(item[1:], context)
        elif words[0] in ("var", "array") and "var" in words and "=" in words[:-1]:
            has_domain = words[words.index("var") + 1] not in ("int", "bool", "float")
            if has_domain and self._marking.declarations_too:
                self._declaration(item, range(outer[words.index("=") + 1], item.stop), context)

    def _declaration(self, item: range, value: range, context: _Context) -> None:
        """A list gets its index set from the declaration only if nothing is put around it."""
        if self._words[value.start] != "[":
            self._annotate(value, item, context, "")
        elif found := self._comprehension(value, context):
            body, inner = found
            if ":" not in (self._words[at] for at in self._outer(body)):
                self._annotate(body, item, inner, "")

    def _comprehension(self, piece: range, context: _Context) -> tuple[range, _Context] | None:
        if [self._words[at] for at in self._outer(piece)] != ["["] or self._words[
            piece.stop - 2
        ] == "|":
            return None
        body, *generators = self._split(piece[1:-1], ("|",)) or [piece]
        return (body, self._looping(generators[0], context)) if generators else None

    def _outer(self, piece: range) -> Iterator[int]:
        """The tokens outside all brackets, and the brackets that open."""
        at = piece.start
        while at < piece.stop:
            yield at
            at = self._partners.get(at, at) + 1

    def _split(self, piece: range, separators: tuple[str, ...]) -> list[range]:
        cuts = [at for at in self._outer(piece) if self._words[at] in separators]
        starts = [piece.start, *(cut + 1 for cut in cuts)]
        return list(filter(None, map(range, starts, [*cuts, piece.stop])))

    def _descend(self, piece: range, context: _Context) -> None:
        if not piece:  # the model has a fault, which MiniZinc will report
            return
        context = self._named(piece, context)
        parts = self._conjuncts(piece, context)
        if parts is None:
            self._mark(piece, context)
        for part in parts or ():
            self._descend(*part)

    def _named(self, piece: range, context: _Context) -> _Context:
        """In `(...) :: "name"` and `call(...) :: "name"`, the name is that of the whole piece."""
        *words, last = (self._words[at] for at in self._outer(piece))
        if words[-1:] != ["::"] or set(words[1:-1]) - {"("} or last[0] != '"' or "\\(" in last:
            return context
        return context.named(last)

    def _conjuncts(self, piece: range, context: _Context) -> list[tuple[range, _Context]] | None:
        """The parts that must all hold for the piece to hold, or None if it is a statement."""
        outer = list(self._outer(piece))
        words = [self._words[at] for at in outer]
        if words[:3] == ["let", "{", "in"] and words[3:]:
            for item in self._split(range(outer[1] + 1, outer[2] - 1), (";", ",")):
                self._item(item, context)
            return [(range(outer[3], piece.stop), context)]
        reach = words.index("let") if "let" in words else len(words)  # a `let` takes all the rest
        if any(word in _WEAKER_THAN_AND for word in words[:reach]):
            return None
        if cuts := [at for at in outer[:reach] if self._words[at] in _AND]:
            starts = [piece.start, *(cut + 1 for cut in cuts)]
            return [(part, context) for part in map(range, starts, [*cuts, piece.stop])]
        if len(words) > 2 and words[-2] == "::":
            words, outer = words[:-2], outer[:-2]
        inner = [range(at + 1, self._partners.get(at, at)) for at in outer]
        if words == ["("]:
            return [(inner[0], context)]
        if words[0] in _AIDS and words[1:] == ["("]:
            return [(inner[1], context._replace(source=context.source._replace(is_aid=True)))]
        if words == ["forall", "(", "("]:
            return [(inner[2], self._looping(inner[1], context))]
        if words == ["forall", "("] and (found := self._comprehension(inner[1], context)):
            return [found]
        if words == ["if"] and "forall" in self._words[piece.start : piece.stop]:
            branches = self._split(inner[0], ("then", "elseif", "else"))
            return [(x, context) for x in branches if self._words[x.start - 1] in ("then", "else")]
        return None

    def _looping(self, generators: range, context: _Context) -> _Context:
        """In `i, j in S where i < j, k = i + j`, each part begins with a loop variable."""
        names = [self._words[part[0]] for part in self._split(generators, (",",))]
        named = [name for name in names if name[0].isalpha() or name[0] == "'"]
        return context._replace(loops=tuple(dict.fromkeys([*context.loops, *named])))

    def _mark(self, piece: range, context: _Context) -> None:
        first, *rest = (self._words[at] for at in self._outer(piece))
        is_call = rest[:1] == ["("] and rest[1:2] in ([], ["::"])
        called = first if is_call and first not in self._own_predicates else ""
        is_comparison = any(x in _COMPARISONS for x in rest) and {first, *rest}.isdisjoint(_LOGIC)
        marking, source = self._marking, context.source._replace(span=self._span(piece))
        prefix = f"{_WAIVED} \\/ (" if marking.may_waive(source, called) else ""
        is_equation = is_comparison and (rest[0] == "=" or rest[:2] == ["[", "="])
        if is_equation and first in marking.undefined:
            marking.undefined.remove(first)  # a definition, from which MiniZinc must get its bounds
            prefix = ""
        elif is_comparison and prefix and source.span in marking.hopeless:
            prefix += f"{_ZERO} + "
        self._annotate(piece, piece, context, prefix)

    def _annotate(self, piece: range, quoted: range, context: _Context, prefix: str) -> None:
        """A prefix opens one parenthesis."""
        statements = self._marking.statements
        values = "".join(
            f' ++ "\\t" ++ if is_fixed({name}) then show(fix({name})) else "" endif'
            for name in context.loops
        )
        self._insertions += [
            (self._tokens[piece[0]].start, f" (({prefix or _PLAIN}"),
            (self._tokens[piece[-1]].end, f')) :: {MARK}("{len(statements)}"{values}))'),
        ]
        bindings = tuple((name.strip("'"), "") for name in context.loops)
        statements.append(context.source._replace(span=self._span(quoted), bindings=bindings))

    def _span(self, piece: range) -> Span:
        start, end = self._tokens[piece[0]].start, self._tokens[piece[-1]].end
        return Span(self._file, self._place(start), self._place(end - 1))

    def _place(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1


def _tokens(text: str, at: int) -> Iterator[_Token]:
    """A string is one token, with all the expressions in it."""
    while found := _TOKEN.match(text, at):
        start, at = at, _string_end(text, found.end()) if found[0] == '"' else found.end()
        if not found["skipped"]:
            yield _Token(text[start:at], start, at)


def _string_end(text: str, at: int) -> int:
    while found := _STRING_PIECE.search(text, at):
        at = found.end()
        if found[0] == '"':
            return at
        depth = int(found[0] == "\\(")
        tokens = _tokens(text, at)
        while depth and (token := next(tokens, None)):
            depth, at = depth + (token.text == "(") - (token.text == ")"), token.end
    return len(text)
