"""`mddsat count`, `compile` and `query`, and the example configurator."""

import io
import json
import runpy
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest
from pysat.solvers import Solver

from decision_diagrams.nnf import read_nnf
from encoders import encode_nnf
from mddsat.command import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "configurator" / "bicycle.mzn"
# It has `size[Red] < size[Blue]` over 1..3, and `gift -> colour = Blue`.
GIFTS = Path(__file__).parents[1] / "knowledge_compiler" / "version1.mddg"


@pytest.fixture
def run(capsys):
    def output(*arguments, code=0):
        assert main(list(map(str, arguments))) == code
        printed = capsys.readouterr()
        assert not (code and printed.out)
        return printed.err if code else printed.out

    return output


@pytest.fixture
def endless(tmp_path):
    """The graphs on 40 vertices without a triangle."""
    number = {edge: n for n, edge in enumerate(combinations(range(40), 2), 1)}
    triangles = [[-number[e] for e in combinations(t, 2)] for t in combinations(range(40), 3)]
    lines = "".join("{} {} {} 0\n".format(*clause) for clause in triangles)
    (tmp_path / "a.cnf").write_text(f"p cnf {len(number)} {len(triangles)}\n{lines}")
    return tmp_path / "a.cnf"


def test_the_count_is_alone_on_stdout_however_long(tmp_path, capsys):
    array = f'<array id="x" size="[300]"> 1..{10**18} </array>'
    path = tmp_path / "a.xml"
    path.write_text(f"<instance><variables>{array}</variables><objectives/></instance>")
    assert main(["count", str(path)]) == 0
    printed = capsys.readouterr()
    assert printed.out == "1" + "0" * 5400 + "\n"
    assert "warning" in printed.err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", "9\n"),
        ("--choose colour=Blue --choose size[Blue]=2..3,7", "6\n"),
        ("--choose gift=TRUE --choose size[1]!=1", "1\n"),
        ("--weight gift=true:0.1 --weight colour=Red:2", "9.3\n"),
        ("--weight gift=true:1e2 --json", '{"count": 306}\n'),
        (
            "--values --choose gift=true --choose size[Red]=1",
            "colour: Blue (2)\ngift: true (2)\nsize[Red]: 1 (2)\nsize[Blue]: 2 (1), 3 (1)\n",
        ),
        ("--values --choose size[Red]=3", "no solution\n"),
        (
            "--maximize size[Red]:1.5 gift=true:2",
            "cost 5\ncolour=Blue gift=true size[Red]=2 size[Blue]=3\n",
        ),
        ("--minimize gift:1 --choose size[Red]=3 --json", '{"cost": null, "solution": null}\n'),
        ("--list 0", ""),
    ],
)
def test_a_query_prints_its_answer(arguments, expected, run):
    assert run("query", GIFTS, *arguments.split()) == expected


def test_answers_come_as_json(run):
    def ask(*arguments):
        return json.loads(run("query", GIFTS, "--json", *arguments))

    solutions = ask("--list")["solutions"]
    assert len({json.dumps(solution) for solution in solutions}) == 9
    assert ask("--list", 2)["solutions"] == solutions[:2]
    assert ask("--sample", 5, "--seed", 3) == ask("--sample", 5, "--seed", 3)
    assert all(sample in solutions for sample in ask("--sample", 5)["solutions"])
    assert ask("--values")["values"]["gift"] == {"false": 6, "true": 3}
    assert ask("--minimize", "size[Blue]:2")["cost"] == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--choose color=Red", "did you mean `colour`?"),
        ("--choose colour=Green", "which takes Red, Blue"),
        ("--values --weight gift=true:2", "--weight goes with a count"),
        ("--seed 1", "--seed goes with --sample"),
        ("--minimize gift:1 gift=true:2", "two numbers"),
    ],
)
def test_a_bad_query_is_one_line_of_error(arguments, message, run):
    assert message in run("query", GIFTS, *arguments.split(), code=1)


def test_an_exported_circuit_propagates_in_a_sat_solver(run, tmp_path):
    printed = run("query", GIFTS, "--nnf", tmp_path / "a.nnf", "--json")
    literals = json.loads(printed)["literals"]
    assert run("count", tmp_path / "a.nnf") == "9\n"
    with Solver(bootstrap_with=encode_nnf(read_nnf(tmp_path / "a.nnf"), "dnnf-pc").clauses) as sat:
        _, implied = sat.propagate([literals["gift"]["true"], literals["size[Red]"]["2"]])
    assert {literals["colour"]["Blue"], literals["size[Blue]"]["3"]} <= set(implied)


def test_a_limit_ends_the_command_cleanly_and_writes_nothing(run, endless, tmp_path):
    output = tmp_path / "a.mddg"
    assert "time limit" in run("compile", endless, "-o", output, "--time-limit", 0.05, code=1)
    assert "memory limit" in run("count", endless, "--memory-limit", 1, code=1)
    assert list(tmp_path.iterdir()) == [endless]


def test_an_input_is_not_overwritten(run, endless):
    assert "is an input too" in run("compile", endless, "-o", endless, code=1)


def test_the_example_has_the_bicycles_that_gecode_lists(run, minizinc_path, tmp_path):
    command = [minizinc_path, "--solver", "gecode", "-G", "std", "-a", "--output-mode", "json"]
    listed = subprocess.run([*command, EXAMPLE], capture_output=True, text=True, check=True).stdout
    bicycles = [json.loads(text) for text in listed.split("----------")[:-1]]
    facts = json.loads(run("compile", EXAMPLE, "-o", tmp_path / "a.mddg", "--json"))
    assert facts["count"] == len(bicycles)
    cheapest = min(bicycle["price"] for bicycle in bicycles if bicycle["motor"])
    answer = run("query", tmp_path / "a.mddg", "--choose", "motor=true", "--minimize", "price:1")
    assert answer.startswith(f"cost {cheapest}\n")


def test_the_example_form_refuses_a_dead_end(minizinc_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("frame=Carbon\nrack=true\nframe=\nrack=true\n"))
    runpy.run_path(str(EXAMPLE.with_name("form.py")), run_name="__main__")
    printed = capsys.readouterr().out
    assert printed.count("No bicycle has rack=true") == 1
    assert "  rack: True" in printed
