"""Past each limit of docs/limits.md, a refusal names file, line and limit, and costs little."""

import gzip
import json
import subprocess
import sys

import pytest

# A command that tried to do what these files ask would need gigabytes, or hours. All run in one
# process, since its start takes longer than a refusal.
_CAPPED = """
import contextlib, io, json, resource, sys
from mddsat.command import main
resource.setrlimit(resource.RLIMIT_AS, (400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for command, path in zip(sys.argv[1::2], sys.argv[2::2]):
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        print(json.dumps([main([command, path]), messages.getvalue()]), flush=True)
"""
_BIG = "9" * 30
_TEN_MILLION = "than the limit, 10,000,000"


def flatzinc(item):
    return f"var 1..2: x;\n{item}\nsolve satisfy;\n"


def xcsp3(constraint, variables=""):
    declared = f'<variables><array id="x" size="[5000]">0..1</array>\n{variables}</variables>'
    return f"<instance>{declared}<constraints>{constraint}</constraints></instance>"


def xcsp2(body):
    return (
        '<instance><domains/><variables/><predicates><predicate name="P"><parameters/>\n'
        f"<expression><functional>{body}</functional></expression></predicate></predicates>"
        '<constraints><constraint scope="" reference="P"/></constraints></instance>'
    )


def automaton(predicate, length, moves):
    states = len(moves)
    word = ",".join(["x"] * length)
    return flatzinc(
        f"constraint {predicate}([{word}],{states},1,1,[{','.join(moves)}],1,1..{states});"
    )


def regular(states):
    moves = "".join(f"(q{a},0,q{b})" for a in range(states) for b in range(states))
    parts = f"<transitions>{moves}</transitions><start>q0</start><final>q0</final>"
    return xcsp3(f"<regular><list>x[]</list>{parts}</regular>")


# The command, the text, and the limit. Each fault is on line 2.
CASES = {
    "nested.fzn": ("encode", flatzinc("var int: y :: " + "f(" * 10**4), "more than 100 deep"),
    "literal.fzn": ("encode", flatzinc(f"int: n = {_BIG};"), "64 bits"),
    "value.fzn": ("count", flatzinc(f"constraint int_max(x,{2**63 - 1},x);"), "2^62"),
    "long.fzn": (
        "count",
        automaton("mddsat_regular_nfa", 20_000, ["1..300"] * 300),
        "more than 100000000 edges",
    ),
    "dense.fzn": (
        "encode",
        automaton("mddsat_regular_nfa", 2, ["1..20000"] * 20_000),
        "more than 100000000 edges",
    ),
    "elements.xml": ("count", xcsp3("<block>" * 10**4), "more than 100 deep"),
    "nested3.xml": (
        "count",
        xcsp3(f"<intension>{'not(' * 10**4}0{')' * 10**4}</intension>"),
        "more than 100 deep",
    ),
    "nested2.xml": ("count", xcsp2(f"{'not(' * 10**4}0{')' * 10**4}"), "more than 100 deep"),
    "value3.xml": ("count", xcsp3("", f'<var id="v">0..{_BIG}</var>'), "2^62"),
    "value2.xml": ("count", xcsp2(f"lt(0,{_BIG})"), "2^62"),
    "array.xml": ("count", xcsp3("", '<array id="y" size="[9999][9999]">1</array>'), _TEN_MILLION),
    "repeats.xml": ("count", xcsp3("<allEqual>0x99999999999</allEqual>"), _TEN_MILLION),
    "doubling.xml": ("count", xcsp2(f"{'eq(0,' * 90}0{',0)' * 90}"), _TEN_MILLION),
    "ne.xml": ("count", xcsp3("<intension>ne(x[])</intension>"), _TEN_MILLION),
    "except.xml": (
        "count",
        xcsp3("<allDifferent><list>x[]</list><except>0</except></allDifferent>"),
        _TEN_MILLION,
    ),
    "count.xml": (
        "count",
        xcsp3("<count><list>x[]</list><values>x[]</values><condition>(le,1)</condition></count>"),
        _TEN_MILLION,
    ),
    "slide.xml": (
        "count",
        xcsp3(
            '<slide circular="true"><list collect="4000">x[]</list>'
            "<allEqual>%...</allEqual></slide>"
        ),
        _TEN_MILLION,
    ),
    "regular.xml": ("count", regular(60), _TEN_MILLION),
    "header.cnf": ("count", f"c\np cnf {_BIG} 0\n", "at most 2147483647 variables"),
    "literal.cnf": ("count", f"p cnf 2 1\n{_BIG} 0\n", "the header's 2 variables"),
    "many.cnf": ("count", "c 2000000000\np cnf 2000000000 0\n", "takes 10,000,000"),
    "header.nnf": ("encode", f"c\nnnf 1 0 {_BIG}\nL 1\n", "at most 2147483647 variables"),
    "literal.nnf": ("encode", f"o 1 0\n1 2 {_BIG} 0\nt 2 0\n", "variables 1 to 2147483647"),
    "many.nnf": ("count", "o 1 0\n1 2 -2000000000 0\nt 2 0\n", "takes 10,000,000"),
    "packed.fzn": ("encode", None, "the limit, 1,073,741,824 bytes"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory, pytestconfig):
    folder, arguments = tmp_path_factory.mktemp("limits"), []
    endless = gzip.compress(b"\n") + gzip.compress(bytes(2**22)) * 2**10
    for name, (command, text, _) in CASES.items():
        (folder / name).write_bytes(endless if text is None else text.encode())
        arguments += [command, folder / name]
    command = [sys.executable, "-c", _CAPPED, *arguments]
    lines = subprocess.run(command, cwd=pytestconfig.rootpath, stdout=subprocess.PIPE).stdout
    return dict(zip(CASES, map(json.loads, lines.splitlines()), strict=False))


@pytest.mark.parametrize("name", CASES)
def test_a_refusal_names_file_line_and_limit(name, outcomes):
    code, message = outcomes[name]
    assert code == 1
    assert f"{name}:2: " in message
    assert CASES[name][2] in message
