"""The compiler's benchmark gives its peers the same problem, and notices a wrong count."""

from types import SimpleNamespace

import pytest
from pysat.solvers import Solver

from benchmarks import compiler, compiler_cnf
from benchmarks.compiler_data import read_answers
from knowledge_compiler.xcsp import parse_xcsp

TABLE = (
    "<extension><list>x[0..2]</list><supports>(0,1,2)(0,2,2)(1,1,0)(2,1,0)</supports></extension>"
)
OTHERS = "<allDifferent>x[1..3]</allDifferent><intension>le(x[0],x[3])</intension>"


SUM = "<sum><list>x[]</list><condition>(ne,3)</condition></sum>"


def instance(constraints):
    variables = '<variables><array id="x" size="[4]">0..3</array></variables>'
    return f"<instance>{variables}<constraints>{constraints}</constraints></instance>"


@pytest.mark.parametrize("most_pairwise", [1, 50])
def test_the_formula_for_d4_has_one_model_for_each_solution(most_pairwise, monkeypatch):
    monkeypatch.setattr(compiler_cnf, "_MOST_PAIRWISE", most_pairwise)
    cnf = compiler_cnf.encode(parse_xcsp(instance(TABLE + OTHERS + SUM), print))
    with Solver(bootstrap_with=cnf.clauses) as solver:
        assert len(list(solver.enum_models())) == 5  # 0123, 1102, 1103, 2102 and 2103


def test_a_count_over_all_declared_variables_is_preferred(tmp_path):
    rows = ["file\tanswer\thow", "a\t5\t(over all declared variables 5 * 2^3)", "b\tSAT\t"]
    (tmp_path / "answers.tsv").write_text("\n".join(rows))
    first, second = read_answers(tmp_path)
    assert (first.accepts(40), first.accepts(5)) == (True, False)
    assert (second.accepts(7), second.accepts(0)) == (True, False)


def test_a_wrong_count_and_a_missing_peer_fail_the_command(tmp_path, capsys, monkeypatch):
    no_meter = SimpleNamespace(prefix=(), take_megabytes=lambda: None)  # it takes long to build
    monkeypatch.setattr(compiler, "MemoryMeter", lambda _: no_meter)
    (tmp_path / "a.xml").write_text(instance(TABLE))
    (tmp_path / "answers.tsv").write_text("file\tanswer\thow\na.xml\t17\twrong\n")
    common = ["--data", str(tmp_path), "--only", "a.xml"]
    assert compiler.main(["counts", *common]) == 1
    assert "the count 16 is wrong" in capsys.readouterr().err
    assert compiler.main(["d4", *common, "--d4-python", str(tmp_path / "none")]) == 1
    assert "d4 is missing" in capsys.readouterr().err
