"""Whole lines in the shapes that MiniZinc writes, read without tokens.

A shortcut accepts only what the grammar accepts, and gives it the same meaning. Any doubt is a
`KeyError`, raised before the line has had an effect that the grammar would not have next.
"""

import re
from collections.abc import Iterator
from operator import getitem
from typing import NamedTuple

from decision_diagrams import ValueSet
from fzn_backend.model import Constraint, Variable
from fzn_backend.parser.builder import BOOLEAN_DOMAIN, Builder
from fzn_backend.parser.expressions import Call, parse_annotations
from fzn_backend.parser.scope import ARRAY_KINDS
from fzn_backend.parser.tokens import Tokens, is_name
from fzn_backend.parser.words import Words, install_words, split_at_commas
from fzn_backend.signatures import SIGNATURES, Kind

_VARIABLE = re.compile(r"var ([^:]*): ([A-Za-z_]\w*)(.*)", re.ASCII).match
_ARRAY = re.compile(
    r"array \[1\.\.(\d{1,18})\] of ([a-z ]*): ([A-Za-z_]\w*)([^=]*)= \[", re.ASCII
).match
# Most files never need this pattern, so it is compiled on first use.
_IDLE_CALL = r'(?a)(?:defines_var|mzn_\w+)\((?:[A-Za-z_]\w*|"[^"\\]*")\)'
_KINDS = {kind.value: kind for kind in ARRAY_KINDS}

# The generated constructor of a named tuple is a Python function, at twice the cost of this.
_new_record = tuple.__new__


class _Form(NamedTuple):
    predicate: str
    arguments: tuple[Words, ...]
    has_rule: bool


class _Endings(dict[str, tuple[str, ...]]):
    """The annotations without arguments in the text that ends an item."""

    def __missing__(self, text: str) -> tuple[str, ...]:
        first, *parts = (part.strip(" ") for part in text.removesuffix(";").split("::"))
        names = tuple(filter(is_name, parts))
        if first or not text.endswith(";"):
            raise KeyError(text)
        if len(names) == len(parts):
            self[text] = names
        elif not all(is_name(part) or re.fullmatch(_IDLE_CALL, part) for part in parts):
            raise KeyError(text)
        return names


class Shortcuts:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._scope = builder.scope
        self._words = install_words(builder.scope)
        self._endings = _Endings()
        self._forms: dict[str, _Form] = {}
        self._domains: dict[str, tuple[ValueSet | None, bool, str, Words]] = {
            "bool": (BOOLEAN_DOMAIN, True, Kind.VAR_BOOL.value, self._words[Kind.VAR_BOOL]),
            "int": (None, False, Kind.VAR_INT.value, self._words[Kind.VAR_INT]),
        }

    def other_lines(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        """Read the lines that have a shortcut, and yield the rest."""
        scope = self._scope
        readers = {"c": self._constraint, "v": self._variable, "a": self._array}
        for number, line in lines:
            scope.line = number
            try:
                readers[line[:1]](number, line)
            except KeyError:
                pass
            else:
                continue
            yield number, line

    def _constraint(self, number: int, line: str) -> None:
        head, _, rest = line.partition("(")
        inside, _, ending = rest.partition(")")
        predicate, words, has_rule = self._forms.get(head) or self._learn_form(head)
        texts = (
            split_at_commas(inside + ",") if "[" in inside or "{" in inside else inside.split(",")
        )
        if len(texts) != len(words):
            raise KeyError(line)
        if ending == ";" or (
            ending[:15] == ":: defines_var("
            and ending[-2:] == ");"
            and ending[15:-2] in self._scope.types
        ):
            annotations: tuple[str, ...] = ()
        else:
            annotations = self._endings[ending]
        arguments = tuple(map(getitem, words, texts))
        constraint = _new_record(Constraint, (predicate, arguments, annotations, number))
        if has_rule:
            self._builder.validator.validate(constraint)
        self._builder.constraints.append(constraint)

    def _variable(self, number: int, line: str) -> None:
        match = _VARIABLE(line)
        if match is None:
            raise KeyError(line)
        text, name, ending = match.groups()
        domain, is_boolean, type_name, words = self._domains.get(text) or self._learn_domain(text)
        annotations = self._endings[ending]
        scope = self._scope
        if name in scope.types:
            raise KeyError(line)
        scope.types[name] = type_name
        words[name] = len(scope.variables)
        scope.variables.append(_new_record(Variable, (name, domain, is_boolean, number)))
        if "output_" in ending:
            kind = Kind.VAR_BOOL if is_boolean else Kind.VAR_INT
            self._builder.add_output(name, kind, annotations)

    def _array(self, number: int, line: str) -> None:
        match = _ARRAY(line)
        if match is None or not line.endswith("];"):
            raise KeyError(line)
        length, element, name, notes = match.groups()
        kind = _KINDS[element]
        annotations = self._array_annotations(number, notes)
        values = self._words[kind].elements(line, match.end(), len(line) - 2)
        if len(values) != int(length):
            raise KeyError(line)
        self._scope.define(name, ARRAY_KINDS[kind], values)
        if "output_" in notes:
            self._builder.add_output(name, ARRAY_KINDS[kind], annotations)

    def _array_annotations(self, number: int, notes: str) -> tuple[str | Call, ...]:
        if "(" not in notes:
            return self._endings[notes + ";"]
        if "%" in notes or ";" in notes or '"' in notes:
            raise KeyError(notes)
        tokens = Tokens(iter(()))
        tokens.load(number, notes + "=")
        annotations = parse_annotations(tokens)
        if tokens.take() != "=":
            raise KeyError(notes)
        return tuple(annotations)

    def _learn_form(self, head: str) -> _Form:
        keyword, _, predicate = head.partition(" ")
        if keyword != "constraint":
            raise KeyError(head)
        words = tuple(self._words[kind] for kind in SIGNATURES[predicate])
        self._forms[head] = _Form(predicate, words, self._builder.validator.has_rule(predicate))
        return self._forms[head]

    def _learn_domain(self, text: str) -> tuple[ValueSet | None, bool, str, Words]:
        if text.strip(" ") in self._scope.types:  # the name of a set is not a type
            raise KeyError(text)
        self._domains[text] = (self._words[Kind.SET][text], *self._domains["int"][1:])
        return self._domains[text]
