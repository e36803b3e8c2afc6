"""The shortcuts change nothing but the time."""

import random
import re

import pytest

from fzn_backend._kernel import Scanner
from fzn_backend.model import Model
from fzn_backend.parser.builder import Builder
from fzn_backend.parser.shortcuts import Shortcuts
from tests.fzn_backend.parser.routes import SAMPLE, parse_by_both_routes

_PIECES = re.findall(r"\w+|::|\.\.|.|\n", SAMPLE)
_STRANGERS = [
    *"%\"\\'+-_.\t\n\x00\xa0\u0663\xb2\xe9\ud800 ",
    *("1.5", "0x1F", "1_0", "9" * 19, "9" * 5000, "float", "infinity", "union", "output_array"),
]


def _damaged(generator):
    pieces = list(_PIECES)
    for _ in range(generator.choice([1, 1, 2, 3])):
        start = generator.randrange(len(pieces))
        new = generator.choices(generator.choice([_PIECES, _STRANGERS]), k=generator.randrange(2))
        pieces[start : start + generator.randrange(2)] = new
    return "".join(pieces)


def test_what_minizinc_writes_takes_a_shortcut():
    scanner, left = Scanner(SAMPLE.encode(), Shortcuts(Builder())), []
    for _ in range(2):
        scanner.read_plain_lines()
        left.append(next(scanner)[1].split()[0])
    assert (left, list(scanner)) == (["predicate", "solve"], [])


def test_both_routes_give_the_same_model_or_the_same_error_for_damaged_files():
    generator = random.Random(1)
    results = [parse_by_both_routes(_damaged(generator)) for _ in range(1500)]
    models = sum(isinstance(result, Model) for result in results)
    assert 100 < models < 1400


@pytest.mark.parametrize("junk", ["1_0", "+1", "1-1", "", "\u0663", "9" * 19, "1 1", "x"])
def test_the_scanner_accepts_no_more_numbers_than_the_grammar(junk):
    line, _cause = parse_by_both_routes(f"array [1..3] of int: a = [1,{junk},2];\nsolve satisfy;")
    assert line == 1
