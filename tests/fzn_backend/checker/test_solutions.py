"""A wrong solution is caught, and traced to its line."""

import itertools

import pytest

from fzn_backend.checker import Checker
from fzn_backend.errors import WrongSolutionError
from fzn_backend.parser import parse

_MODEL = """\
var {1,3,5}: x;
var int: y;
var bool: b;
constraint int_le(x,y);
constraint int_le(y,4);
constraint int_eq_reif(x,y,b);
constraint bool_xor(b,false,b);
constraint bool_xor(false,true);
solve %s;
"""
_CONSTANTS = [4, 0, 1]


def checker(goal="satisfy"):
    return Checker(parse(_MODEL % goal))


def fault(check, values):
    """The line that the values break, if any."""
    try:
        check(values)
    except WrongSolutionError as error:
        return error.line
    return None


@pytest.mark.parametrize(
    ("values", "line"),
    [
        ([1, 2, 0, *_CONSTANTS], None),
        ([3, 3, 1, *_CONSTANTS], None),
        ([2, 3, 0, *_CONSTANTS], 1),
        ([1, 1, 2, *_CONSTANTS], 3),
        ([3, 2, 0, *_CONSTANTS], 4),
        ([3, 5, 0, *_CONSTANTS], 5),
        ([3, 5, 0, 5, 0, 1], 5),
        ([3, 3, 0, *_CONSTANTS], 6),
        ([1, 2, 1, *_CONSTANTS], 6),
        ([1, 2, 0], 9),
    ],
)
def test_the_broken_line_is_named(values, line):
    assert fault(checker().check, values) == line


@pytest.mark.parametrize(("sense", "better", "worse"), [("minimize", 2, 4), ("maximize", 4, 2)])
def test_objectives_must_improve_strictly(sense, better, worse):
    check = checker(f"{sense} y").check_improvement
    lines = [fault(check, [1, y, 0, *_CONSTANTS]) for y in (3, 3, worse, better, 3)]
    assert lines == [None, 9, 9, None, 9]


def test_a_shared_table_gives_the_same_verdicts_once_it_is_hashed():
    check = Checker(
        parse(
            "var int: x; var int: y; array [1..6] of int: t = [1,2,2,3,3,1];\n"
            "constraint mddsat_table_int([x,y],t); constraint mddsat_table_int([x],t);\n"
            "solve satisfy;"
        )
    ).check
    pairs = list(itertools.product(range(5), repeat=2)) * 2
    assert [pair for pair in pairs if not fault(check, pair)] == [(1, 2), (2, 3), (3, 1)] * 2
