"""The checker's definitions, against cases worked out by hand and against Gecode."""

import itertools
import random
import re
import subprocess

import pytest

from fzn_backend.checker import holds
from fzn_backend.checker.builtins import BUILTINS
from fzn_backend.checker.columns import BY_COLUMNS
from fzn_backend.checker.languages import Languages
from fzn_backend.parser import parse
from fzn_backend.signatures import SIGNATURES, Kind, base_name

# Words over 5..6 with an even number of 6s; a 5 may not follow an odd number of them.
_EVEN = "2,5,6,[1,2,0,1],1,{1}"
# Words over 1..2 whose last but one symbol is 2.
_LAST_BUT_ONE = "3,1,2,[{1},{1,2},{3},{3},{},{}],1,{3}"
# The words 1 1, 2 1 and 3 2, and with the overlapping label also 2 2.
_EDGES = "[1,2,2],[1,1,2,3],[1..2,{3},{1},{2}]"
_OVERLAPPING = "[1,2,2],[1,1,2,3],[1..2,2..3,{1},{2}]"
_TARGETS = "[2,3,0,0]"
_COSTLY = "2,2,[1,2,0,1],1,{1},[1,-10,0,100]"

# For each predicate, the arguments that make it true and those that make it false.
_CASES = {
    "int_ge": (["2,2", "3,2"], ["1,2"]),
    "int_gt": (["3,2"], ["2,2", "1,2"]),
    "int_div": (["-7,2,-3", "7,-2,-3", "-7,-2,3", "0,5,0"], ["-7,2,-4", "0,0,0"]),
    "int_mod": (["-7,2,-1", "7,-2,1", "-7,-2,-1"], ["-7,2,1", "7,-2,-1", "0,0,0"]),
    "int_times": (["4294967296,-2147483648,-9223372036854775808"], ["4294967296,4294967296,0"]),
    "int_pow": (
        ["0,0,1", "0,3,0", "-1,-3,-1", "-1,-2,1", "2,-1,0", "-2,3,-8", "2,0,1", "1,-5,1"],
        ["0,0,0", "0,-1,0", "-1,-3,0", "2,-1,1", "-2,3,8", "3,9223372036854775807,0"],
    ),
    "int_pow_fixed": (
        ["-2,63,-9223372036854775808", "2,62,4611686018427387904", "-1,9223372036854775807,-1"],
        ["2,64,0", "3,2,8"],
    ),
    "set_in": (["5,0..infinity"], ["0,{}", "2,{1,3}"]),
    "array_int_element": (["1,[4,5],4"], ["0,[4,5],5", "3,[4,5],5", "1,[],0"]),
    "bool_xor": (["true,false", "true,true,false"], ["true,true", "true,false,false"]),
    "bool_not": (["true,false"], ["true,true"]),
    "bool_clause": (["[],[false]"], ["[],[]", "[false],[true]"]),
    "bool_lin_eq": (["[2,3],[true,false],2"], ["[2,3],[true,true],2"]),
    "bool_lin_le": (["[2,-3],[true,true],-1"], ["[2,-3],[true,false],1"]),
    "array_bool_xor": (["[true,true,true]"], ["[]", "[true,true]"]),
    "array_bool_and": (["[],true"], ["[],false"]),
    "array_bool_or": (["[],false"], ["[],true"]),
    "mddsat_all_different": (["[]", "[1,3,2]"], ["[1,2,1]"]),
    "mddsat_circuit": (["[],1", "[6,7,5],5"], ["[1],1", "[2,1,4,3],1", "[2,3,2],1", "[2,3],1"]),
    "mddsat_subcircuit": (["[1,2],1", "[2,1,0],0"], ["[2,1,4,3],1", "[2,2],1"]),
    "mddsat_cumulative": (
        ["[0,2,1],[2,2,0],[3,3,9],3,[true,true,true]", "[0,1],[2,2],[3,9],3,[true,false]"],
        ["[0,1],[2,2],[2,2],3,[true,true]", "[],[],[],-1,[]", "[0],[-1],[1],1,[false]"],
    ),
    "mddsat_disjunctive": (
        ["[2,0,2],[1,2,0],[true,true,true]", "[0,1],[2,2],[false,true]"],
        ["[0,1],[2,0],[true,true]", "[0,1,2],[9,-1,1],[true,true,true]"],
    ),
    "mddsat_diffn": (
        ["[0,1],[0,2],[2,2],[2,2],[true,true]", "[0,1],[0,1],[2,2],[2,2],[true,false]"],
        ["[0,1],[0,1],[2,2],[2,2],[true,true]", "[0,1],[0,1],[2,0],[2,0],[true,true]"],
    ),
    "mddsat_count_eq": (["[4,5,4],4,2", "[],1,0"], ["[4,5,4],4,1", "[4,5,4],4,3"]),
    "mddsat_count_at_most": (["[4,5,4],4,2", "[4,5,4],4,3"], ["[4,5,4],4,1"]),
    "mddsat_count_at_least": (["[4,5,4],4,2", "[4,5,4],4,1"], ["[4,5,4],4,3"]),
    "mddsat_global_cardinality": (
        ["[1,1,9],[1,2],[2,0]", "[1],[1,1],[1,1]"],
        ["[1,1,9],[1,2],[2,1]", "[1],[1,1],[1,0]"],
    ),
    "mddsat_global_cardinality_low_up": (
        ["[1,1,9],[1,2],[2,0],[2,1]"],
        ["[1,1,9],[1,2],[0,1],[2,1]", "[1,1,9],[1,2],[0,0],[1,1]"],
    ),
    "mddsat_regular": (
        [f"{word},{_EVEN}" for word in ("[]", "[5,6,6,5]")],
        [f"{word},{_EVEN}" for word in ("[6]", "[6,5]", "[6,5,6]", "[4]", "[7,6]")],
    ),
    "mddsat_regular_nfa": (
        [f"{word},{_LAST_BUT_ONE}" for word in ("[2,1]", "[1,2,2,2]")],
        [f"{word},{_LAST_BUT_ONE}" for word in ("[]", "[2,1,1]", "[2,3]", "[2,0]")],
    ),
    "mddsat_cost_regular": (
        [f"[1,2,2],{_COSTLY},91", f"[],{_COSTLY},0"],
        [
            f"[1,2,2],{_COSTLY},92",
            f"[2],{_COSTLY},-10",
            f"[2,1,2],{_COSTLY},90",
            f"[0],{_COSTLY},100",
        ],
    ),
    "mddsat_table_int": (["[3,4],[1,2,3,4]"], ["[2,3],[1,2,3,4]", "[1],[]"]),
    "mddsat_table_bool": (["[true],[false,true]"], ["[true,false],[false,true]"]),
    "mddsat_mdd": (
        [f"{word},{_EDGES},{_TARGETS}" for word in ("[2,1]", "[3,2]")],
        [f"[2,2],{_EDGES},{_TARGETS}", f"[4,1],{_EDGES},{_TARGETS}", "[],[1],[],[],[]"],
    ),
    "mddsat_mdd_nondet": (
        [f"{word},{_OVERLAPPING},{_TARGETS}" for word in ("[2,1]", "[2,2]")],
        [f"[1,2],{_OVERLAPPING},{_TARGETS}"],
    ),
    "mddsat_cost_mdd": (
        [f"[3,2],{_EDGES},[1,-2,4,-8],{_TARGETS},-10"],
        [f"{word},{_EDGES},[1,-2,4,-8],{_TARGETS},-2" for word in ("[3,2]", "[3,1]")],
    ),
    "mddsat_sliding_sum": (
        ["1,2,2,[1,0,2,0]", "5,1,3,[1,1]", "0,0,0,[7]"],
        ["1,2,2,[1,0,0]", "1,2,2,[3,0,1]", "1,2,2,[1,2]", "1,2,0,[1]"],
    ),
}


def is_true(predicate, arguments):
    model = parse(f"constraint {predicate}({arguments}); solve satisfy;")
    return holds(model.constraints[0], [variable.domain.min for variable in model.variables])


def test_exactly_the_accepted_predicates_are_defined():
    assert {*BUILTINS, *BY_COLUMNS, *Languages().definitions} == set(map(base_name, SIGNATURES))


@pytest.mark.parametrize("predicate", _CASES)
def test_worked_cases(predicate):
    for cases, truth in zip(_CASES[predicate], (True, False), strict=True):
        for arguments in cases:
            assert is_true(predicate, arguments) == truth, arguments
            if f"{predicate}_reif" in SIGNATURES:
                assert is_true(f"{predicate}_reif", f"{arguments},true") == truth
                assert is_true(f"{predicate}_reif", f"{arguments},false") != truth
                assert is_true(f"{predicate}_imp", f"{arguments},true") == truth
                assert is_true(f"{predicate}_imp", f"{arguments},false")


def _gecode_has(predicate):
    lacking = "mddsat_|int_pow|bool_not_|bool_lin_.._imp|array_bool_xor_reif"
    # Gecode loses the solutions of `bool_clause_imp` in which only the clause is true.
    return not re.match(lacking, predicate) and predicate != "bool_clause_imp"


def _random_model(predicate, generator):
    declarations = []

    def variable(domain):
        declarations.append(f"var {domain}: v{len(declarations)} :: output_var;\n")
        return f"v{len(declarations) - 1}"

    makers = {
        "int": lambda: str(generator.choice([-2, -1, 1, 2])),
        "bool": lambda: generator.choice(["false", "true"]),
        "set of int": lambda: "{-2,0,1}",
        "var int": lambda: variable("-3..3"),
        "var bool": lambda: variable("bool"),
    }

    def argument(kind: Kind):
        if kind.value in makers:
            return makers[kind.value]()
        make = makers[kind.value.removeprefix("array of ")]
        return f"[{make()},{make()}]"

    arguments = ",".join(map(argument, SIGNATURES[predicate]))
    return f"{''.join(declarations)}constraint {predicate}({arguments});\nsolve satisfy;\n"


def _gecode_solutions(path):
    printed = subprocess.run(
        ["fzn-gecode", "-a", path], capture_output=True, text=True, check=True, timeout=60
    ).stdout
    *blocks, status = printed.replace("true", "1").replace("false", "0").split("----------\n")
    assert status in ("==========\n", "=====UNSATISFIABLE=====\n")
    return {tuple(map(int, re.findall(r"= (-?\d+);", block))) for block in blocks}


@pytest.mark.parametrize("predicate", list(filter(_gecode_has, SIGNATURES)))
def test_builtins_have_the_solutions_that_gecode_finds(predicate, tmp_path):
    text = _random_model(predicate, random.Random(predicate))
    path = tmp_path / "model.fzn"
    path.write_text(text)
    model = parse(text)
    assignments = itertools.product(*(variable.domain for variable in model.variables))
    ours = {values for values in assignments if holds(model.constraints[0], values)}
    assert ours == _gecode_solutions(path)
