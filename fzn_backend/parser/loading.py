"""The loop that gives each line to the scanner or to the grammar."""

import gc

from cp_solver.errors import InputError
from fzn_backend._kernel import Scanner
from fzn_backend.model import Model
from fzn_backend.parser.builder import Builder
from fzn_backend.parser.items import Items
from fzn_backend.parser.shortcuts import Shortcuts
from fzn_backend.parser.tokens import Tokens

_LONE_SURROGATES = "surrogatepass"  # a caller's string may have some


def encoded(text: str) -> bytes:
    return text.encode(errors=_LONE_SURROGATES)


def load(text: bytes, *, shortcuts: bool = True) -> Model:
    """The model in an `encoded` text. The result is the same without shortcuts, only later."""
    # Nearly every object made here survives, so a collection would only walk them again.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return _load(text, shortcuts)
    finally:
        if was_collecting:
            gc.enable()


def _load(text: bytes, shortcuts: bool) -> Model:
    builder = Builder()
    scanner = Scanner(text, Shortcuts(builder))
    tokens = Tokens(scanner)
    items = Items(tokens, builder)
    while True:
        if shortcuts and items.goal is None:  # any item after that is an error
            scanner.read_plain_lines()
        if (line := next(scanner, None)) is None:
            break
        tokens.load(*line)
        while not tokens.at_end_of_line():
            items.read_item()
    if items.goal is None:
        last = text.count(b"\n") + (not text.endswith(b"\n"))
        raise InputError(last, "the file has no solve item: it is cut off, or is not FlatZinc.")
    variables, warnings = builder.scope.variables, tuple(items.warnings)
    model = Model(variables, builder.constraints, builder.outputs, items.goal, warnings)
    if items.floats is None:
        return model
    return items.floats.scaled_into(model, text.decode(errors=_LONE_SURROGATES).split("\n"))
